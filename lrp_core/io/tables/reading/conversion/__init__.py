"""Converts every figure from the unit that it is given in to its input's dimension."""
