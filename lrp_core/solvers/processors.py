"""How many cores there are to work with."""

import os


def usable_cores() -> int:
    """Return the number of cores that this process may run on, which can be fewer than exist."""
    affinity = getattr(os, "sched_getaffinity", None)  # Windows and macOS lack it
    return len(affinity(0)) if affinity else os.cpu_count() or 1
