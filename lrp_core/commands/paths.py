"""The files that a command line names: wildcards, and the check of a file to write."""

import glob
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from lrp_core.model.errors import InputError


def expand_wildcards(names: Iterable[str]) -> list[str]:
    """Return the names with * and ? expanded, which the shells of Windows leave to us."""
    return [match for name in names for match in _matches(name)]


def one_file(name: str) -> str:
    """Return the name, or the only file that its wildcards match."""
    first, *others = _matches(name)
    if others:
        raise InputError(
            f'"{name}" matches {len(others) + 1:,} files, and only one can be read here. '
            f'Name one, such as "{first}".'
        )
    return first


def check_target(path: Path, ending: str, inputs: Iterable[str | Path]) -> None:
    """Refuse a file to write that has another ending, or is one of the inputs."""
    if path.suffix.lower() != ending:
        raise InputError(f'The file "{path.name}" must end in {ending}.')
    for source in inputs:
        with suppress(OSError):
            if path.samefile(source):
                raise InputError(f'"{path}" is one of the inputs. Give -o another name.')


def _matches(name: str) -> list[str]:
    if not ("*" in name or "?" in name):
        return [name]
    with suppress(OSError):
        if Path(name).exists():
            return [name]
    # Brackets are ordinary letters on Windows. Path.glob cannot take an absolute pattern.
    if matches := glob.glob(name.replace("[", "[[]")):  # noqa: PTH207
        return sorted(matches)
    raise InputError(f'No file matches "{name}".')
