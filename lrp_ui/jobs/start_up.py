"""What the server does once, when the first page is asked for."""

import gc
import threading
from functools import cache

from lrp_core.solvers.jit.warm_up import warm_up

# Python's default of 700 makes it collect dozens of times for each page.
_ALLOCATIONS_PER_COLLECTION = 20_000


@cache
def start_up() -> None:
    """Load the solver in the background, and keep the garbage collector's pauses short."""
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    loading = list(warm_up().values())
    threading.Thread(target=_freeze_after, args=(loading,), name="freeze", daemon=True).start()


def _freeze_after(loading: list[threading.Event]) -> None:
    """Exempt the libraries' objects from collection, since scanning them stalls every thread."""
    for ready in loading:
        ready.wait()
    gc.collect()
    gc.freeze()
