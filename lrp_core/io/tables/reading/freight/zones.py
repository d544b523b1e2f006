"""Finds the columns that put places in zones."""

from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.interpretation import PlaceTable
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.model.inputs.parameters import ZONE


def zone_columns(columns: Columns) -> list[str]:
    """Return the columns that could hold zones: those named so, then the country and the state."""
    named = [header for header in columns.meanings if vocabulary.ZONE.within(header)]
    named = [h for h in named if not columns.profiles[h].numeric or h in vocabulary.ZONE]
    meant = [h for r in ("country", "state") for h, it in columns.meanings.items() if it.role == r]
    return list(dict.fromkeys(named + meant))


def choose_zones(places: PlaceTable, columns: Columns, has_crossings: bool) -> None:
    """Set the columns that give a table's zones. Without crossings none is guessed."""
    if ZONE in places.columns:
        places.zone_headers = [places.columns[ZONE]]
    elif has_crossings and ZONE not in columns.user_roles and not places.table.grid.verbatim:
        places.zone_headers = [h for h in zone_columns(columns) if h in places.table.columns]
        columns.explained.update(places.zone_headers)
