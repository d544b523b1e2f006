"""Where compiled kernels are kept between runs."""

import hashlib
import os
import re
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

_HERE = Path(__file__).resolve().parent


def cache_folder(module: str) -> Path:
    """A folder outside the installation, which may be read-only.

    Numba notices a change to a kernel's own file but not to the kernels it calls, so the folder
    is named after the source of the module and of all that it imports.
    """
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("lrp", appauthor=False)
    return Path(root, f"{module}-{_digest(module)[:12]}")


def is_compiled() -> bool:
    """Whether the slowest module to compile is in the cache, so that a wait can be announced."""
    return any(cache_folder("site_moves").glob("*/*.nbc"))


@cache
def _digest(module: str) -> str:
    source = (_HERE / f"{module}.py").read_text(encoding="utf-8")
    imported = re.findall(r"^from lrp_core\.solvers\.(\w+) import", source, re.MULTILINE)
    return hashlib.sha256(
        "".join([str(_HERE), source, *map(_digest, imported)]).encode()
    ).hexdigest()
