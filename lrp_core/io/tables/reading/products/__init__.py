"""Reads which products the tables speak of, and decides whether they are kept apart."""
