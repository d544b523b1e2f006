"""Timing, and tables that can be pasted into the docs."""

import platform
import statistics
import time
from collections.abc import Callable, Iterable

from lrp_core.solvers.processors import usable_cores


def median_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def heading(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(columns)
    row(["---"] * len(columns))


def row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def machine() -> str:
    return f"{usable_cores()} cores, {platform.machine()}, Python {platform.python_version()}"
