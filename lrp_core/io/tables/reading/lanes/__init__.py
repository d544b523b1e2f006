"""Reads distance tables."""
