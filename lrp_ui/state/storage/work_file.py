"""Work in progress on disk: one SQLite file, so that a save is whole or not at all."""

import sqlite3
from contextlib import closing
from pathlib import Path

from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_ui.state.own_data import rename_data_set
from lrp_ui.state.storage import format_1
from lrp_ui.state.storage.format_2 import translating_reader
from lrp_ui.state.storage.pieces import PieceReader, PieceWriter
from lrp_ui.state.storage.work_layout import read_work, write_work
from lrp_ui.state.work import WorkInProgress

WORK_FORMAT = 3
_DOCUMENT = "work"  # the name of the piece that refers to all others
_EARLIER_DOCUMENT = "desk"


def _free_built_in_names(work: WorkInProgress) -> None:
    """Rename a visitor's own data set whose name a later release gave to a built-in one."""
    for name in work.data_sets.keys() & DATA_SETS.keys():
        if work.data_sets[name].inputs.data.customers.ids != built_in(name).customers.ids:
            rename_data_set(work, name, name)


class WorkFile:
    """The file of one tab's work. It is read in any released format, and written in the newest."""

    def __init__(self, path: Path, quota: int | None = None) -> None:
        self.path, self._quota = path, quota
        self._writer, self._written = PieceWriter(), b""

    def read(self) -> WorkInProgress:
        """Return the stored work, with the file's name as its id."""
        with closing(sqlite3.connect(self.path)) as database:
            version = database.execute("PRAGMA user_version").fetchone()[0]
            if not 1 <= version <= WORK_FORMAT:
                raise ValueError("The file has another format.")
            contents = dict(database.execute("SELECT name, content FROM pieces"))
        if version == WORK_FORMAT:
            work = PieceReader(contents).piece(_DOCUMENT, read_work)
        else:
            read = format_1.read_work if version == 1 else read_work
            work = translating_reader(contents).piece(_EARLIER_DOCUMENT, read)
        work.id = self.path.stem
        _free_built_in_names(work)
        return work

    def write(self, work: WorkInProgress) -> None:
        """Write what has changed since the last call."""
        try:
            if not self.path.exists():
                self._writer, self._written = PieceWriter(), b""
            document, new, needed = self._writer.encode(work, write_work)
            if document != self._written:
                self._store(new | {_DOCUMENT: document}, needed | {_DOCUMENT})
            self._written = document
            self.path.touch()
        except BaseException:
            self._writer = PieceWriter()  # the old one takes its pieces to be stored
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
