"""The Lagrangian relaxation, its problem for each site, and the lanes that it looks at."""
