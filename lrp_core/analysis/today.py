"""Pricing the network that is run today. It is a fact and no proposal, so it may break rules."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lrp_core.analysis.breaches import breaches
from lrp_core.analysis.compare import in_the_same_units
from lrp_core.analysis.estimates import estimated_lengths
from lrp_core.analysis.given_network import (
    ASSIGNER,
    cheapest_assignment,
    only_sites,
    serving,
    without_limits,
)
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.edits import at_options, without_changes
from lrp_core.model.errors import InfeasibleError, InputError
from lrp_core.model.geography import hauls
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.inputs.parameters import CURRENT_DC, EXISTING_SIZE, SERVED_BY
from lrp_core.model.result import GIVEN, Result, evaluate
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop
from lrp_core.model.terms.changes import todays_options
from lrp_core.model.terms.freight import charges, forbidden, lanes
from lrp_core.model.terms.zones import forbids_lanes, haul_crossings
from lrp_core.wording.numbers import counted, listed

TODAY = "Today"
_LIMITS = ("capacity", "supply_limit", "max_distance", "min_volume")
_TOTALS: dict[object, float | None] = {}  # the last few, since each may take a search
_TOTALS_KEPT = 16
# With so many to place in limited DCs, a proof is out of reach and the rest of the gap is slow.
_MANY_CUSTOMERS, _NEAR_ENOUGH = 1000, 3e-4
_UNSURE = "No assignment within the limits was found in time, though one may exist."


class Baseline(NamedTuple):
    """Today's network with the rules that it breaks, or why it cannot be priced."""

    result: Result | None = None  # its notices are the breaches and the doubts
    breaches: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()  # about its cost
    trouble: str = ""


def price_today(
    scenario: Scenario,
    sites: Sequence[str],
    assignments: Mapping[str, str | None],
    stop: Stop | None = None,
) -> Baseline:
    """Price these DCs at the sizes that they have today, lifting as few limits as it takes.

    Customers in `assignments` keep their DC, or stay dropped if it is None. The others go where
    they are cheapest, within the rules as far as that is possible.
    """
    possible, doubts = _made_possible(scenario, sites, assignments), tuple[str, ...]()
    try:
        if unknown := len(scenario.customers) - len(assignments):
            completed = _completed(possible, sites, assignments, stop)
            assignments, doubts = completed.assignments, completed.notices
        result = _evaluated(possible, sites, assignments)
    except (InputError, InfeasibleError) as error:
        return Baseline(trouble=f"Today's network cannot be priced. {error}")
    if stop is not None and stop.is_set():  # it may be far too dear
        return Baseline(trouble="Pricing today's network was stopped before the end.")
    broken = tuple(breaches(scenario, result.evaluation))
    doubts = (*_remarks(scenario, result, unknown), *doubts)
    return Baseline(replace(result, notices=(*broken, *doubts)).named(TODAY), broken, doubts)


def todays_total(result: Result) -> float | None:
    """Return what today's network costs on a result's inputs, or None if it has no price."""
    scenario, entry = result.scenario, result.entered.get("today")
    assignments = dict(scenario.customers.fact(CURRENT_DC))
    # Only what was entered can say that a customer is dropped today.
    if isinstance(entry, dict) and isinstance(entered := entry.get("assignments"), dict):
        assignments |= {c: None for c in scenario.customers.ids if entered.get(c, "") is None}
    sites, sizes = scenario.todays_sites, scenario.sites.fact(EXISTING_SIZE)
    key = scenario.fingerprint, *sites, *sizes.items(), frozenset(assignments.items())
    if (total := _TOTALS.get(key)) is None and key not in _TOTALS:
        today = price_today(scenario, sites, assignments).result
        if len(_TOTALS) >= _TOTALS_KEPT:
            _TOTALS.clear()
        total = _TOTALS[key] = today.total_cost if today else None
    return total


def given_as_baseline(results: Sequence[Result]) -> Baseline | None:
    """Return the first of two results as the baseline of a saving, if it is one.

    It must be a given network that costs the same on the second's inputs. Otherwise the difference
    is partly one of inputs.
    """
    if len(results) != 2 or results[0].method != GIVEN or not results[1].bounded:
        return None
    given, scenario = results[0], results[1].scenario
    same_places = given.scenario.customers.ids == scenario.customers.ids and all(
        site in scenario.sites.index for site in given.open_sites
    )
    if not (same_places and given.open_sites and in_the_same_units(results)):
        return None
    if scenario.counts_changes or scenario.has_sizes:  # the changes are counted from today
        today = set(scenario.todays_sites), dict(scenario.sites.fact(EXISTING_SIZE))
        if (set(given.open_sites), given.sizes) != today:
            return None
    again = price_today(scenario, given.open_sites, given.assignments)
    if again.result is None or not math.isclose(again.result.total_cost, given.total_cost):
        return None
    own = tuple(notice for notice in given.notices if notice not in again.breaches)
    return Baseline(given, again.breaches, tuple(dict.fromkeys((*own, *again.doubts))))


def _remarks(scenario: Scenario, today: Result, unknown: int) -> Iterator[str]:
    """Yield what may make the cost of today's network differ from the true one."""
    if unknown:
        customers = counted(unknown, "customer")
        yield f"Today's DC is not given for {customers}, so the cheapest is assumed."
    idle = np.setdiff1d(today.design.opened, today.design.assigned)
    if rent := float(today.evaluation.site_values("fixed_cost")[idle].sum()):
        names = listed([scenario.sites.plain_titles[site] for site in idle])
        yield f"Open today for no customer, at {scenario.wording.cost(rent)}: {names}."


def _evaluated(
    scenario: Scenario, sites: Sequence[str], assignments: Mapping[str, str | None]
) -> Result:
    *stricter, loosest = _loosened(scenario.with_parameters(service_share=None), _LIMITS)
    sizes = scenario.sites.fact(EXISTING_SIZE)
    for loosened in stricter:
        with suppress(InputError):
            return evaluate(loosened, sites, assignments, sizes=sizes)
    return evaluate(loosest, sites, assignments, sizes=sizes)


def _completed(
    scenario: Scenario,
    sites: Sequence[str],
    assignments: Mapping[str, str | None],
    stop: Stop | None,
) -> Result:
    """Assign the other customers. What the known ones break is no excuse for them to break it."""
    opened = np.unique(scenario.site_positions(sites))
    as_it_is = at_options(scenario, np.maximum(todays_options(scenario), scenario.options.first))
    reduced = _with_room_for(only_sites(without_changes(as_it_is), opened), assignments)
    limits = ("min_volume", "peak_factor", "service_share", "capacity", "supply_limit")
    attempts = _loosened(reduced, limits)
    everywhere, unsure = np.arange(len(opened)), False
    solver = ASSIGNER.without_remedies()
    if scenario.uses("capacity") and len(scenario.customers) - len(assignments) >= _MANY_CUSTOMERS:
        solver = replace(solver, target_gap=_NEAR_ENOUGH)
    for loosened in attempts:
        try:
            result = cheapest_assignment(loosened, everywhere, assignments, stop, solver=solver)
            break
        except InfeasibleError as error:
            if loosened is attempts[-1] or (stop is not None and stop.is_set()):
                raise
            unsure |= not error.proven
    return replace(result, notices=(*result.notices, *([_UNSURE] if unsure else [])))


def _with_room_for(scenario: Scenario, assignments: Mapping[str, str | None]) -> Scenario:
    """Return the scenario with just enough capacity and reach for the known assignments.

    A customer that must be served, and has no DC in reach, may use any.
    """
    served = {customer: site for customer, site in assignments.items() if site is not None}
    chosen = scenario.pins.copy()
    chosen[scenario.customer_positions(served)] = scenario.site_positions(served.values())
    known, sites = chosen != UNPINNED, np.arange(len(scenario.sites))
    loads = np.bincount(chosen[known], scenario.demand[known], len(sites))
    loads = loads * scenario.parameters["peak_factor"]
    scenario = scenario.with_column("capacity", np.maximum(scenario.values("capacity"), loads))
    if not scenario.uses("max_distance"):
        return scenario
    lengths, reached, *_ = lanes(scenario, np.arange(len(chosen))[:, None], sites[None, :])
    allowed = reached | (chosen[:, None] == sites)
    allowed |= (scenario.must_serve & ~allowed.any(axis=1))[:, None]
    table = frozen(np.where(allowed, lengths, np.inf))
    return without_limits(replace(scenario, distance_table=table), "max_distance")


def _loosened(scenario: Scenario, limits: Sequence[str]) -> list[Scenario]:
    """Return the scenario, and then the same without one of these limits, two, and all."""
    in_use = [key for key in limits if scenario.uses(key)]
    return [scenario] + [
        without_limits(scenario, *keys)
        for count in range(1, len(in_use) + 1)
        for keys in combinations(in_use, count)
    ]


def _made_possible(
    scenario: Scenario, sites: Sequence[str], assignments: Mapping[str, str | None]
) -> Scenario:
    """Return the scenario without what rules this network out whatever the limits are."""
    opened = np.array(scenario.site_positions(sites), dtype=int)
    known = np.array(scenario.customer_positions(assignments), dtype=int)
    free = np.ones(len(scenario.customers), dtype=bool)
    free[known] = False
    dropped = np.zeros_like(free)
    dropped[known] = [site is None for site in assignments.values()]
    possible = scenario.with_forced_sites().with_parameters(dc_count=len(opened), max_changes=None)
    if pins := scenario.customers.fact(SERVED_BY):
        kept = {c: site for c, site in pins.items() if c not in assignments and site in sites}
        possible = serving(possible.with_pins(kept), free & (scenario.pins != UNPINNED))
    if (unpriced := dropped & possible.must_serve).any():
        margins = np.where(unpriced, 0, possible.values("lost_margin"))
        possible = possible.with_column("lost_margin", margins)
    needed = _needed_lanes(possible, opened, assignments, free)
    possible = _with_crossings(possible, opened, needed)
    return _with_hauls(_with_lanes(possible, opened, needed), opened)


def _needed_lanes(
    scenario: Scenario, opened: Array, assignments: Mapping[str, str | None], free: Array
) -> Array:
    """Return the forbidden lanes to these DCs that are used, or that a free customer depends on."""
    if scenario.distance_table is None and not forbids_lanes(scenario):
        return np.zeros((len(free), len(opened)), dtype=bool)
    ruled_out = forbidden(scenario, np.arange(len(free))[:, None], opened[None, :])
    stranded = free & scenario.must_serve & ruled_out.all(axis=1)
    needed = stranded[:, None] | (scenario.pins[:, None] == opened)
    slots = {scenario.sites.ids[site]: slot for slot, site in enumerate(opened)}
    for customer, site in assignments.items():
        if site is not None:
            needed[scenario.customers.index[customer], slots[site]] = True
    return needed & ruled_out


def _with_crossings(scenario: Scenario, opened: Array, needed: Array) -> Scenario:
    """Let the needed lanes and hauls cross for nothing. Tables then forbid the others."""
    if not forbids_lanes(scenario):
        return scenario
    cut_off = opened[~scenario.sourcing.allowed[opened].any(axis=1)]
    if not (needed.any() or len(cut_off)):
        return scenario
    pairs = np.arange(len(needed))[:, None], np.arange(len(scenario.sites))[None, :]
    lengths = scenario.distances(*pairs)
    banned = charges(scenario, *pairs, np.zeros(lengths.shape)).banned
    banned[:, opened] &= ~needed
    no_haul = np.isinf(haul_crossings(scenario))
    no_haul[cut_off] = False
    inbound = frozen(np.where(no_haul, np.inf, hauls(scenario)).T.copy())
    return replace(
        scenario,
        crossings=tuple(each._replace(cost=each.cost or 0.0) for each in scenario.crossings),
        distance_table=frozen(np.where(banned, np.inf, lengths)),
        supplier_distances=inbound if scenario.suppliers else None,
    )


def _with_lanes(scenario: Scenario, opened: Array, needed: Array) -> Scenario:
    """Give a length to each needed lane that the distance table lacks."""
    if (table := scenario.distance_table) is None:
        return scenario
    if not (needed := needed & np.isinf(table[:, opened])).any():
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
    if (table := scenario.supplier_distances) is None:
        return scenario
    if not len(cut_off := opened[np.isinf(table[:, opened]).all(axis=0)]):
        return scenario
    table = table.copy()
    table[:, cut_off] = table.max(where=np.isfinite(table), initial=0)
    return replace(scenario, supplier_distances=frozen(table))
