"""Ctrl-C: it ends a search and keeps the design, however many times it is pressed at once."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

REPEAT_SECONDS = 5  # presses this soon after one that ended a search count as that one


class _Interrupts:
    def __init__(self) -> None:
        self._stop: threading.Event | None = None
        self._ignore_until = 0.0

    @contextmanager
    def handled(self) -> Iterator[None]:
        """Handle Ctrl-C for a whole command, since a repeat can come while it writes or prints."""
        usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if not usual or threading.current_thread() is not threading.main_thread():
            yield
            return
        self._ignore_until = 0.0
        signal.signal(signal.SIGINT, self._pressed)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    @contextmanager
    def searching(self) -> Iterator[threading.Event]:
        """Yield the stop request that Ctrl-C sets meanwhile."""
        self._stop = threading.Event()
        try:
            yield self._stop
        finally:
            self._stop = None

    def _pressed(self, _signal: int, _frame: object) -> None:
        if time.monotonic() < self._ignore_until:
            return
        if self._stop is None or self._stop.is_set():
            raise KeyboardInterrupt
        self._ignore_until = time.monotonic() + REPEAT_SECONDS
        self._stop.set()


INTERRUPTS = _Interrupts()
