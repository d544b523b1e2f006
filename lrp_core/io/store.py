"""A folder of saved scenarios, futures and plans. Files are named at random, never by a user."""

import os
import re
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import TypeAlias

from platformdirs import user_data_path

from lrp_core.io.files import File, decode, parse_json, read_file, write_atomically
from lrp_core.io.saved_file import SCENARIO, is_staged, saved_from_dict, saved_to_json
from lrp_core.io.staged_file import (
    Staged,
    kind_of,
    name_of,
    staged_from_dict,
    staged_to_json,
    stages_of,
    with_name,
)
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import Result

Saved: TypeAlias = Result | Staged

MAX_NAME_LENGTH = 120
SAVING_THREAD = "saving"  # the name of threads that the process must not end without
_WRITING = threading.RLock()


def home_folder() -> Path:
    """Return the folder for the user's data, which LRP_HOME can override."""
    return Path(os.environ.get("LRP_HOME") or user_data_path("lrp", appauthor=False)).expanduser()


def geocoding_cache() -> Path:
    return home_folder() / "geocoding.cache"


@dataclass(frozen=True)
class Entry:
    """The summary of one saved file in a listing."""

    key: str
    name: str
    saved_at: datetime
    total_cost: float  # of futures the expected cost, and of a plan the present cost
    quality: str
    dcs: int  # in a plan's last year
    wording: Wording
    kind: str = SCENARIO
    stages: int = 1  # how many futures or years


class Store:
    """A folder of saved files, with an optional quota in bytes."""

    def __init__(self, folder: Path, quota: int | None = None) -> None:
        self.folder, self.quota = folder, quota

    def listing(self) -> tuple[list[Entry], list[str]]:
        """Return the scenarios, oldest first, and a message for each damaged file."""
        entries, damaged = self.listing_of_all_kinds()
        return [entry for entry in entries if entry.kind == SCENARIO], damaged

    def listing_of_all_kinds(self) -> tuple[list[Entry], list[str]]:
        """Return the same with the saved futures and plans among them."""
        entries, damaged = [], []
        for path in sorted(self.folder.glob("*.json")):
            with suppress(OSError):  # deleted meanwhile
                stat = path.stat()
                entry = _entry(path, stat.st_mtime, stat.st_size)
                if isinstance(entry, Entry):
                    entries.append(entry)
                else:
                    damaged.append(entry)
        return sorted(entries, key=lambda entry: entry.saved_at), damaged

    def open(self, key: str) -> Result:
        return read_saved(read_file(self._path(key)))

    def open_any(self, key: str) -> Saved:
        """Return a saved scenario, saved futures or a saved plan."""
        return read_any_saved(read_file(self._path(key)))

    def version(self, key: str) -> tuple[int, int] | None:
        """Return a value that changes whenever the scenario's file does, or None without one."""
        with suppress(OSError):
            stat = self._path(key).stat()
            return stat.st_mtime_ns, stat.st_size
        return None

    def save(self, result: Saved, name: str) -> str:
        """Store a new result and return its key. A name in use gets a number."""
        key = secrets.token_hex(8)
        self._write(key, result, name)
        return key

    def rename(self, key: str, name: str) -> None:
        self._write(key, self.open_any(key), name)

    def copy(self, key: str) -> str:
        result = self.open_any(key)
        return self.save(result, _name(result))

    def delete(self, key: str) -> None:
        with _WRITING, self._reporting():
            self._path(key).unlink(missing_ok=True)

    def upload(self, file: File) -> str:
        result = read_any_saved(file)
        return self.save(result, (_name(result) or Path(file.name).stem)[:MAX_NAME_LENGTH])

    def used_bytes(self) -> int:
        with _WRITING:
            return sum(path.stat().st_size for path in self.folder.glob("*.json"))

    def _write(self, key: str, result: Saved, name: str) -> None:
        name = " ".join(name.split())
        if not 0 < len(name) <= MAX_NAME_LENGTH:
            raise InputError(f"Give it a name of 1 to {MAX_NAME_LENGTH} characters.")
        with _WRITING, self._reporting():
            taken = {entry.name for entry in self.listing_of_all_kinds()[0] if entry.key != key}
            unique, number, stem = name, 1, re.sub(r" \(\d{1,3}\)$", "", name)
            while unique in taken:
                number += 1
                unique = f"{stem[: MAX_NAME_LENGTH - 8]} ({number})"
            file, path = File(unique, any_to_json(_named(result, unique)).encode()), self._path(key)
            growth = len(file.content) - (path.stat().st_size if path.exists() else 0)
            if self.quota is not None and self.used_bytes() + growth > self.quota:
                raise InputError(
                    f"This would pass your {self.quota / 1024**2:g} MB of storage on this server. "
                    "Download and delete some scenarios first."
                )
            self.folder.mkdir(parents=True, exist_ok=True)
            write_atomically(path, file.content)

    def _path(self, key: str) -> Path:
        if Path(key).name != key or "\\" in key:
            raise InputError(f'There is no saved scenario "{key}".')
        return self.folder / f"{key}.json"

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"The folder of saved scenarios cannot be changed: {error.strerror}."
            ) from None


def read_saved(file: File) -> Result:
    try:
        return saved_from_dict(parse_json(decode(file.content)[0]))
    except InputError as error:
        raise error.within(file.name) from None


def read_any_saved(file: File) -> Saved:
    """Return the result in a saved file of any kind."""
    try:
        document = parse_json(decode(file.content)[0])
        return staged_from_dict(document) if is_staged(document) else saved_from_dict(document)
    except InputError as error:
        raise error.within(file.name) from None


def any_to_json(result: Saved) -> str:
    """Return the text of the saved file for a result of any kind."""
    return saved_to_json(result) if isinstance(result, Result) else staged_to_json(result)


def _name(result: Saved) -> str:
    return result.scenario.name if isinstance(result, Result) else name_of(result)


def _named(result: Saved, name: str) -> Saved:
    return result.named(name) if isinstance(result, Result) else with_name(result, name)


@lru_cache(maxsize=4096)
def _entry(path: Path, modified: float, _size: int) -> Entry | str:
    try:
        result = read_any_saved(read_file(path))
    except InputError as error:
        return error.problems[0]
    stages = (result,) if isinstance(result, Result) else stages_of(result)
    return Entry(
        key=path.stem,
        name=_name(result) or path.stem,
        saved_at=datetime.fromtimestamp(modified),
        total_cost=result.total_cost if isinstance(result, Result) else result.objective,
        quality=result.quality,
        dcs=len(stages[-1].open_sites),
        wording=stages[-1].scenario.wording,
        kind=SCENARIO if isinstance(result, Result) else kind_of(result),
        stages=len(stages),
    )
