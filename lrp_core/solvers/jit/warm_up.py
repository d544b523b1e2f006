"""Loads the methods' kernels, and compiles them in the background on the first start."""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

from lrp_core.solvers.jit.cache import ROOT, SLOWEST, can_be_written, is_compiled
from lrp_core.solvers.processors import usable_cores
from lrp_core.solvers.settings import DEFAULT_METHOD, METHODS

# Numba compiles on one core, so these two halves of the default method are compiled side by side.
_SEARCH = ("lrp_core.solvers.search.local_search",)
_BOUND = (
    "lrp_core.solvers.bound.ascent",
    "lrp_core.solvers.proof.branching",
    "lrp_core.solvers.partition.partitioning",
)
WITH_PRODUCTS = "products"  # in place of a method: the kernels that `ga` and `exact` need for those
WITH_STAGES = "stages"  # likewise, for futures and plans
_BLOCK_SEARCH = ("lrp_core.solvers.blocks.moves", "lrp_core.solvers.blocks.fixing")
_BLOCK_BOUND = ("lrp_core.solvers.blocks.ascent",)
_STAGE_BOUND = ("lrp_core.solvers.stages.relaxation",)
_MODULES = {WITH_PRODUCTS: "with_blocks", WITH_STAGES: "with_stages"}
_WORKER = Path(__file__).with_name("compile_worker.py")
_ALLOCATIONS = 200_000  # between collections of garbage
_LOADING = threading.RLock()


def kernels_for(method: str, has_products: bool) -> str:
    """Return what `load_method` must load for a scenario: the method, or WITH_PRODUCTS."""
    return WITH_PRODUCTS if has_products else method


def is_ready(method: str) -> bool:
    """Return whether a method can be loaded without a long compile."""
    slowest = {WITH_PRODUCTS: _BLOCK_BOUND[0], WITH_STAGES: _STAGE_BOUND[0]}
    return is_compiled(slowest.get(method, SLOWEST))


def load_method(method: str) -> ModuleType:
    """Import a method, which compiles its kernels or loads them from the cache."""
    if (module := _module_of(method)) in sys.modules:
        return import_module(module)
    with _rare_collections():
        if method in _MODULES:
            if _must_compile(method):
                bound = _BLOCK_BOUND + (_STAGE_BOUND if method == WITH_STAGES else ())
                with _compiling_elsewhere(bound), _compiling_elsewhere(_BLOCK_SEARCH):
                    pass
        elif _SEARCH[0] not in sys.modules and _must_compile() and usable_cores() > 1:
            with _compiling_elsewhere(_BOUND):
                import_module(_SEARCH[0])
        return import_module(module)


@cache
def warm_up() -> dict[str, threading.Event]:
    """Start to load every method, and return for each an event that is set once it is ready."""
    ready = {method: threading.Event() for method in (*METHODS, *_MODULES)}

    def load_all() -> None:
        try:
            # In this process the compiler would hold the GIL, and every page would wait for it.
            if cold := _must_compile():
                with _compiling_elsewhere(_SEARCH), _compiling_elsewhere(_BOUND):
                    pass
            for method, event in ready.items():
                if cold and method not in ("ga", "exact", *_MODULES):  # with kernels of its own
                    with _compiling_elsewhere((_module_of(method),)):
                        pass
                load_method(method)
                event.set()
        finally:  # after a failure, let the run itself meet the error and report it
            for event in ready.values():
                event.set()

    threading.Thread(target=load_all, name="compile", daemon=True).start()
    return ready


def _module_of(method: str) -> str:
    name = _MODULES.get(method) or METHODS[method].module
    return f"lrp_core.solvers.methods.{name}"


def _must_compile(method: str = DEFAULT_METHOD) -> bool:
    """Return whether the cache is empty, and another process could fill it."""
    return not is_ready(method) and can_be_written()


@contextmanager
def _compiling_elsewhere(modules: tuple[str, ...]) -> Iterator[None]:
    """Fill the cache for some modules in another process, and wait for it on leaving."""
    paths = {"PYTHONPATH": os.pathsep.join(filter(None, [str(ROOT), *sys.path]))}
    silent, other = subprocess.DEVNULL, None
    with suppress(OSError):  # then they are compiled here, when they are imported
        other = subprocess.Popen(
            [sys.executable, "-P", str(_WORKER), str(_ALLOCATIONS), *modules],
            stdin=subprocess.PIPE,  # it closes when this process ends, and the other then exits
            stdout=silent,
            stderr=silent,
            env=os.environ | paths,
        )
    if other is None:
        yield
        return
    with other:
        try:
            yield
            other.wait()
        finally:
            other.kill()


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Collect garbage seldom, since scanning all that Numba makes is a good part of its time."""
    with _LOADING:
        usual = gc.get_threshold()
        gc.set_threshold(usual[0] and _ALLOCATIONS)
        try:
            yield
        finally:
            gc.set_threshold(*usual)
