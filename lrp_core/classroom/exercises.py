"""Exercises, each with its own scenario. The figures in an answer are computed on demand."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from statistics import fmean

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.compare import network_change, verdict
from lrp_core.analysis.failures import with_downtime_times
from lrp_core.classroom.reserve_trade_off import TradeOff
from lrp_core.classroom.simulation import check_dcs, ordering_costs, simulate, why_they_part
from lrp_core.classroom.stock_chain import StockPolicy
from lrp_core.classroom.yield_lab import Lab
from lrp_core.io.datasets import built_in
from lrp_core.model.evaluator import evaluate_design
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.result import OPTIMAL_GAP, Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.stock import Yield
from lrp_core.solvers.settings import DEFAULT_METHOD, GASettings
from lrp_core.wording.durations import DAYS_IN
from lrp_core.wording.numbers import amount, counted, percent

_SEEDS = 5
_WEEKS, _TIMES = 8.343, 1.515  # the retailer's longer shortages, as a student types them
_LONG_SPELLS, _FAST_REFILL = Lab(low_duration=1.0, high_duration=3.0), 100
_GREEDY = GASettings(mutation_rate=0, selection_pressure=20)


@dataclass(frozen=True)
class Exercise:
    """A question, the inputs that it opens with, and the function that computes its answer."""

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
        f"twice as much. The third costs more, {amount(unsteady.total_cost)}, since its "
        f"yield factor is {unsteady.scenario.supply.factor[0]:.3f}. "
        "The Yield lab does not agree with that figure: for ordering the formula gives "
        f"{amount(formula)}, and the simulation {amount(simulated)}. {why_they_part(True)}"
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
    policies = [
        StockPolicy(Yield(low=20, high=100, low_duration=spell, high_duration=3 * spell), 200, 5000)
        for spell in (0.0001, 1)
    ]
    fast, long = (simulate(policy).low_share.mean for policy in policies)
    return (
        f"About {fast:.0%} and about {long:.0%}, while the formula says "
        f"{policies[0].supply.low_share:.0%} for both, so it fails for long spells. "
        f"{why_they_part(False)}"
    )


def _yield_decides(scenario: Scenario, batch: Batch) -> str:
    first, between = (
        scenario.effective_suppliers.ids[0],
        DAYS_IN["year"] / DAYS_IN["week"] / _TIMES - _WEEKS,
    )
    spells = {f"{first}.low_duration": _WEEKS, f"{first}.high_duration": between}
    longer = scenario.with_parameters(**{key: f"{weeks} weeks" for key, weeks in spells.items()})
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
    extra = evaluate_design(failing, naive.design).total_cost / safe.total_cost - 1
    return (
        f"{len(usual.dcs)} DCs at θ = 10, {len(calm.dcs)} at θ = 150, and {len(safe.dcs)} once "
        "they fail. Pooling stock pulls DCs together, "
        "and outages push them apart: each customer needs a backup near by. The design that "
        f"ignores failures costs {percent(extra)} more."
    )


def _reserve_or_loss(_: Scenario, __: Batch) -> str:
    inventory = _LONG_SPELLS.inventory
    cheap, dear, dearer = (
        TradeOff(inventory.supply, _LONG_SPELLS.demand, _FAST_REFILL, inventory.holding_cost, price)
        for price in (20, 100, 1000)
    )
    none, some, more = (
        amount(each.demand * float(each.best.target)) for each in (cheap, dear, dearer)
    )
    short, less = (percent(float(each.best.short_share)) for each in (dear, dearer))
    return (
        f"{none}, {some} and {more} units. A unit in reserve is held through a whole high spell, "
        f"which costs θ·h·λ2 = {amount(cheap.least_price)}, to save one unit short. Below that "
        "price no reserve pays. Above it, each further unit is needed only in a longer and rarer "
        f"shortage, so some demand is best left short: {short} at p = 100, and {less} at 1,000."
    )


def _stocked_where(scenario: Scenario, batch: Batch) -> str:
    cheap = {"Valuable.holding_cost": scenario.by_product["Bulky"].parameters["holding_cost"]}
    usual, cheaper = _solved(batch, scenario, scenario.with_parameters(**cheap))
    bulky, valuable, chilled = (_stocking(usual, id_) for id_ in ("Bulky", "Valuable", "Chilled"))
    return (
        f"Bulky at {bulky}, Valuable at {valuable} and Chilled at {chilled}. Once it is cheap to "
        f"hold, Valuable is at {_stocking(cheaper, 'Valuable')}. Each further DC that stocks a "
        "product saves freight, but splits its stock, which costs more the more the product is "
        "worth. Chilled goods also need a cold store, which only some sites can have, at a cost."
    )


def _stocking(result: Result, product: str) -> str:
    return counted(sum(dc.demand > 0 for dc in result.of_product(product).dcs), "DC")


def _runs(scenario: Scenario, batch: Batch, method: str, settings: GASettings) -> list[Result]:
    tasks = [(scenario, Solver(method, seed, settings=settings)) for seed in range(_SEEDS)]
    return [outcome.require() for outcome in batch.run(tasks)]


def _excess(run: Result, best: Result) -> float:
    return max(run.total_cost / best.total_cost - 1, 0)


def _early_convergence(scenario: Scenario, batch: Batch) -> str:
    (best,) = _solved(batch, scenario)
    usual, greedy = (_runs(scenario, batch, "ga-plain", each) for each in (GASettings(), _GREEDY))
    # The page runs the first seed.
    leads = [
        ours.step
        for ours, theirs in zip(greedy[0].history, usual[0].history, strict=False)
        if (ours.best_cost or math.inf) < (theirs.best_cost or math.inf)
    ]
    lead = (
        f"The greedy run, without mutation, is ahead at first, from generation {leads[0]} to "
        f"{leads[-1]}."
        if leads
        else "The greedy run, without mutation, is never ahead."
    )
    usual_above, greedy_above = ([_excess(run, best) for run in runs] for runs in (usual, greedy))
    (least, winner), (most, _) = sorted([(usual_above[0], "usual"), (greedy_above[0], "greedy")])
    return (
        f"{lead} The {winner} run is ahead at the end: it is {percent(least)} above the "
        f"optimum, against {percent(most)}. Over {_SEEDS} seeds the usual "
        f"settings end {percent(fmean(usual_above))} above it on average, and the greedy ones "
        f"{percent(fmean(greedy_above))}. Strong selection breeds only from the very best, which "
        "gains fast but soon fills the population with copies of one design. Crossing copies "
        f"makes nothing new, so the greedy run stalls at generation {greedy[0].milestones[-1][0]}. "
        "The usual run keeps its variety, and mutation brings in sites that no parent has."
    )


def _source_of_quality(scenario: Scenario, batch: Batch) -> str:
    (best,) = _solved(batch, scenario)
    seeded, random, hybrid = (
        [
            _excess(run, best)
            for run in _runs(scenario, batch, method, GASettings(random_start=start))
        ]
        for method, start in (("ga-paper", False), ("ga-paper", True), ("ga", True))
    )
    hits = [sum(above <= OPTIMAL_GAP for above in runs) for runs in (seeded, random, hybrid)]
    return (
        f"Nearly all of its quality. Seeded with the lower bound's solution, {hits[0]} of {_SEEDS} "
        "runs end at the optimum. "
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
        "same mean yield of 50%. Which supplier costs more? Does the Yield lab agree, under "
        "The current design?",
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
        f"the time between them unchanged: {_WEEKS} weeks, {_TIMES} times a year. What changes? "
        "And with No reserve, on the Assumptions page?",
        _yield_decides,
        data_set="retailer",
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
        data_set="daskin150",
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
    Exercise(
        "Reserve or loss?",
        "The DC meets long spells, and may order 100% more to refill. How large is the best "
        "reserve when a unit short costs 20, 100 and 1,000? From which price does any reserve "
        "pay, and why does even the dearest leave some demand short?",
        _reserve_or_loss,
        page="yield_lab",
        choices={
            "lab_tab": "Reserve or loss?",
            "lab_low_yield": _LONG_SPELLS.low_yield,
            "lab_high_yield": _LONG_SPELLS.high_yield,
            "low_duration": _LONG_SPELLS.low_duration,
            "high_duration": _LONG_SPELLS.high_duration,
            "lab_demand": _LONG_SPELLS.demand,
            "lab_surge": _FAST_REFILL,
            "lab_shortage_cost": 20,
        },
    ),
    Exercise(
        "What is stocked where?",
        "Run the distributor. How many DCs stock each product? Then, under Products, give Valuable "
        "the holding cost of Bulky. How many stock it now, and why?",
        _stocked_where,
        data_set="distributor",
    ),
)
