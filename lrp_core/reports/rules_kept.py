"""How a design with products keeps the rules that a board asks about, or falls short of them."""

from collections.abc import Iterator

import numpy as np

from lrp_core.analysis.peak import busiest_month, peak_warning
from lrp_core.analysis.stocking import can_hold
from lrp_core.analysis.streams import customer_names
from lrp_core.model.arrays import Array
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.result import GIVEN, Result
from lrp_core.model.terms.outages import NO_BACKUP, first_backups
from lrp_core.model.terms.term import has_room
from lrp_core.reports.stocking_text import product_title
from lrp_core.wording.numbers import amount, counted, listed, percent, readable

_MOST_RESTRICTED = 4  # products with a sentence of their own


def rules_kept(result: Result) -> list[str]:
    """Return a sentence each on restricted products, capacity and customers' own reach.

    Each is checked against the design. There are none without several products.
    """
    # Today's network is priced with the rules lifted that its notices say it breaks.
    if not result.scenario.has_several_products or (result.method == GIVEN and result.notices):
        return []
    design = result.evaluation
    return [*_held_where_allowed(design), *_fullest(design), *_within_reach(design)]


def _held_where_allowed(design: Evaluation) -> Iterator[str]:
    scenario, said = design.scenario, []
    for product, part in design.by_product.items():
        holds, stocked = can_hold(scenario, product), np.flatnonzero(part.volume)
        if len(stocked) and holds[stocked].all() and not holds.all():
            names = listed([scenario.sites.plain_titles[site] for site in stocked], 8)
            said.append(
                f"{product_title(scenario, product)} is stocked only at sites that can hold it "
                f"({holds.sum():,} of the {len(holds):,} can): {names}."
            )
    yield from said[:_MOST_RESTRICTED]
    if more := len(said[_MOST_RESTRICTED:]):
        yield f"The same holds for {counted(more, 'more product')}."


def _fullest(design: Evaluation) -> Iterator[str]:
    scenario, most = design.scenario, design.most_volumes
    limited = np.flatnonzero(np.isfinite(most) & (design.volume > 0))
    if not len(limited) or not has_room(design.volume, most).all():
        return
    used, peak = design.volume[limited] / most[limited], scenario.parameters["peak_factor"]
    when = f"The peak, at {readable(peak)} times the mean," if peak > 1 else "The volume"
    if month := busiest_month(design):
        if month.factor:  # which `peak_warning` tells
            return
        used, when = month.used[limited], f"{month.name}, as each customer ordered then,"
    name, share = scenario.sites.plain_titles[limited[used.argmax()]], percent(min(used.max(), 1))
    yield f"{when} fits every DC. The fullest is {name}, at {share} of its capacity."


def _key_accounts(design: Evaluation) -> Array:
    """Return which streams have a distance limit that their customer gives."""
    return np.isfinite(design.scenario.streams.own("max_distance"))


def _within_reach(design: Evaluation) -> Iterator[str]:
    scenario, own = design.scenario, np.flatnonzero(_key_accounts(design))
    limits, customers = scenario.values("max_distance"), scenario.stream_customers
    if not len(own) or not (design.distance[own] <= limits[own]).all():
        return
    tightest = own[(limits[own] - design.distance[own]).argmin()]
    yield (
        f"Every key account ({len(np.unique(customers[own])):,} in all) is within its own distance "
        f"limit. Nearest to it is {scenario.customers.plain_titles[customers[tightest]]}, at "
        f"{amount(design.distance[tightest])} of {amount(limits[tightest])} {scenario.unit}."
    )


def product_warnings(result: Result) -> list[str]:
    """Return what a design with several products does not keep, though the model allows it."""
    if not result.scenario.has_several_products or result.method == GIVEN:
        return []
    design = result.evaluation
    found = peak_warning(design), _dropped_key_accounts(design), _backups_without_stock(design)
    return list(filter(None, found))


def _dropped_key_accounts(design: Evaluation) -> str:
    dropped = np.flatnonzero(_key_accounts(design) & ~design.design.served)
    if not len(dropped):
        return ""
    names = customer_names(design.scenario, dropped, 3)
    return f"These key accounts get only some of their products, or none: {names}."


def _backups_without_stock(design: Evaluation) -> str:
    scenario, lacking = design.scenario, []
    for product, part in design.by_product.items() if scenario.failing else ():
        first = first_backups(part.scenario, part.design.opened, part.design.assigned)
        if (part.volume[first[first != NO_BACKUP]] == 0).any():
            lacking.append(product_title(scenario, product))
    if not lacking:
        return ""
    return (
        f"Outages look cheaper than they may be for {listed(lacking)}: some backups may hold that, "
        "but do not stock it. Lose a DC, on the Risk page, counts only on those that do."
    )
