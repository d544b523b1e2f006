"""Builds the growth of a reading."""
