"""Compiling every method in the background, so that the first run need not wait."""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from importlib import import_module
from types import ModuleType

from lrp_core.solvers.jit.cache import ROOT, is_compiled
from lrp_core.solvers.processors import usable_cores
from lrp_core.solvers.settings import METHODS

_HERE = "lrp_core.solvers.search.local_search"
_BESIDE = "lrp_core.solvers.bound.ascent, lrp_core.solvers.proof.branching"


def load_method(method: str) -> ModuleType:
    """Importing a method compiles its loops, or loads them from the cache."""
    if _HERE not in sys.modules and not is_compiled() and usable_cores() > 1:
        _compile_in_halves()
    return import_module(f"lrp_core.solvers.methods.{METHODS[method].module}")


def _compile_in_halves() -> None:
    """Numba compiles on one core, so another process fills the cache for the bound meanwhile."""
    command = [sys.executable, "-P", "-c", f"import {_BESIDE}"]
    paths = {"PYTHONPATH": os.pathsep.join(filter(None, [str(ROOT), *sys.path]))}
    silent = subprocess.DEVNULL
    with (
        suppress(OSError),
        subprocess.Popen(
            command, stdin=silent, stdout=silent, stderr=silent, env=os.environ | paths
        ) as other,
    ):
        try:
            import_module(_HERE)
            other.wait()
        finally:
            other.kill()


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
