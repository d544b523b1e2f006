"""Choosing a parameter to sweep, and its values."""

from collections.abc import Collection

import numpy as np
import streamlit as st

from lrp_core.analysis.trial_values import trial_shortage_cost
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.dimensions import MONEY_PER_UNIT
from lrp_core.model.inputs.parameters import (
    CHARGE_KEYS,
    ONLY_PRODUCT_KEYS,
    PER_PRODUCT_KEYS,
    PER_SUPPLIER_KEYS,
    PLAN_KEYS,
    ROUTE_KEYS,
    SETTINGS,
    SHORTAGE_PRICE_KEYS,
    SIZE_KEYS,
    declared,
    joined_key,
    split_key,
)
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.carbon import has_emissions
from lrp_core.model.terms.changes import periods_in_a_year
from lrp_core.model.terms.freight import lanes
from lrp_core.wording.numbers import counted, significant
from lrp_ui.widgets import inputs
from lrp_ui.widgets.fields import limits, number_type
from lrp_ui.widgets.inputs import remembered

_NO_EFFECT = (*ROUTE_KEYS, *PLAN_KEYS, "freight_bill")
_KEYS = [key for key, parameter in SETTINGS.items() if parameter.numeric and key not in _NO_EFFECT]
_RANGES = {
    "demand_factor": (0.8, 1.3),
    "service_share": (50.0, 100.0),
    "service_level": (89.0, 99.0),
    "rent_change": (-20.0, 30.0),
    "surge": (10.0, 60.0),
    "downtime": (0.0, 20.0),
    "carbon_price": (0.0, 1000.0),
    "peak_factor": (1.0, 2.0),
    "max_changes": (0.0, 5.0),
    "lease_years": (0.0, 5.0),
    "horizon": (1.0, 10.0),
    "discount_rate": (0.0, 20.0),
}
_NO_KEY = ""
_MOST_POINTS = 25  # on one axis


def axis_inputs(scenario: Scenario, other: str | None = None) -> dict[str, list[Value]]:
    """Draw the fields of a sweep's axis, and return its values by key.

    Given the first axis's key as `other`, this is the optional second axis.
    """
    suppliers = scenario.suppliers.ids if scenario.suppliers else ()
    products = scenario.by_product if scenario.has_several_products else ()
    keys = [
        *_KEYS,
        *(
            joined_key(p, key)
            for p in products
            for key in PER_PRODUCT_KEYS
            if key not in _NO_EFFECT
        ),
        *(joined_key(id_, key) for id_ in suppliers for key in PER_SUPPLIER_KEYS),
    ]
    keys = keys if other is None else [_NO_KEY, *(key for key in keys if key != other)]

    def named(key: str) -> str:
        return scenario.wording.title(key) if key else "Nothing"

    choice, *fields = st.columns([5, 2, 2, 2])
    binding = remembered(f"sweep_key_{other is None}", keys[0], keys)
    with choice:
        key = inputs.select(
            "And also" if other else "Vary", keys, format_func=named, binding=binding
        )
    if key == _NO_KEY:
        return {}
    usual, scale = _usual_range(scenario, key), scenario.wording.scale(key)
    name = f"sweep_{key}" if scale == 1 else f"sweep_{key}_days"
    with fields[0]:
        first = inputs.number("From", **limits(key), binding=remembered(f"{name}_From", usual[0]))
    with fields[1]:
        last = inputs.number("To", **limits(key), binding=remembered(f"{name}_To", usual[1]))
    every = min(int(usual[1] - usual[0]) + 1, _MOST_POINTS)
    usual_count = 6 if other or not declared(key).whole else every
    binding = remembered(f"sweep_{key}_points", max(usual_count, 2))
    with fields[2]:
        values = np.linspace(first, last, inputs.number("Points", 2, _MOST_POINTS, binding=binding))
    for kind, own in _replaced(scenario, key).items():
        st.caption(f"This replaces the own value of {counted(own, kind)}.")
    whole = declared(key).whole
    return {
        key: list(dict.fromkeys(round(v) if whole else significant(v, 6) / scale for v in values))
    }


def _replaced(scenario: Scenario, key: str) -> dict[str, int]:
    """Return how many rows of each kind lose their own value to a sweep of this key."""
    counts = {kind: own for kind, (own, _) in scenario.own_values(key).items()}
    if key in scenario.streams.columns:
        own = scenario.per_customer(~np.isnan(scenario.streams.own(key)))
        counts["customer"] = int(np.count_nonzero(own))
    elif key in scenario.customers.columns:  # theirs for one product
        counts["customer"] = int(np.count_nonzero(~np.isnan(scenario.customers.own(key))))
    return counts


def swept(scenario: Scenario, keys: Collection[str]) -> Scenario:
    """Return the scenario changed so that these inputs have an effect, asking for what it lacks."""
    given, scenario = scenario.parameters, scenario.inheriting(*keys)
    if {"min_dcs", "max_dcs"} & {*keys} and given["dc_count"] is not None:
        st.caption("The solver chooses the number of DCs here, within these limits.")
        scenario = scenario.with_parameters(dc_count=None)
    if "carbon_price" in keys and not has_emissions(scenario):
        st.warning("A carbon price does nothing yet. Enter emissions on the Assumptions page.")
    for key, other, usual in (
        ("service_share", "service_distance", _usual_distance(scenario)),
        ("service_distance", "service_share", 90.0),
    ):
        if key in keys and other not in keys and given[other] is None:
            binding = remembered(f"sweep_{other}", usual)
            value = inputs.number(
                scenario.wording.title(other), **limits(other), width=260, binding=binding
            )
            # A share is only valid beside a distance, which each point then replaces.
            scenario = scenario.with_parameters(**{"service_distance": 0, other: value})
    return scenario


def _sampled_pairs(scenario: Scenario) -> tuple[Array, Array]:
    """Return the positions of up to a hundred streams (rows) and sites (columns)."""
    customers = np.arange(0, len(scenario.streams), 1 + len(scenario.streams) // 100)
    sites = np.arange(0, len(scenario.sites), 1 + len(scenario.sites) // 100)
    return customers[:, None], sites[None, :]


def _usual_distance(scenario: Scenario) -> float:
    distances = scenario.distances(*_sampled_pairs(scenario))
    return _lowest_fifth(distances[np.isfinite(distances)], 100.0)


def _usual_freight(scenario: Scenario) -> float:
    sample = lanes(scenario, *_sampled_pairs(scenario))
    return _lowest_fifth(sample.freight[sample.allowed], 1.0)


def _lowest_fifth(values: Array, otherwise: float) -> float:
    """Return a round number that about a fifth of the values are below."""
    return significant(np.quantile(values, 0.2), 1) if len(values) else otherwise


def _values_now(scenario: Scenario, owner: str, key: str) -> Array:
    """Return the values that an input has: a supplier's or a product's own, or else all in use."""
    for table in filter(None, (scenario.suppliers, scenario.products)):
        if owner in table.index and not np.isnan(own := table.own(key)[table.index[owner]]):
            return np.array([own])
    if key in ONLY_PRODUCT_KEYS:
        return np.array([declared(key).default], dtype=float)
    if key in PER_PRODUCT_KEYS:
        parts = [part for id_, part in scenario.by_product.items() if id_ == owner]
        return np.concatenate([part.values(key) for part in parts or scenario.by_product.values()])
    return scenario.option_values(key) if key in SIZE_KEYS else scenario.values(key)


def _usual_range(scenario: Scenario, key: str) -> tuple[float, float]:
    """Return the first and last value that a sweep of this input starts with."""
    owner, key = split_key(key)
    if key in _RANGES:
        return number_type(key)(_RANGES[key][0]), number_type(key)(_RANGES[key][1])
    values = _values_now(scenario, owner, key) * scenario.wording.scale(key)
    if key == "stocking_cost":
        rent = np.median(scenario.option_values("fixed_cost"))
        return 0.0, float(significant(3 * values[0] or rent / 2 or 1000, 3))
    scenario = scenario.by_product.get(owner, scenario)
    now = float(np.median(values)) if np.isfinite(np.median(values)) else 0.0
    count = scenario.parameters["dc_count"] or 6
    if declared(key).whole:
        ends = (1.0, float(min(max(2 * count, 4), len(scenario.sites))))
    elif declared(key).unit == "%":
        ends = (0, 100) if key == "low_yield" else (scenario.values("low_yield").max(), 100)
    elif key == "capacity" and not now:
        ends = tuple(share * scenario.volumes.sum() / count for share in (0.5, 1.75))
    elif key in ("opening_cost", "closing_cost"):  # 0 is usual at the sites that cannot have it
        rent = np.median(scenario.option_values("fixed_cost")) * periods_in_a_year(scenario)
        ends = (0, 3 * np.median(abs(values[values != 0])) if values.any() else 3 * rent or 1000)
    elif key == "min_volume" and not now:
        ends = (0, scenario.volumes.sum() / count)
    elif key == "supply_limit" and not now:
        ends = tuple(
            share * scenario.demand.sum() / len(scenario.effective_suppliers)
            for share in (0.5, 1.5)
        )
    elif key in SHORTAGE_PRICE_KEYS and not now:  # a reserve pays from about h·λ2 on
        inventories = (part.sourcing.inventory for part in scenario.by_product.values())
        pays = max(np.median(it.holding_cost * it.supply.high_duration) for it in inventories)
        ends = (0, 3 * (trial_shortage_cost(scenario) or pays or _usual_freight(scenario)))
    elif declared(key).dimension == MONEY_PER_UNIT and not now:
        freight = _usual_freight(scenario)
        # An input that can be null is a penalty, which matters once it exceeds the freight.
        ends = (freight / 2, 3 * freight) if declared(key).null_means else (0, freight / 2)
    elif key in CHARGE_KEYS and not now:
        ends = (0, 2 * _usual_freight(scenario) * np.median(scenario.values("shipment_size")))
    elif key in ("emission_rate", "inbound_emission_rate") and not now:
        ends = (0, 2 * (scenario.parameters["emission_rate"] or 0.05))
    elif key == "service_distance" and not now:
        ends = (0.5 * _usual_distance(scenario), 1.75 * _usual_distance(scenario))
    else:
        now = now or float(declared(key).default or 600)
        ends = (now / 2, 3 * now)
    low, high = declared(key).minimum, declared(key).maximum
    first, last = (number_type(key)(min(max(significant(end, 3), low), high)) for end in ends)
    return first, last
