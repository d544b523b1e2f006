"""How a design with products keeps the rules that a board asks about, with the figures."""

from collections.abc import Iterator

import numpy as np

from lrp_core.analysis.stocking import can_hold
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.result import GIVEN, Result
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
    month = scenario.ledger and scenario.is_fitted("peak_factor") and scenario.ledger.busiest_month
    when = f"The peak in {month}" if month else "The peak"
    when = f"{when}, at {readable(peak)} times the mean," if peak > 1 else "The volume"
    name, share = scenario.sites.plain_titles[limited[used.argmax()]], percent(min(used.max(), 1))
    yield f"{when} fits every DC. The fullest is {name}, at {share} of its capacity."


def _within_reach(design: Evaluation) -> Iterator[str]:
    scenario = design.scenario
    limits = scenario.values("max_distance")
    own = ~np.isnan(scenario.streams.own("max_distance")) & np.isfinite(limits)
    served = np.flatnonzero(own & design.design.served)
    if not len(served) or (design.distance[served] > limits[served]).any():
        return
    customers = scenario.stream_customers
    count = len(np.unique(customers[own]))
    short = len(np.unique(customers[own & ~design.design.served]))
    tightest = served[(limits[served] - design.distance[served]).argmin()]
    whose = f"{counted(count, 'customer')} with a distance limit of their own (key accounts)"
    lacking = f", but {short:,} of them get only some of their products or none" if short else ""
    yield (
        f"Every delivery to the {whose} is within it{lacking}. Nearest to its limit is "
        f"{scenario.customers.plain_titles[customers[tightest]]}, at "
        f"{amount(design.distance[tightest])} of {amount(limits[tightest])} {scenario.unit}."
    )
