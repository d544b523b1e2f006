"""How far apart a scenario's customers, sites and suppliers are."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.distances import straight_line
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.data import ScenarioData, per_scenario
from lrp_core.model.inputs.declaration import LENGTHS
from lrp_core.model.inputs.validation import MAX_SUPPLIERS
from lrp_core.wording.numbers import listed


def distances(scenario: ScenarioData, customers: Array, sites: Array) -> Array:
    """Return the lengths between streams and sites that broadcast together, whatever the limit."""
    customers = scenario.customer_rows(customers)
    if scenario.distance_table is not None:
        return scenario.distance_table[customers, sites]
    starts, ends = scenario.customers.points[:, customers], scenario.sites.points[:, sites]
    return between(scenario, starts, ends)


def between(scenario: ScenarioData, start: Array, end: Array) -> Array:
    """Return distances from coordinates alone, for points that broadcast together."""
    straight = straight_line(start, end, scenario.planar, scenario.unit)
    return straight * scenario.parameters["road_factor"]


@per_scenario
def hauls(scenario: ScenarioData) -> Array:
    """Return the distance to each site (row) from each supplier (column); infinite if forbidden."""
    if scenario.supplier_distances is not None:
        return scenario.supplier_distances.T
    sites, suppliers = scenario.sites, scenario.effective_suppliers
    if len(suppliers) > MAX_SUPPLIERS:
        raise InputError(f"There are {len(suppliers):,} suppliers; the limit is {MAX_SUPPLIERS}.")
    placed = ~np.isnan(suppliers.position[0])
    if not placed.any():
        return np.zeros((len(sites), len(placed)))
    if not sites.located or scenario.unit not in LENGTHS:
        raise InputError(
            "The suppliers have coordinates, but the sites' distances do not come from any. "
            "Give the hauls as a table (supplier_distances), or remove the coordinates."
        )
    lengths = between(scenario, sites.points[:, :, None], suppliers.points[:, None, :])
    return np.where(placed, lengths, 0.0)


def check_inputs(scenario: ScenarioData) -> None:
    """Raise InputError unless the coordinates or a table give the length of every lane and haul."""
    tables = scenario.tables.values()
    if any(t.planar for t in tables) and any("latitude" in t.columns for t in tables):
        raise InputError("Give either latitude and longitude or x and y, in every row alike.")
    if scenario.distance_table is None:
        _check_located(scenario)
    hauls(scenario)


def _check_located(scenario: ScenarioData) -> None:
    if (unit := scenario.parameters["distance_unit"]) not in LENGTHS:
        raise InputError(f'The distance unit (distance_unit) "{unit}" needs a distance table.')
    needed = "an x and a y" if scenario.planar else "a latitude and a longitude"
    for kind, table in (("customer", scenario.customers), ("site", scenario.sites)):
        if not table.located:
            lost = [table.titles[row] for row in np.flatnonzero(np.isnan(table.position[0]))]
            raise InputError(
                f"Without a distance table every {kind} needs {needed}. "
                f"They are missing for: {listed(lost)}."
            )
