"""The paper's 48 experiments, run again and set beside the published figures."""

import csv
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.io.resources import DATA
from lrp_core.model.arrays import Array
from lrp_core.model.random_yields import YieldRanges, with_drawn_yields
from lrp_core.model.result import OPTIMAL_GAP, Result
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import percent

CITATION = "Aryanezhad, Jalali Naini and Jabbarzadeh (2011), Life Science Journal 8(4), 670–679"
MISMATCH = "The published costs do not follow from the paper's stated data."
GAIN = "Gain is the paper's improvement: how much dearer SA is than the GA."
_MULTIPLE = 1.25
_CLOSE = 0.001
_SETTINGS = ("dc_count", "lost_sale_cost", "inventory_weight", "transport_weight")


@dataclass(frozen=True)
class Published:
    """One row of the paper's tables."""

    nodes: int
    row: int
    dc_count: int
    lost_sale_cost: float
    inventory_weight: float
    transport_weight: float
    ga_cost: float
    sa_cost: float
    improvement_percent: float

    @property
    def data_set(self) -> str:
        return f"daskin{self.nodes}"

    @property
    def before_yields(self) -> Scenario:
        settings = {key: getattr(self, key) for key in _SETTINGS}
        scenario = built_in(self.data_set).with_parameters(**settings)
        return replace(scenario, name=f"Paper: {self.nodes} nodes, row {self.row}")

    @property
    def fixed_cost_rule(self) -> float:
        """Return 1.25 times the P cheapest fixed costs, before the paper's stated scaling."""
        fixed = np.sort(built_in(self.data_set).values("fixed_cost"))[: self.dc_count]
        return float(_MULTIPLE * fixed.sum() * DATA_SETS[self.data_set].fixed_cost_divisor)


@dataclass(frozen=True)
class Experiment:
    """A published row, with our three methods' results for it."""

    published: Published
    exact: Result
    ga_paper: Result
    sa: Result

    @property
    def improvement_percent(self) -> float:
        """Return the paper's measure: how much dearer SA is than the GA."""
        return 100 * (self.sa.total_cost / self.ga_paper.total_cost - 1)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self.published) | {
            "optimum": self.exact.total_cost,
            "ga_paper": self.ga_paper.total_cost,
            "sa": self.sa.total_cost,
            "our_improvement_percent": self.improvement_percent,
            "fixed_cost_rule": self.published.fixed_cost_rule,
            "status": self.exact.status,
            "seed": self.exact.seed,
        }


@cache
def published_rows() -> tuple[Published, ...]:
    with (DATA / "paper_tables.csv").open(encoding="utf-8", newline="") as file:
        rows: list[dict[str, Any]] = [
            {key: int(text) if text.isdecimal() else float(text) for key, text in row.items()}
            for row in csv.DictReader(file)
        ]
    return tuple(Published(**row) for row in rows)


def run_experiments(batch: Batch, rows: Sequence[Published] | None = None) -> list[Experiment]:
    """Run the rows with the batch's seed, for yields and solvers. A stop leaves rows out."""
    rows, seed = rows or published_rows(), batch.solver.seed
    scenarios = [with_drawn_yields(row.before_yields, YieldRanges(seed=seed)) for row in rows]
    solvers = [Solver(method, seed) for method in ("exact", "ga-paper", "sa")]
    outcomes = iter(batch.run([(scenario, solver) for scenario in scenarios for solver in solvers]))
    experiments = []
    for row in rows:
        found = (next(outcomes).result for _ in solvers)
        results = [result for result in found if result is not None and not result.cut_short]
        if len(results) == len(solvers):
            experiments.append(Experiment(row, *results))
    return experiments


def fixed_cost_finding() -> str:
    """Return in words how closely the published costs follow from the fixed costs alone."""
    rows = published_rows()
    errors = [abs(row.ga_cost / row.fixed_cost_rule - 1) for row in rows]
    close = [error for error in errors if error < _CLOSE]
    sentence = (
        f"In {len(close)} of {len(rows)} rows the published GA cost is within "
        f"{percent(max(close))} of {_MULTIPLE} times the P cheapest fixed costs, taken before "
        "the scaling that the paper states."
    )
    for row in (row for row, error in zip(rows, errors, strict=True) if error >= _CLOSE):
        twins = [other.row for other in rows if other.ga_cost == row.ga_cost and other is not row]
        repeats = f" repeats the cost of row {twins[0]}, a misprint" if twins else " does not fit"
        sentence += f" Row {row.row} of the {row.nodes}-node table{repeats}."
    return sentence


def findings(experiments: Sequence[Experiment]) -> list[str]:
    """Return what the rows show, in sentences computed from them."""
    if not experiments:
        return []
    fitting = [
        e
        for e in experiments
        if abs(e.published.ga_cost / e.published.fixed_cost_rule - 1) < _CLOSE
    ]
    ratios = [e.published.ga_cost / e.exact.total_cost for e in fitting or experiments]
    served = np.array([e.exact.design.served.mean() for e in experiments])
    ours = np.array([e.improvement_percent for e in experiments])
    theirs = [e.published.improvement_percent for e in experiments]
    wins, losses = (int(np.count_nonzero(sign * ours > 100 * OPTIMAL_GAP)) for sign in (1, -1))
    hits = [
        sum(
            getattr(e, method).total_cost <= e.exact.total_cost * (1 + OPTIMAL_GAP)
            for e in experiments
        )
        for method in ("ga_paper", "sa")
    ]
    seeded = sum(e.ga_paper.milestones[-1][0] == 0 for e in experiments)
    whole = len(experiments) == len(published_rows())
    return [
        *(
            []
            if whole
            else [f"Only {len(experiments)} of the {len(published_rows())} rows were run."]
        ),
        f"The published GA costs are {min(ratios):.0f} to {max(ratios):.0f} times the proven "
        f"optimum. That optimum drops most customers in {np.count_nonzero(served < 0.5)} of "
        f"{len(experiments)} rows, and all of them in {np.count_nonzero(served == 0)}.",
        f"Of {len(ours)} rows, the GA and SA tie in {len(ours) - wins - losses}. The GA is "
        f"cheaper in {wins}"
        f"{_by_at_most(ours)}, and SA in {losses}{_by_at_most(-ours)}. "
        f"The paper has SA {min(theirs):g}% to {max(theirs):g}% dearer. "
        f"The GA finds the optimum in {hits[0]} rows and SA in {hits[1]}.",
        f"The GA starts from the lower bound's solution, and SA from a random design. In {seeded} "
        "rows the GA's final design was already in its first population.",
    ]


def yield_statement(seed: int) -> str:
    """Return in words how our yields were drawn."""
    ranges = YieldRanges(seed=seed)
    spans = (ranges.low_yield, ranges.high_yield, ranges.low_duration, ranges.high_duration)
    drawn = ", ".join(
        f"{s} {low:g}–{high:g}"
        for s, (low, high) in zip(("a", "b", "λ1", "λ2"), spans, strict=True)
    )
    return (
        f"The paper does not give its yields. Ours are drawn uniformly with seed {seed}: {drawn}."
    )


def _by_at_most(gains: Array) -> str:
    return f", by at most {percent(gains.max() / 100)}" if gains.max() > 100 * OPTIMAL_GAP else ""
