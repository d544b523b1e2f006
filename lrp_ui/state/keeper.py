"""Keeping every visitor's desks: in memory while in use, and on disk until they expire."""

import logging
import sqlite3
import threading
import time
from contextlib import suppress
from pathlib import Path
from weakref import WeakKeyDictionary, WeakValueDictionary

from lrp_core.io.store import SAVING_THREAD
from lrp_ui.state.desk import Desk
from lrp_ui.state.storage.work_file import WorkFile

MOST_DESKS = 8  # of one visitor: each tab has its own
_ENDING = ".sqlite"
_GATHER_SECONDS = 0.15
_SWEEP_SECONDS = 3600


class Keeper:
    """A visitor is a folder. Writing is done by a thread, so that no page waits for the disk."""

    def __init__(self, lifetime: float) -> None:
        self._lifetime, self._swept = lifetime, 0.0
        self._in_use: WeakValueDictionary[Path, Desk] = WeakValueDictionary()
        self._files: WeakKeyDictionary[Desk, WorkFile] = WeakKeyDictionary()
        self._troubles: WeakKeyDictionary[Desk, str] = WeakKeyDictionary()
        self._changed: set[Desk] = set()
        self._being_written: set[Desk] = set()
        self._writer: threading.Thread | None = None
        self._lock = threading.Condition()

    def find(self, folder: Path, id_: str) -> Desk | None:
        """That desk or, if it is none of this visitor's, their latest."""
        self._sweep(folder.parent)
        with self._lock:
            if desk := self._in_use.get(folder / f"{Path(id_).name}{_ENDING}"):
                return desk
        self.flush(folder)
        paths = [path for path in _newest_first(folder) if not self._expired(path)]
        for path in [path for path in paths if path.stem == id_] or paths[:1]:
            with self._lock:
                desk = self._in_use.get(path)
            return desk or _read(path)
        return None

    def register(self, desk: Desk, folder: Path, quota: int | None) -> None:
        path = folder / f"{desk.id}{_ENDING}"
        with self._lock:
            self._in_use[path] = desk
            self._files.setdefault(desk, WorkFile(path, quota))

    def keep(self, desk: Desk) -> None:
        with self._lock:
            self._changed.add(desk)
            if self._writer is None:
                self._writer = threading.Thread(target=self._write_all, name=SAVING_THREAD)
                self._writer.start()

    def flush(self, folder: Path, seconds: float = 2) -> bool:
        """Wait until this visitor's changes are on disk, and return whether they are."""

        def written() -> bool:
            files = map(self._files.get, self._changed | self._being_written)
            return not any(file and file.path.parent == folder for file in files)

        with self._lock:
            return self._lock.wait_for(written, seconds)

    def forget(self, desk: Desk) -> None:
        with self._lock:
            file = self._files.pop(desk, None)
            self._lock.wait_for(lambda: desk not in self._being_written, 2)
        if file is not None:
            self._in_use.pop(file.path, None)
            with suppress(OSError):
                file.path.unlink()

    def trouble(self, desk: Desk) -> str:
        """Why the desk is not on disk, if it is not."""
        return self._troubles.get(desk, "")

    def _write_all(self) -> None:
        while True:
            time.sleep(_GATHER_SECONDS)
            with self._lock:
                self._being_written, self._changed = self._changed, set()
            for desk in self._being_written:
                self._write(desk)
            with self._lock:
                self._being_written = set()
                self._lock.notify_all()
                if not self._changed:
                    self._writer = None
                    return

    def _write(self, desk: Desk) -> None:
        if (file := self._files.get(desk)) is None:
            return
        try:
            file.write(desk)
            self._troubles.pop(desk, None)
            for path in _newest_first(file.path.parent)[MOST_DESKS:]:
                path.unlink(missing_ok=True)
        except (OSError, sqlite3.Error) as error:
            full = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
            self._troubles[desk] = "there is no room for it" if full else "it cannot be written"
        except Exception:
            logging.getLogger(__name__).exception("Work in progress could not be kept.")
            self._troubles[desk] = "it cannot be written"

    def _expired(self, path: Path) -> bool:
        return time.time() - _modified(path) > self._lifetime

    def _sweep(self, root: Path) -> None:
        if time.time() - self._swept > _SWEEP_SECONDS:
            self._swept = time.time()
            for path in filter(self._expired, list(root.glob("*/*"))):
                with suppress(OSError):
                    path.unlink()
                    path.parent.rmdir()


def _read(path: Path) -> Desk | None:
    try:
        return WorkFile(path).read()
    except Exception:  # a damaged file can fail in any way; it is left until it expires
        logging.getLogger(__name__).exception("Work in progress could not be read.")
        return None


def _newest_first(folder: Path) -> list[Path]:
    return sorted(folder.glob(f"*{_ENDING}"), key=_modified, reverse=True)


def _modified(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0
