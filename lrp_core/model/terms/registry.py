"""All the terms of the model, gathered for the evaluator, the solvers and the reports."""

from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.terms import (
    carbon,
    changes,
    dropping,
    freight,
    outages,
    products,
    promise,
    reserve,
    routing,
    shortages,
    sites,
    sourcing,
    stock,
)
from lrp_core.model.terms.term import CostPart, Flows

# Results list and add up their parts in this order. New parts follow.
_RELEASED_ORDER = (
    *("fixed", "outbound", "inbound", "working_inventory", "safety_stock", "lost_sales"),
    *("handling", "purchase", "reserve_stock", "outages", "routing"),
)
_DECLARED = {
    part.key: part
    for term in (
        *(sites, freight, sourcing, stock, dropping, reserve, outages, routing, carbon, changes),
        *(shortages, products),
    )
    for part in term.PARTS
}
PARTS: dict[str, CostPart] = {key: _DECLARED[key] for key in _RELEASED_ORDER} | _DECLARED


def parts_in_use(scenario: ScenarioData, routed: bool = False) -> list[CostPart]:
    """Return the cost parts that a result of this scenario has, in their order."""
    parts = [part for part in PARTS.values() if part.used is None or part.used(scenario)]
    return routing.in_place_of_lanes(scenario, parts) if routed else parts


def design_faults(scenario: ScenarioData, flows: Flows) -> list[str]:
    """Return every rule that a design breaks."""
    terms = (sites, dropping, freight, promise, routing, sourcing, changes, products)
    return [fault for term in terms for fault in term.faults(scenario, flows)]


def named_limits(scenario: ScenarioData) -> list[str]:
    """Return the limits in force that can keep a customer from being served, in words."""
    terms = (freight, sites, sourcing, dropping, changes, products)
    return [limit for term in terms for limit in term.limits(scenario)]


def idle_inputs(scenario: ScenarioData) -> set[str]:
    """Return the keys of the inputs that have no effect on this scenario's cost."""
    terms = (freight, dropping, promise, sourcing, outages, carbon, sites, changes, products)
    return {key for term in terms for key in term.idle_inputs(scenario)}
