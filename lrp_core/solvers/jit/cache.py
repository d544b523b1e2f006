"""Where compiled kernels are kept between runs."""

import hashlib
import os
import re
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

ROOT = Path(__file__).resolve().parents[3]
SLOWEST = "lrp_core.solvers.search.site_moves"
_IMPORT = re.compile(r"^from (lrp_core[\w.]*) import (\([^)]*|.*)", re.MULTILINE)


def cache_folder(module: str) -> Path:
    """Return a module's cache folder, outside the installation since that may be read-only.

    Numba notices a change to a kernel's own file but not to the kernels it calls, so the folder
    is named after the source of the module and of all that can be compiled into it. It is named
    after Python and Numba too, since one version's code is of no use to another.
    """
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("lrp", appauthor=False)
    return Path(root, f"{module.rpartition('.')[2]}-{_compiler()}-{_digest(module)[:12]}")


def forget(module: str, function: str) -> None:
    """Delete a function's cached code."""
    with suppress(OSError):
        for path in cache_folder(module).glob(f"*/*.{function}-*"):
            path.unlink()


def is_compiled(module: str = SLOWEST) -> bool:
    """Return whether a module is in the cache, so that a wait can be announced."""
    with suppress(OSError):
        return any(cache_folder(module).glob("*/*.nbc"))
    return False


def can_be_written() -> bool:
    """Return whether compiled code can be kept. With `NUMBA_DISABLE_JIT` there is none."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        return False
    with suppress(OSError):
        (folder := cache_folder(SLOWEST).parent).mkdir(parents=True, exist_ok=True)
        return os.access(folder, os.W_OK)
    return False


@cache
def _compiler() -> str:
    """Return a name such as "cpython-311-numba-0.68.1", without the wait of importing Numba."""
    from importlib.metadata import version

    # Numba's own cache does not tell code with bounds checks from code without.
    checks = "-checked" if os.environ.get("NUMBA_BOUNDSCHECK", "0") != "0" else ""
    return f"{sys.implementation.cache_tag}-numba-{version('numba')}{checks}"


@cache
def _digest(module: str) -> str:
    """Return a hash of a module's source, and of all that can be compiled into it."""
    source = _source(module)
    parts = [str(ROOT), source]
    for parent, listing in _IMPORT.findall(source):
        names = re.findall(r"\w+", listing)
        if parent.startswith(("lrp_core.solvers", "lrp_core.routing")):
            parts += [_digest(parent), *(_digest(f"{parent}.{name}") for name in names)]
        elif any(map(str.isupper, names)):  # Numba compiles a constant's value in
            parts.append(_source(parent))
    return hashlib.sha256("".join(parts).encode()).hexdigest()


def _source(module: str) -> str:
    """Return a module's source, or "" for a package or a name that is no module."""
    path = ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() else ""
