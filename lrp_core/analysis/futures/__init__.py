"""One network for several futures, and each future's own best network in the others."""
