"""A network under change, and the moves on its customers and sites."""
