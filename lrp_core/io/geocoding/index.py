"""Lists of places as small databases, built on first use, so that later look-ups are quick."""

import sqlite3
import threading
from collections.abc import Callable, Collection, Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from lrp_core.io.files import remove_abandoned_files, replacing

_LOCK = threading.Lock()
_IN_MEMORY: dict[str, sqlite3.Connection] = {}  # where no file can be written


class Index:
    """An SQLite table of rows, keyed by their first column.

    The name must change whenever the rows do, since it names the cached file.
    """

    def __init__(self, name: str, columns: int, rows: Callable[[], Iterable[Any]]) -> None:
        self._name, self._columns, self._rows = name, columns, rows

    def find(self, keys: Collection[str], start: str = "") -> list[Any]:
        """Return the rows with any of these keys, and those whose key begins with `start`."""
        if not keys:
            return []
        path = index_folder() / f"{self._name}.sqlite"
        remove_abandoned_files(path.parent)  # the folder may never be written to again
        with _LOCK:
            for _ in range(0 if self._name in _IN_MEMORY else 2):  # again after deleting the file
                with suppress(OSError, sqlite3.Error):
                    if not path.exists():
                        path.parent.mkdir(parents=True, exist_ok=True)
                        with replacing(path) as partial, closing(sqlite3.connect(partial)) as new:
                            self._fill(new)
                    with closing(sqlite3.connect(path)) as database:
                        return _select(database, keys, start)
                with suppress(OSError):  # it may be damaged
                    path.unlink()
            if self._name not in _IN_MEMORY:
                self._fill(database := sqlite3.connect(":memory:", check_same_thread=False))
                _IN_MEMORY[self._name] = database
            return _select(_IN_MEMORY[self._name], keys, start)

    def _fill(self, database: sqlite3.Connection) -> None:
        others = ", ".join(f"c{column}" for column in range(1, self._columns))
        database.execute("PRAGMA journal_mode = OFF")
        with database:
            database.execute(f"CREATE TABLE places (key, {others})")
            marks = ", ".join("?" * self._columns)
            database.executemany(f"INSERT INTO places VALUES ({marks})", self._rows())
            database.execute("CREATE INDEX by_key ON places (key)")


def index_folder() -> Path:
    return user_cache_path("lrp", appauthor=False)


def _select(database: sqlite3.Connection, keys: Collection[str], start: str) -> list[Any]:
    ranges = [(key, key) for key in keys] + ([(start, start + "\U0010ffff")] if start else [])
    query = "SELECT * FROM places WHERE key BETWEEN ? AND ?"
    return [row for ends in ranges for row in database.execute(query, ends)]
