"""Finds the currency, unit and period of a user's files, and converts figures to them."""
