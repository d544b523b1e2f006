"""A digest of the problem that a scenario states. Saved files hold it, so it must not change."""

import hashlib

import numpy as np

from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.inputs.parameters import (
    EXISTING_SIZE,
    PRODUCTS,
    ROUTE_KEYS,
    SERVED_BY,
    SIZES,
    ZONE,
    stated,
)


def fingerprint_of(scenario: ScenarioData) -> str:
    """Return a digest that is equal for equal problems, whatever their names and vehicles."""
    given = [item for item in stated(scenario.parameters).items() if item[0] not in ROUTE_KEYS]
    digest = hashlib.sha256(repr(sorted(given)).encode())
    for table in filter(
        None, (scenario.customers, scenario.sites, scenario.suppliers, scenario.products)
    ):
        digest.update(repr(table.ids).encode())
        for key in sorted(table.columns):
            digest.update(key.encode() + np.nan_to_num(table.columns[key], nan=-999).tobytes())
    if pins := scenario.streams.fact(SERVED_BY):
        digest.update(repr(sorted(pins.items())).encode())
    for lanes in (scenario.distance_table, scenario.supplier_distances):
        if lanes is not None:
            digest.update(np.ascontiguousarray(lanes).data)
    if scenario.rates is not None:
        digest.update(b"rates")
        digest.update(np.ascontiguousarray(scenario.rates).data)
    zones = [sorted(table.fact(ZONE).items()) for table in scenario.tables.values()]
    if scenario.crossings or any(zones):
        crossings = sorted((sorted(each.zones), repr(each.cost)) for each in scenario.crossings)
        digest.update(repr((zones, crossings)).encode())
    if scenario.has_products:
        tables = scenario.tables.values()
        only = [sorted((id_, sorted(v)) for id_, v in t.fact(PRODUCTS).items()) for t in tables]
        digest.update(repr(only).encode())
    if scenario.has_sizes:
        sizes = scenario.sites.fact(SIZES)
        digest.update(
            repr([(id_, [sorted(s.items()) for s in sizes[id_]]) for id_ in sizes]).encode()
        )
    if scenario.counts_changes:
        today = scenario.sites.fact(EXISTING_SIZE)
        digest.update(repr([(id_, today.get(id_)) for id_ in scenario.todays_sites]).encode())
    return digest.hexdigest()
