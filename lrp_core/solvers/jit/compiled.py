"""The decorators that compile the solvers' loops, and the types of their arguments.

Kernels never allocate: Python hands them their arrays, grouped in structs. With
`NUMBA_DISABLE_JIT=1` they run as plain Python, where a debugger works and every index is checked.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
import numpy.ma  # Numba would import this in the first solve, on the run's clock
from numba.extending import typeof_impl

from lrp_core.model.arrays import Array
from lrp_core.solvers.jit.cache import cache_folder, forget
from lrp_core.solvers.jit.linking import LinkOnly
from lrp_core.solvers.jit.structs import field_types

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
FlagCube: TypeAlias = Annotated[Array, numba.boolean[:, :, ::1]]
CodeMatrix: TypeAlias = Annotated[Array, numba.int8[:, ::1]]
RankMatrix: TypeAlias = Annotated[Array, numba.uint16[:, ::1]]
Unsigned: TypeAlias = Annotated[int, numba.uint64]

as_int: Callable[[Any], int] = cast(Any, np.int64)  # in a kernel, `int` keeps a narrower type

Function = TypeVar("Function", bound=Callable[..., Any])

_CONFIGURING = threading.Lock()
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    # Undocumented. Counting references to arrays would dominate the small inner calls.
    "_nrt": False,
    # Undocumented. The wrappers that nothing calls would lengthen the first compile.
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Compile, or load from the cache, a function that Python calls. Types come from its hints."""
    if numba.config.DISABLE_JIT:
        # Compiled code divides by zero without a word.
        return cast(Function, np.errstate(all="ignore")(function))
    for _ in range(2):
        try:
            with _caching_only_in(cache_folder(function.__module__)):
                return cast(Function, _compile(function, cache=True))
        except OSError:  # the disk is full
            break
        except Exception:  # a damaged file can fail in any way; a fault of ours will fail again
            forget(function.__module__, function.__name__)
    return cast(Function, _compile(function))


def inner(function: Function) -> Function:
    """Mark a function that only kernels call."""
    return _on_demand(function, forceinline=False)  # or it would take after its first caller


def inlined(function: Function) -> Function:
    """Mark an inner function that is too small to be worth a call."""
    return _on_demand(function, forceinline=True)


def vectorised(function: Function) -> Function:
    """Mark an inner function whose sums may be reordered, so that they run on vector units."""
    return _on_demand(function, forceinline=False, fastmath={"reassoc", "nsz"})


def next_seed(generator: np.random.Generator) -> int:
    """Return a seed for a kernel, which must reseed its thread's generator to keep runs apart."""
    return int(generator.random() * 2**32)


class _InnerFunction:
    """A function that is compiled when a kernel first needs it, and so never on a warm cache."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        self._function, self._options = function, options

    @cached_property
    def compiled(self) -> Any:
        # `no_cpython_wrapper` is undocumented; like `no_cfunc_wrapper`, it shortens the compile.
        return _compile(
            self._function, no_cpython_wrapper=True, pipeline_class=LinkOnly, **self._options
        )


@typeof_impl.register(_InnerFunction)
def _type_of_inner_function(function: _InnerFunction, _: Any) -> Any:
    return numba.typeof(function.compiled)


def _on_demand(function: Function, **options: Any) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    return cast(Function, _InnerFunction(function, options))


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function for the types that its hints give."""
    signature = tuple(field_types(function).values())
    return numba.njit([signature], **options, **_OPTIONS)(function)


@contextmanager
def _caching_only_in(folder: Path) -> Iterator[None]:
    """Point Numba's cache at a folder, and keep it out of the installation's folders.

    Numba documents these two settings as variables of the environment, which hold for the whole
    process. We need a folder for each module, and must leave a host program's cache alone.
    """
    config = numba.config
    with _CONFIGURING:
        before = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(folder), "UserProvidedCacheLocator"
        try:
            yield
        finally:
            config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = before


@inlined
def random_below(limit: int) -> int:
    """Return a random whole number from 0 to limit − 1."""
    return int(np.random.random() * limit)
