"""Long work on a terminal: a progress bar, and Ctrl-C that keeps what is done."""

import gc
import json
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.commands.interrupts import INTERRUPTS
from lrp_core.model.result import Progress
from lrp_core.solvers.jit.warm_up import is_ready, load_method
from lrp_core.wording.numbers import amount

Outcome = TypeVar("Outcome")
Show = Callable[[float, str], None]

_POLL_SECONDS = 0.2  # on Windows, Ctrl-C does not end a wait


def watched(method: str, work: Callable[[threading.Event, Show], Outcome]) -> Outcome:
    """Run `work` in a thread, since Python only notices Ctrl-C between compiled loops."""
    if not is_ready(method):
        print(
            "Compiling the solver. This happens once and takes about half a minute.",
            file=sys.stderr,
        )
    load_method(method)
    gc.freeze()  # or the exit would scan all of Numba's objects once more
    future: Future[Outcome] = Future()
    with INTERRUPTS.searching() as stop, _progress_bar() as show:

        def run() -> None:
            try:
                future.set_result(work(stop, show))
            except BaseException as error:
                future.set_exception(error)

        # A daemon, so that a late second Ctrl-C does not wait for work that will not stop.
        threading.Thread(target=run, daemon=True).start()
        while not (future.done() or stop.is_set()):
            wait([future], _POLL_SECONDS)
        if stop.is_set():
            print("\nStopped; keeping the best so far.", file=sys.stderr)
        while not future.done():
            wait([future], _POLL_SECONDS)
        return future.result()


def watched_batch(solver: Solver, study: Callable[[Batch], Outcome]) -> Outcome:
    """Run a study of many solves, with a progress bar and Ctrl-C."""

    def work(stop: threading.Event, show: Show) -> Outcome:
        return study(
            Batch(solver, stop, lambda done, total: show(done / total, f"{done} of {total}"))
        )

    return watched(solver.method, work)


def progress_on(show: Show) -> Callable[[Progress], None]:
    """Return the function that shows each step of a search."""
    return lambda step: show(
        step.fraction, f"best {amount(step.best_cost)}, bound {amount(step.lower_bound)}"
    )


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
