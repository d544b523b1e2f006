"""Plotly figures that need no network and suit light and dark pages."""
