"""What the server does once, when the first page is asked for."""

import gc
import sys
import threading
from functools import cache

from lrp_core.solvers.jit.warm_up import warm_up

# Python's default of 700 makes it collect dozens of times for each page.
_ALLOCATIONS_PER_COLLECTION = 20_000
# The compiler is pure Python. Each time a page touches a file or a socket it gives up the GIL, and
# must then wait this long to get it back: by default 5 ms, hundreds of times for each page.
_SWITCH_SECONDS_WHILE_LOADING = 0.0002


@cache
def start_up() -> None:
    """Load the solver in the background, and keep pages quick meanwhile and afterwards."""
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    loading = list(warm_up().values())
    threading.Thread(target=_follow_loading, args=(loading,), daemon=True).start()


def _follow_loading(loading: list[threading.Event]) -> None:
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_SECONDS_WHILE_LOADING)
    for ready in loading:
        ready.wait()
    sys.setswitchinterval(usual)
    # Scanning the libraries' objects in every full collection would stall all threads.
    gc.collect()
    gc.freeze()
