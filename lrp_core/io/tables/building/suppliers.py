"""Builds the suppliers of a reading, and the hauls from them to the sites."""

import math

import numpy as np

from lrp_core.io.tables.building.places import build_places, with_only
from lrp_core.io.tables.building.values import numbers
from lrp_core.io.tables.reading.columns.decimals import decimal_mark
from lrp_core.io.tables.reading.columns.roles import ROLES
from lrp_core.io.tables.reading.ids import IdMatcher
from lrp_core.io.tables.reading.interpretation import Reading
from lrp_core.io.tables.reading.language.unit_words import fixed_ratio
from lrp_core.io.tables.reading.language.units import lane_unit
from lrp_core.io.tables.reading.log import Log, Severity, quoted_list
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import unknown
from lrp_core.model.inputs.declaration import Parameter
from lrp_core.model.inputs.parameters import SUPPLIER_KEYS
from lrp_core.model.inputs.places import Places
from lrp_core.wording.numbers import listed

_HAUL = Parameter("distance", "Haul", null_means="no lane")


def build_suppliers(reading: Reading, log: Log) -> Places | None:
    if (place_table := reading.suppliers) is None:
        if reading.hauls is not None:
            log.refuse(f"{reading.hauls.location} holds hauls, but no table lists the suppliers.")
        return None
    suppliers = with_only(build_places(place_table, reading, log), SUPPLIER_KEYS)
    kept = [at for at in range(len(suppliers)) if at not in place_table.excluded]
    suppliers = suppliers.take(np.array(kept, int))
    nowhere = [suppliers.titles[at] for at in np.flatnonzero(np.isnan(suppliers.position[0]))]
    if nowhere and reading.hauls is None and not place_table.table.grid.verbatim:
        severity = Severity.CRITICAL if len(nowhere) < len(suppliers) else Severity.SERIOUS
        text = f"without a place, the haul costs nothing from {listed(nowhere)}."
        log.note(f"{place_table.table.location}: {text}", severity)
    return suppliers if len(suppliers) else None


def build_hauls(table: Table, suppliers: Places, sites: Places, unit: str, log: Log) -> Array:
    """Return the suppliers × sites matrix, with infinity where there is no lane.

    The table is a list of supplier, site and distance, or a matrix either way round.
    """
    ends = [IdMatcher(places.ids, places.names) for places in (suppliers, sites)]
    marked = {mark.role: header for header, mark in table.marks.items()}
    listed_by = [marked[role] for role in ROLES["hauls"] if role in marked]
    first, *others = listed_by if len(listed_by) == 3 else table.headers
    is_list = len(others) == 2 and max(end.share(others) for end in ends) < 0.5
    headers = others[1:] if is_list else others
    values = numbers(table, headers, _HAUL, decimal_mark(table, headers, log), log)
    rows = np.repeat(table.texts(first), len(headers)).tolist()
    across = table.texts(others[0]) if is_list else headers * len(table)
    if ends[0].share(rows) + ends[1].share(across) < ends[0].share(across) + ends[1].share(rows):
        rows, across = across, rows
    hauls, faults = np.full((len(suppliers), len(sites)), np.inf), []
    for supplier, site, value in zip(rows, across, values.ravel().tolist(), strict=True):
        if (start := ends[0].find(supplier)) is None:
            faults.append(unknown("supplier", supplier, suppliers.ids))
        elif (end := ends[1].find(site)) is None:
            faults.append(unknown("site", site, sites.ids))
        elif not math.isnan(value):
            if np.isfinite(hauls[start, end]) and hauls[start, end] != value:
                faults.append(f"the haul {quoted_list([supplier, site])} is given twice.")
            hauls[start, end] = value
    for fault in list(dict.fromkeys(faults))[:20]:
        log.refuse(f"{table.location}: {fault}")
    own = lane_unit(table.unit_text(headers[0] if is_list else first))
    if (factor := fixed_ratio(own, unit) if own and not table.grid.verbatim else 1.0) is None:
        text = f"the hauls are in {own}, and other distances in {unit}. Give both alike."
        log.refuse(f"{table.location}: {text}")
    return frozen(hauls * (factor or 1.0))
