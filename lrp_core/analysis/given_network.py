"""Evaluating a network whose DCs are given, and not searched for."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from lrp_core.analysis.batch import Solver, attempt
from lrp_core.analysis.streams import (
    NOT_GIVEN,
    Assignments,
    customers_of,
    given_sites,
    with_stream_pins,
    with_streams_apart,
)
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.design import DROPPED, NO_SUPPLIER, Design
from lrp_core.model.errors import InfeasibleError, InputError
from lrp_core.model.evaluator import Evaluation, evaluate_design
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.inputs.parameters import DEFAULTS, EXISTING, EXISTING_SIZE, SIZES
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.result import Result, named_options
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop
from lrp_core.model.terms.dropping import PENALTY_KEYS
from lrp_core.model.terms.products import keeps_together
from lrp_core.model.terms.promise import achieved_text
from lrp_core.wording.numbers import exact, listed

ASSIGNER = Solver("exact", time_limit=10)


def price_network(
    scenario: Scenario,
    open_sites: Iterable[str],
    assignments: Assignments | None = None,
    *,
    sizes: Mapping[str, str] | None = None,
    stop: Stop | None = None,
) -> Result:
    """Return the cost of running exactly these DCs, whatever dc_count, max_changes and status say.

    Customers in `assignments` keep their DC, or stay dropped if it is None. The others are
    assigned as cheaply as the capacities allow, and DCs left out of `sizes` get the best one. Pins
    and the service promise hold if this network can keep them; a notice tells where it cannot.
    With products, a customer's entry may be a mapping from product to DC.
    """
    opened = np.unique(np.array(scenario.site_positions(open_sites), dtype=int))
    if not len(opened):
        raise InputError("Name at least one DC.")
    kept, pins, notices = given_sites(scenario, assignments or {}), scenario.pins, []
    free = kept == NOT_GIVEN
    loose = (pins != UNPINNED) & (~np.isin(pins, opened) | (~free & (kept != pins)))
    if loose.any():
        names = [
            scenario.customers.titles[at] for at in np.flatnonzero(customers_of(scenario, loose))
        ]
        notices.append(f"It cannot keep the pins of {listed(names)}.")
    scenario = unpinned(scenario, loose, still_served=loose & free)
    scenario = scenario.with_forced_sites().with_parameters(dc_count=len(opened), max_changes=None)
    try:
        result = cheapest_assignment(scenario, opened, kept, stop, sizes)
    except InfeasibleError:
        if not scenario.promised:
            raise
        result = cheapest_assignment(
            scenario.with_parameters(service_share=None), opened, kept, stop, sizes
        )
        promised, share = scenario.parameters["service_share"], result.evaluation.near_share or 0
        notices.append(
            f"It misses the service promise of {exact(promised)}%: "
            f"{achieved_text(scenario, share)}."
        )
    return replace(result, notices=(*notices, *result.notices))


def only_sites(scenario: Scenario, opened: Array) -> Scenario:
    """Return the scenario with these sites forced open and no others."""
    # A scenario needs a site, so "none" is one site forced closed.
    kept, status = (opened, FORCED_OPEN) if len(opened) else (np.array([0]), FORCED_CLOSED)
    sites = scenario.sites.take(kept).with_column("status", np.full(len(kept), status))
    sites = sites.with_fact(EXISTING, dict.fromkeys(scenario.todays_sites, True))
    loose = (scenario.pins != UNPINNED) & ~np.isin(scenario.pins, opened)
    scenario = unpinned(scenario, loose, still_served=loose).with_today([])
    if scenario.has_products:  # a pin that binds no product may name a site that goes
        scenario = with_stream_pins(scenario, scenario.pins)
    lanes, hauls, rates = (
        None if table is None else frozen(table[:, kept])
        for table in (scenario.distance_table, scenario.supplier_distances, scenario.rates)
    )
    reduced = replace(
        scenario,
        sites=sites,
        distance_table=lanes,
        supplier_distances=hauls,
        rates=rates,
        ledger=None,
    )
    return reduced.with_parameters(dc_count=None, min_dcs=None, max_dcs=None, max_changes=None)


def unpinned(scenario: Scenario, streams: Array, still_served: Array) -> Scenario:
    """Return a copy without the pins of some streams. Both arguments are masks."""
    if not streams.any():
        return scenario
    pins = np.where(streams, UNPINNED, scenario.pins)
    return serving(with_stream_pins(scenario, pins), still_served)


def serving(scenario: Scenario, needed: Array | bool = True) -> Scenario:
    """Return a copy in which these streams, or all, may not be dropped."""
    if scenario.failing:  # it may rest on the costs that go
        scenario = scenario.with_stream_column("emergency_cost", scenario.emergency_cost)
    for key in PENALTY_KEYS:
        scenario = scenario.with_stream_column(key, np.where(needed, np.inf, scenario.values(key)))
    return scenario


def without_limits(scenario: Scenario, *keys: str) -> Scenario:
    """Return a copy in which these limits hold for no row."""
    return scenario.inheriting(*keys).with_parameters(**{key: DEFAULTS[key] for key in keys})


def cheapest_assignment(
    scenario: Scenario,
    opened: Array,
    kept: Array,
    stop: Stop | None,
    sizes: Mapping[str, str] | None = None,
    solver: Solver = ASSIGNER,
) -> Result:
    """Return the cheapest assignment to these sites that keeps the given DCs and sizes."""
    reduced = only_sites(scenario, opened)
    if sizes:
        named_options(scenario, sizes)
        reduced = _with_only_sizes(reduced, sizes)
    if (kept != NOT_GIVEN).any():
        reduced = _with_kept_lanes(scenario, opened, reduced, kept)
    found = attempt(reduced, solver, stop).require()
    notices = () if found.status == "optimal" else (f"The assignment is {found.quality}.",)
    options = named_options(scenario, found.sizes)
    return Result(among_all_sites(scenario, opened, found, options), notices=notices)


def among_all_sites(scenario: Scenario, opened: Array, found: Result, options: Array) -> Evaluation:
    """Evaluate in the whole scenario a design that was found for `only_sites` of it."""
    sources = np.full((*found.evaluation.sources.shape[:-1], len(scenario.sites)), NO_SUPPLIER)
    sources[..., opened] = found.evaluation.sources[..., : len(opened)]
    design = Design(
        opened,
        np.append(opened, DROPPED)[found.design.assigned],
        sources if scenario.suppliers else None,
        options=options if scenario.has_sizes else None,
    )
    return evaluate_design(scenario, design)


def _with_only_sizes(scenario: Scenario, sizes: Mapping[str, str]) -> Scenario:
    """Leave these sites one size each. Whether they are today's then changes only a constant."""
    sites = scenario.sites
    left = {
        id_: [size for size in own if size["id"] == sizes.get(id_, size["id"])]
        for id_, own in sites.fact(SIZES).items()
    }
    for key in (EXISTING, EXISTING_SIZE):
        sites = sites.with_fact(key, {**sites.fact(key), **dict.fromkeys(sizes)})
    return scenario.replacing(sites=sites.with_fact(SIZES, left))


def _with_kept_lanes(scenario: Scenario, opened: Array, reduced: Scenario, kept: Array) -> Scenario:
    """Pin each stream to its given DC, or leave it no lane if it is dropped."""
    named, dropped = kept != NOT_GIVEN, kept == DROPPED
    # The evaluator names the rules that the listed streams break; the others are excused.
    penalty = np.where(named, scenario.values("lost_sale_cost"), 0)
    lifted = ("downtime", "supply_limit", "service_share", "min_volume", "one_dc_per_customer")
    excused = without_limits(scenario, *lifted)
    excused = excused.with_stream_column("lost_sale_cost", penalty).with_pins({})
    evaluate_design(excused, Design(opened, np.where(named, kept, DROPPED)))

    if not keeps_together(scenario):  # a lane is a customer's, for all products
        partly = customers_of(reduced, dropped) & customers_of(reduced, ~dropped)
        reduced = with_streams_apart(reduced, partly)
    table = np.full((len(reduced.customers), len(opened)), np.inf)
    table[reduced.stream_customers] = scenario.distances(
        np.arange(len(kept))[:, None], opened[None, :]
    )
    table[customers_of(reduced, dropped)] = np.inf
    pins = np.where(named, np.where(dropped, UNPINNED, np.searchsorted(opened, kept)), reduced.pins)
    return with_stream_pins(replace(reduced, distance_table=frozen(table)), pins)
