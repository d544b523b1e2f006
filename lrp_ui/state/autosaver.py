"""Autosaving work in progress, and finding it again until it expires."""

import logging
import sqlite3
import threading
import time
from contextlib import suppress
from pathlib import Path
from weakref import WeakKeyDictionary, WeakValueDictionary

from lrp_core.io.store import SAVING_THREAD
from lrp_ui.state.storage.work_file import WorkFile
from lrp_ui.state.work import WorkInProgress

MOST_TABS = 8  # of one visitor: each tab has its own
_ENDING = ".sqlite"
_GATHER_SECONDS = 0.15
_SWEEP_SECONDS = 3600


class Autosaver:
    """Writes each tab's work to its visitor's folder from a thread, so that no page waits."""

    def __init__(self, lifetime: float) -> None:
        self._lifetime, self._swept = lifetime, 0.0
        self._in_use: WeakValueDictionary[Path, WorkInProgress] = WeakValueDictionary()
        self._files: WeakKeyDictionary[WorkInProgress, WorkFile] = WeakKeyDictionary()
        self._failures: WeakKeyDictionary[WorkInProgress, str] = WeakKeyDictionary()
        self._changed: set[WorkInProgress] = set()
        self._being_written: set[WorkInProgress] = set()
        self._writer: threading.Thread | None = None
        self._lock = threading.Condition()

    def find(self, folder: Path, id_: str) -> WorkInProgress | None:
        """Return the work with this id or, if the visitor has none such, their latest."""
        self._sweep(folder.parent)
        with self._lock:
            if work := self._in_use.get(folder / f"{Path(id_).name}{_ENDING}"):
                return work
        self.flush(folder)
        paths = [path for path in _newest_first(folder) if not self._expired(path)]
        for path in [path for path in paths if path.stem == id_] or paths[:1]:
            with self._lock:
                work = self._in_use.get(path)
            return work or _read(path)
        return None

    def register(self, work: WorkInProgress, folder: Path, quota: int | None) -> None:
        """Give the work its file in a visitor's folder."""
        path = folder / f"{work.id}{_ENDING}"
        with self._lock:
            self._in_use[path] = work
            self._files.setdefault(work, WorkFile(path, quota))

    def save_soon(self, work: WorkInProgress) -> None:
        """Have the work written shortly, together with any changes that follow at once."""
        with self._lock:
            self._changed.add(work)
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

    def forget(self, work: WorkInProgress) -> None:
        """Stop saving the work, and delete its file."""
        with self._lock:
            file = self._files.pop(work, None)
            self._lock.wait_for(lambda: work not in self._being_written, 2)
        if file is not None:
            self._in_use.pop(file.path, None)
            with suppress(OSError):
                file.path.unlink()

    def failure(self, work: WorkInProgress) -> str:
        """Return why the work could not be written, or "" if it could."""
        return self._failures.get(work, "")

    def _write_all(self) -> None:
        while True:
            time.sleep(_GATHER_SECONDS)
            with self._lock:
                self._being_written, self._changed = self._changed, set()
            for work in self._being_written:
                self._write(work)
            with self._lock:
                self._being_written = set()
                self._lock.notify_all()
                if not self._changed:
                    self._writer = None
                    return

    def _write(self, work: WorkInProgress) -> None:
        if (file := self._files.get(work)) is None:
            return
        try:
            file.write(work)
            self._failures.pop(work, None)
            for path in _newest_first(file.path.parent)[MOST_TABS:]:
                path.unlink(missing_ok=True)
        except (OSError, sqlite3.Error) as error:
            full = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
            self._failures[work] = "there is no room for it" if full else "it cannot be written"
        except Exception:
            logging.getLogger(__name__).exception("Work in progress could not be kept.")
            self._failures[work] = "it cannot be written"

    def _expired(self, path: Path) -> bool:
        return time.time() - _modified(path) > self._lifetime

    def _sweep(self, root: Path) -> None:
        """Delete every visitor's expired files, at most once an hour."""
        if time.time() - self._swept > _SWEEP_SECONDS:
            self._swept = time.time()
            for path in filter(self._expired, list(root.glob("*/*"))):
                with suppress(OSError):
                    path.unlink()
                    path.parent.rmdir()


def _read(path: Path) -> WorkInProgress | None:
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
