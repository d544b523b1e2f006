"""Set partitioning, for small problems in which whole customers hardly fit the DCs."""
