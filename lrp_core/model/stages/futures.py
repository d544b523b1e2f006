"""Futures: scenarios with the same sites and sizes, each with a weight."""

import math
from collections.abc import Iterator, Sequence
from numbers import Real

import numpy as np

from lrp_core.model.arrays import frozen
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import SIZES
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.products import check_whole
from lrp_core.wording.numbers import counted, exact, listed

_SAME_PLACE = 0.01  # in degrees or in the plane, so that rounded coordinates still agree


def shares_of(weights: Sequence[float] | None, futures: int) -> tuple[float, ...]:
    """Return the weights as shares that add up to 1. Left out, they are equal."""
    given = [1.0] * futures if weights is None else list(weights)
    if len(given) != futures:
        raise InputError(f"Give one weight for each future: {futures:,}, not {len(given):,}.")
    for weight in given:
        if not (isinstance(weight, Real) and 0 < float(weight) < math.inf):
            raise InputError(f"A future's weight must be a number above 0, not {weight}.")
    scaled = [float(weight) / max(given) for weight in given]
    return tuple(weight / sum(scaled) for weight in scaled)


def as_futures(scenarios: Sequence[Scenario]) -> tuple[Scenario, ...]:
    """Return the scenarios under distinct names, with their sites and sizes in the first's order.

    Raise InputError, naming each difference, unless one network can stand in all of them.
    """
    if isinstance(scenarios, Scenario) or not all(isinstance(s, Scenario) for s in scenarios):
        raise InputError("Give the futures as a list of scenarios, such as `load` returns.")
    if not scenarios:
        raise InputError("Give at least one future.")
    futures = [
        scenario if name == scenario.name else scenario.replacing(name=name)
        for scenario, name in zip(scenarios, distinct([s.name for s in scenarios]), strict=True)
    ]
    for future in futures:
        try:
            check_whole(future, "Give that one as the future.")
        except InputError as error:
            raise error.within(f'Future "{future.name}"') from None
    problems = list(_other_units(futures))
    for future in futures[1:]:
        problems += _other_sites(futures[0], future)
    if problems:
        raise InputError(*problems)
    return tuple(_in_order_of(futures[0], future) for future in futures)


def distinct(names: Sequence[str]) -> list[str]:
    """Return the futures' names, with the position in those that are empty or repeated."""
    found: list[str] = []
    for position, given in enumerate(names, 1):
        name = given or f"Future {position}"
        while name in found or (name != given and name in names):
            name = f"{name} ({position})"
        found.append(name)
    return found


def _other_units(futures: Sequence[Scenario]) -> Iterator[str]:
    """Yield each unit that differs. One that a future does not name counts as the same."""
    for key, what, meaning in (
        ("currency", "currency", lambda future: future.wording.sign.casefold()),
        ("unit", "unit of demand", lambda future: future.wording.one_unit.casefold()),
        ("period", "period", lambda future: future.wording.period),
        ("distance_unit", "distance unit", lambda future: future.unit),
    ):
        named = [future for future in futures if future.parameters[key]]
        for future in named[1:]:
            if meaning(future) != meaning(first := named[0]):
                yield (
                    f'The {what} is "{first.parameters[key]}" in "{first.name}", but '
                    f'"{future.parameters[key]}" in "{future.name}". Nothing is converted, so '
                    "give all futures' figures in the same one."
                )


def _other_sites(base: Scenario, future: Scenario) -> list[str]:
    problems = []
    for has, lacks in ((base, future), (future, base)):
        if missing := [id_ for id_ in has.sites.ids if id_ not in lacks.sites.index]:
            problems.append(
                f'"{lacks.name}" lacks {counted(len(missing), "site")} of "{has.name}": '
                f"{listed(has.sites.titles_of(missing))}. All futures need the same candidate "
                "sites."
            )
    shared = [id_ for id_ in base.sites.ids if id_ in future.sites.index]
    for has, lacks in ((base, future), (future, base)):
        for id_ in shared:
            if missing := [size for size in _sizes(has, id_) if size not in _sizes(lacks, id_)]:
                quoted = listed([f'"{size}"' for size in missing])
                problems.append(
                    f'Site "{has.sites.titles_of([id_])[0]}" has the '
                    f'{"sizes" if missing[1:] else "size"} {quoted} in "{has.name}", but not in '
                    f'"{lacks.name}". All futures need the same sizes.'
                )
    return [*problems, *_other_places(base, future, shared)]


def _sizes(scenario: Scenario, site: str) -> list[str]:
    return [size["id"] for size in scenario.sites.fact(SIZES).get(site, ())]


def _other_places(base: Scenario, future: Scenario, shared: list[str]) -> Iterator[str]:
    """Yield each site that both place, but not at the same spot."""
    one, other = (
        np.transpose(each.sites.position)[each.site_positions(shared)] for each in (base, future)
    )
    for at in np.flatnonzero((np.abs(one - other) > _SAME_PLACE).any(axis=1)):
        here, there = (
            ", ".join(map(exact, point if each.sites.planar else point[::-1]))
            for each, point in ((base, one[at]), (future, other[at]))
        )
        yield (
            f'Site "{base.sites.titles_of([shared[at]])[0]}" is at ({here}) in "{base.name}", but '
            f'at ({there}) in "{future.name}". Give it one place, or make it two sites in each.'
        )


def _in_order_of(base: Scenario, future: Scenario) -> Scenario:
    if (base.sites.ids, base.options.sizes) == (future.sites.ids, future.options.sizes):
        return future
    order = np.array(future.site_positions(base.sites.ids))
    sizes = {
        id_: [own[_sizes(future, id_).index(size)] for size in _sizes(base, id_)]
        for id_, own in future.sites.fact(SIZES).items()
    }
    by_site = {
        field: frozen(table[:, order])
        for field in ("distance_table", "supplier_distances", "rates")
        if (table := getattr(future, field)) is not None
    }
    return future.replacing(None, sites=future.sites.take(order).with_fact(SIZES, sizes), **by_site)
