"""The model's freight beside what was billed for the same shipments."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lrp_core.calibration.history import ledger_parts, stated_extra_freight
from lrp_core.calibration.shipments import largest_streams
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.ledger import REASONS
from lrp_core.model.inputs.parameters import CURRENT_DC, TARIFF_KEYS
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.freight import charges, forbidden, holds
from lrp_core.wording.durations import DAYS_IN
from lrp_core.wording.numbers import counted, exact, listed, percent

TOLERANCE = 0.05  # a model that is further from the bill does not reproduce it
_OTHER_VOLUME = 0.2  # from here on, the ledger and the demand are not the same goods
_ONLY_A_TOTAL = (
    "A total cannot tell how the cost splits between shipments and distance, or between regions. "
    "Short lanes probably cost more than this, so the design may open too many DCs and overstate "
    "the saving. Shipments with their origin and invoice can tell."
)


@dataclass(frozen=True, eq=False)
class Reconciliation:
    """The ledger's lanes, each with the freight that the model gives its units."""

    scenario: Scenario
    stream: Array  # the largest, if the lane names no product
    site: Array
    product: Array  # its id, or ""
    country: Array
    distance: Array
    shipments: Array
    units: Array
    billed: Array
    modelled: Array

    @property
    def customer(self) -> Array:
        return self.scenario.stream_customers[self.stream]

    @property
    def gap(self) -> float:
        """Return how far the model is above the ledger in all, as a share of the ledger."""
        return float(self.modelled.sum() / self.billed.sum() - 1)

    @property
    def largest_dc_miss(self) -> float:
        """Return the most money, over the whole history, by which one DC's freight is off."""
        return float(np.abs(np.bincount(self.site, self.modelled - self.billed)).max())

    @property
    def periods(self) -> float:
        """Return how many periods the history spans; 1 if that is not known."""
        months, period = (
            self.scenario.ledger and self.scenario.ledger.months,
            self.scenario.wording.period,
        )
        if not months or not (period or months > 12):
            return 1.0
        return months * DAYS_IN["month"] / DAYS_IN[period or "year"]

    @property
    def widest_dc_gap(self) -> float:
        dc = np.unique(self.site, return_inverse=True)[1]
        return float(
            np.abs(np.bincount(dc, self.modelled) / np.bincount(dc, self.billed) - 1).max()
        )


@dataclass(frozen=True)
class Verdict:
    """How the model's freight compares with the bill, in words."""

    text: str = ""  # empty if there is no bill
    is_doubtful: bool = False  # it is far from the bill, or only scaled to it


def reconcile(scenario: Scenario) -> Reconciliation | None:
    """Price the ledger's shipments from where they came. None if it has no lane with a length."""
    if (ledger := scenario.ledger) is None:
        return None
    parts, sites = ledger_parts(scenario, ledger)
    if not (known := np.isfinite(distance := scenario.distances(parts.stream, sites))).any():
        return None
    parts, sites, distance = parts.only(known), sites[known], distance[known]
    rows, first, lane_of = np.unique(parts.shipment, return_index=True, return_inverse=True)
    lanes = [ledger.lanes[row] for row in rows.tolist()]
    rates = charges(scenario, parts.stream, sites, distance).total
    rates = rates + stated_extra_freight(scenario)[parts.stream]
    return Reconciliation(
        scenario=scenario,
        stream=largest_streams(parts, len(ledger.lanes))[rows],
        site=sites[first],
        product=np.array([lane.product for lane in lanes], dtype=object),
        country=np.array([lane.country for lane in lanes], dtype=object),
        distance=distance[first],
        shipments=np.array([lane.shipments for lane in lanes]),
        units=np.array([lane.units for lane in lanes]),
        billed=np.array([lane.billed for lane in lanes]),
        modelled=np.bincount(lane_of, parts.units * rates),
    )


def todays_freight(scenario: Scenario) -> tuple[float, float] | None:
    """Return today's freight before growth: the part that the tariff sets, and the rest.

    A customer without a DC today takes the cheapest. None if no DC is open today.
    """
    if not len(dcs := np.array(scenario.site_positions(scenario.todays_sites), dtype=int)):
        return None
    streams, current = np.arange(len(scenario.streams)), scenario.streams.fact(CURRENT_DC)
    pairs = streams[:, None], dcs[None, :]
    lengths = scenario.distances(*pairs)
    found = charges(scenario, *pairs, np.where(np.isinf(lengths), 0, lengths))
    ruled_out = forbidden(scenario, *pairs) | ~holds(scenario, *pairs)
    slot = np.where(ruled_out, np.inf, found.total).argmin(axis=1)
    known = np.searchsorted(dcs, scenario.site_positions(current.values()))
    slot[scenario.streams.positions(current, "customer")] = known
    other = found.quote_or_crossing[streams, slot] + scenario.values("extra_freight")
    demand = scenario.streams.own("demand")
    return float(found.by_tariff[streams, slot] @ demand), float(other @ demand)


def freight_verdict(scenario: Scenario) -> Verdict:
    """Return whether the model reproduces the ledger, and last year's total."""
    check = reconcile(scenario)
    verdicts = [] if check is None else [_against_ledger(check), *_limits_of(check)]
    if (bill := scenario.parameters["freight_bill"]) is not None:
        verdicts.append(_against_total(scenario, bill))
    return Verdict(" ".join(v.text for v in verdicts), any(v.is_doubtful for v in verdicts))


def _against_ledger(check: Reconciliation) -> Verdict:
    wording, ledger = check.scenario.wording, check.scenario.ledger
    whose = "last year's" if ledger and 11 < ledger.months <= 12 else "the history's"
    figures = (
        f"{wording.money(check.modelled.sum())} against {wording.money(check.billed.sum())} "
        f"billed for {counted(check.shipments.sum(), 'shipment')}"
    )
    if abs(check.gap) > TOLERANCE:
        return Verdict(f"{_gap_text(check.gap)} {whose}: {figures}.", is_doubtful=True)
    text = f"The model reproduces {whose} freight within {_rounded_up(check.gap)}: {figures}."
    if np.ptp(check.site):
        text += f" Each DC's is within {_rounded_up(check.widest_dc_gap)}."
    return Verdict(text)


def _limits_of(check: Reconciliation) -> Iterator[Verdict]:
    """Yield what keeps the ledger from standing for all of the freight."""
    scenario, ledger = check.scenario, check.scenario.ledger
    assert ledger is not None
    lost = [each for why, each in ledger.set_aside.items() if why not in ("credit", "zero")]
    count, billed = sum(it.shipments for it in lost), sum(it.billed for it in lost)
    share, money = count / (count + check.shipments.sum()), billed / (billed + check.billed.sum())
    if max(share, money) > TOLERANCE:
        amounts = f"{percent(share)} of the shipments and {percent(money)} of what was billed"
        yield Verdict(f"But that leaves out {amounts}, which were set aside.", is_doubtful=True)
        return
    demand = check.periods * scenario.streams.own("demand").sum()
    if demand and abs((ratio := check.units.sum() / demand) - 1) > _OTHER_VOLUME:
        said = f"Those shipments come to {percent(ratio)} of the demand"
        advice = ": check that both are in one unit, and for one period." if ratio > 1 else "."
        yield Verdict(said + advice, is_doubtful=ratio > 1)


def _against_total(scenario: Scenario, bill: float) -> Verdict:
    if (parts := todays_freight(scenario)) is None:
        return Verdict("Last year's freight bill is not checked without today's DCs.", True)
    wording, gap = scenario.wording, sum(parts) / bill - 1
    figures = f"{wording.money(sum(parts))} for today's network, against {wording.cost(bill)}"
    off = f"{_gap_text(gap)} last year's bill: {figures}."
    if scenario.ledger is None and any(map(scenario.is_fitted, TARIFF_KEYS)):
        # Agreeing with the bill that it was scaled to proves nothing.
        scaled = f"The freight is scaled to last year's bill of {wording.cost(bill)}."
        text = scaled if abs(gap) < 1e-3 else f"{off} It was scaled to that on other inputs."
        return Verdict(f"{text} {_ONLY_A_TOTAL}", is_doubtful=True)
    if abs(gap) > TOLERANCE:
        return Verdict(off, is_doubtful=True)
    return Verdict(f"The model reproduces last year's bill within {_rounded_up(gap)}: {figures}.")


def set_aside_text(scenario: Scenario) -> str:
    """Return the sentence that counts the shipments which the ledger leaves out, or ""."""
    if not (scenario.ledger and (set_aside := scenario.ledger.set_aside)):
        return ""
    parts = [
        f"{count:,} {REASONS[why][count > 1]}"
        + (f" ({scenario.wording.money(billed)})" if billed else "")
        for why in REASONS
        if why in set_aside
        for count, billed in [set_aside[why]]
    ]
    return f"Set aside: {'; '.join(parts)}."


def factors_text(scenario: Scenario) -> str:
    """Return the sentence that gives the products' own freight factors, or ""."""
    if scenario.products is None:
        return ""
    pairs = zip(scenario.products.labels, scenario.products.own("freight_factor"), strict=True)
    own = [f"{name} × {exact(factor)}" for name, factor in pairs if factor >= 0 and factor != 1]
    return f"Rate and crossings by product: {listed(own)}." if own else ""


def other_dcs_text(scenario: Scenario) -> str:
    """Return the sentence about shipments that came from another DC than the customer's, or ""."""
    own = np.nan_to_num(scenario.streams.own("extra_freight"))
    if "extra_freight" not in scenario.fitted or not own.any():
        return ""
    whom = counted(np.count_nonzero(scenario.per_customer(own)), "customer")
    return (
        f"For {whom}, some shipments came from another DC "
        f"than their own, which adds {scenario.wording.cost(own @ scenario.demand)}. That is "
        "counted as extra freight, today and in every design, so it is no part of any saving."
    )


def _gap_text(gap: float) -> str:
    return f"The model's freight is {percent(abs(gap))} {'above' if gap > 0 else 'below'}"


def _rounded_up(gap: float) -> str:
    """Return a gap rounded up, since "within" is a promise."""
    return f"{max(math.ceil(1000 * abs(gap) - 1e-6), 1) / 10:g}%"
