"""Builds the products of a reading, and divides the other tables among them."""
