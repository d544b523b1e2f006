"""What it costs to lose each DC in turn, with the others taking over as far as they can."""

from dataclasses import dataclass

import numpy as np

from lrp_core.analysis.batch import Batch
from lrp_core.analysis.given_network import ASSIGNER, only_sites
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario


@dataclass(frozen=True)
class Outage:
    """The lost DC's fixed cost is still paid, no other site opens, and no promise holds."""

    site: str
    extra_cost: float  # leaves out stranded demand, which has no price
    demand_lost: float  # served before, less served after
    stranded_demand: float  # must be served, but now cannot be
    proven: bool  # that no reassignment is cheaper


def stress(result: Result, batch: Batch) -> list[Outage]:
    """The worst outage first. Outages that a stop request cut off are left out."""
    scenario, opened = result.scenario, result.design.opened
    unpromised = scenario.with_parameters(service_share=None)
    reduced = [only_sites(unpromised, opened[opened != site]) for site in opened]
    outcomes = batch.run([(rest, ASSIGNER) for rest in reduced])
    failed = [at for at, outcome in enumerate(outcomes) if outcome.result is None]
    retried = batch.run([(_droppable(reduced[at], result.total_cost), ASSIGNER) for at in failed])
    for at, outcome in zip(failed, retried, strict=True):
        outcomes[at] = outcome

    outages = []
    for site, (after, status, _) in zip(opened, outcomes, strict=True):
        if after is None:
            continue
        dropped = ~after.design.served
        running = sum(cost for part, cost in after.costs.items() if part != "lost_sales")
        cost = running + scenario.drop_cost[dropped].sum() + scenario.values("fixed_cost")[site]
        lost = scenario.demand[dropped].sum() - scenario.demand[~result.design.served].sum()
        stranded = scenario.demand[dropped & scenario.must_serve].sum()
        label, extra = scenario.sites.plain_titles[site], float(cost - result.total_cost)
        outages.append(Outage(label, extra, float(lost), float(stranded), status == "optimal"))
    return sorted(outages, key=lambda outage: (-outage.stranded_demand, -outage.extra_cost))


def _droppable(scenario: Scenario, usual_cost: float) -> Scenario:
    """Let must-serve customers go, at a price that makes it the last resort."""
    unit_price = 1e3 * (usual_cost or 1) / (scenario.demand.sum() or 1)
    margin = np.where(scenario.must_serve, unit_price, scenario.values("lost_margin"))
    return scenario.with_column("lost_margin", margin)
