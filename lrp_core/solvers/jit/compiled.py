"""How solver loops are compiled.

Kernels never allocate: Python hands them their arrays, grouped in named tuples. That lets Numba
leave out reference counting (`_nrt=False`), which would otherwise dominate both the small inner
calls and the compile time.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any, TypeAlias, TypeVar, cast, get_type_hints

import numba
import numpy as np
import numpy.ma  # Numba would import this in the first solve, on the run's clock

from lrp_core.model.arrays import Array
from lrp_core.solvers.jit.cache import cache_folder, forget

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
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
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
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """An inner function too small to be worth passing its named tuples to."""
    options = {"no_cpython_wrapper": True, "forceinline": True, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


def summing(function: Function) -> Function:
    """An inner function whose sums may be reordered, so that they run on vector units."""
    options = {"no_cpython_wrapper": True, "fastmath": {"reassoc", "nsz"}, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


def next_seed(generator: np.random.Generator) -> int:
    """Kernels reseed Numba's per-thread generator at each call, which keeps runs apart."""
    return int(generator.random() * 2**32)


@inlined
def below(limit: int) -> int:
    """A random whole number from 0 to limit − 1."""
    return int(np.random.random() * limit)


def _compiled(function: Callable[..., Any], folder: Path | None) -> Any:
    dispatcher = numba.njit(**_OPTIONS)(function)
    if folder is not None:
        with _caching_only_in(folder), suppress(RuntimeError):  # nowhere to write
            dispatcher.enable_caching()
    try:
        dispatcher.compile(_argument_types(function))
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


def _argument_types(annotated: Any) -> tuple[Any, ...]:
    hints = get_type_hints(annotated, include_extras=True)
    return tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")


def _numba_type(hint: Any) -> Any:
    if hasattr(hint, "_fields"):
        return numba.types.BaseTuple.from_types(_argument_types(hint), hint)
    return _SCALARS.get(hint) or hint.__metadata__[0]
