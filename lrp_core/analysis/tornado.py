"""How the optimised cost moves when each input alone is 20% lower or higher."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from lrp_core.analysis.batch import Batch, Outcome
from lrp_core.analysis.stopping import solve_to_the_end
from lrp_core.model.arrays import Array
from lrp_core.model.edits import sizes_scaled
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.declaration import Group
from lrp_core.model.inputs.parameters import FIELDS, PARAMETERS
from lrp_core.model.inputs.places import Places
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.registry import idle_inputs
from lrp_core.wording.numbers import counted

FACTORS = (0.8, 1.2)
# Demand and dc_count stand for the first three, and the bill is no cost.
_NOT_SCALED = ("demand_factor", "min_dcs", "max_dcs", "freight_bill", "max_changes")
_YIELDS = ("low_yield", "high_yield")


@dataclass(frozen=True)
class Swing:
    """How the total cost changes when one input is lowered and raised."""

    key: str
    changes: tuple[float | None, ...]  # in total cost, for each factor; None without a design
    notes: tuple[str, ...]

    @property
    def largest(self) -> float:
        """Return the size of the larger of the two changes."""
        return max(abs(change or 0.0) for change in self.changes)

    @property
    def width(self) -> float:
        ends = [0.0, *(change or 0.0 for change in self.changes)]
        return max(ends) - min(ends)


def tornado(scenario: Scenario, batch: Batch) -> tuple[Result, list[Swing]]:
    """Return the scenario's own result, and the swings from the widest down."""
    own = ("stocking_cost",) if scenario.has_products else ()
    keys = [key for key in ("demand", *PARAMETERS, *own) if _can_scale(scenario, key)]
    variants = {}
    for key in keys:
        for factor in FACTORS:
            with suppress(InputError):
                variants[key, factor] = scaled(scenario, key, factor)
    scenarios = [scenario, *(each for each, _ in variants.values())]
    first, *rest = solve_to_the_end(scenarios, batch.without_target_gap())
    base, outcomes = first.require(), dict(zip(variants, rest, strict=True))
    swings = []
    for key in keys:
        ends = [outcomes.get((key, factor), Outcome(None, "invalid")) for factor in FACTORS]
        changes = tuple(
            end.result.total_cost - base.total_cost if end.result else None for end in ends
        )
        notes = tuple(
            variants[key, factor][1] if end.result else end.status
            for factor, end in zip(FACTORS, ends, strict=True)
        )
        swings.append(Swing(key, changes, notes))
    return base, sorted(swings, key=lambda swing: -swing.width)


def scaled(scenario: Scenario, key: str, factor: float) -> tuple[Scenario, str]:
    """Scale an input, for rows with their own value too. A note says where that falls short."""
    if key == "dc_count":
        count = max(1, round(scenario.parameters[key] * factor))
        return scenario.with_parameters(dc_count=count), f"({counted(count, 'DC')})"
    field, products = FIELDS[key], scenario.products
    if products and key in _YIELDS:
        return _yield_of_products(scenario, key, factor)
    if products and key in products.columns and field.per != "customer":
        own = products.own(key) * factor
        own = np.where(np.isinf(own), own, np.clip(own, field.minimum, field.maximum))
        scenario = replace(scenario, products=products.with_column(key, own))
        if field.per == "product":
            return scenario, ""
    if field.per is None:
        value = scenario.parameters[key] * factor
        allowed = min(max(value, field.minimum), field.maximum)
        note = "" if allowed == value else "(at its limit)"
        return scenario.with_parameters(**{key: round(allowed) if field.whole else allowed}), note
    if key in scenario.options.columns:
        scenario = replace(scenario, sites=sizes_scaled(scenario.sites, key, factor))
    if scenario.suppliers and FIELDS[key].per == "site" and key in scenario.suppliers.columns:
        return _scaled_for_suppliers(scenario, key, factor)
    wanted = scenario.values(key) * factor
    wanted = wanted.round() if field.whole else wanted
    values = np.where(np.isinf(wanted), wanted, np.minimum(wanted, FIELDS[key].maximum))
    if key in _YIELDS:
        low = scenario.values("low_yield") if key == "high_yield" else 0
        high = scenario.values("high_yield") if key == "low_yield" else 100
        values = np.clip(wanted, low, high)
    edit = scenario.with_stream_column if field.per == "customer" else scenario.with_column
    return edit(key, values), "" if (values == wanted).all() else "(at its limit)"


def _scaled_for_suppliers(scenario: Scenario, key: str, factor: float) -> tuple[Scenario, str]:
    """Scale the suppliers' own values. Those without one follow the sites."""
    suppliers = scenario.effective_suppliers
    wanted = own = suppliers.own(key) * factor
    if key in _YIELDS:
        supply = scenario.sourcing.inventory.supply
        limits = (
            (0, supply.high.min(axis=0)) if key == "low_yield" else (supply.low.max(axis=0), 100)
        )
        own = np.clip(wanted, *limits)
    sites, note = scaled(replace(scenario, suppliers=None, supplier_distances=None), key, factor)
    changed = replace(scenario, sites=sites.sites, suppliers=suppliers.with_column(key, own))
    return changed, note if np.array_equal(own, wanted, equal_nan=True) else "(at its limit)"


def _yield_of_products(scenario: Scenario, key: str, factor: float) -> tuple[Scenario, str]:
    """Scale a yield in every table, as far as the other yield of each row's stocks allows."""
    assert scenario.products is not None
    suppliers, is_low = scenario.effective_suppliers, key == "low_yield"
    others = np.full((len(scenario.products), len(scenario.sites), len(suppliers)), 100.0 * is_low)
    for product, part in scenario.by_product.items():
        of_product = others[scenario.products.index[product]]
        of_product[:, scenario.suppliers_of(product)] = part.pair_values(_YIELDS[is_low])

    def scaled_rows(table: Places, now: Array, across: tuple[int, int]) -> Places:
        least = 0 if is_low else np.minimum(others.max(axis=across), now)
        most = np.maximum(others.min(axis=across), now) if is_low else 100
        return table.with_column(key, np.clip(factor * now, least, most))

    changed = replace(
        scenario,
        products=scaled_rows(scenario.products, scenario.products.own(key), (1, 2)),
        sites=scaled_rows(scenario.sites, scenario.values(key), (0, 2)),
        suppliers=scenario.suppliers and scaled_rows(suppliers, suppliers.own(key), (0, 1)),
    )
    in_full = all(
        np.allclose(changed.by_product[product].pair_values(key), factor * part.pair_values(key))
        for product, part in scenario.by_product.items()
    )
    return changed, "" if in_full else "(at its limit)"


def _can_scale(scenario: Scenario, key: str) -> bool:
    field = FIELDS[key]
    if (
        not field.numeric
        or field.group is Group.ROUTES
        or key in (*_NOT_SCALED, *idle_inputs(scenario))
        or (key in ("freight_factor", "peak_factor") and not scenario.uses(key))
        or (field.group is Group.EMISSIONS and not scenario.uses("carbon_price"))
    ):
        return False
    values = np.append(scenario.values(key), scenario.effective_suppliers.own(key))
    values = np.append(values, scenario.options.columns.get(key, []))
    values = np.append(values, scenario.products.own(key) if scenario.products else [])
    return bool((np.isfinite(values) & (values != 0)).any())
