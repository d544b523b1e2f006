"""Sharing the server's processors among visitors."""
