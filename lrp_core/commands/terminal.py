"""Long work on a terminal: a progress bar, and Ctrl-C that keeps what is done."""

import json
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.solvers.jit.cache import is_compiled
from lrp_core.solvers.jit.warm_up import load_method

Outcome = TypeVar("Outcome")
Show = Callable[[float, str], None]


def watched(method: str, work: Callable[[threading.Event, Show], Outcome]) -> Outcome:
    """Run `work` in a thread, since Python only notices Ctrl-C between compiled loops."""
    if not is_compiled():
        print(
            "Compiling the solver. This happens once and takes about half a minute.",
            file=sys.stderr,
        )
    load_method(method)
    stop = threading.Event()
    with _progress_bar() as show, ThreadPoolExecutor(1) as pool:
        future = pool.submit(work, stop, show)
        try:
            while not wait([future], 0.2).done:
                pass
        except KeyboardInterrupt:
            stop.set()
            print("\nStopped; keeping the best so far.", file=sys.stderr)
        return future.result()


def watched_batch(solver: Solver, study: Callable[[Batch], Outcome]) -> Outcome:
    def work(stop: threading.Event, show: Show) -> Outcome:
        return study(
            Batch(solver, stop, lambda done, total: show(done / total, f"{done} of {total}"))
        )

    return watched(solver.method, work)


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


@contextmanager
def _progress_bar() -> Iterator[Show]:
    if not sys.stderr.isatty():
        yield lambda _fraction, _note: None
        return
    from tqdm import tqdm

    with tqdm(
        total=1.0,
        leave=False,
        miniters=0,
        bar_format="{percentage:3.0f}% {bar:25} {elapsed} {desc}",
    ) as bar:

        def show(fraction: float, note: str) -> None:
            bar.set_description_str(note, refresh=False)
            bar.update(fraction - bar.n)

        yield show
