"""Standard output and error that never end a command, so that its files are always written."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO


class GuardedStream:
    """A stream that passes text on until that fails, then keeps the error and drops the rest."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or io.StringIO()  # None if it was closed before we started
        self._error: OSError | None = None
        if isinstance(stream, io.TextIOWrapper):
            # Redirected output is UTF-8 on every system, as the scenario file must be.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @property
    def failure(self) -> str:
        """Return why output was lost, unless its reader, such as `head`, had seen enough."""
        closed_pipe = (errno.EPIPE, errno.EINVAL) if os.name == "nt" else (errno.EPIPE,)
        if self._error is None or self._error.errno in closed_pipe:
            return ""
        return self._error.strerror or str(self._error)

    def write(self, text: str) -> int:
        if self._error is None:
            with self._guarding():
                self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._guarding():
            self._stream.flush()

    @contextmanager
    def _guarding(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._error = self._error or error
            # Python flushes the stream again at exit, and would report the same error.
            with suppress(OSError), io.FileIO(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def guarded_streams() -> Iterator[GuardedStream]:
    """Guard both streams, and yield standard output."""
    output = GuardedStream(sys.stdout)
    with redirect_stdout(output), redirect_stderr(GuardedStream(sys.stderr)):
        yield output
