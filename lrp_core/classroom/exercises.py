"""Exercises, each with its own scenario. Every figure in an answer is computed when it is asked
for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.compare import network_change, verdict
from lrp_core.analysis.failures import with_downtime_times
from lrp_core.classroom.simulation import check_dcs, ordering_costs, simulate, why_they_part
from lrp_core.classroom.stock_chain import StockPolicy
from lrp_core.io.datasets import built_in
from lrp_core.model.evaluator import price
from lrp_core.model.inventory import Yield
from lrp_core.model.parameters import Value
from lrp_core.model.result import OPTIMAL_GAP, Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.wording import amount, percent
from lrp_core.solvers.settings import DEFAULT_METHOD, GASettings

_SEEDS = 5


@dataclass(frozen=True)
class Exercise:
    title: str
    question: str
    answer: Callable[[Scenario, Batch], str]
    data_set: str = "daskin49"
    parameters: Mapping[str, Value] = field(default_factory=dict)
    page: str = "design"
    method: str = DEFAULT_METHOD
    choices: Mapping[str, object] = field(default_factory=dict)  # of the page's own widgets

    @property
    def scenario(self) -> Scenario:
        return built_in(self.data_set).with_parameters(**self.parameters)


def _solved(batch: Batch, *scenarios: Scenario) -> list[Result]:
    outcomes = batch.run([(scenario, Solver("exact")) for scenario in scenarios])
    return [outcome.require() for outcome in outcomes]


def _short_or_unsteady(scenario: Scenario, batch: Batch) -> str:
    steady, halved, unsteady = _solved(
        batch,
        scenario,
        scenario.with_parameters(low_yield=50, high_yield=50),
        scenario.with_parameters(low_yield=0, high_duration=1),
    )
    formula, simulated = ordering_costs(check_dcs(unsteady))
    return (
        f"The first two cost {amount(steady.total_cost)} and {amount(halved.total_cost)}: with a "
        "steady shortfall a DC just orders "
        f"twice as much. The third costs {amount(unsteady.total_cost)}, since its yield factor is "
        f"{unsteady.scenario.supply.factor[0]:.3f}. "
        "But that is the paper's formula. For ordering it gives "
        f"{amount(formula)}, and the Yield lab's simulation "
        f"{amount(simulated)}. {why_they_part(True)}"
    )


def _risk_pooling(scenario: Scenario, batch: Batch) -> str:
    results = _solved(batch, *(scenario.with_parameters(inventory_weight=w) for w in (0, 10, 100)))
    none, some, much = (len(result.dcs) for result in results)
    return (
        f"{none}, {some} and {much} DCs. Stock grows with the square root of volume, so dear "
        "stock favours few large DCs."
    )


def _serving_everyone(scenario: Scenario, batch: Batch) -> str:
    best, everyone = _solved(batch, scenario, scenario.with_parameters(lost_sale_cost=None))
    return (
        f"It drops {best.evaluation.dropped_count}. Serving everyone costs "
        f"{amount(everyone.total_cost - best.total_cost)} more. "
        f"The first run is {best.quality} and the second {everyone.quality}, so that is no noise."
    )


def _when_the_formula_fails(_: Scenario, __: Batch) -> str:
    policies = [StockPolicy(Yield(20, 100, spell, 3 * spell), 200, 5000) for spell in (0.0001, 1)]
    fast, long = (simulate(policy).low_share.mean for policy in policies)
    return (
        f"About {fast:.0%} and about {long:.0%}, while the formula says "
        f"{policies[0].supply.low_share:.0%} for both. {why_they_part(False)}"
    )


def _yield_decides(scenario: Scenario, batch: Batch) -> str:
    key, spell = f"{scenario.sellers.ids[0]}.low_duration", scenario.sellers.own("low_duration")[0]
    longer = scenario.with_parameters(**{key: 4 * spell})
    before, after, *unreserved = _solved(
        batch, scenario, longer, *(each.with_parameters(surge=None) for each in (scenario, longer))
    )
    return (
        f"{verdict(before, after)} {network_change(before, after).summary} Without reserve stock, "
        "the same change does this: "
        f"{verdict(*unreserved)} {network_change(*unreserved).summary} The paper's formula sees "
        "only the share of time in a shortage, and not the stock that it takes to outlast one."
    )


def _together_or_apart(scenario: Scenario, batch: Batch) -> str:
    pooled, failing = (scenario.with_parameters(inventory_weight=150, downtime=q) for q in (0, 20))
    usual, calm, safe, naive = _solved(
        batch, scenario, pooled, failing, with_downtime_times(failing, 0)
    )
    extra = price(failing, naive.design).total_cost / safe.total_cost - 1
    return (
        f"{len(usual.dcs)} DCs at θ = 10, {len(calm.dcs)} at θ = 150, and {len(safe.dcs)} once "
        "they fail. Pooling stock pulls DCs together, "
        "and outages push them apart: each customer needs a backup near by. The design that "
        f"ignores failures costs {percent(extra)} more."
    )


def _excesses(scenario: Scenario, batch: Batch, method: str, settings: GASettings) -> list[float]:
    (best,) = _solved(batch, scenario)
    outcomes = batch.run(
        [(scenario, Solver(method, seed, None, settings)) for seed in range(_SEEDS)]
    )
    return [max(outcome.require().total_cost / best.total_cost - 1, 0) for outcome in outcomes]


def _early_convergence(scenario: Scenario, batch: Batch) -> str:
    usual, greedy = (
        sum(_excesses(scenario, batch, "ga-plain", settings)) / _SEEDS
        for settings in (GASettings(), GASettings(mutation_rate=0, selection_pressure=20))
    )
    return (
        f"Over {_SEEDS} seeds the usual settings end {percent(usual)} above the optimum on "
        f"average, and the greedy ones {percent(greedy)}. "
        "Strong selection soon fills the population with copies of one design, and crossing "
        "copies makes nothing new."
    )


def _source_of_quality(scenario: Scenario, batch: Batch) -> str:
    seeded, random, hybrid = (
        _excesses(scenario, batch, method, GASettings(random_start=start))
        for method, start in (("ga-paper", False), ("ga-paper", True), ("ga", True))
    )
    hits = [sum(above <= OPTIMAL_GAP for above in runs) for runs in (seeded, random, hybrid)]
    return (
        f"Seeded with the lower bound's solution, {hits[0]} of {_SEEDS} runs end at the optimum. "
        f"From a random start {hits[1]} do, and "
        f"they end {percent(sum(random) / _SEEDS)} above it on average: the population becomes "
        "alike long before it has good assignments. "
        "The hybrid GA also starts at random, and with local search and the bound's designs "
        f"{hits[2]} of its runs get there."
    )


EXERCISES = (
    Exercise(
        "Short, or unsteady?",
        "Run a = b = 100, then a = b = 50. Then run a = 0, b = 100 and λ1 = λ2 = 1, which has the "
        "same mean yield of 50%. Which supplier costs more? Does the Yield lab agree?",
        _short_or_unsteady,
        parameters={"low_yield": 100},
    ),
    Exercise(
        "Risk pooling",
        "The solver chooses the number of DCs. How many open at an inventory weight θ of 0, 10 "
        "and 100?",
        _risk_pooling,
        parameters={"dc_count": None},
    ),
    Exercise(
        "The price of serving everyone",
        "How many customers does the optimum drop, and how much more does it cost to serve them "
        "all? Is the difference real, or search noise?",
        _serving_everyone,
    ),
    Exercise(
        "When the formula fails",
        "With a = 20, b = 100, μ = 5,000 and Q = 200, what share of the orders is placed in the "
        "low mode under Fast switching, and under Long spells?",
        _when_the_formula_fails,
        page="yield_lab",
        choices={
            "lab_tab": "One DC",
            "lab_low_yield": 20,
            "lab_high_yield": 100,
            "lab_demand": 5000,
            "lab_quantity": 200,
        },
    ),
    Exercise(
        "Yield decides the network",
        "Run the retailer. Then let the first supplier's shortages last four times as long, with "
        "the time between them unchanged: 8.343 weeks, 1.515 times a year. What changes? And with "
        "No reserve?",
        _yield_decides,
        "retailer",
    ),
    Exercise(
        "Together or apart?",
        "How many DCs open at θ = 10 and at θ = 150? Keep 150, and give every DC a downtime of "
        "20%. How many now, and why?",
        _together_or_apart,
        parameters={"dc_count": None, "lost_sale_cost": None, "emergency_cost": 15},
    ),
    Exercise(
        "Early convergence",
        "Press Watch a GA. Then set the selection pressure to 20 and the mutation rate to 0, and "
        "watch again. Which run is ahead at first, which at the end, and why?",
        _early_convergence,
        "daskin150",
        method="ga-plain",
    ),
    Exercise(
        "Where a GA gets its quality",
        "Race five seeds as they are, and again with an all-random start. What does the paper's "
        "GA owe to its first population?",
        _source_of_quality,
        page="algorithms",
        choices={"algorithms_tab": "Race", "seeds": 5, "race_settings": GASettings()},
    ),
)
