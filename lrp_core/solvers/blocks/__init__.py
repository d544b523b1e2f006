"""The solver for several blocks at a site, such as products. See docs/solvers.md."""
