"""Compiling every method in the background, so that the first run need not wait."""

import threading
from functools import cache
from importlib import import_module
from types import ModuleType

from lrp_core.solvers.settings import METHODS


def load_method(method: str) -> ModuleType:
    """Importing a method compiles its loops, or loads them from the cache."""
    return import_module(f"lrp_core.solvers.methods.{METHODS[method].module}")


@cache
def warm_up() -> dict[str, threading.Event]:
    """Starts on the first call. Each method's event is set once it is ready."""
    ready = {method: threading.Event() for method in METHODS}

    def compile_all() -> None:
        try:
            for method, event in ready.items():
                load_method(method)
                event.set()
        finally:  # after a failure, let the run itself meet the error and report it
            for event in ready.values():
                event.set()

    threading.Thread(target=compile_all, name="compile", daemon=True).start()
    return ready
