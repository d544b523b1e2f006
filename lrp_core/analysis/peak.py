"""A design in the history's busiest month, in which each customer had a peak of its own."""

import math
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.terms.term import has_room
from lrp_core.wording.numbers import listed, percent, readable

PEAK_ADVICE = "allows for those orders."


class BusiestMonth(NamedTuple):
    """How full each site would be, if its customers ordered as they did in that month."""

    name: str
    used: Array  # the share of its capacity
    factor: float  # a peak factor that covers every overfull DC; 0 if none is


def busiest_month(design: Evaluation) -> BusiestMonth | None:
    """Return that month, or None unless the ledger has the customers' own peaks."""
    scenario, served = design.scenario, design.design.served
    if not (scenario.ledger and scenario.products):
        return None
    own = {(lane.customer, lane.product): lane.peak for lane in scenario.ledger.lanes}
    if not any(own.values()):
        return None
    common = scenario.parameters["peak_factor"]
    streams = ((id_, product) for product, table in scenario.buyers.items() for id_ in table.ids)
    peaks = scenario.volumes * [own.get(stream, common) for stream in streams]
    volume = np.bincount(design.design.assigned[served], peaks[served], len(design.volume))
    capacity = design.site_values("capacity")
    over = ~has_room(volume, capacity)
    factor = (volume[over] / design.volume[over]).max(initial=0)
    used = np.divide(volume, capacity, out=np.zeros(len(volume)), where=capacity > 0)
    return BusiestMonth(scenario.ledger.busiest_month, used, math.ceil(100 * factor) / 100)


def peak_warning(design: Evaluation) -> str:
    """Return the warning for DCs that the common peak fits, and that month's orders do not."""
    month, scenario = busiest_month(design), design.scenario
    if month is None or month.factor <= (common := scenario.parameters["peak_factor"]):
        return ""
    over = np.flatnonzero(~has_room(month.used, np.array(1)))
    names = [f"{scenario.sites.plain_titles[dc]} to {percent(month.used[dc])}" for dc in over]
    return (
        f"Each DC has room for {readable(common)} times its mean, but customers peak differently. "
        f"Their orders of {month.name} would fill {listed(names, 3)} of capacity. "
        f"A peak factor of {readable(month.factor)} {PEAK_ADVICE}"
    )
