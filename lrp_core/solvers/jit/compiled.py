"""How solver loops are compiled.

Kernels never allocate: Python hands them their arrays, grouped in bundles. That lets Numba
leave out reference counting (`_nrt=False`), which would otherwise dominate both the small inner
calls and the compile time.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
import numpy.ma  # Numba would import this in the first solve, on the run's clock

from lrp_core.model.arrays import Array
from lrp_core.solvers.jit.bundle import field_types
from lrp_core.solvers.jit.cache import cache_folder, forget
from lrp_core.solvers.jit.linking import LinkOnly

Floats: TypeAlias = Annotated[Array, numba.float64[::1]]
Ints: TypeAlias = Annotated[Array, numba.int32[::1]]
Masks: TypeAlias = Annotated[Array, numba.int64[::1]]
Flags: TypeAlias = Annotated[Array, numba.boolean[::1]]
Codes: TypeAlias = Annotated[Array, numba.int8[::1]]
Positions: TypeAlias = Annotated[Array, numba.uint32[::1]]  # unsigned: no check for negatives
FloatMatrix: TypeAlias = Annotated[Array, numba.float64[:, ::1]]
FloatCube: TypeAlias = Annotated[Array, numba.float64[:, :, ::1]]
IntMatrix: TypeAlias = Annotated[Array, numba.int32[:, ::1]]
FlagMatrix: TypeAlias = Annotated[Array, numba.boolean[:, ::1]]
RankMatrix: TypeAlias = Annotated[Array, numba.uint16[:, ::1]]

whole: Callable[[Any], int] = cast(Any, np.int64)  # in a kernel, `int` keeps a narrower type

Function = TypeVar("Function", bound=Callable[..., Any])

_CONFIGURING = threading.Lock()
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile, or load from the cache, a function that Python calls. Types come from its hints."""
    folder = cache_folder(function.__module__)
    try:
        dispatcher = _compiled(function, folder)
    except Exception:  # a damaged file can fail in any way; a fault of ours will fail again
        forget(function.__module__, function.__name__)
        try:
            dispatcher = _compiled(function, folder)
        except Exception:
            dispatcher = _compiled(function, None)
    dispatcher.disable_compile()
    return cast(Function, dispatcher)


def inner(function: Function) -> Function:
    """A function that only kernels call."""
    return _on_demand(function, forceinline=False)  # or it would take after its first caller


def inlined(function: Function) -> Function:
    """An inner function too small to be worth a call."""
    return _on_demand(function, forceinline=True)


def summing(function: Function) -> Function:
    """An inner function whose sums may be reordered, so that they run on vector units."""
    return _on_demand(function, forceinline=False, fastmath={"reassoc", "nsz"})


def next_seed(generator: np.random.Generator) -> int:
    """Kernels reseed Numba's per-thread generator at each call, which keeps runs apart."""
    return int(generator.random() * 2**32)


def _on_demand(function: Function, **options: Any) -> Function:
    """Compiled when a kernel first needs it, and once: for its hints, not for each caller's
    types."""
    dispatcher = numba.njit(
        no_cpython_wrapper=True, pipeline_class=LinkOnly, **options, **_OPTIONS
    )(function)
    usual = dispatcher.get_call_template

    def template(arguments: Any, keywords: Any) -> Any:
        if not dispatcher.signatures:
            dispatcher.compile(tuple(field_types(function).values()))
            dispatcher.disable_compile()
        return usual(arguments, keywords)

    dispatcher.get_call_template = template
    return cast(Function, dispatcher)


def _compiled(function: Callable[..., Any], folder: Path | None) -> Any:
    dispatcher = numba.njit(**_OPTIONS)(function)
    if folder is not None:
        with _caching_only_in(folder), suppress(RuntimeError):  # nowhere to write
            dispatcher.enable_caching()
    try:
        dispatcher.compile(tuple(field_types(function).values()))
    except Exception:
        if not dispatcher.signatures:  # otherwise only saving failed, as on a full disk
            raise
    return dispatcher


@contextmanager
def _caching_only_in(folder: Path) -> Iterator[None]:
    """Left to itself, Numba falls back on the installation's folders."""
    config = numba.config
    with _CONFIGURING:
        before = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(folder), "UserProvidedCacheLocator"
        try:
            yield
        finally:
            config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = before


@inlined
def below(limit: int) -> int:
    """A random whole number from 0 to limit − 1."""
    return int(np.random.random() * limit)
