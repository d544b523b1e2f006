"""A script that solves one binary programme with HiGHS. `highs.py` runs it, and can end it.

It imports nothing of ours, so that it starts quickly.
"""

import os
import pickle
import signal
import sys
import threading
from typing import Any

import highspy
import numpy as np


def solve(
    lower: Any, upper: Any, constraints: list[Any], options: dict[str, Any]
) -> tuple[bool, Any]:
    """Return whether HiGHS calls the programme infeasible, and its solution if it has one."""
    model, columns = highspy.Highs(), len(lower)
    model.silent()
    for name, value in options.items():
        model.setOptionValue(name, value)
    model.addVars(columns, lower, upper)
    model.changeColsIntegrality(columns, np.arange(columns), np.ones(columns, dtype=np.uint8))
    for low, high, rows, cells, values in constraints:
        order, count = np.argsort(rows, kind="stable"), int(rows.max()) + 1
        starts = np.searchsorted(rows[order], np.arange(count))
        limits = np.full(count, low), np.full(count, high)
        model.addRows(count, *limits, len(rows), starts, cells[order], values[order])
    model.run()
    if model.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
        return False, np.array(model.getSolution().col_value) > 0.5
    return model.getModelStatus() == highspy.HighsModelStatus.kInfeasible, None


def _end_with_parent() -> None:
    """Wait until the parent process is gone, and then exit."""
    os.read(sys.stdin.fileno(), 1)  # returns when the pipe closes, even after a kill
    os._exit(0)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    request = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    pickle.dump(solve(*request), sys.stdout.buffer)
    sys.stdout.flush()
    os._exit(0)
