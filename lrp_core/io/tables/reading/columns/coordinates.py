"""Decides whether two columns hold degrees or plane coordinates, and their order and unit."""

import re
from dataclasses import replace

import numpy as np

from lrp_core.io.tables.reading.choices import COLUMN, flag_text
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.roles import Fit
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.unit_words import LENGTH_UNITS
from lrp_core.io.tables.reading.language.units import lane_unit
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.model.arrays import Array
from lrp_core.model.distances import conversion
from lrp_core.model.inputs.parameters import GLOBE_KEYS, PLANE_KEYS, POSITION_KEYS

PLANE, DEGREES, SWAPPED = "plane", "degrees", "swapped"
_KINDS = {PLANE: "In a plane", DEGREES: "Degrees", SWAPPED: "Degrees, the other way round"}
_PROJECTED = 50_000  # beyond this, coordinates without a unit are a national grid's metres
_BETWEEN_AXES = re.compile(r" ?; ?|, |,(?=.*\.)| (?=-?\d+[.,])")


class Geometry:
    """The kind and unit of an import's coordinates, which the first table with any decides."""

    def __init__(self, log: Log) -> None:
        self.log, self.kind, self.unit = log, "", ""

    def resolve(self, columns: Columns) -> None:
        """Give a table's coordinate columns their final roles."""
        roles = columns.roles
        if not set(GLOBE_KEYS) & set(roles) and "coordinates" in roles:
            _split(columns, self.log)
        roles.pop("coordinates", None)
        # Degrees win over plane coordinates beside them, unless the user named those.
        pairs = (GLOBE_KEYS, PLANE_KEYS)[:: -1 if set(PLANE_KEYS) & columns.user_roles else 1]
        pair = next((pair for pair in pairs if set(pair) <= set(roles)), None)
        for key in [key for key in POSITION_KEYS if key in roles and key not in (pair or ())]:
            header = roles.pop(key)
            meant = key in columns.user_roles or columns.profiles[header].angles.any()
            if pair is None and key in GLOBE_KEYS and meant:
                self._refuse_lone_coordinate(columns, key, header)
        if pair is None or all(columns.profiles[roles[key]].empty for key in pair):
            return
        if columns.table.grid.verbatim:
            self.kind = self.kind or (PLANE if pair == PLANE_KEYS else DEGREES)
            return
        east, north = (roles.pop(key) for key in (pair if pair == PLANE_KEYS else pair[::-1]))
        kind = self._kind(columns, pair, east, north)
        if kind == PLANE:
            roles |= {"x": east, "y": north}
            self.unit = self.unit or self._unit(columns, east, north)
        elif kind:
            latitude, longitude = (east, north) if kind == SWAPPED else (north, east)
            roles |= {"latitude": latitude, "longitude": longitude}
        columns.explained |= {east, north}
        columns.user_roles |= set(pair)
        self.kind = self.kind or kind or "asked"

    @property
    def scenario_unit(self) -> str | None:
        """Return the unit that plane coordinates are converted to, or None if there are none."""
        return LENGTH_UNITS[self.unit][1] if self.unit else None

    def factor(self, columns: Columns) -> float:
        """Return the factor from a table's plane coordinates to the scenario's unit."""
        if not self.unit or "x" not in columns.roles:
            return 1.0
        own = lane_unit(columns.table.unit_text(columns.roles["x"]))
        answer = self.log.choices.answers.get("plane_unit")
        _, base, factor = LENGTH_UNITS[own if own in LENGTH_UNITS and not answer else self.unit]
        return factor * conversion(base, LENGTH_UNITS[self.unit][1])

    def _refuse_lone_coordinate(self, columns: Columns, key: str, header: str) -> None:
        missing = GLOBE_KEYS[key == "latitude"]
        has_towns = "city" in columns.roles and columns.fit(key) < Fit.EXACT
        if missing not in columns.user_roles and not has_towns:
            text = f'{columns.table.location}: there is a {key} ("{header}") but no {missing}.'
            self.log.refuse(text, flag_text(COLUMN, columns.key(missing), "HEADER"))

    def _kind(self, columns: Columns, pair: tuple[str, ...], east: str, north: str) -> str:
        x, y = (_values(columns.profiles[header]) for header in (east, north))
        start = f'{columns.table.location}: "{east}" and "{north}"'
        would_fit = np.abs(x).max() <= 90 and np.abs(y).max() <= 180
        swapped = bool(np.mean(np.abs(y) > 90) > 0.25 and would_fit)
        degrees = swapped or bool(min(np.mean(abs(x) <= 180), np.mean(abs(y) <= 90)) > 0.75)
        kind, severity = "", Severity.OPEN
        if pair == GLOBE_KEYS and swapped:
            return self._swapped(columns, east, north)
        if pair == GLOBE_KEYS and np.mean(np.abs(np.append(x, y)) > 360) < 0.25:
            # An answer about another table, in degrees or projected, is not about this one.
            if self.kind not in ("", PLANE) or self.unit in ("m", "ft"):
                return DEGREES
            kind, severity, remark = DEGREES, Severity.NONE, ""
        elif pair == GLOBE_KEYS:
            remark = f"{start} are not degrees. Are they plane coordinates?"
        elif self.kind in (PLANE, DEGREES, SWAPPED):
            return self.kind
        elif set(PLANE_KEYS) & columns.user_roles or _is_planar(columns, east, x, y, degrees):
            kind, severity = PLANE, Severity.MINOR
            remark = f"{start} were taken as plane coordinates, with straight lines between them."
        elif all(0 <= axis.min() < 0.5 * (np.ptp(axis) or 1) for axis in (x, y)):
            remark = f"{start} could be plane coordinates, or longitude and latitude."
        else:
            kind, severity = SWAPPED if swapped else DEGREES, Severity.SERIOUS
            order = "latitude and longitude" if swapped else "longitude and latitude"
            remark = f"{start} were taken as {order}, and not as plane coordinates. Check the map."
        return self.log.ask("coordinates", kind, remark, severity, options=_KINDS)

    def _swapped(self, columns: Columns, east: str, north: str) -> str:
        keys = zip(map(columns.key, GLOBE_KEYS), (east, north), strict=True)
        why = f'"{north}" goes beyond 90°'
        remark = f"{columns.table.location}: latitude and longitude look swapped, since {why}."
        also = " ".join(flag_text(COLUMN, key, header) for key, header in keys)
        options = {SWAPPED: _KINDS[SWAPPED], PLANE: _KINDS[PLANE]}
        return self.log.ask("coordinates", "", remark, Severity.OPEN, options=options, also=also)

    def _unit(self, columns: Columns, east: str, north: str) -> str:
        unit, severity, remark = lane_unit(columns.table.unit_text(east)), Severity.NONE, ""
        if unit not in LENGTH_UNITS:
            largest = max(np.abs(_values(columns.profiles[h])).max() for h in (east, north))
            answer = self.log.choices.parameters.get("distance_unit")
            unit = "m" if largest > _PROJECTED else "mi" if answer == "mi" else "km"
            taken = f"the coordinates name no unit, and were taken as {LENGTH_UNITS[unit][0]}"
            severity, remark = Severity.SERIOUS, f"{columns.table.location}: {taken}."
        options = {key: LENGTH_UNITS[key][0].capitalize() for key in ("km", "m", "mi", "ft")}
        return self.log.ask("plane_unit", str(unit), remark, severity, options=options)


def _values(profile: Profile) -> Array:
    values = profile.angles if len(profile.angles) >= len(profile.numbers) else profile.numbers
    return values if len(values) else np.zeros(1)


def _is_planar(columns: Columns, east: str, x: Array, y: Array, could_be_degrees: bool) -> bool:
    """Return whether x and y are plane coordinates.

    Coarse values are, since places on the globe are given to a hundredth of a degree at least.
    """
    header = columns.table.described(east)
    named = lane_unit(header) in LENGTH_UNITS or vocabulary.EASTING.within(header)
    both = np.append(x, y)
    coarse = np.allclose(both.round(1), both, rtol=0, atol=1e-9) and both.min() >= 0
    return named or not could_be_degrees or bool(coarse) or not (both % 1).any()


def _split(columns: Columns, log: Log) -> None:
    """Split a column of points in two. Only well-known text, POINT (x y), has longitude first."""
    table, header = columns.table, columns.roles["coordinates"]
    texts = table.texts(header)
    well_known = any(text[:5].upper() == "POINT" for text in texts[:50])
    keys = GLOBE_KEYS[::-1] if well_known else GLOBE_KEYS
    bare = (re.sub(r"(?i)^point", "", text).strip("()[] ") for text in texts)
    pairs = [[*_BETWEEN_AXES.split(text, maxsplit=1), ""] for text in bare]
    added = {f"{header}: {key}": [pair[at] for pair in pairs] for at, key in enumerate(keys)}
    columns.table = replace(table, columns={**table.columns, **added})
    columns.profiles |= {name: Profile(cells) for name, cells in added.items()}
    columns.roles |= zip(keys, added, strict=True)
    columns.explained.add(header)
    log.note(f'{table.location}: "{header}" was read as {keys[0]}, then {keys[1]}.')
