"""Measurements of speed, memory and quality. docs/performance.md holds the figures."""
