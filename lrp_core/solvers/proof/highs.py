"""HiGHS in a process of its own, since it can overrun both an interrupt and its time limit."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from lrp_core.model.arrays import Array

_WORKER = Path(__file__).with_name("highs_worker.py")


class Rows(NamedTuple):
    """Constraints with the same limits: each entry is a row, a column and a coefficient."""

    low: float
    high: float
    rows: Array
    columns: Array
    values: Array


class Programme(NamedTuple):
    """A programme with binary columns and no objective."""

    lower: Array
    upper: Array
    constraints: list[Rows]


class Answer(NamedTuple):
    """What HiGHS found, within its tolerances. If neither field is set, it could not tell."""

    infeasible: bool = False
    chosen: Array | None = None


def ask_highs(
    programme: Programme, seconds: float, stopped: Callable[[], bool], **options: Any
) -> Answer:
    """Return HiGHS's answer, or an empty one if it fails, runs out of time or is stopped."""
    constraints = [tuple(rows) for rows in programme.constraints]
    deadline = time.monotonic() + seconds
    request = (programme.lower, programme.upper, constraints, options | {"time_limit": seconds})
    answers = [Answer()]
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", str(_WORKER)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
    except OSError:
        return Answer()

    def converse() -> None:
        assert process.stdin and process.stdout
        with suppress(OSError, EOFError, pickle.UnpicklingError), process.stdin, process.stdout:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            answers.append(Answer(*pickle.load(process.stdout)))

    conversation = threading.Thread(target=converse, daemon=True)
    try:
        conversation.start()
        while conversation.is_alive() and not stopped() and time.monotonic() < deadline:
            conversation.join(0.02)
    finally:
        process.kill()
        process.wait()
    return answers[-1]
