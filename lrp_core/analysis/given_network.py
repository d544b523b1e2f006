"""Evaluating a network whose DCs are given, and not searched for."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from lrp_core.analysis.batch import Solver, attempt
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.design import DROPPED, NO_SUPPLIER, Design
from lrp_core.model.errors import InfeasibleError, InputError
from lrp_core.model.evaluator import evaluate_design
from lrp_core.model.inputs.parameters import DEFAULTS, EXISTING, EXISTING_SIZE, SERVED_BY, SIZES
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.result import Result, named_options
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop
from lrp_core.model.terms.dropping import PENALTY_KEYS
from lrp_core.model.terms.promise import achieved_text
from lrp_core.wording.numbers import exact, listed

ASSIGNER = Solver("exact", time_limit=10)


def price_network(
    scenario: Scenario,
    open_sites: Iterable[str],
    assignments: Mapping[str, str | None] | None = None,
    *,
    sizes: Mapping[str, str] | None = None,
    stop: Stop | None = None,
) -> Result:
    """Return the cost of running exactly these DCs, whatever dc_count, max_changes and status say.

    Customers in `assignments` keep their DC, or stay dropped if it is None. The others are
    assigned as cheaply as the capacities allow, and DCs left out of `sizes` get the best one. Pins
    and the service promise hold if this network can keep them; a notice tells where it cannot.
    """
    opened = np.unique(np.array(scenario.site_positions(open_sites), dtype=int))
    if not len(opened):
        raise InputError("Name at least one DC.")
    kept, ids = assignments or {}, {scenario.sites.ids[site] for site in opened}
    pins = scenario.customers.fact(SERVED_BY)
    loose = [c for c, site in pins.items() if site not in ids or kept.get(c, site) != site]
    notices = []
    if loose:
        notices.append(f"It cannot keep the pins of {listed(scenario.customers.titles_of(loose))}.")
    scenario = _unpinned(scenario, loose, still_served=[c for c in loose if c not in kept])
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
    ids = {scenario.sites.ids[site] for site in opened}
    loose = [c for c, site in scenario.customers.fact(SERVED_BY).items() if site not in ids]
    scenario = _unpinned(scenario, loose, still_served=loose).with_today([])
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


def _unpinned(scenario: Scenario, customers: list[str], still_served: list[str]) -> Scenario:
    if not customers:
        return scenario
    scenario = scenario.with_pins(
        {**scenario.customers.fact(SERVED_BY), **dict.fromkeys(customers)}
    )
    needed = np.isin(np.arange(len(scenario.customers)), scenario.customer_positions(still_served))
    return serving(scenario, needed)


def serving(scenario: Scenario, needed: Array) -> Scenario:
    """Return a copy in which these customers may not be dropped."""
    if scenario.failing:  # it may rest on the costs that go
        scenario = scenario.with_column("emergency_cost", scenario.emergency_cost)
    for key in PENALTY_KEYS:
        scenario = scenario.with_column(key, np.where(needed, np.inf, scenario.values(key)))
    return scenario


def without_limits(scenario: Scenario, *keys: str) -> Scenario:
    """Return a copy in which these limits hold for no row."""
    return scenario.inheriting(*keys).with_parameters(**{key: DEFAULTS[key] for key in keys})


def cheapest_assignment(
    scenario: Scenario,
    opened: Array,
    kept: Mapping[str, str | None],
    stop: Stop | None,
    sizes: Mapping[str, str] | None = None,
    solver: Solver = ASSIGNER,
) -> Result:
    """Return the cheapest assignment to these sites that keeps the listed DCs and sizes."""
    reduced = only_sites(scenario, opened)
    if sizes:
        named_options(scenario, sizes)
        reduced = _with_only_sizes(reduced, sizes)
    if kept:
        reduced = _with_kept_lanes(scenario, opened, reduced, kept)
    found = attempt(reduced, solver, stop).require()
    assigned = np.where(found.design.served, opened[found.design.assigned], DROPPED)
    notices = () if found.status == "optimal" else (f"The assignment is {found.quality}.",)
    sources = np.full(len(scenario.sites), NO_SUPPLIER)
    sources[opened] = found.evaluation.sources
    options = named_options(scenario, found.sizes) if scenario.has_sizes else None
    design = Design(opened, assigned, sources if scenario.suppliers else None, options=options)
    return Result(evaluate_design(scenario, design), notices=notices)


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


def _with_kept_lanes(
    scenario: Scenario, opened: Array, reduced: Scenario, assignments: Mapping[str, str | None]
) -> Scenario:
    """Pin each listed customer to its DC, or leave it no lane if it is dropped."""
    customers = np.array(scenario.customer_positions(assignments))
    chosen = [
        DROPPED if s is None else scenario.site_positions([s])[0] for s in assignments.values()
    ]
    assigned = np.full(len(scenario.customers), DROPPED)
    assigned[customers] = chosen
    named = np.isin(np.arange(len(assigned)), customers)
    # The evaluator names the rules that the listed customers break; the others are excused.
    penalty = np.where(named, scenario.values("lost_sale_cost"), 0)
    excused = without_limits(scenario, "downtime", "supply_limit", "service_share", "min_volume")
    excused = excused.with_column("lost_sale_cost", penalty).with_pins({})
    evaluate_design(excused, Design(opened, assigned))

    table = scenario.distances(np.arange(len(assigned))[:, None], opened[None, :])
    table[named & (assigned == DROPPED)] = np.inf
    pins = {**reduced.customers.fact(SERVED_BY), **assignments}
    return replace(reduced, distance_table=frozen(table)).with_pins(pins)
