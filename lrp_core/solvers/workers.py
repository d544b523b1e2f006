"""Sharing one solve's tasks among the cores that no other solve is using.

A task's outcome depends on its own inputs and seed alone, and outcomes come back in the order of
the tasks. So the result is the same on any number of cores.
"""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, Generic, TypeVar

from lrp_core.solvers.processors import usable_cores

Tools = TypeVar("Tools")
Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_ALONE = ContextVar("alone", default=False)


def cores() -> int:
    """Return the number of cores to use: `LRP_CORES`, or those that this process may run on."""
    with suppress(ValueError):
        return max(1, int(os.environ.get("LRP_CORES", "")))
    return usable_cores()


class _Occupancy:
    """A count of the threads that are solving. Each solve gets one, and may borrow idle cores."""

    def __init__(self) -> None:
        self.threads, self._lock = 0, threading.Lock()

    def change(self, by: int) -> None:
        with self._lock:
            self.threads += by

    def borrow(self, wanted: int) -> int:
        """Count up to so many more threads as cores are idle, and return how many."""
        with self._lock:
            granted = max(0, min(wanted, cores() - self.threads))
            self.threads += granted
            return granted


_OCCUPANCY = _Occupancy()


@contextmanager
def solving() -> Iterator[None]:
    """Count this thread as one that is solving."""
    _OCCUPANCY.change(1)
    try:
        yield
    finally:
        _OCCUPANCY.change(-1)


@contextmanager
def single_threaded() -> Iterator[None]:
    """Keep work on this thread, for when it is already one of many, such as a point of a sweep."""
    token = _ALONE.set(True)
    try:
        yield
    finally:
        _ALONE.reset(token)


class WorkerPool(Generic[Tools]):
    """Threads that each work with tools of their own, which are made when first needed."""

    def __init__(self, own: Tools, make: Callable[[], Tools], most: int) -> None:
        self._tools, self._make, self._most = [own], make, most

    def map(self, work: Callable[[Tools, Task], Outcome], tasks: Sequence[Task]) -> list[Outcome]:
        """Return the outcomes of the tasks in order, or raise the first error among them."""
        wanted = 0 if _ALONE.get() else min(len(tasks), self._most) - 1
        if wanted < 1:
            return [work(self._tools[0], task) for task in tasks]
        outcomes: list[Any] = [None] * len(tasks)
        waiting, errors = list(range(len(tasks)))[::-1], list[BaseException]()

        def serve(tools: Tools, wanted_elsewhere: Callable[[], bool]) -> None:
            try:
                with single_threaded():
                    while not errors and not wanted_elsewhere() and (at := _next(waiting)) >= 0:
                        outcomes[at] = work(tools, tasks[at])
            except BaseException as error:
                errors.append(error)

        def help_out(slot: int) -> None:
            try:
                serve(self._tools[slot], lambda: _OCCUPANCY.threads > cores())
            finally:
                _OCCUPANCY.change(-1)

        while len(self._tools) <= min(wanted, cores() - _OCCUPANCY.threads):
            self._tools.append(self._make())
        slots = range(1, 1 + _OCCUPANCY.borrow(min(wanted, len(self._tools) - 1)))
        helpers = [threading.Thread(target=help_out, args=(slot,), daemon=True) for slot in slots]
        for helper in helpers:
            helper.start()
        serve(self._tools[0], lambda: False)
        for helper in helpers:
            helper.join()
        if errors:
            raise errors[0]
        return outcomes


def parallel_map(work: Callable[[Task], Outcome], tasks: Sequence[Task]) -> list[Outcome]:
    """Return the outcomes, in order, of tasks that need no tools."""
    return WorkerPool(None, lambda: None, len(tasks)).map(lambda _, task: work(task), tasks)


def _next(waiting: list[int]) -> int:
    """Take the next waiting task's position, or return -1 if none is left."""
    try:
        return waiting.pop()
    except IndexError:
        return -1
