"""Futures that are made from one scenario: other demand, freight, shortages or suppliers."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_core.analysis.streams import customers_of
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import TARIFF_KEYS, split_key
from lrp_core.model.inputs.places import Places
from lrp_core.model.regions import regions
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.years import grown
from lrp_core.wording.numbers import counted, listed, percent, readable, significant

GROWTH, FREIGHT, SHORTAGE, LOST_SUPPLIER = "growth", "freight", "shortage", "lost_supplier"
LAST_YEAR = "last_year"  # the demand to which the yearly growth leads
EVERYWHERE = ""  # in place of a region
# The changes on offer, in per cent, and those that are tried first.
RANGES = {GROWTH: (-99.0, 1000.0), FREIGHT: (-99.0, 1000.0), SHORTAGE: (-99.0, 10_000.0)}
_USUAL = {GROWTH: (30.0, -30.0, 60.0), FREIGHT: (25.0, -25.0, 50.0), SHORTAGE: (100.0, 300.0)}


class Variation(NamedTuple):
    """One way in which a future differs from a scenario."""

    kind: str
    subject: str = ""  # a region, or a supplier's id
    change: float = 0.0  # in per cent


def on_offer(scenario: Scenario) -> dict[str, list[Variation]]:
    """Return the kinds that can matter in a scenario, each with its usual variations in order."""
    places = [*regions_by_demand(scenario), EVERYWHERE]
    offers = {
        LAST_YEAR: [Variation(LAST_YEAR)] if grows(scenario) else [],
        GROWTH: [Variation(GROWTH, at, change) for change in _USUAL[GROWTH] for at in places],
        FREIGHT: [Variation(FREIGHT, change=by) for by in _USUAL[FREIGHT]],
        SHORTAGE: [Variation(SHORTAGE, change=by) for by in _USUAL[SHORTAGE]],
        LOST_SUPPLIER: [Variation(LOST_SUPPLIER, id_) for id_ in replaceable_suppliers(scenario)],
    }
    idle = {FREIGHT: not _has_freight(scenario), SHORTAGE: not scenario.has_shortages}
    return {kind: usual for kind, usual in offers.items() if usual and not idle.get(kind)}


def grows(scenario: Scenario) -> bool:
    """Return whether demand changes over the years, which only a plan follows."""
    return scenario.has_growth and scenario.parameters["horizon"] > 1


def regions_by_demand(scenario: Scenario) -> list[str]:
    """Return the regions that have demand, the largest first; none if there is only one."""
    demand = scenario.per_customer(scenario.demand)
    totals = {name: demand[rows].sum() for name, rows in regions(scenario).items()}
    found = sorted((name for name in totals if totals[name]), key=lambda name: -totals[name])
    return found if found[1:] else []


def replaceable_suppliers(scenario: Scenario) -> list[str]:
    """Return the suppliers in use whose every product has another."""
    if scenario.suppliers is None:
        return []
    of_products = [scenario.suppliers_of(product).tolist() for product in scenario.by_product]
    return [
        id_
        for at, id_ in enumerate(scenario.suppliers.ids)
        if any(at in own for own in of_products) and [at] not in of_products
    ]


def varied(scenario: Scenario, variation: Variation) -> Scenario:
    """Return the future, under a name that says what it is. Raise InputError if it cannot be."""
    kind, subject, change = variation
    factor, by = 1 + change / 100, f"{'−' if change < 0 else '+'}{readable(abs(change))}%"
    if kind == GROWTH and subject == EVERYWHERE:
        future, name = _scaled(scenario, "demand_factor", factor), f"All demand {by}"
    elif kind == GROWTH:
        future, name = _with_growth(scenario, subject, factor), f"{subject} demand {by}"
    elif kind == LAST_YEAR:
        if not grows(scenario):
            raise InputError("The current inputs have no growth over the years.")
        year = scenario.parameters["horizon"]
        future, name = grown(scenario, year), f"Demand of year {year}"
    elif kind == FREIGHT:
        future, name = _with_freight_times(scenario, factor), f"Freight {by}"
    elif kind == SHORTAGE:
        if not scenario.has_shortages:
            raise InputError("The current inputs have no shortages.")
        times = "twice" if factor == 2 else f"{readable(factor)} times"
        future, name = _scaled(scenario, "low_duration", factor), f"Shortages {times} as long"
    else:
        future = _without_supplier(scenario, subject)
        name = f"Without {scenario.effective_suppliers.plain_titles_of([subject])[0]}"
    return future.replacing(name=name)


def explained(scenario: Scenario, variation: Variation) -> str:
    """Return what a variation that suits the scenario touches."""
    if variation.kind == LAST_YEAR:
        return "Each customer after its yearly growth, at the end of the horizon."
    if variation.kind == FREIGHT:
        return "Every rate, charge, crossing and quote, inbound too."
    if variation.kind == SHORTAGE:
        return "The time between them stays the same."
    if variation.kind == LOST_SUPPLIER:
        return "The other suppliers take over for good."
    if variation.subject == EVERYWHERE:
        return "Every customer alike."
    demand = scenario.per_customer(scenario.demand)
    rows = np.flatnonzero(customers_of(scenario, _streams_in(scenario, variation.subject)))
    names = [scenario.customers.plain_titles[at] for at in rows[np.argsort(-demand[rows])]]
    share = percent(demand[rows].sum() / (demand.sum() or 1))
    return f"{counted(len(rows), 'customer')}, {share} of demand: {listed(names, 3)}."


def _streams_in(scenario: Scenario, region: str) -> Array:
    if (customers := regions(scenario).get(region)) is None:
        raise InputError(f'The current inputs have no region "{region}".')
    return np.isin(scenario.stream_customers, customers)


def _with_growth(scenario: Scenario, region: str, factor: float) -> Scenario:
    key = "demand_factor"
    changed, own = factor * scenario.values(key), scenario.streams.own(key)
    return scenario.with_stream_column(key, np.where(_streams_in(scenario, region), changed, own))


def _has_freight(scenario: Scenario) -> bool:
    tables = scenario.rates is not None or any(each.cost for each in scenario.crossings)
    return tables or any(scenario.parameters[key] for key in TARIFF_KEYS)


def _with_freight_times(scenario: Scenario, factor: float) -> Scenario:
    """Scale each price of carriage. The freight factor would miss some, and move the emissions."""
    for key in (*TARIFF_KEYS, "extra_freight"):
        scenario = _scaled(scenario, key, factor)
    # The paper's penalty is charged at the freight rate, and a lost sale must cost what it did.
    scenario = _scaled(scenario, "lost_sale_cost", 1 / factor)
    return scenario.replacing(
        {**scenario.parameters, "freight_bill": None},  # what was billed says nothing of it
        ledger=None,
        crossings=tuple(c._replace(cost=c.cost and factor * c.cost) for c in scenario.crossings),
        rates=None if scenario.rates is None else frozen(factor * scenario.rates),
    )


def _without_supplier(scenario: Scenario, supplier: str) -> Scenario:
    if scenario.suppliers is None or supplier not in replaceable_suppliers(scenario):
        raise InputError(f'The current inputs have no supplier "{supplier}" that others replace.')
    rows = scenario.suppliers.to_rows()
    return scenario.with_suppliers([row for row in rows if row["id"] != supplier])


def _scaled(scenario: Scenario, key: str, factor: float) -> Scenario:
    """Return a copy with an input multiplied, in its common value and in every row's own."""

    def in_rows(table: Places | None) -> Places | None:
        if table is None:
            return None
        own = {k: frozen(factor * v) for k, v in table.columns.items() if split_key(k)[1] == key}
        return replace(table, columns={**table.columns, **own})

    common = scenario.parameters[key]
    return scenario.replacing(
        {**scenario.parameters, key: common and significant(factor * common, 15)},
        customers=in_rows(scenario.customers),
        sites=in_rows(scenario.sites),
        suppliers=in_rows(scenario.suppliers),
        products=in_rows(scenario.products),
    )
