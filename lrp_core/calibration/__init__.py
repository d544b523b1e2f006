"""Fitting the freight to what carriers billed, and checking it against that."""
