"""The parts of the What if pages."""
