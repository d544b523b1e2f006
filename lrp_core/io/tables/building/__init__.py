"""Stage 3: the scenario that a reading describes. It checks and adds up, but never guesses."""
