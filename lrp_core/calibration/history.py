"""What a history of shipments tells: their sizes, the variability of demand, and the tariff."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lrp_core.calibration.fitting import Invoices, NoFreightError, fit_tariff
from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.ledger import BilledLane, Ledger, SetAside
from lrp_core.model.inputs.parameters import CURRENT_DC
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.freight import charges
from lrp_core.wording.numbers import significant

UNKNOWN = -1  # in place of a site or a customer


@dataclass(frozen=True, eq=False)
class Shipments:
    """A history, with an entry for each shipment."""

    site: Array
    customer: Array
    units: Array
    billed: Array  # NaN without an invoice
    months: float = 0

    @property
    def delivered(self) -> Array:
        """Return which entries took goods to a customer, unlike returns and credit notes."""
        return (self.units > 0) & ~(self.billed < 0) & (self.customer != UNKNOWN)


_FEWEST_MONTHS = 6
_LONG_MONTH = 1.02  # 31 days over the mean, which is no peak


class Calibrated(NamedTuple):
    """What a history's invoices gave."""

    tariff: dict[str, float]  # empty without a fit
    ledger: Ledger | None
    why_no_fit: str = ""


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


def variance_ratio(shipments: Shipments) -> float:
    """Return γ = Σ s² / Σ s, which holds if orders arrive independently of each other."""
    sizes = shipments.units[shipments.delivered]
    return significant(sizes @ sizes / sizes.sum(), 4)


def with_shipment_sizes(scenario: Scenario, shipments: Shipments) -> Scenario:
    """Return the scenario with each customer's mean shipment, unless it has a size of its own."""
    if not (counts := shipments.delivered).any():
        return scenario
    customers, units = shipments.customer[counts], shipments.units[counts]
    number = np.bincount(customers, minlength=len(scenario.customers))
    means = np.bincount(customers, units, len(number)) / np.where(number, number, np.nan)
    own = scenario.customers.own("shipment_size")
    sized = scenario.with_column("shipment_size", np.where(np.isnan(own), _rounded(means), own))
    if scenario.parameters["shipment_size"] != 1:
        return marked_fitted(sized, {"shipment_size": None})
    return with_fitted(sized, {"shipment_size": significant(units.mean(), 4)})


def with_fitted(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    """Return the scenario with these common values, marked as fitted."""
    return marked_fitted(scenario.with_parameters(**values), values)


def with_tariff(scenario: Scenario, tariff: Mapping[str, float]) -> Scenario:
    """Return the scenario with a fitted tariff. An inbound rate given in money stays that money."""
    before, after = scenario.fitted.get("transport_weight"), tariff.get("transport_weight")
    if scenario.is_fitted("inbound_factor") and before and after:
        factor = scenario.parameters["inbound_factor"] * before / after
        tariff = {**tariff, "inbound_factor": factor}
    return with_fitted(scenario, tariff)


def marked_fitted(scenario: Scenario, values: Mapping[str, float | None]) -> Scenario:
    return replace(scenario, fitted=dict(sorted({**scenario.fitted, **values}.items())))


def calibrate(
    scenario: Scenario, shipments: Shipments, held: Collection[str], countries: Mapping[str, str]
) -> Calibrated:
    """Fit the tariff but for its `held` parts, and add the invoices up by lane."""
    reasons = _set_aside(scenario, shipments)
    rows = np.flatnonzero(reasons == "")
    customers, sites = shipments.customer[rows], shipments.site[rows]
    invoices, quoted = invoices_on(scenario, customers, sites, shipments.units[rows])
    invoices = invoices._replace(billed=shipments.billed[rows]).only(~quoted)
    lanes = np.unique((customers * len(scenario.sites) + sites)[~quoted], return_inverse=True)[1]
    fixed = {key: scenario.parameters[key] for key in held}
    try:
        tariff, outliers = fit_tariff(invoices, int(lanes.max(initial=-1)) + 1, fixed)
    except InputError as error:
        why = error.problems[0] + (
            " Invoices on quoted lanes do not count." if quoted.any() else ""
        )
        if isinstance(error, NoFreightError) and not quoted.any():
            return Calibrated({}, None, why)
        return Calibrated({}, _ledger(scenario, shipments, reasons, countries), why)
    # A lane that is always off, as to an island, is a true cost that the tariff misses.
    count, off = np.bincount(lanes), np.bincount(lanes, outliers)
    outliers &= ~((off > 1) & (off > count / 2))[lanes]
    reasons[rows[~quoted][outliers]] = "outlier"
    return Calibrated(tariff, _ledger(scenario, shipments, reasons, countries))


def invoices_on(
    scenario: Scenario, customers: Array, sites: Array, units: Array
) -> tuple[Invoices, Array]:
    """Return single shipments of these sizes without their invoices, and which are quoted."""
    distance = scenario.distances(customers, sites)
    found, factor = charges(scenario, customers, sites, distance), scenario.values("freight_factor")
    other = found.quote_or_crossing + stated_extra_freight(scenario)[customers]
    invoices = Invoices(
        units=units,
        load=factor[customers] * distance * units,
        crossing=other * units,
        billed=np.zeros(len(units)),
        shipments=np.ones(len(units)),
    )
    return invoices, found.quoted


def stated_extra_freight(scenario: Scenario) -> Array:
    """Return each customer's extra freight, but for what stands in for other DCs' shipments."""
    if "extra_freight" in scenario.fitted:
        return np.full(len(scenario.customers), scenario.parameters["extra_freight"])
    return scenario.values("extra_freight")


def usual_dcs(scenario: Scenario, shipments: Shipments) -> dict[str, str]:
    """Return the site that sent each customer most of its units."""
    known = shipments.delivered & (shipments.site != UNKNOWN)
    pairs = np.column_stack([shipments.customer[known], shipments.site[known]])
    lanes, lane_of = np.unique(pairs, axis=0, return_inverse=True)
    smallest_first = lanes[np.bincount(lane_of.ravel(), shipments.units[known]).argsort()]
    return {scenario.customers.ids[c]: scenario.sites.ids[s] for c, s in smallest_first.tolist()}


def ledger_positions(scenario: Scenario, ledger: Ledger) -> tuple[Array, Array]:
    """Return the customer and the site of each of a ledger's lanes."""
    customers = scenario.customer_positions(lane.customer for lane in ledger.lanes)
    return np.array(customers), np.array(scenario.site_positions(it.site for it in ledger.lanes))


def with_extra_freight(scenario: Scenario) -> Scenario:
    """Return the scenario with what shipments from other DCs add, as the customers' extra freight.

    The model gives a customer one DC. A ledger does not say why some goods came from another, so
    that is taken to go on. Today's freight then agrees with the bill, and no saving comes of it.
    """
    if scenario.ledger is None or scenario.uses("extra_freight"):
        return scenario
    lanes, current = scenario.ledger.lanes, scenario.customers.fact(CURRENT_DC)
    customers, sites = ledger_positions(scenario, scenario.ledger)
    units, count = np.array([lane.units for lane in lanes]), len(scenario.customers)
    rates = charges(scenario, customers, sites, scenario.distances(customers, sites)).total
    is_own = np.array([current.get(lane.customer) == lane.site for lane in lanes])
    own_rate = np.full(count, np.inf)  # a customer whose DC sent nothing has simply moved
    own_rate[customers[is_own]] = rates[is_own]
    added = np.bincount(customers, units * (rates - own_rate[customers]), count)
    extra = np.maximum(added, 0) / np.maximum(np.bincount(customers, units, count), 1e-300)
    if not extra.any():
        return scenario
    own = scenario.with_column("extra_freight", np.where(extra > 0, _rounded(extra), np.nan))
    return marked_fitted(own, {"extra_freight": None})


def _set_aside(scenario: Scenario, shipments: Shipments) -> Array:
    """Return the reason why each shipment does not count, or ""."""
    unplaced = (shipments.site == UNKNOWN) | (shipments.customer == UNKNOWN)
    unplaced |= np.isinf(scenario.distances(shipments.customer, shipments.site))
    reasons = {
        "credit": (shipments.billed < 0) | (shipments.units < 0) | _cancelled(shipments),
        "zero": shipments.billed == 0,
        "blank": np.isnan(shipments.billed),
        "empty": ~(shipments.units > 0),
        "unplaced": unplaced,
    }
    return np.select(list(reasons.values()), list(reasons), "").astype(object)


def _cancelled(shipments: Shipments) -> Array:
    """Return the invoices that a credit note of the same amount, to the same customer, reverses."""
    customer, billed = shipments.customer, shipments.billed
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
    numbered = shipments.customer[counts] * len(scenario.sites) + shipments.site[counts]
    lanes, lane_of, number = np.unique(numbered, return_inverse=True, return_counts=True)
    units, billed = (np.bincount(lane_of, it[counts]) for it in (shipments.units, shipments.billed))
    rows = []
    for at, lane in enumerate(lanes.tolist()):
        customer, site = divmod(lane, len(scenario.sites))
        rows.append(
            BilledLane(
                site=scenario.sites.ids[site],
                customer=scenario.customers.ids[customer],
                shipments=int(number[at]),
                units=significant(units[at], 12),
                billed=significant(billed[at], 12),
                country=countries.get(scenario.customers.ids[customer], ""),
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


def _rounded(values: Array) -> Array:
    return np.array([significant(value, 6) for value in values.tolist()])
