"""A desk on disk: one SQLite file, so that a save is whole or not at all."""

import sqlite3
from contextlib import closing
from pathlib import Path

from lrp_ui.state import format_1
from lrp_ui.state.codec import Encoder, decode
from lrp_ui.state.desk import Desk

WORK_FORMAT = 2
_DOCUMENT = "desk"  # the name of the piece that refers to all others


class DeskFile:
    def __init__(self, path: Path, quota: int | None = None) -> None:
        self.path, self._quota = path, quota
        self._encoder, self._written = Encoder(), b""

    def read(self) -> Desk:
        with closing(sqlite3.connect(self.path)) as database:
            version = database.execute("PRAGMA user_version").fetchone()[0]
            if version not in (1, WORK_FORMAT):
                raise ValueError("The file has another format.")
            pieces = dict(database.execute("SELECT name, content FROM pieces"))
        desk = decode(
            pieces[_DOCUMENT], pieces.__getitem__, format_1.MAKERS if version == 1 else {}
        )
        desk.id = self.path.stem
        return desk

    def write(self, desk: Desk) -> None:
        try:
            if not self.path.exists():
                self._encoder, self._written = Encoder(), b""
            document, new, needed = self._encoder.encode(desk)
            if document != self._written:
                self._store(new | {_DOCUMENT: document}, needed | {_DOCUMENT})
            self._written = document
            self.path.touch()
        except BaseException:
            self._encoder = Encoder()  # it takes its pieces for stored
            raise

    def _store(self, new: dict[str, bytes], needed: set[str]) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(self.path)) as database, database:
            if self._quota is not None:
                page = database.execute("PRAGMA page_size").fetchone()[0]
                database.execute(f"PRAGMA max_page_count = {max(self._quota // page, 8)}")
            database.execute("PRAGMA auto_vacuum = FULL")
            database.execute("BEGIN")
            database.execute(f"PRAGMA user_version = {WORK_FORMAT}")
            database.execute("CREATE TABLE IF NOT EXISTS pieces (name PRIMARY KEY, content)")
            stored = {name for (name,) in database.execute("SELECT name FROM pieces")}
            database.executemany("DELETE FROM pieces WHERE name = ?", zip(stored - needed))
            stored.discard(_DOCUMENT)
            missing = [(name, content) for name, content in new.items() if name not in stored]
            database.executemany("REPLACE INTO pieces VALUES (?, ?)", missing)
