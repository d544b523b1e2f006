"""Stage 2: decides what the cells mean. Every guess is made and logged here."""
