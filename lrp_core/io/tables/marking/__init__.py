"""Ranges of a sheet, and the tables that a user has marked in them."""
