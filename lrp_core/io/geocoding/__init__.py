"""Finds coordinates for places that have only a name: offline first, online on request."""
