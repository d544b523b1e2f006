"""A queue that lets pages be drawn one after another.

Drawing is pure Python, so pages drawn side by side gain nothing. They pass the GIL around after
each widget, which costs more than the widget, and they starve the solver and the server's own loop.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass
class _Turn:
    deadline: float = 0.0
    begun: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)


class TurnQueue:
    """Gives threads their turns in the order of arrival.

    A turn that takes more than `longest` seconds goes on beside the next, so that one slow page
    cannot block the others. A page that last took under `quick` seconds of CPU time does not queue.
    """

    def __init__(self, longest: float, quick: float) -> None:
        self._longest, self._quick = longest, quick
        self._quick_pages: dict[str, bool] = {}
        self._last: _Turn | None = None
        self._own: ContextVar[_Turn | None] = ContextVar("turn", default=None)
        self._lock = threading.Lock()
        self.waiting = 0

    @contextmanager
    def turn(self, page: str) -> Iterator[None]:
        """Wait for the threads that came earlier, then run the block."""
        if not self._quick_pages.get(page):
            self._begin()
        start, self._quick_pages[page] = time.thread_time(), False
        try:
            yield
            self._quick_pages[page] = time.thread_time() - start < self._quick
        finally:
            self._end()

    def wait(self, event: threading.Event, seconds: float) -> bool:
        """Let others have their turns while waiting for an event, and return whether it came."""
        if event.is_set() or not self._end():
            return event.wait(seconds)
        event.wait(seconds)
        self._begin()
        return event.is_set()

    def _begin(self) -> None:
        turn = _Turn()
        with self._lock:
            previous, self._last = self._last, turn
            self.waiting += 1
        if previous is not None:
            previous.begun.wait()
            previous.ended.wait(max(previous.deadline - time.monotonic(), 0))
        with self._lock:
            self.waiting -= 1
        turn.deadline = time.monotonic() + self._longest
        turn.begun.set()
        self._own.set(turn)

    def _end(self) -> bool:
        """End this thread's turn, and return whether it had one."""
        if (turn := self._own.get()) is not None:
            turn.ended.set()
            self._own.set(None)
        return turn is not None


PAGE_TURNS = TurnQueue(longest=0.2, quick=0.008)
