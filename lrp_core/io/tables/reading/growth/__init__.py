"""What only a plan reads: the growth of demand, and the sites' earliest years."""
