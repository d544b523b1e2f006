"""One module for each method: exact, the two GAs and annealing."""
