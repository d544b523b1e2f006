"""What a history of shipments tells: their sizes, the variability of demand, and the tariff."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_core.calibration.factors import Mix, fit_with_factors
from lrp_core.calibration.fitting import FEWEST_INVOICES, Invoices, NoFreightError, fit_tariff
from lrp_core.calibration.shipments import UNKNOWN, Parts, Shipments, spread_over_streams
from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.ledger import BilledLane, Ledger, SetAside
from lrp_core.model.inputs.parameters import CURRENT_DC
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.freight import charges
from lrp_core.wording.numbers import significant

_FEWEST_MONTHS = 6
_LONG_MONTH = 1.02  # 31 days over the mean, which is no peak


class Calibrated(NamedTuple):
    """What a history's invoices gave."""

    tariff: dict[str, float]  # empty without a fit
    ledger: Ledger | None
    why_no_fit: str = ""
    factors: Array | None = None  # each product's freight factor, if any was fitted


def busiest_month(demand: Mapping[str, Sequence[float]]) -> tuple[str, float] | None:
    """Return the busiest month and its peak factor, given each month's demand in some years.

    Return None if there are too few months, or none stands out.
    """
    means = {month: float(np.mean(years)) for month, years in demand.items()}
    if len(means) < _FEWEST_MONTHS or (total := sum(means.values())) <= 0:
        return None
    month = max(means, key=means.__getitem__)
    factor = round(means[month] * len(means) / total, 2)
    return (month, factor) if factor > _LONG_MONTH else None


def variance_ratio(sizes: Array) -> float:
    """Return γ = Σ s² / Σ s, which holds if orders of these sizes arrive independently."""
    return significant(sizes @ sizes / sizes.sum(), 4)


def variance_ratios(scenario: Scenario, shipments: Shipments) -> Array:
    """Return each product's γ, or NaN for one with few orders."""
    parts = shipments.delivered_parts
    products = scenario.stream_products[parts.stream]
    sizes = (parts.units[products == at] for at in range(len(scenario.can_hold)))
    return np.array([variance_ratio(s) if len(s) >= FEWEST_INVOICES else np.nan for s in sizes])


def with_shipment_sizes(scenario: Scenario, shipments: Shipments) -> Scenario:
    """Return the scenario with each stream's mean shipment, unless it has a size of its own.

    Products that travel together share the charges of their shipment, by their units.
    """
    if not (counts := shipments.delivered).any():
        return scenario
    parts, units, count = shipments.delivered_parts, shipments.units[counts], len(scenario.streams)
    number = np.bincount(parts.stream, parts.units / shipments.units[parts.shipment], count)
    means = np.bincount(parts.stream, parts.units, count) / np.where(number, number, np.nan)
    own = scenario.streams.own("shipment_size")
    if scenario.products:
        means[~np.isnan(scenario.products.own("shipment_size"))[scenario.stream_products]] = np.nan
    sizes = np.where(np.isnan(own), _rounded(means), own)
    sized = scenario.with_stream_column("shipment_size", sizes)
    if scenario.parameters["shipment_size"] != 1:
        return marked_fitted(sized, {"shipment_size": None})
    return with_fitted(sized, {"shipment_size": significant(units.mean(), 4)})


def with_fitted(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    """Return the scenario with these common values, marked as fitted."""
    return marked_fitted(scenario.with_parameters(**values), values)


def with_tariff(
    scenario: Scenario, tariff: Mapping[str, float], factors: Array | None = None
) -> Scenario:
    """Return the scenario with a fitted tariff. An inbound rate given in money stays that money."""
    if scenario.products and factors is not None:
        products = scenario.products.with_column("freight_factor", factors)
        scenario = marked_fitted(replace(scenario, products=products), {"freight_factor": None})
    before, after = scenario.fitted.get("transport_weight"), tariff.get("transport_weight")
    if scenario.is_fitted("inbound_factor") and before and after:
        factor = scenario.parameters["inbound_factor"] * before / after
        tariff = {**tariff, "inbound_factor": factor}
    return with_fitted(scenario, tariff)


def marked_fitted(scenario: Scenario, values: Mapping[str, float | None]) -> Scenario:
    return replace(scenario, fitted=dict(sorted({**scenario.fitted, **values}.items())))


def calibrate(
    scenario: Scenario,
    shipments: Shipments,
    held: Collection[str],
    countries: Mapping[str, str],
    fits_factors: bool = True,
) -> Calibrated:
    """Fit the tariff but for its `held` parts, and add the invoices up by lane."""
    reasons = _set_aside(scenario, shipments)
    rows = np.flatnonzero(reasons == "")
    invoices, mix, quoted = _invoices_of(scenario, shipments, rows)
    invoices, mix = invoices.only(~quoted), mix.only(~quoted)
    customers, sites = scenario.stream_customers[shipments.stream[rows]], shipments.site[rows]
    lanes = np.unique((customers * len(scenario.sites) + sites)[~quoted], return_inverse=True)[1]
    fixed, count = {key: scenario.parameters[key] for key in held}, int(lanes.max(initial=-1)) + 1
    factors, products = None, scenario.products
    try:
        if products and fits_factors and shipments.names_products:
            own = products.own("freight_factor")
            (tariff, outliers), changes = fit_with_factors(
                invoices, mix, count, fixed, np.isnan(own)
            )
            if (changes != 1).any():
                factors = np.where(
                    np.isnan(own), changes * scenario.parameters["freight_factor"], own
                )
        else:
            tariff, outliers = fit_tariff(invoices, count, fixed)
    except InputError as error:
        why = error.problems[0] + (
            " Invoices on quoted lanes do not count." if quoted.any() else ""
        )
        if isinstance(error, NoFreightError) and not quoted.any():
            return Calibrated({}, None, why)
        return Calibrated({}, _ledger(scenario, shipments, reasons, countries), why)
    # A lane that is always off, as to an island, is a true cost that the tariff misses.
    number, off = np.bincount(lanes), np.bincount(lanes, outliers)
    outliers &= ~((off > 1) & (off > number / 2))[lanes]
    reasons[rows[~quoted][outliers]] = "outlier"
    priced = scenario if shipments.mixed is None else with_tariff(scenario, tariff, factors)
    return Calibrated(tariff, _ledger(priced, shipments, reasons, countries), "", factors)


def _invoices_of(
    scenario: Scenario, shipments: Shipments, rows: Array
) -> tuple[Invoices, Mix, Array]:
    """Return the invoices of some shipments, their products, and which of them are quoted."""
    number = np.full(len(shipments.units), UNKNOWN)
    number[rows] = np.arange(len(rows))
    parts = shipments.parts.only(number[shipments.parts.shipment] != UNKNOWN)
    invoice, sites = number[parts.shipment], shipments.site[parts.shipment]
    each, quoted = invoices_on(scenario, parts.stream, sites, parts.units)
    load, crossing, quotes = (
        np.bincount(invoice, it, len(rows)) for it in (each.load, each.crossing, quoted)
    )
    whole = Invoices(
        shipments.units[rows], load, crossing, shipments.billed[rows], np.ones(len(rows))
    )
    scaled = each.crossing - stated_extra_freight(scenario)[parts.stream] * parts.units
    # A product's factor does not count for a customer that has its own.
    inherits = np.isnan(scenario.streams.own("freight_factor"))[parts.stream]
    products = scenario.stream_products[parts.stream]
    return whole, Mix(invoice, products, inherits * each.load, inherits * scaled), quotes > 0


def invoices_on(
    scenario: Scenario, streams: Array, sites: Array, units: Array
) -> tuple[Invoices, Array]:
    """Return single shipments of these sizes without their invoices, and which are quoted."""
    distance = scenario.distances(streams, sites)
    found, factor = charges(scenario, streams, sites, distance), scenario.values("freight_factor")
    other = found.quote_or_crossing + stated_extra_freight(scenario)[streams]
    invoices = Invoices(
        units=units,
        load=factor[streams] * distance * units,
        crossing=other * units,
        billed=np.zeros(len(units)),
        shipments=np.ones(len(units)),
    )
    return invoices, found.quoted


def stated_extra_freight(scenario: Scenario) -> Array:
    """Return each stream's extra freight, but for what stands in for other DCs' shipments."""
    if "extra_freight" in scenario.fitted:
        return np.full(len(scenario.streams), scenario.parameters["extra_freight"])
    return scenario.values("extra_freight")


def ledger_parts(scenario: Scenario, ledger: Ledger) -> tuple[Parts, Array]:
    """Return the streams that a ledger's lanes carried, and the site of each such part.

    A lane without a product carried its customer's mix. One of a stream that is gone has no part.
    """
    lanes = ledger.lanes
    customers = np.array(scenario.customer_positions(lane.customer for lane in lanes))
    sites = np.array(scenario.site_positions(lane.site for lane in lanes))
    units, billed = np.array([(lane.units, lane.billed) for lane in lanes]).T
    if scenario.products is None:
        return Parts(np.arange(len(lanes)), customers, units, billed), sites
    demand, index = scenario.streams.own("demand"), scenario.products.index
    parts = spread_over_streams(customers, scenario.stream_customers, demand)
    named = np.array([bool(lane.product) for lane in lanes])[parts.shipment]
    products = np.array([index.get(lane.product, UNKNOWN) for lane in lanes])[parts.shipment]
    parts = parts._replace(units=np.where(named, 1, parts.units) * units[parts.shipment])
    parts = parts.only(~named | (products == scenario.stream_products[parts.stream]))
    return parts, sites[parts.shipment]


def with_extra_freight(scenario: Scenario) -> Scenario:
    """Return the scenario with what shipments from other DCs add, as the streams' extra freight.

    The model gives a stream one DC. A ledger does not say why some goods came from another, so
    that is taken to go on. Today's freight then agrees with the bill, and no saving comes of it.
    """
    if scenario.ledger is None or scenario.uses("extra_freight"):
        return scenario
    (_, streams, units, _), sites = ledger_parts(scenario, scenario.ledger)
    ids, current = scenario.streams.ids, scenario.streams.fact(CURRENT_DC)
    rates = charges(scenario, streams, sites, scenario.distances(streams, sites)).total
    pairs = zip(streams.tolist(), sites.tolist(), strict=True)
    is_own = np.array(
        [current.get(ids[at]) == scenario.sites.ids[site] for at, site in pairs], bool
    )
    own_rate = np.full(len(ids), np.inf)  # a customer whose DC sent nothing has simply moved
    own_rate[streams[is_own]] = rates[is_own]
    added = np.bincount(streams, units * (rates - own_rate[streams]), len(ids))
    extra = np.maximum(added, 0) / np.maximum(np.bincount(streams, units, len(ids)), 1e-300)
    if not extra.any():
        return scenario
    own = scenario.with_stream_column("extra_freight", np.where(extra > 0, _rounded(extra), np.nan))
    return marked_fitted(own, {"extra_freight": None})


def _set_aside(scenario: Scenario, shipments: Shipments) -> Array:
    """Return the reason why each shipment does not count, or ""."""
    unplaced = (shipments.site == UNKNOWN) | (shipments.stream == UNKNOWN)
    unplaced |= np.isinf(scenario.distances(shipments.stream, shipments.site))
    reasons = {
        "credit": (shipments.billed < 0) | (shipments.units < 0) | _cancelled(scenario, shipments),
        "zero": shipments.billed == 0,
        "blank": np.isnan(shipments.billed),
        "empty": ~(shipments.units > 0),
        "unplaced": unplaced,
    }
    return np.select(list(reasons.values()), list(reasons), "").astype(object)


def _cancelled(scenario: Scenario, shipments: Shipments) -> Array:
    """Return the invoices that a credit note of the same amount, to the same customer, reverses."""
    customer = np.append(scenario.stream_customers, UNKNOWN)[shipments.stream]
    billed = shipments.billed
    credits = Counter(
        zip(customer[billed < 0].tolist(), (-billed[billed < 0]).tolist(), strict=True)
    )
    cancelled = np.zeros(len(billed), dtype=bool)
    for at in np.flatnonzero(np.isin(billed, [amount for _, amount in credits])):
        if credits[customer[at], billed[at]]:
            credits[customer[at], billed[at]] -= 1
            cancelled[at] = True
    return cancelled


def _ledger(
    scenario: Scenario, shipments: Shipments, reasons: Array, countries: Mapping[str, str]
) -> Ledger | None:
    if not (counts := reasons == "").any():
        return None
    parts = shipments.parts.only(counts[shipments.parts.shipment])
    sites, names = shipments.site[parts.shipment], scenario.products and scenario.products.ids
    products = scenario.stream_products[parts.stream] * shipments.names_products
    shape = len(scenario.customers), len(scenario.sites), len(scenario.can_hold)
    numbered = np.ravel_multi_index(
        (scenario.stream_customers[parts.stream], sites, products), shape
    )
    lanes, lane_of = np.unique(numbered, return_inverse=True)
    # A shipment of several products counts once, with the largest.
    counted = parts.stream == shipments.stream[parts.shipment]
    figures = (counted, parts.units, _billed_by_part(scenario, shipments, parts))
    number, units, billed = (np.bincount(lane_of, column) for column in figures)
    rows = []
    for at in np.flatnonzero((units > 0) & (billed > 0)).tolist():
        customer, site, product = np.unravel_index(lanes[at], shape)
        rows.append(
            BilledLane(
                site=scenario.sites.ids[site],
                customer=scenario.customers.ids[customer],
                shipments=int(number[at]),
                units=significant(units[at], 12),
                billed=significant(billed[at], 12),
                country=countries.get(scenario.customers.ids[customer], ""),
                product=names[product] if names and shipments.names_products else "",
            )
        )
    set_aside = {
        why: SetAside(
            int((reasons == why).sum()),
            significant(np.nansum(shipments.billed[reasons == why]), 12),
        )
        for why in sorted(set(reasons) - {""})
    }
    return Ledger(tuple(rows), set_aside, significant(shipments.months, 12))


def _billed_by_part(scenario: Scenario, shipments: Shipments, parts: Parts) -> Array:
    """Return each part's own invoice, or else its share of its shipment's by the tariff."""
    if shipments.mixed is None:
        return parts.billed
    sites, count = shipments.site[parts.shipment], len(shipments.units)
    rates = charges(scenario, parts.stream, sites, scenario.distances(parts.stream, sites)).total
    costs = np.maximum(parts.units * rates, 1e-9 * np.abs(parts.units))
    shares = costs / np.bincount(parts.shipment, costs, count)[parts.shipment]
    is_whole = np.bincount(parts.shipment, ~(parts.billed > 0), count)[parts.shipment] > 0
    return np.where(is_whole, shares * shipments.billed[parts.shipment], parts.billed)


def _rounded(values: Array) -> Array:
    return np.array([significant(value, 6) for value in values.tolist()])
