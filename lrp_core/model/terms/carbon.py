"""Emissions of lanes, hauls and DCs at normal loads, and the price on them."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.geography import hauls
from lrp_core.model.inputs.data import ScenarioData, per_scenario
from lrp_core.model.terms.term import CostPart, Flows, Lanes, each_product

_KG_IN_A_TONNE = 1000
_SOURCES = ("emission_rate", "inbound_emission_rate", "site_emissions")


def has_emissions(scenario: ScenarioData) -> bool:
    """Return whether the scenario gives any figure for emissions."""
    return any(map(scenario.uses, _SOURCES))


def emissions(scenario: ScenarioData, flows: Flows) -> Array:
    """Return the tonnes in a period of each site, with its haul and its lanes."""
    on_lanes = _on_lanes(scenario, flows.served, flows.lanes) * scenario.demand[flows.served]
    products = each_product(scenario, flows)
    return (
        np.bincount(flows.design.assigned[flows.served], on_lanes, len(flows.volume))
        + sum(own.at_sources(_on_hauls(part)) * own.volume for part, own in products)
        + _at_sites(scenario)[flows.options] * flows.is_open
    )


def idle_inputs(scenario: ScenarioData) -> list[str]:
    """Return the carbon price without emissions, and the inbound rate if no haul has a length."""
    idle = {
        "carbon_price": not has_emissions(scenario),
        "inbound_emission_rate": not _haul_lengths(scenario).any(),
    }
    return [key for key in idle if idle[key]]


def _on_lanes(scenario: ScenarioData, customers: Array, lanes: Lanes) -> Array:
    return _lane_rates(scenario)[customers] * np.where(lanes.allowed, lanes.distance, 0.0)


@per_scenario
def _lane_rates(scenario: ScenarioData) -> Array:
    return scenario.parameters["emission_rate"] / _KG_IN_A_TONNE * scenario.values("freight_factor")


def _on_hauls(scenario: ScenarioData) -> Array:
    given = scenario.parameters
    own = given["inbound_emission_rate"]
    rate = given["emission_rate"] if own is None else own
    return rate / _KG_IN_A_TONNE * given["freight_factor"] * _haul_lengths(scenario)


def _haul_lengths(scenario: ScenarioData) -> Array:
    return np.where(np.isinf(lengths := hauls(scenario)), 0.0, lengths)


def _at_sites(scenario: ScenarioData) -> Array:
    return scenario.option_values("site_emissions") / _KG_IN_A_TONNE


def _price(scenario: ScenarioData) -> float:
    return scenario.parameters["carbon_price"]


PARTS = (
    CostPart(
        key="carbon",
        label="Carbon",
        hint="that emissions are in kg, and the carbon price is for a tonne",
        cost=lambda scenario, flows: _price(scenario) * emissions(scenario, flows).sum(),
        used=lambda scenario: scenario.uses("carbon_price"),
        per_unit=lambda scenario: _price(scenario) * _on_hauls(scenario),
        per_lane=lambda scenario, *lanes: _price(scenario) * _on_lanes(scenario, *lanes),
        per_option=lambda scenario: _price(scenario) * _at_sites(scenario),
        zeroed_by="carbon_price",
        shared=True,
        by_supplier=True,
        normal_loads_only=True,
    ),
)
