"""Stage 2: what the cells mean. Every guess is made here, and written down."""
