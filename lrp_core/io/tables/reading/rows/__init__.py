"""Decides which rows count, which of them are one place, and where that is."""
