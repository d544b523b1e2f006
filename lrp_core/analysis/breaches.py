"""The rules that a network breaks, each in one sentence with its size."""

from collections.abc import Iterator

import numpy as np

from lrp_core.analysis.streams import customer_names, product_names
from lrp_core.model.arrays import Array
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.geography import hauls
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms import freight, promise
from lrp_core.model.terms.products import keeps_together, split_customers
from lrp_core.model.terms.term import has_room, is_enough
from lrp_core.wording.numbers import amount, listed, percent, percent_below, readable

OVERFULL = "overfills a DC"
_KINDS = {  # by how the sentence begins, since saved results hold only the sentences
    "Over capacity": OVERFULL,
    "Below the least": "runs a DC below its least volume",
    "Over the supply": "exceeds a supply limit",
    "No lane from": "lacks a lane from a supplier",
    "Served on": "uses a forbidden lane",
    "Served over": "uses a forbidden crossing",
    "Beyond": "serves customers beyond their distance limit",
    "Dropped": "drops customers who must be served",
    "Not served from": "ignores a pin",
    "Without one DC": "splits a customer among DCs",
    "Short of the promise": "misses the service promise",
    "Too few": "has too few DCs",
    "Too many": "has too many DCs",
    "Open, though": "runs a site that is forced closed",
    "Not open": "lacks a site that is forced open",
}


def kind_of_breach(breach: str) -> str:
    """Return in a few words what a network with one of these `breaches` does."""
    return next(
        (kind for start, kind in _KINDS.items() if breach.startswith(start)), "breaks a rule"
    )


def breaches(rules: Scenario, network: Evaluation) -> list[str]:
    """Return how a network, which was evaluated with some limits lifted, breaks these rules."""
    checks = (_capacities, _supply, _lanes, _customers, _one_dc, _promise, _sites)
    return [breach for check in checks for breach in check(rules, network)]


def _capacities(rules: Scenario, network: Evaluation) -> Iterator[str]:
    names, peak = rules.sites.plain_titles, rules.parameters["peak_factor"]
    capacity = rules.option_values("capacity")[network.options]
    if over := _excesses(rules, names, peak * network.volume, capacity):
        # The history may show less, where some of a DC's customers were served from others.
        whole = " Each counts with all the demand of its customers." * rules.uses("extra_freight")
        yield f"Over capacity{' at the peak' if peak > 1 else ''}: {over}.{whole}"
    least = rules.option_values("min_volume")[network.options]
    if len(short := np.flatnonzero(network.is_open & ~is_enough(network.volume, least))):
        gaps = [
            f"{names[at]} by {rules.wording.flow(least[at] - network.volume[at])}" for at in short
        ]
        yield f"Below the least volume: {listed(gaps, 8)}."


def _supply(rules: Scenario, network: Evaluation) -> Iterator[str]:
    names = rules.effective_suppliers.plain_titles
    if over := _excesses(rules, names, network.orders, rules.values("supply_limit")):
        yield f"Over the supply limit: {over}."
    for product, bought in network.by_product.items():
        own, buying = rules.by_product[product], np.flatnonzero(bought.sources >= 0)
        if not len(cut_off := buying[~own.sourcing.allowed[buying, bought.sources[buying]]]):
            continue
        charged = "The longest haul in the table is charged"
        if np.isfinite(hauls(own)[cut_off]).any():
            charged = "Nothing is charged for the forbidden crossing"
        of = f" of {rules.products.plain_titles_of([product])[0]}" if rules.products else ""
        yield (
            f"No lane from a supplier{of}: {_site_names(rules, cut_off)}, with "
            f"{rules.wording.flow(bought.volume[cut_off].sum())}. {charged}."
        )


def _excesses(rules: Scenario, names: tuple[str, ...], loads: Array, limits: Array) -> str:
    """Return by how much each row is above its limit, the largest excess first."""
    rows = sorted(np.flatnonzero(~has_room(loads, limits)), key=lambda at: limits[at] - loads[at])
    return listed(
        [
            f"{names[at]} by {rules.wording.flow(loads[at] - limits[at])}"
            + (f" ({percent(loads[at] / limits[at] - 1)})" if limits[at] else "")
            for at in rows
        ],
        8,
    )


def _lanes(rules: Scenario, network: Evaluation) -> Iterator[str]:
    served = np.flatnonzero(network.design.served)
    sites = network.design.assigned[served]
    lanes, forbidden = freight.lanes(rules, served, sites), freight.forbidden(rules, served, sites)
    if (no_length := np.isinf(lanes.distance)).any():
        charged = "an estimate from the straight line" if rules.located else "its longest lane"
        yield (
            f"Served on a forbidden lane: {_customer_names(rules, served[no_length])}. "
            f"Each is charged for {charged}."
        )
    if (banned := forbidden & ~no_length).any():
        yield (
            f"Served over a forbidden crossing: {_customer_names(rules, served[banned])}. "
            "Nothing is charged for that crossing."
        )
    if (far := ~lanes.allowed & ~forbidden).any():
        limits = rules.values("max_distance")[served[far]]
        excess, limit = lanes.distance[far] - limits, "their own distance limits"
        if not np.ptp(limits):
            limit = f"the distance limit of {readable(limits[0])} {rules.unit}"
        yield (
            f"Beyond {limit}, by up to {amount(excess.max())} {rules.unit}: "
            f"{_customer_names(rules, served[far][np.argsort(-excess)])}."
        )


def _customers(rules: Scenario, network: Evaluation) -> Iterator[str]:
    served, pinned = network.design.served, rules.pins != UNPINNED
    if len(dropped := np.flatnonzero(rules.must_serve & ~served & ~pinned)):
        yield (
            f"Dropped, though they must be served: {_customer_names(rules, dropped)}. "
            "Nothing is charged for them."
        )
    if len(moved := np.flatnonzero(pinned & (rules.pins != network.design.assigned))):
        yield f"Not served from the site that they are pinned to: {_customer_names(rules, moved)}."


def _one_dc(rules: Scenario, network: Evaluation) -> Iterator[str]:
    if not keeps_together(rules):
        return
    split = split_customers(rules, network.design.assigned)
    if split.any():
        names = listed([rules.customers.plain_titles[at] for at in np.flatnonzero(split)], 3)
        yield f"Without one DC for all their products: {names}."


def _promise(rules: Scenario, network: Evaluation) -> Iterator[str]:
    if rules.promised and (share := network.near_share or 0.0) < promise.least_share(rules):
        short = amount(rules.parameters["service_share"] - 100 * share)
        yield (
            f"Short of the promise of {promise.promised_text(rules)}, by {short} points: "
            f"it reaches {percent_below(share)}."
        )


def _sites(rules: Scenario, network: Evaluation) -> Iterator[str]:
    opened, (fewest, most) = network.design.opened, rules.dc_range
    if len(opened) < fewest:
        yield f"Too few DCs: {len(opened):,}, where the inputs ask for {fewest:,}."
    elif len(opened) > most:
        yield f"Too many DCs: {len(opened):,}, where the inputs allow {most:,}."
    if len(wrong := opened[rules.status[opened] == FORCED_CLOSED]):
        yield f"Open, though forced closed: {_site_names(rules, wrong)}."
    if len(wrong := np.setdiff1d(np.flatnonzero(rules.status == FORCED_OPEN), opened)):
        yield f"Not open, though forced open: {_site_names(rules, wrong)}."


def _site_names(rules: Scenario, sites: Array) -> str:
    return listed([rules.sites.plain_titles[site] for site in sites])


def _customer_names(rules: Scenario, streams: Array) -> str:
    demand = rules.wording.flow(rules.demand[streams].sum())
    products = f" for {names}" if (names := product_names(rules, streams)) else ""
    return f"{customer_names(rules, streams, 3)}, with a demand of {demand}{products}"
