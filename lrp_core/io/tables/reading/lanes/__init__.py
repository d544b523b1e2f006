"""Distance tables."""
