"""Our solvers beside SCIP, in one run: `python -m benchmarks.solvers [--quick]`."""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean, mean

from benchmarks.common import heading, machine, median_seconds, row
from benchmarks.peers import PeerRun, run_scip, run_scip_with_cuts
from lrp_core import Scenario, load, solve
from lrp_core.solvers.settings import METHODS

CASES = Path(__file__).parent.parent / "tests" / "data" / "cases"
QUICK = ("default49", "free_count49", "reach49", "forced49", "capacity49")
# What the models for SCIP leave out, beside all that needs format 3.
BEYOND = ("growth", "service", "downtime", "reserve", "retailer", "supply_limit")
SEEDS = 10
PEER_SECONDS = 60

# In a process of its own, so that the peak of memory is this run's alone.
LARGE_RUN = """
import sys, threading, time, psutil
from benchmarks.instances import clustered
from lrp_core import solve
peak, process = 0, psutil.Process()
def watch():
    global peak
    while True:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.02)
threading.Thread(target=watch, daemon=True).start()
result = solve(clustered(50_000, 1000, dc_count=50), sys.argv[1], time_limit=float(sys.argv[2]))
first = next((s.seconds for s in result.history if s.lower_bound > 0.99 * s.best_cost), None)
when = f"{first:.1f}" if first else "never"
print(f"{result.gap:.3%}", when, f"{result.solve_seconds:.1f}", peak >> 20)
"""


def cases(folder: Path) -> dict[str, tuple[Scenario, float]]:
    with (folder / "optima.csv").open(encoding="utf-8") as file:
        optima = {entry["case"]: float(entry["optimum"]) for entry in csv.DictReader(file)}
    return {name: (load(folder / f"{name}.json"), cost) for name, cost in optima.items()}


def proven_seconds(scenario: Scenario, optimum: float) -> float:
    """The median over five seeds of the whole call, each of which must prove the optimum."""
    seeds = iter(range(5))

    def prove() -> None:
        result = solve(scenario, "exact", next(seeds), PEER_SECONDS)
        if result.status != "optimal" or abs(result.total_cost / optimum - 1) > 1e-6:
            raise SystemExit(f"{scenario.name}: {result} is not the optimum, {optimum}.")

    return median_seconds(prove)


def against_scip(
    chosen: dict[str, tuple[Scenario, float]], peer: Callable[[Scenario, float], PeerRun]
) -> None:
    heading("exact against SCIP", "case", "`exact` (ms)", "SCIP (s)", "times faster")
    ratios = []
    for name, (scenario, optimum) in chosen.items():
        ours, other = proven_seconds(scenario, optimum), peer(scenario, PEER_SECONDS)
        if other.proven and abs(other.cost / optimum - 1) > 1e-5:
            raise SystemExit(f"{name}: {other!r} is not the optimum, {optimum}.")
        ratios.append(other.seconds / ours)
        scip = f"{other.seconds:.2f}" + ("" if other.proven else ", unproven")
        row([name, f"{1000 * ours:.1f}", scip, f"{ratios[-1]:,.0f}"])
    row(["geometric mean", "", "", f"{geometric_mean(ratios):,.0f}"])


def heuristics(chosen: dict[str, tuple[Scenario, float]]) -> None:
    methods = ("ga", "ga-paper", "sa")
    heading(f"Optima found in {SEEDS} seeds; worst excess; mean time", "case", *methods)
    for name, (scenario, optimum) in chosen.items():
        cells = []
        for method in methods if len(scenario.customers) <= 150 else methods[:1]:
            runs = [solve(scenario, method, seed) for seed in range(SEEDS)]
            excess = [max(run.total_cost / optimum - 1, 0) for run in runs]
            hits, seconds = sum(e < 1e-6 for e in excess), mean(r.solve_seconds for r in runs)
            cells.append(f"{hits}; {max(excess):.2%}; {seconds:.2f} s")
        row([name, *cells, *[""] * (len(methods) - len(cells))])


def large(chosen: dict[str, tuple[Scenario, float]]) -> None:
    heading("Large cases", "case", "`exact` proves it in (s)")
    for name, case in chosen.items():
        row([name, f"{proven_seconds(*case):.2f}"])
    columns = ("final gap", "under 1% after (s)", "ended after (s)", "peak memory (MB)")
    heading("50,000 customers, 1,000 sites, 50 DCs", "method and limit", *columns)
    for method, limit in (("ga", 5), ("ga", 10), ("exact", 10)):
        command = [sys.executable, "-c", LARGE_RUN, method, str(limit)]
        row([f"`{method}`, {limit} s", *subprocess.check_output(command, text=True).split()])


def start_up() -> None:
    heading("Start-up", "`lrp solve daskin49`", "seconds")
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-m", "lrp_core", "solve", "daskin49"]
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}

        def run() -> None:
            subprocess.run(command, env=environment, check=True, capture_output=True)

        row(["first time, compiling", f"{median_seconds(run, 1):.1f}"])
        row(["afterwards", f"{median_seconds(run):.2f}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="five small cases, about a minute")
    parser.add_argument(
        "--conic", action="store_true", help="give SCIP the conic form, without cuts"
    )
    options, start = parser.parse_args(), time.perf_counter()
    print(machine())
    for method in METHODS:
        solve(load("daskin49"), method)
    every = cases(CASES)
    small = {name: case for name, case in every.items() if len(case[0].customers) <= 150}
    if options.quick:
        every = small = {name: every[name] for name in QUICK}
    beyond = [name for name in small if name.startswith(BEYOND) or small[name][0].needs_format_3]
    plain = {name: case for name, case in small.items() if name not in beyond}
    against_scip(plain, run_scip if options.conic else run_scip_with_cuts)
    heuristics(every)
    if not options.quick:
        large({name: case for name, case in every.items() if name not in small})
        start_up()
    print(f"\nAll in {time.perf_counter() - start:.0f} s.")


if __name__ == "__main__":
    main()
