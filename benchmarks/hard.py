"""Hard cases, and routes: `python -m benchmarks.hard FOLDER [TABLE...]`."""

import argparse
import csv
from collections.abc import Callable
from itertools import product
from pathlib import Path
from statistics import geometric_mean, mean
from time import perf_counter
from typing import Any

from benchmarks import instances, peers
from benchmarks.common import heading, machine, row
from benchmarks.product_instances import FEATURES, with_products
from benchmarks.solvers import CASES, cases
from benchmarks.stage_instances import five_futures, growing, imported_distributor
from lrp_core import InfeasibleError, Result, Scenario, load, plan, robust, route, solve
from lrp_core.model.stages.staged_result import StagedResult

Peer = Callable[[Scenario, float], peers.PeerRun]
Cases = dict[str, tuple[Scenario, float | None]]
_SUPPLIED = ("retailer", "retailer_long_spells", "retailer_limited", "reserve49", "supply_limit49")
_COMPANIES = {  # with the least cost known
    "business_600_promise": 7_275_728.31,
    "business_600_suppliers": 13_414_586.68,
    "business_2000_suppliers": 42_787_757.6,
    "business_2000_downtime": 42_995_554.5,
}
_SHORTAGE_COST = 10  # ten periods of holding a unit, so that reserves pay
_SIZED: dict[str, tuple[int, int, dict[str, Any]]] = {
    "2,000 × 100": (2000, 100, {}),
    "the same, with smaller sizes": (2000, 100, {"dcs": 25, "today": 8}),
    "the same, at most 4 changes": (2000, 100, {"max_changes": 4}),
    "the same, with a promise": (2000, 100, {"service_share": 85}),
    "the same, downtime 3%": (2000, 100, {"downtime": 3, "emergency_cost": 400}),
    "10,000 × 300": (10_000, 300, {"dcs": 25, "today": 8}),
}
_FAILING = ("downtime49", "downtime_by_site88", "downtime_capacity49")


def outcome(result: Result) -> str:
    return (
        f"{result.solve_seconds:.3f} s" if result.status == "optimal" else f"gap {result.gap:.2%}"
    )


def beside(title: str, chosen: Cases, peer: Peer | None, peer_seconds: float) -> None:
    """`ga` and `exact` get 10 s each. Without a known cost, `ga` is held against `exact`."""
    heading(title, "case", "`ga` excess", "`ga` gap", "`exact`", *(["peer"] if peer else []))
    ratios = []
    for name, (scenario, known) in chosen.items():
        found, best = solve(scenario, "ga", 0, 10), solve(scenario, "exact", 0, 10)
        cells = [
            name,
            f"{found.total_cost / (known or best.total_cost) - 1:z.2%}",
            f"{found.gap:.2%}",
            outcome(best),
        ]
        if peer is not None:
            other = peer(scenario, peer_seconds)
            if other.bound > best.total_cost * (1 + 1e-5) or other.cost < best.lower_bound * (
                1 - 1e-5
            ):
                raise SystemExit(f"{name}: {other!r} contradicts {best}.")
            if best.status == "optimal":
                ratios.append(other.seconds / best.solve_seconds)
            cells.append(str(other))
        row(cells)
    if ratios:
        print(
            f"\nWhere `exact` has a proof, it is at least {geometric_mean(ratios):,.0f} times "
            "faster."
        )


def companies(_: Path, __: float) -> None:
    """`ga` alone, on three seeds, where capacities, a promise and limited suppliers meet."""
    heading("Companies, with 10 s", "case", "worst excess", "worst gap")
    for name, known in _COMPANIES.items():
        runs = [solve(load(CASES / f"{name}.json"), "ga", seed, 10) for seed in range(3)]
        worst = max(run.total_cost for run in runs) / known - 1
        row([name, f"{worst:z.2%}", f"{max(run.gap for run in runs):.2%}"])
    heading("Generated companies", "case", "limit (s)", "gap")
    for customers, sites, dcs, downtime, seconds in (
        (600, 25, 7, 0, 10),
        (2000, 100, 12, 0, 10),
        (2000, 100, 12, 3, 10),
        (10_000, 300, 25, 3, 60),
    ):
        for seed in range(11, 30):  # the first feasible one of those that no setting was tuned on
            scenario = instances.company(customers, sites, dcs, seed, downtime=downtime)
            try:
                gap = f"{solve(scenario, 'ga', 0, seconds).gap:.2%}"
            except InfeasibleError as error:
                if error.proven:
                    continue
                gap = "no design"
            row([f"{customers:,} × {sites}, downtime {downtime}%", seconds, gap])
            break


def _proofs(title: str, *cases: str) -> None:
    heading(title, "case", "proven in (s), worst of three seeds")
    for name in cases:
        runs = [solve(load(CASES / f"{name}.json"), "ga", seed, 10) for seed in range(3)]
        worst = max(runs, key=lambda run: (run.status != "optimal", run.solve_seconds))
        row([name, outcome(worst)])


def sizes(_: Path, __: float) -> None:
    """`ga` alone, on companies with seeds that no setting was tuned on."""
    _proofs("Sizes, the reference cases", "sizes", "first_move", "two_moves")
    heading("Three sizes at each site, with 10 s", "case", "worst gap", "longest (s)")
    for name, (customers, sites, rules) in _SIZED.items():
        scenarios = (instances.sized(customers, sites, seed, **rules) for seed in (21, 22, 23))
        runs = [solve(scenario, "ga", 0, 10) for scenario in scenarios]
        seconds = max(run.solve_seconds for run in runs)
        row([name, f"{max(run.gap for run in runs):.2%}", f"{seconds:.1f}"])


def shortages(_: Path, __: float) -> None:
    """`ga` with a price on shortages, beside the same scenario with a reserve by service level."""
    _proofs("Shortages, the reference case", "shortages")
    columns = "by service level (s)", "at a price (s)", "ratio", "worst gaps"
    heading("5,000 × 500 with five suppliers, over five networks", "case", *columns)
    for name, limited in (("no limits", False), ("supply limits", True)):
        seconds, gaps = [0.0, 0.0], [0.0, 0.0]
        for seed, (at, price) in product(range(31, 36), enumerate((None, _SHORTAGE_COST))):
            scenario = instances.with_limited_suppliers(5000, 500, 5, seed)
            scenario = scenario if limited else scenario.inheriting("supply_limit")
            scenario, start = scenario.with_parameters(shortage_cost=price), perf_counter()
            gaps[at] = max(gaps[at], solve(scenario, "ga").gap)
            seconds[at] += (perf_counter() - start) / 5
        ratio, worst = seconds[1] / seconds[0], " and ".join(f"{gap:.2%}" for gap in gaps)
        row([name, *(f"{each:.2f}" for each in (*seconds, ratio)), worst])


def products(_: Path, __: float) -> None:
    """`ga` alone, on companies with seeds that no setting was tuned on."""
    _proofs("Products, the reference cases", "products", "products_one_dc", "products_sizes")
    columns = "within 1% after (s)", "worst gap", "longest (s)"
    heading("2,000 customers, 100 sites and 10 products, with 30 s", "case", *columns)
    for features in ((), *((name,) for name in FEATURES)):
        scenarios = (with_products(2000, 100, 10, seed, *features) for seed in (41, 42, 43))
        runs = [solve(scenario, "ga", 0, 30) for scenario in scenarios]
        close = max(map(_seconds_to_one_per_cent, runs))
        gap, seconds = max(run.gap for run in runs), max(run.solve_seconds for run in runs)
        row([features[0] if features else "plain", f"{close:.0f}", f"{gap:.2%}", f"{seconds:.0f}"])


def stages(_: Path, __: float) -> None:
    """Futures and plans with `ga`. Each time is that of the whole call."""
    folder = CASES / "stages"
    futures = [load(folder / f"future_{name}.json") for name in ("usual", "south", "slump")]
    growth = load(folder / "growth_plan.json")
    heading("Stages, the reference cases", "case", "gap", "seconds, worst of three seeds")
    for name, runs in {
        "three futures": [robust(futures, [2, 1, 1], seed=seed) for seed in range(3)],
        "growth_plan": [plan(growth, seed=seed) for seed in range(3)],
    }.items():
        gap, seconds = max(run.gap for run in runs), max(run.solve_seconds for run in runs)
        row([name, f"{gap:.4%}", f"{seconds:.2f}"])
    promised = instances.sized(600, 40, 51, service_share=85)
    companies = {
        "the distributor's files, 600 × 23 × 3": imported_distributor(),
        "2,000 × 100, three sizes": growing(instances.sized(2000, 100, 51), 51),
        "600 × 40, three sizes and a promise": growing(promised, 51),
    }
    heading("Five stages, with 60 s", "case", "over", "within 1% after (s)", "gap", "seconds")
    for name, scenario in companies.items():
        both = plan(scenario, time_limit=60), robust(five_futures(scenario), time_limit=60)
        for over, run in zip(("years", "futures"), both, strict=True):
            close = f"{_seconds_to_one_per_cent(run):.0f}"
            row([name, over, close, f"{run.gap:.3%}", f"{run.solve_seconds:.0f}"])


def _seconds_to_one_per_cent(run: Result | StagedResult) -> float:
    close = (s for s in run.history if s.best_cost and s.lower_bound > 0.99 * s.best_cost)
    return next((step.seconds for step in close), float("inf"))


def full(_: Path, seconds: float) -> None:
    shapes = ((88, 6, 2), (88, 5, 1.5), (150, 7, 2), (49, 8, 0.06))
    towns: Cases = {
        f"daskin{n}, {p} DCs, {spare}% spare": (instances.nearly_full(n, p, spare), None)
        for n, p, spare in shapes
    }
    beside("Nearly full DCs, beside SCIP", towns, peers.run_scip, seconds)
    squares: Cases = {
        f"500 × 500, capacity {ratio} × demand": (instances.scattered(500, 500, ratio), None)
        for ratio in (3, 5, 15)
    }
    beside("Many small DCs", squares, None, seconds)


def published(folder: Path, seconds: float) -> None:
    beside("Published instances, beside HiGHS", {**cases(folder)}, peers.run_highs, seconds)


def suppliers(_: Path, seconds: float) -> None:
    chosen: Cases = {name: (load(CASES / f"{name}.json"), None) for name in _SUPPLIED}
    beside("Suppliers and reserves, beside SCIP", chosen, peers.run_scip_with_suppliers, seconds)
    large: Cases = {
        f"limits {spare} × demand": (
            instances.with_limited_suppliers(1000, 100, 10, 0, spare),
            None,
        )
        for spare in (1.3, 1.05)
    }
    beside("1,000 customers, 100 sites, 10 suppliers", large, None, seconds)


def outages(folder: Path, seconds: float) -> None:
    beside(
        "Snyder and Daskin, beside HiGHS",
        {**cases(folder / "reliability")},
        peers.run_highs_with_outages,
        seconds,
    )
    chosen: Cases = {name: (load(CASES / f"{name}.json"), None) for name in _FAILING}
    chosen["1,000 × 100, downtime 5%"] = instances.with_downtime(1000, 100, 5), None
    beside("Failing DCs with inventory", chosen, None, seconds)


def routes(folder: Path, _: float) -> None:
    heading("Relocating, with 45 s", "case", "best known", "ours", "excess", "seconds")
    with (folder / "routing" / "best_known.csv").open(encoding="utf-8") as file:
        known = {entry["case"]: float(entry["best_known"]) for entry in csv.DictReader(file)}
    excesses = []
    for name, best in known.items():
        found = route(load(folder / "routing" / f"{name}.json"), relocate=True, time_limit=45)
        excesses.append(found.total_cost / best - 1)
        row(
            [
                name,
                f"{best:,.1f}",
                f"{found.total_cost:,.1f}",
                f"{excesses[-1]:z.2%}",
                f"{found.solve_seconds:.0f}",
            ]
        )
    row(["mean", "", "", f"{mean(excesses):.2%}", ""])
    heading("Routing a design", "case", "routes", "seconds")
    for scenario in (load("daskin150"), load(CASES / "scale5000.json")):
        found = route(scenario.with_parameters(vehicle_capacity=8 * scenario.demand.mean()))
        row(
            [
                f"{len(scenario.customers):,} customers",
                len(found.routes),
                f"{found.solve_seconds:.1f}",
            ]
        )


def main() -> None:
    each: tuple[Callable[[Path, float], None], ...] = (
        companies,
        sizes,
        shortages,
        products,
        stages,
    )
    each += (full, published, suppliers, outages, routes)
    tables = {table.__name__: table for table in each}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of published instances; see docs/performance.md")
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(tables)} (default: all)")
    parser.add_argument("--peer-seconds", type=float, default=10, help="for SCIP and HiGHS")
    options = parser.parse_args()
    print(machine())
    for method in ("ga", "exact"):
        solve(load("daskin49"), method)
    for name in options.tables or tables:
        tables[name](options.folder, options.peer_seconds)


if __name__ == "__main__":
    main()
