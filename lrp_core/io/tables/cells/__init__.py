"""Stage 1: reads the cells of a file. Nothing here knows what a column means."""
