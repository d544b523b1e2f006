"""Everyday work, timed: `python -m benchmarks.workloads`."""

import tempfile
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.common import heading, machine, median_seconds, row
from benchmarks.instances import clustered
from lrp_core import load, solve, sweep
from lrp_core.analysis.batch import Batch
from lrp_core.classroom.paper import run_experiments
from lrp_core.io.sources import ReadOptions, read_source
from lrp_core.solvers.settings import METHODS


def timed(name: str, work: partial, repeats: int = 3) -> None:
    row([name, f"{median_seconds(work, repeats):.2f}"])


def imports(folder: Path) -> None:
    for count, ending in ((25_000, "csv"), (50_000, "csv"), (100_000, "csv"), (50_000, "xlsx")):
        table = pd.DataFrame(clustered(count, 1).customers.to_rows()).round(4)
        path = folder / f"{count}.{ending}"
        (table.to_csv if ending == "csv" else table.to_excel)(path, index=False)
        timed(f"import {count:,} rows, {ending}", partial(read_source, path, ReadOptions()))


def main() -> None:
    print(machine())
    for method in METHODS:
        solve(load("daskin49"), method)
    heading("Workloads", "work", "seconds")
    timed("`ga-paper`, 100 × 500 on daskin150", partial(solve, load("daskin150"), "ga-paper"))
    vary = {"dc_count": range(3, 13), "lost_sale_cost": range(400, 900, 100)}
    timed("sweep of 50 points on daskin88", partial(sweep, load("daskin88"), vary))
    timed("the paper's 48 rows, three methods each", partial(run_experiments, Batch()), 1)
    with tempfile.TemporaryDirectory() as folder:
        imports(Path(folder))


if __name__ == "__main__":
    main()
