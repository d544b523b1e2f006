"""Pricing the network that is run today. It is a fact and no proposal, so it may break rules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lrp_core.analysis.breaches import breaches
from lrp_core.analysis.estimates import estimated_lengths
from lrp_core.analysis.given_network import UNPROVEN, price_network, serving
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InfeasibleError, InputError
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.inputs.parameters import SERVED_BY
from lrp_core.model.result import Result, evaluate
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop

TODAY = "Today"
_LIMITS = ("max_distance", "capacity", "supply_limit")  # in the order in which they are lifted


class Baseline(NamedTuple):
    """Today's network with the rules that it breaks, or why it cannot be priced."""

    result: Result | None = None  # its notices begin with the breaches
    breaches: tuple[str, ...] = ()
    trouble: str = ""


def price_today(
    scenario: Scenario,
    sites: Sequence[str],
    assignments: Mapping[str, str | None],
    stop: Stop | None = None,
) -> Baseline:
    """Price these DCs, lifting as few limits as it takes.

    Customers in `assignments` keep their DC, or stay dropped if it is None. The others go where
    they are cheapest.
    """
    possible, trouble = _made_possible(scenario, sites, assignments), ""
    for loosened in _loosened(possible):
        try:
            result = _priced(loosened, sites, assignments, stop)
        except (InputError, InfeasibleError) as error:
            trouble = f"Today's network cannot be priced. {error}"
            continue
        if stop is not None and stop.is_set():  # it may be far too dear
            return Baseline(trouble="Pricing today's network was stopped before the end.")
        broken = tuple(breaches(scenario, result.evaluation))
        return Baseline(replace(result, notices=(*broken, *result.notices)).named(TODAY), broken)
    return Baseline(trouble=trouble)


def _priced(
    scenario: Scenario,
    sites: Sequence[str],
    assignments: Mapping[str, str | None],
    stop: Stop | None,
) -> Result:
    if len(assignments) == len(scenario.customers):  # nothing is left for a solver
        return evaluate(scenario.with_parameters(service_share=None), sites, assignments)
    result = price_network(scenario, sites, assignments, stop=stop)
    # The breaches tell of the promise.
    return replace(result, notices=tuple(n for n in result.notices if n.startswith(UNPROVEN)))


def _loosened(scenario: Scenario) -> Iterator[Scenario]:
    """Yield the scenario, and then the same without one of its limits, two, and all."""
    in_use = [key for key in _LIMITS if scenario.uses(key)]
    yield scenario
    for count in range(1, len(in_use) + 1):
        for keys in combinations(in_use, count):
            yield scenario.inheriting(*keys).with_parameters(**dict.fromkeys(keys))


def _made_possible(
    scenario: Scenario, sites: Sequence[str], assignments: Mapping[str, str | None]
) -> Scenario:
    """Return the scenario without what rules this network out whatever the limits are."""
    opened = np.array(scenario.site_positions(sites), dtype=int)
    known = np.array(scenario.customer_positions(assignments), dtype=int)
    dropped, free = np.zeros((2, len(scenario.customers)), dtype=bool)
    dropped[known] = [site is None for site in assignments.values()]
    free[np.setdiff1d(np.arange(len(free)), known)] = True
    possible = scenario.with_forced_sites().with_parameters(dc_count=len(opened))
    if pins := scenario.customers.fact(SERVED_BY):
        kept = {c: site for c, site in pins.items() if c not in assignments and site in sites}
        possible = serving(possible.with_pins(kept), free & (scenario.pins != UNPINNED))
    if (unpriced := dropped & possible.must_serve).any():
        margins = np.where(unpriced, 0, possible.values("lost_margin"))
        possible = possible.with_column("lost_margin", margins)
    return _with_hauls(_with_lanes(possible, opened, assignments, free), opened)


def _with_lanes(
    scenario: Scenario, opened: Array, assignments: Mapping[str, str | None], free: Array
) -> Scenario:
    """Give a length to each forbidden lane that is used, or that a free customer depends on."""
    if (table := scenario.distance_table) is None:
        return scenario
    forbidden = np.isinf(table[:, opened])
    stranded = free & scenario.must_serve & forbidden.all(axis=1)
    needed = stranded[:, None] | (scenario.pins[:, None] == opened)
    slots = {scenario.sites.ids[site]: slot for slot, site in enumerate(opened)}
    for customer, site in assignments.items():
        if site is not None:
            needed[scenario.customers.index[customer], slots[site]] = True
    if not (needed := needed & forbidden).any():
        return scenario
    if scenario.located:
        lengths = estimated_lengths(scenario, scenario.sites.take(opened))
    else:
        longest = table.max(axis=1, where=np.isfinite(table), initial=-1)
        lengths = np.where(longest < 0, max(longest.max(), 0), longest)[:, None]
    table = table.copy()
    table[:, opened] = np.where(needed, lengths, table[:, opened])
    return replace(scenario, distance_table=frozen(table))


def _with_hauls(scenario: Scenario, opened: Array) -> Scenario:
    """Give the longest haul to each of these DCs that no supplier has a lane to."""
    if (hauls := scenario.supplier_distances) is None:
        return scenario
    if not len(cut_off := opened[np.isinf(hauls[:, opened]).all(axis=0)]):
        return scenario
    hauls = hauls.copy()
    hauls[:, cut_off] = hauls.max(where=np.isfinite(hauls), initial=0)
    return replace(scenario, supplier_distances=frozen(hauls))
