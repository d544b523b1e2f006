"""Problems in stages: several futures, or the years of a plan, that share their sites."""
