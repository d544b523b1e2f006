"""The paths of the files that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent

# A checkout keeps app.py, pages/ and data/ at its top; a wheel carries them inside the package.
_BUNDLED = _PACKAGE / "_bundled"
ROOT = _BUNDLED if _BUNDLED.is_dir() else _PACKAGE.parent
DATA = ROOT / "data"
