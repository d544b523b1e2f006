"""Which rows count, which are one place, and where that is."""
