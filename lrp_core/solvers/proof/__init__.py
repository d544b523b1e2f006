"""The search tree, its branching, and HiGHS for whether any design exists."""
