"""The cheapest supplier for each DC of a given design, within the suppliers' limits."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.coefficients import supplier_unit_costs
from lrp_core.model.design import NO_SUPPLIER
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.by_product import by_product
from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.terms.sourcing import pairs
from lrp_core.model.terms.term import LIMIT_SLACK, Flows

_MOST_STEPS = 5_000  # of our own search, which spares most designs the import of HiGHS
# HiGHS's nodes for a cheap choice, and failing that for any. Seconds would depend on the machine.
_NODES_FOR_CHEAP, _NODES_FOR_ANY = 300, 20_000


def chosen_sources(scenario: ScenarioData, flows: Sequence[Flows]) -> list[Array]:
    """Return each site's supplier for each product's flows, among that product's suppliers.

    Only a DC with customers of its own has one. Products share the suppliers' limits.
    """
    sources = [np.full(len(scenario.sites), NO_SUPPLIER) for _ in flows]
    dcs = [np.unique(own.design.assigned[own.served]) for own in flows]
    ends = np.cumsum([0, *map(len, dcs)])
    cost = np.full((ends[-1], len(scenario.effective_suppliers)), np.inf)
    orders, chosen = np.zeros(cost.shape), np.zeros(len(cost), dtype=int)
    if scenario.suppliers and len(cost):
        for at, (product, part) in enumerate(by_product(scenario).items()):
            cells = slice(ends[at], ends[at + 1]), scenario.suppliers_of(product)
            cost[cells], orders[cells] = _offers(part, flows[at], dcs[at])
        chosen = cheapest_sources(cost, orders, scenario.values("supply_limit"))
    for at, product in enumerate(by_product(scenario)):
        # A DC that no supplier may reach gets the product's first, and the caller names the fault.
        is_chosen = chosen[ends[at] : ends[at + 1], None] == scenario.suppliers_of(product)
        sources[at][dcs[at]] = is_chosen.argmax(axis=1)
    return sources


def _offers(scenario: ScenarioData, flows: Flows, dcs: Array) -> tuple[Array, Array]:
    """Return what each DC would pay with each supplier, and what it would order."""
    sourcing, load = pairs(scenario), flows.volume[dcs, None]
    allowed = sourcing.allowed[dcs]
    if flows.design.sources is not None:
        given = flows.design.sources[dcs, None]
        allowed = np.where(given == NO_SUPPLIER, allowed, given == np.arange(allowed.shape[1]))
    unit = np.where(sourcing.allowed, supplier_unit_costs(scenario), 0)  # a fault, if it is chosen
    cost = unit[dcs] * load + sourcing.inventory.pooling_rate[dcs] * np.sqrt(load)
    return np.where(allowed, cost, np.inf), sourcing.ordered[dcs] * load


def cheapest_sources(cost: Array, orders: Array, limits: Array) -> Array:
    """Return a supplier for each row, at the least cost that keeps the orders within the limits.

    Where a limited search cannot prove the least, it is the cheapest found. If no choice keeps
    the limits, each row gets its cheapest, and the caller names the limits that this breaks.
    """
    cheapest = cost.argmin(axis=1)
    if _fits(cheapest, orders, limits) or (np.isfinite(cost).sum(axis=1) <= 1).all():
        return cheapest
    found, settled = _searched(cost, orders, limits)
    if not settled:
        other, settled = _by_highs(cost, orders, limits)
        known = [each for each in (found, other) if each is not None]
        found = min(known, key=lambda each: cost[np.arange(len(cost)), each].sum(), default=None)
    if found is None and not settled:
        raise InputError(
            "The supply limits are so tight that no choice of suppliers was found, though one may "
            "exist. Name each DC's supplier, or raise a limit (supply_limit)."
        )
    return cheapest if found is None else found


def _fits(sources: Array, orders: Array, limits: Array) -> bool:
    ordered = np.bincount(sources, orders[np.arange(len(sources)), sources], len(limits))
    return bool((ordered <= limits * (1 + LIMIT_SLACK)).all())


def _searched(cost: Array, orders: Array, limits: Array) -> tuple[Array | None, bool]:
    """Return the best choice of a short depth-first search, and whether the search ended."""
    choices = np.argsort(cost, axis=1, kind="stable")
    best, least = np.zeros(len(cost), dtype=int), np.inf
    rows = np.argsort(-orders.min(axis=1), kind="stable")
    still_to_pay = np.append(cost.min(axis=1)[rows][::-1].cumsum()[::-1], 0)
    waiting: list[Any] = [((), 0.0, limits * (1 + LIMIT_SLACK))]
    for _ in range(_MOST_STEPS):
        if not waiting:
            break
        path, paid, room = waiting.pop()
        if paid + still_to_pay[len(path)] >= least:
            continue
        if len(path) == len(rows):
            best[rows], least = path, paid
            continue
        row = rows[len(path)]
        for supplier in choices[row, ::-1]:
            if orders[row, supplier] <= room[supplier]:
                left = room - orders[row] * (np.arange(len(room)) == supplier)
                waiting.append(((*path, supplier), paid + cost[row, supplier], left))
    return best if np.isfinite(least) else None, not waiting


def _by_highs(cost: Array, orders: Array, limits: Array) -> tuple[Array | None, bool]:
    """Return HiGHS's best choice, and whether it proved that there is none."""
    import highspy

    dcs, suppliers = np.nonzero(np.isfinite(cost) & (orders <= limits * (1 + LIMIT_SLACK)))
    count, extra = len(dcs), cost[dcs, suppliers] - cost.min(axis=1)[dcs]
    model, columns = highspy.Highs(), np.arange(count)
    model.silent()
    model.setOptionValue("mip_max_nodes", _NODES_FOR_CHEAP)
    model.setOptionValue("mip_rel_gap", 1e-6)
    model.setOptionValue("mip_feasibility_tolerance", LIMIT_SLACK)
    model.addVars(count, np.zeros(count), np.ones(count))
    model.changeColsIntegrality(count, columns, np.ones(count, dtype=np.uint8))
    # Costs and limits are scaled to 1,000, since HiGHS's tolerances are absolute.
    model.changeColsCost(count, columns, 1e3 * extra / (extra.max(initial=0) or 1))
    for dc in range(len(cost)):
        own = columns[dcs == dc]
        model.addRow(1, 1, len(own), own, np.ones(len(own)))
    for supplier in np.flatnonzero(np.isfinite(limits) & (limits > 0)):
        own = columns[suppliers == supplier]
        shares = 1e3 * orders[dcs[own], supplier] / limits[supplier]
        model.addRow(0, 1e3 * (1 + LIMIT_SLACK / 2), len(own), own, shares)

    def finds_a_choice() -> bool:
        model.run()
        return model.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible

    if not (found := finds_a_choice()):
        model.changeColsCost(count, columns, np.zeros(count))
        model.setOptionValue("mip_max_nodes", _NODES_FOR_ANY)
        found = finds_a_choice()
    if not found:
        return None, not count or model.getModelStatus() == highspy.HighsModelStatus.kInfeasible
    chosen = suppliers[np.array(model.getSolution().col_value) > 0.5]
    return chosen if _fits(chosen, orders, limits) else None, False
