"""The tab of Compare that finds one network for several futures."""
