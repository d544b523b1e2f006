"""Whether the tariff, which prices the lanes without a quote, agrees with the quotes."""

from dataclasses import replace

import numpy as np

from lrp_core.model.evaluator import Evaluation
from lrp_core.model.terms.freight import charges
from lrp_core.wording.numbers import percent

_TOLERANCE = 0.1
_MOST_QUOTES = 20_000


def quotes_warning(evaluation: Evaluation) -> str:
    """Return the warning for a design that rests on a tariff far from the quotes, or ""."""
    scenario, design = evaluation.scenario, evaluation.design
    if scenario.rates is None or design.routes is not None:
        return ""
    served = np.flatnonzero(design.served)
    rates = scenario.rates[scenario.stream_customers] if scenario.has_products else scenario.rates
    unquoted = scenario.demand[served][np.isinf(rates[served, design.assigned[served]])]
    lanes = np.argwhere(np.isfinite(rates))
    customers, sites = lanes[:: 1 + len(lanes) // _MOST_QUOTES].T
    known = np.isfinite(distance := scenario.distances(customers, sites))
    customers, sites, distance = customers[known], sites[known], distance[known]
    quoted, by_tariff = (
        charges(each, customers, sites, distance).total @ scenario.demand[customers]
        for each in (scenario, replace(scenario, rates=None))
    )
    if not (unquoted.any() and quoted) or abs(gap := by_tariff / quoted - 1) <= _TOLERANCE:
        return ""
    side, effect = ("below", "avoid") if gap < 0 else ("above", "favour")
    return (
        f"{percent(unquoted.sum() / scenario.demand.sum())} of demand is on lanes without a quote, "
        f"which the tariff prices. On the quoted lanes the tariff is {percent(abs(gap))} {side} "
        f"the quotes, so the design may {effect} those for no real gain. Get quotes for the other "
        "lanes, or bring the freight into line with them."
    )
