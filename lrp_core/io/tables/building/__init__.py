"""Stage 3: builds the scenario that a reading describes. It checks and sums, but never guesses."""
