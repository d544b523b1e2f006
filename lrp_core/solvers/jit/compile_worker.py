"""A script that fills the compile cache by importing modules. `warm_up.py` runs it.

Its arguments are the allocations between collections of garbage, and then the modules.
"""

import gc
import os
import sys
import threading
from importlib import import_module
from pathlib import Path


def _end_with_parent() -> None:
    """Arrange to exit once the parent process is gone, however it ends."""
    # On Windows, importing NumPy hangs while a thread reads the standard input, so move the pipe.
    pipe = os.dup(sys.stdin.fileno())
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())

    def watch() -> None:
        os.read(pipe, 1)  # returns when the pipe closes, even after a kill
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


if __name__ == "__main__":
    _end_with_parent()
    allocations, *modules = sys.argv[1:]
    gc.set_threshold(int(allocations))
    for module in modules:
        import_module(module)
