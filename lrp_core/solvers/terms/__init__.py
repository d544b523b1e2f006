"""The coefficients of the terms that do not fit into a cost for each lane."""
