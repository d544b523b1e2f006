"""What it costs to lose each DC or supplier in turn, with the others taking over as far as they
can."""

from dataclasses import dataclass

import numpy as np

from lrp_core.analysis.batch import Batch, Outcome
from lrp_core.analysis.given_network import ASSIGNER, only_sites
from lrp_core.model.arrays import Array
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario


@dataclass(frozen=True)
class Outage:
    """Every DC's fixed cost is still paid, no other site opens or fails, and no promise holds."""

    site: str  # the name of what is lost
    extra_cost: float  # leaves out stranded demand, which has no price
    demand_lost: float  # served before, less served after
    stranded_demand: float  # must be served, but now cannot be
    proven: bool  # that no reassignment is cheaper
    takeovers: tuple[tuple[str, float], ...] = ()  # who now carries how much of its demand


def stress(result: Result, batch: Batch) -> list[Outage]:
    """The worst outage first. Outages that a stop request cut off are left out."""
    scenario, opened, calm = result.scenario, result.design.opened, _calm(result.scenario)
    outcomes = _solve_all(
        [only_sites(calm, opened[opened != site]) for site in opened], result, batch
    )
    outages = []
    for site, outcome in zip(opened, outcomes, strict=True):
        if after := outcome.result:
            own = (result.design.assigned == site) & after.design.served
            moved = np.bincount(after.design.assigned[own], scenario.demand[own])
            name, rent = scenario.sites.plain_titles[site], scenario.values("fixed_cost")[site]
            outages.append(
                _outage(
                    name, result, after, rent, _takers(after.scenario.sites.plain_titles, moved)
                )
            )
    return _worst_first(outages)


def stress_suppliers(result: Result, batch: Batch) -> list[Outage]:
    """The same DCs, without each supplier that they buy from. Reserves are not counted."""
    suppliers, before = result.scenario.sellers, _delivered(result)
    if len(suppliers) < 2:
        return []
    rest, used = only_sites(_calm(result.scenario), result.design.opened), np.flatnonzero(before)
    without = [rest.with_parameters(**{f"{suppliers.ids[at]}.supply_limit": 0}) for at in used]
    return _worst_first(
        [
            _outage(
                suppliers.plain_titles[at],
                result,
                after,
                0.0,
                _takers(suppliers.plain_titles, _delivered(after) - before),
            )
            for at, (after, _, _) in zip(used, _solve_all(without, result, batch), strict=True)
            if after is not None
        ]
    )


def _calm(scenario: Scenario) -> Scenario:
    return scenario.inheriting("downtime").with_parameters(service_share=None, downtime=0)


def _solve_all(scenarios: list[Scenario], usual: Result, batch: Batch) -> list[Outcome]:
    outcomes = batch.run([(rest, ASSIGNER) for rest in scenarios])
    failed = [at for at, outcome in enumerate(outcomes) if outcome.result is None]
    retried = batch.run([(_droppable(scenarios[at], usual.total_cost), ASSIGNER) for at in failed])
    for at, outcome in zip(failed, retried, strict=True):
        outcomes[at] = outcome
    return outcomes


def _outage(
    name: str, usual: Result, after: Result, rent: float, takers: tuple[tuple[str, float], ...]
) -> Outage:
    scenario, dropped = usual.scenario, ~after.design.served
    running = sum(cost for part, cost in after.costs.items() if part != "lost_sales")
    extra = running + scenario.drop_cost[dropped].sum() + rent - usual.evaluation.normal_cost
    lost = scenario.demand[dropped].sum() - scenario.demand[~usual.design.served].sum()
    stranded = scenario.demand[dropped & scenario.must_serve].sum()
    return Outage(
        name, float(extra), float(lost), float(stranded), after.status == "optimal", takers
    )


def _delivered(result: Result) -> Array:
    sources = np.maximum(result.evaluation.sources, 0)
    return np.bincount(sources, result.evaluation.volume, len(result.scenario.sellers))


def _takers(names: tuple[str, ...], amounts: Array) -> tuple[tuple[str, float], ...]:
    return tuple((names[at], float(amounts[at])) for at in np.argsort(-amounts) if amounts[at] > 0)


def _worst_first(outages: list[Outage]) -> list[Outage]:
    return sorted(outages, key=lambda outage: (-outage.stranded_demand, -outage.extra_cost))


def _droppable(scenario: Scenario, usual_cost: float) -> Scenario:
    """Let must-serve customers go, at a price that makes it the last resort."""
    unit_price = 1e3 * (usual_cost or 1) / (scenario.demand.sum() or 1)
    margin = np.where(scenario.must_serve, unit_price, scenario.values("lost_margin"))
    return scenario.with_column("lost_margin", margin).with_pins({})
