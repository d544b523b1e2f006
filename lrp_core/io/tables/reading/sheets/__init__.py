"""Which sheet holds which table."""
