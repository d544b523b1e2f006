"""The cache of a geocoding server's answers, and the time when it may next be asked.

It is a database, so that all visitors, processes and later runs share it without losing a write.
"""

import json
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

Answers: TypeAlias = list[list[float]]  # latitude and longitude of the best matches

_SCHEMA = """
    CREATE TABLE IF NOT EXISTS answers (server, query, found, PRIMARY KEY (server, query));
    CREATE TABLE IF NOT EXISTS turns (server PRIMARY KEY, due);
"""
_LOCK = threading.Lock()
_IN_MEMORY: dict[Path, sqlite3.Connection] = {}  # in place of files that cannot be written


class ServerCache:
    """The cached answers and the rate limit of one server."""

    def __init__(self, cache_file: Path, server: str) -> None:
        self._path, self._server = cache_file.with_suffix(".sqlite"), server
        self._earlier = _hits_in_json(cache_file)

    def answers(self, query: str) -> Answers | None:
        """Return the cached answers, or None if the server has not been asked."""
        rows = self._run("SELECT found FROM answers WHERE server = ? AND query = ?", query)
        return json.loads(rows[0][0]) if rows else self._earlier.get(query)

    def record(self, query: str, found: Answers) -> None:
        self._run("REPLACE INTO answers VALUES (?, ?, ?)", query, json.dumps(found))

    @property
    def due(self) -> float:
        """Return the earliest time for the next request."""
        rows = self._run("SELECT due FROM turns WHERE server = ?")
        return rows[0][0] if rows else 0.0

    def take_turn(self, now: float, until: float) -> bool:
        """Reserve the server until a time, if a request is due, and return whether it was."""
        # Without RETURNING and ON CONFLICT, which the SQLite of older systems lacks.
        if_due = "WHERE NOT EXISTS (SELECT 1 FROM turns WHERE server = ? AND due > ?)"
        return any(self._run(f"REPLACE INTO turns SELECT ?, ? {if_due}", until, self._server, now))

    def end_turn(self, due: float) -> None:
        """Release the server, and allow the next request at `due`."""
        self._run("REPLACE INTO turns VALUES (?, ?)", due)

    def _run(self, statement: str, *values: object) -> list[Any]:
        """Return the rows that a statement selects, or else the number that it changed."""

        def on(database: sqlite3.Connection) -> list[Any]:
            cursor = database.execute(statement, (self._server, *values))
            return cursor.fetchall() if cursor.description else [cursor.rowcount]

        with _LOCK:
            if self._path not in _IN_MEMORY:
                with suppress(OSError, sqlite3.Error), self._on_disk() as database:
                    return on(database)
                _IN_MEMORY[self._path] = sqlite3.connect(":memory:", check_same_thread=False)
                _IN_MEMORY[self._path].executescript(_SCHEMA)
            return on(_IN_MEMORY[self._path])

    @contextmanager
    def _on_disk(self) -> Iterator[sqlite3.Connection]:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with closing(sqlite3.connect(self._path, 30)) as database, database:
                database.executescript(_SCHEMA)
                yield database
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                self._path.unlink()
            raise


def _hits_in_json(cache_file: Path) -> dict[str, Answers]:
    """Return the hits in the older JSON cache.

    Its misses are ignored, because it does not say which server missed.
    """
    try:
        stored = json.loads(cache_file.read_bytes()).items()
        return {text: [[float(y), float(x)] for y, x in found] for text, found in stored if found}
    except (OSError, ValueError, TypeError, AttributeError):
        return {}
