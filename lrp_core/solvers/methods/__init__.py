"""One module for each method: exact, the three GAs and annealing."""
