"""Decides which sheet holds which table."""
