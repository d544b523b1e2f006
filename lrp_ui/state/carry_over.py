"""Taking what was entered for one's own data over to a corrected file."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.parameters import FIELDS, SERVED_BY, TIME_KEYS, YIELD_KEYS
from lrp_core.model.scenario import Scenario
from lrp_core.model.sourcing import THE_SUPPLIER
from lrp_core.model.wording import counted
from lrp_ui.state.draft import BY_SITE, DRAWN, Draft

_SITE_KEYS = [key for key in FIELDS if FIELDS[key].per == "site"]


def is_correction(original: Scenario, new: Scenario) -> bool:
    shared = sum(id_ in original.customers.index for id_ in new.customers.ids)
    return original.name == new.name or 2 * shared >= len(new.customers)


def carried_over(
    original: Scenario, entered: Draft, new: Scenario, stated: Collection[str]
) -> tuple[Draft, list[str]]:
    """The new data with the user's entries, and their names. What the file has changed wins.

    `stated` are the parameters that the new file gives itself.
    """
    parameters = {
        key: value
        for key, value in entered.parameters.items()
        if (
            value != original.parameters[key]
            or (key in entered.confirmed and key in new.placeholders)
        )
        and not (key in stated and new.parameters[key] != original.parameters[key])
    }
    terms = entered.terms
    if (parameters.get("period") or new.terms.period) != terms.period:  # they count other periods
        parameters = {key: value for key, value in parameters.items() if key not in TIME_KEYS}
    names = [f"{terms.name(key)} {terms.number(key, value)}" for key, value in parameters.items()]
    sites = new.sites
    for key in _SITE_KEYS:
        was, typed = (_aligned(old, key, new) for old in (original, entered.base))
        keep = ~_equal(typed, was) & _equal(sites.own(key), was)
        if keep.any():
            sites = sites.with_column(key, np.where(keep, typed, sites.own(key)))
            names.append(f"{terms.name(key)} at {counted(int(keep.sum()), 'site')}")
    needed = (
        {"emergency_cost": entered.base.parameters["emergency_cost"]}
        if entered.base.failing
        else {}
    )
    common = {
        **new.parameters,
        **_yields_of(entered, new),
        **{k: v for k, v in needed.items() if v is not None},
    }
    base = replace(new, sites=sites, _parameters=common)
    pins = (
        entered.base.customers.fact(SERVED_BY).items() - original.customers.fact(SERVED_BY).items()
    )
    if kept := {c: site for c, site in pins if c in new.customers.index and site in sites.index}:
        base = base.with_pins({**kept, **new.customers.fact(SERVED_BY)})
        names.append(counted(len(kept), "pin"))
    rows = (entered.suppliers or THE_SUPPLIER).to_rows()
    if rows != original.sellers.to_rows() == new.sellers.to_rows() and terms.period == (
        parameters.get("period") or new.terms.period
    ):
        with suppress(InputError):  # they may not fit the new sites
            base = replace(base, suppliers=entered.suppliers)
            names.append("the suppliers")
    confirmed = tuple(key for key in parameters if key in entered.confirmed)
    draft = replace(
        Draft.of(base), parameters={**new.parameters, **parameters}, confirmed=confirmed
    )
    if entered.yields == DRAWN:
        return replace(draft, yields=DRAWN, ranges=entered.ranges), [*names, "drawn yields"]
    if entered.yields != BY_SITE and any(map(entered.base.overrides, YIELD_KEYS)):
        return replace(draft, yields=entered.yields), [*names, "the same yields for all"]
    return draft, names


def _yields_of(entered: Draft, new: Scenario) -> dict[str, float]:
    """The common yields that the sites' own were checked against."""
    common = entered.base if entered.yields == BY_SITE else new
    return {key: common.parameters[key] for key in YIELD_KEYS}


def _aligned(old: Scenario, key: str, new: Scenario) -> Array:
    """The old sites' own values, in the order of the new sites."""
    values = np.append(old.sites.own(key), np.nan)
    return values[[old.sites.index.get(id_, -1) for id_ in new.sites.ids]]


def _equal(one: Array, other: Array) -> Array:
    return (one == other) | (np.isnan(one) & np.isnan(other))
