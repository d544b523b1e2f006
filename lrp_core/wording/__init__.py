"""Numbers, units and names in words. All parts use it, and it knows nothing of the model."""
