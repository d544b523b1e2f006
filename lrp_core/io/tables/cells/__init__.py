"""Stage 1: what a file really holds. Nothing here knows what a column means."""
