"""Everyday work, timed: `python -m benchmarks.workloads`."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import heading, machine, median_seconds, row
from benchmarks.instances import clustered
from lrp_core import greenfield, load, solve, sweep
from lrp_core.analysis.batch import Batch
from lrp_core.calibration.reconciliation import reconcile
from lrp_core.classroom.paper import run_experiments
from lrp_core.io.resources import DATA
from lrp_core.io.sources import read_source
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.model.inputs.parameters import TARIFF_KEYS, joined_key
from lrp_core.reports.briefing import baseline_of
from lrp_core.solvers.settings import METHODS


def timed(name: str, work: partial, repeats: int = 3) -> None:
    row([name, f"{median_seconds(work, repeats):.2f}"])


def imports(folder: Path) -> None:
    for count, ending in ((25_000, "csv"), (50_000, "csv"), (100_000, "csv"), (50_000, "xlsx")):
        table = pd.DataFrame(clustered(count, 1).customers.to_rows()).round(4)
        path = folder / f"{count}.{ending}"
        (table.to_csv if ending == "csv" else table.to_excel)(path, index=False)
        timed(f"import {count:,} rows, {ending}", partial(read_source, path, {}, Choices()))
    for ending in ("csv", "xlsx"):
        path, table = folder / f"orders.{ending}", order_lines(500_000)
        (table.to_csv if ending == "csv" else table.to_excel)(path, index=False)
        timed(f"import 500,000 order lines, {ending}", partial(read_source, path, {}, Choices()), 1)


def distributor(folder: Path) -> None:
    """Import with a fit, and how well a fit on two of its DCs predicts the third's bill."""
    files = Path(__file__).parent.parent / "tests" / "data" / "inputs" / "distributor"
    history, path = pd.read_csv(files / "shipments.csv.gz"), folder / "shipments.csv"
    read = partial(read_source, files / "master.xlsx", {"demand": path}, Choices())
    history.to_csv(path, index=False)
    timed(f"import and fit {len(history):,} shipments", read)
    heading("The distributor's freight", "priced", "model against ledger (%)")
    fitted = read().scenario
    today, ledger = baseline_of(solve(fitted)).result, history["Freight EUR"].sum()
    assert today is not None
    row(["today's network", f"{100 * (today.costs['outbound'] / ledger - 1):+.1f}"])
    for dc, own in history.groupby("Origin DC"):
        history.drop(own.index).to_csv(path, index=False)
        others = read().scenario
        own.to_csv(path, index=False)
        alone, learnt = read().scenario, {key: others.parameters[key] for key in TARIFF_KEYS}
        for product in others.by_product.keys() & alone.by_product.keys():
            factor = others.by_product[product].parameters["freight_factor"]
            learnt[joined_key(product, "freight_factor")] = factor
        check = reconcile(alone.with_parameters(**learnt))
        assert check is not None
        row([f"{dc}, fitted on the other two", f"{100 * check.gap:+.1f}"])


def order_lines(count: int) -> pd.DataFrame:
    """A year's orders of six columns, to the 150 cities by name."""
    random, towns = np.random.default_rng(0), pd.read_csv(DATA / "daskin150.csv")
    table = towns[["city", "state"]].sample(count, replace=True, random_state=0)
    days = pd.to_timedelta(random.integers(0, 360, count), "D") + pd.Timestamp("2025-01-01")
    return table.assign(
        order=[f"SO-{line // 2}" for line in range(count)],
        date=days.date,
        product=np.char.add("P", random.integers(0, 2000, count).astype(str)),
        quantity=random.integers(1, 30, count),
    )


def gazetteer() -> None:
    """In a process of its own, after the first use has built the index."""
    script = (
        "import resource, time; start = time.perf_counter()\n"
        "from lrp_core.io.geocoding.offline import Query, look_up\n"
        "names = 'Edinburgh Motherwell Falkirk Perth Kirkcaldy Dunfermline'.split()\n"
        "look_up((*(Query(city=name) for name in names), Query(postal_code='02108')), (), True)\n"
        "print(time.perf_counter() - start, resource.getrusage(0).ru_maxrss / 1024)"
    )
    for _ in range(2):
        seconds, memory = map(
            float, subprocess.check_output([sys.executable, "-c", script]).split()
        )
    row([f"six towns and a ZIP code in a new process, using {memory:.0f} MB", f"{seconds:.2f}"])


def main() -> None:
    print(machine())
    heading("Workloads", "work", "seconds")
    gazetteer()  # first, while this process is small: a child starts with its peak of memory
    for method in METHODS:
        solve(load("daskin49"), method)
    timed("`ga-paper`, 100 × 500 on daskin150", partial(solve, load("daskin150"), "ga-paper"))
    vary = {"dc_count": range(3, 13), "lost_sale_cost": range(400, 900, 100)}
    timed("sweep of 50 points on daskin88", partial(sweep, load("daskin88"), vary))
    timed("greenfield for 1 to 8 DCs, retailer", partial(greenfield, load("retailer")))
    for count in (2000, 20_000):
        timed(f"greenfield, {count:,} customers", partial(greenfield, clustered(count, 100)), 1)
    timed("the paper's 48 rows, three methods each", partial(run_experiments, Batch()), 1)
    with tempfile.TemporaryDirectory() as folder:
        imports(Path(folder))
        distributor(Path(folder))


if __name__ == "__main__":
    main()
