"""Pricing the network that is run today. It is a fact and no proposal, so it may break rules."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lrp_core.analysis.batch import Solver
from lrp_core.analysis.breaches import breaches
from lrp_core.analysis.compare import in_the_same_units
from lrp_core.analysis.estimates import estimated_lengths
from lrp_core.analysis.given_network import (
    ASSIGNER,
    cheapest_assignment,
    only_sites,
    unpinned,
    without_limits,
)
from lrp_core.analysis.streams import (
    NOT_GIVEN,
    Assignments,
    customers_of,
    given_sites,
    product_names,
    with_streams_apart,
)
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.design import DROPPED, Design
from lrp_core.model.edits import SiteByProduct, at_options, without_changes
from lrp_core.model.errors import InfeasibleError, InputError
from lrp_core.model.evaluator import evaluate_design
from lrp_core.model.geography import hauls
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.inputs.parameters import CURRENT_DC, EXISTING_SIZE
from lrp_core.model.result import GIVEN, Result, named_options
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop
from lrp_core.model.terms.changes import todays_options
from lrp_core.model.terms.freight import charges, forbidden, holds, lanes
from lrp_core.model.terms.products import split_customers
from lrp_core.model.terms.zones import forbids_lanes, haul_crossings
from lrp_core.wording.numbers import counted, listed

TODAY = "Today"
_ONE_DC = "one_dc_per_customer"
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
    scenario: Scenario, sites: Sequence[str], assignments: Assignments, stop: Stop | None = None
) -> Baseline:
    """Price these DCs at the sizes that they have today, lifting as few limits as it takes.

    Customers in `assignments` keep their DC, or stay dropped if it is None. The others go where
    they are cheapest, within the rules as far as that is possible. So does a product that its DC
    cannot hold.
    """
    return priced(scenario, sites, given_sites(scenario, assignments), stop)


def priced(
    scenario: Scenario,
    sites: Sequence[str],
    given: Array,
    stop: Stop | None,
    assigner: Solver = ASSIGNER,
) -> Baseline:
    """Price as `price_today` does, given each stream's site, DROPPED or NOT_GIVEN."""
    opened = np.unique(np.array(scenario.site_positions(sites), dtype=int))
    misplaced = _misplaced(scenario, given)
    known = np.where(misplaced, NOT_GIVEN, given)
    possible, doubts = _made_possible(scenario, opened, known), tuple[str, ...]()
    try:
        if (known == NOT_GIVEN).any():
            known, doubts = _completed(possible, opened, known, stop, assigner)
        result = _evaluated(possible, opened, known)
    except (InputError, InfeasibleError) as error:
        return Baseline(trouble=f"Today's network cannot be priced. {error}")
    if stop is not None and stop.is_set():  # it may be far too dear
        return Baseline(trouble="Pricing today's network was stopped before the end.")
    broken = tuple(breaches(scenario, result.evaluation))
    doubts = (*_remarks(scenario, result, given, misplaced), *doubts)
    return Baseline(replace(result, notices=(*broken, *doubts)).named(TODAY), broken, doubts)


def current_dcs(scenario: Scenario, entry: object = None) -> Array:
    """Return each stream's site today, DROPPED or NOT_GIVEN, given what was entered as "today"."""
    current = scenario.streams.fact(CURRENT_DC)
    given = np.full(len(scenario.streams), NOT_GIVEN)
    given[[scenario.streams.index[id_] for id_ in current]] = scenario.site_positions(
        current.values()
    )
    # Only what was entered can say that a customer is dropped today.
    if isinstance(entry, dict) and isinstance(entered := entry.get("assignments"), dict):
        given[given_sites(scenario, _dropped_in(scenario, entered)) == DROPPED] = DROPPED
    return given


def needs_search(scenario: Scenario, given: Array) -> bool:
    """Return whether pricing must find a DC for some stream, which takes a solver."""
    return bool(((given == NOT_GIVEN) | _misplaced(scenario, given)).any())


def _misplaced(scenario: Scenario, given: Array) -> Array:
    """Return the streams whose DC cannot hold their product."""
    return (given >= 0) & ~holds(scenario, np.arange(len(given)), np.maximum(given, 0))


def todays_total(result: Result) -> float | None:
    """Return what today's network costs on a result's inputs, or None if it has no price."""
    scenario, entry = result.scenario, result.entered.get("today")
    given = current_dcs(scenario, entry)
    sites, sizes = scenario.todays_sites, scenario.sites.fact(EXISTING_SIZE)
    key = scenario.fingerprint, *sites, *sizes.items(), given.tobytes()
    if (total := _TOTALS.get(key)) is None and key not in _TOTALS:
        today = priced(scenario, sites, given, None).result
        if len(_TOTALS) >= _TOTALS_KEPT:
            _TOTALS.clear()
        total = _TOTALS[key] = today.total_cost if today else None
    return total


def _dropped_in(scenario: Scenario, entered: Assignments) -> Assignments:
    """Return whom an entry drops, of the scenario's own. A saved file may hold anything."""
    dropped = dict[str, SiteByProduct]()
    for customer in scenario.customers.ids:
        if (own := entered.get(customer, "")) is None:
            dropped[customer] = None
        elif isinstance(own, dict) and scenario.products:
            dropped[customer] = {p: None for p in scenario.products.ids if own.get(p, "") is None}
    return dropped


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
    same_places &= given.scenario.streams.ids == scenario.streams.ids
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


def _remarks(scenario: Scenario, today: Result, given: Array, misplaced: Array) -> Iterator[str]:
    """Yield what may make the cost of today's network differ from the true one."""
    if (unknown := given == NOT_GIVEN).any():
        whose = customers_of(scenario, unknown)
        partly = (whose & customers_of(scenario, ~unknown)).any()
        customers = ("some products of " if partly else "") + counted(whose.sum(), "customer")
        yield f"Today's DC is not given for {customers}, so the cheapest is assumed."
    if misplaced.any():
        dcs = listed([scenario.sites.plain_titles[site] for site in np.unique(given[misplaced])])
        customers = counted(customers_of(scenario, misplaced).sum(), "customer")
        yield (
            f"For {customers}, today's DC ({dcs}) cannot hold "
            f"{product_names(scenario, misplaced) or 'the product'}. That demand, "
            f"{scenario.wording.flow(scenario.demand[misplaced].sum())}, is taken to come from "
            "the cheapest DC that can."
        )
    idle = np.setdiff1d(today.design.opened, today.design.assigned)
    if rent := float(today.evaluation.site_values("fixed_cost")[idle].sum()):
        names = listed([scenario.sites.plain_titles[site] for site in idle])
        yield f"Open today for no customer, at {scenario.wording.cost(rent)}: {names}."


def _evaluated(scenario: Scenario, opened: Array, assigned: Array) -> Result:
    lifted = scenario.with_parameters(service_share=None)
    if split_customers(scenario, assigned, assigned != NOT_GIVEN).any():
        lifted = without_limits(lifted, _ONE_DC)
    *stricter, loosest = _loosened(lifted, _LIMITS)
    sizes = scenario.sites.fact(EXISTING_SIZE)
    design = Design(opened, assigned, options=named_options(scenario, sizes) if sizes else None)
    for loosened in stricter:
        with suppress(InputError):
            return Result(evaluate_design(loosened, design))
    return Result(evaluate_design(loosest, design))


def _completed(
    scenario: Scenario, opened: Array, known: Array, stop: Stop | None, assigner: Solver
) -> tuple[Array, tuple[str, ...]]:
    """Return every stream's DC, and any doubts about those that had to be chosen.

    What the known ones break is no excuse for the others to break it.
    """
    if not np.isin(known[known >= 0], opened).all():
        _evaluated(scenario, opened, np.maximum(known, DROPPED))  # it names the closed DC
    as_it_is = at_options(scenario, np.maximum(todays_options(scenario), scenario.options.first))
    kept = np.where(known >= 0, np.searchsorted(opened, known), known)
    reduced = _with_room_for(only_sites(without_changes(as_it_is), opened), kept)
    if scenario.parameters[_ONE_DC]:
        reduced = with_streams_apart(reduced, _cannot_have_one_dc(reduced, kept))
    limits = (_ONE_DC, "min_volume", "peak_factor", "service_share", "capacity", "supply_limit")
    attempts = _loosened(reduced, limits)
    everywhere, unsure = np.arange(len(opened)), False
    solver = assigner.without_remedies()
    if scenario.uses("capacity") and np.count_nonzero(known == NOT_GIVEN) >= _MANY_CUSTOMERS:
        solver = replace(solver, target_gap=_NEAR_ENOUGH)
    for loosened in attempts:
        try:
            result = cheapest_assignment(loosened, everywhere, kept, stop, solver=solver)
            break
        except InfeasibleError as error:
            if loosened is attempts[-1] or (stop is not None and stop.is_set()):
                raise
            unsure |= not error.proven
    assigned = np.append(opened, DROPPED)[result.design.assigned]
    return assigned, (*result.notices, *([_UNSURE] if unsure else []))


def _cannot_have_one_dc(scenario: Scenario, kept: Array) -> Array:
    """Return which customers' known DCs rule out one DC for all their products."""
    customers, known = scenario.stream_customers, kept != NOT_GIVEN
    dc = np.full(len(scenario.customers), NOT_GIVEN)
    dc[customers[known]] = kept[known]
    joins = lanes(scenario, np.arange(len(kept)), np.maximum(dc[customers], 0)).allowed
    stuck = ~known & np.where(dc[customers] >= 0, ~joins, dc[customers] == DROPPED)
    return split_customers(scenario, kept, known) | customers_of(scenario, stuck)


def _with_room_for(scenario: Scenario, kept: Array) -> Scenario:
    """Return the scenario with just enough capacity and reach for the known assignments.

    A stream that must be served, and has no DC in reach, may use any.
    """
    chosen = np.where(kept >= 0, kept, scenario.pins)
    known, sites = chosen != UNPINNED, np.arange(len(scenario.sites))
    loads = np.bincount(chosen[known], scenario.volumes[known], len(sites))
    loads = loads * scenario.parameters["peak_factor"]
    scenario = scenario.with_column("capacity", np.maximum(scenario.values("capacity"), loads))
    if not scenario.uses("max_distance"):
        return scenario
    reached = lanes(scenario, np.arange(len(chosen))[:, None], sites[None, :]).allowed
    anywhere = known | (scenario.must_serve & ~reached.any(axis=1))
    limits = np.where(anywhere, np.inf, scenario.values("max_distance"))
    return scenario.with_stream_column("max_distance", limits)


def _loosened(scenario: Scenario, limits: Sequence[str]) -> list[Scenario]:
    """Return the scenario, and then the same without one of these limits, two, and all."""
    in_use = [key for key in limits if scenario.uses(key)]
    return [scenario] + [
        without_limits(scenario, *keys)
        for count in range(1, len(in_use) + 1)
        for keys in combinations(in_use, count)
    ]


def _made_possible(scenario: Scenario, opened: Array, known: Array) -> Scenario:
    """Return the scenario without what rules this network out whatever the limits are."""
    free, pinned = known == NOT_GIVEN, scenario.pins != UNPINNED
    possible = scenario.with_forced_sites().with_parameters(dc_count=len(opened), max_changes=None)
    loose = pinned & ~(free & np.isin(scenario.pins, opened))
    possible = unpinned(possible, loose, still_served=free & pinned)
    if (unpriced := (known == DROPPED) & possible.must_serve).any():
        margins = np.where(unpriced, 0, possible.values("lost_margin"))
        possible = possible.with_stream_column("lost_margin", margins)
    needed, unsupplied = (
        _needed_lanes(possible, opened, known),
        _needed_hauls(possible, opened, known),
    )
    possible = _with_crossings(possible, opened, needed, unsupplied)
    possible = _with_lanes(possible, opened, needed)
    return _with_hauls(possible, _needed_hauls(possible, opened, known))


def _needed_lanes(scenario: Scenario, opened: Array, known: Array) -> Array:
    """Return each customer's forbidden lanes to these DCs that it uses, or that it depends on."""
    by_customer = np.zeros((len(scenario.customers), len(opened)), dtype=bool)
    if scenario.distance_table is None and not forbids_lanes(scenario):
        return by_customer
    pairs = np.arange(len(known))[:, None], opened[None, :]
    ruled_out, holding = forbidden(scenario, *pairs), holds(scenario, *pairs)
    stranded = (known == NOT_GIVEN) & scenario.must_serve & (ruled_out | ~holding).all(axis=1)
    needed = stranded[:, None] | (scenario.pins[:, None] == opened) | (known[:, None] == opened)
    np.logical_or.at(by_customer, scenario.stream_customers, needed & ruled_out & holding)
    return by_customer


def _needed_hauls(scenario: Scenario, opened: Array, known: Array) -> Array:
    """Return the hauls to each site (row) from each supplier (column) that must be allowed.

    They are those of a DC that has none for a product that it must ship, or none for any.
    """
    needed = np.zeros((len(scenario.sites), len(scenario.effective_suppliers)), dtype=bool)
    if scenario.supplier_distances is None and not forbids_lanes(scenario):
        return needed
    allowed = np.isfinite(hauls(scenario) + haul_crossings(scenario))
    needed[opened] = ~allowed[opened].any(axis=1, keepdims=True)
    for product in scenario.buyers:
        own = scenario.suppliers_of(product)
        supplied = allowed[np.ix_(opened, own)].any(axis=1)
        streams = np.arange(len(known))[scenario.streams_of(product)]
        chosen = np.where(known == NOT_GIVEN, scenario.pins, known)[streams, None]
        reach = lanes(scenario, streams[:, None], opened[None, :]).allowed
        reach |= ~reach.any(axis=1, keepdims=True) & holds(scenario, streams[:, None], opened)
        ways = np.where(chosen >= 0, chosen == opened, reach & scenario.must_serve[streams, None])
        ships = ways[~(ways & supplied).any(axis=1) & (known[streams] != DROPPED)].any(axis=0)
        needed[np.ix_(opened[ships], own)] = True
    return needed


def _with_crossings(
    scenario: Scenario, opened: Array, needed: Array, unsupplied: Array
) -> Scenario:
    """Let the needed lanes and hauls cross for nothing. Tables then forbid the others."""
    if not forbids_lanes(scenario) or not (needed.any() or unsupplied.any()):
        return scenario
    pairs = np.arange(len(scenario.streams))[:, None], np.arange(len(scenario.sites))[None, :]
    lengths = scenario.distances(*pairs)
    banned = charges(scenario, *pairs, np.zeros(lengths.shape)).banned
    banned[:, opened] &= ~needed[scenario.stream_customers]
    table = np.full((len(scenario.customers), len(scenario.sites)), np.inf)
    table[scenario.stream_customers] = np.where(banned, np.inf, lengths)
    no_haul = np.isinf(haul_crossings(scenario)) & ~unsupplied
    inbound = frozen(np.where(no_haul, np.inf, hauls(scenario)).T.copy())
    return replace(
        scenario,
        crossings=tuple(each._replace(cost=each.cost or 0.0) for each in scenario.crossings),
        distance_table=frozen(table),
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


def _with_hauls(scenario: Scenario, needed: Array) -> Scenario:
    """Give the length of the longest haul to each needed one."""
    if (table := scenario.supplier_distances) is None or not needed.any():
        return scenario
    longest = table.max(where=np.isfinite(table), initial=0)
    return replace(scenario, supplier_distances=frozen(np.where(needed.T, longest, table)))
