"""Which column plays which role: the user's word first, then the header, then the content."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from lrp_core.io.tables.numbers import is_number, read_degrees
from lrp_core.io.tables.table import Table
from lrp_core.io.tables.vocabulary import (
    EXACT,
    LANE_ROLES,
    PLACE_ROLES,
    fold,
    role_of,
)
from lrp_core.model.errors import unknown
from lrp_core.model.parameters import CUSTOMER_KEYS, FIELDS, SITE_KEYS

NO_COLUMN = "none"
NAMING_ROLES = ("id", "name", "city", "state", "country", "postal_code", "address")
ROLES = {
    "customers": tuple(
        dict.fromkeys((*NAMING_ROLES, *CUSTOMER_KEYS, "coordinates", "kind", *SITE_KEYS))
    ),
    "sites": (*NAMING_ROLES, *SITE_KEYS, "coordinates"),
    "demand": ("id", "name", "city", "postal_code", "demand"),
    "distances": tuple(LANE_ROLES),
}
_SAMPLE = 500


@dataclass
class Roles:
    columns: dict[str, str] = field(default_factory=dict)  # role: header
    notices: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def role_label(role: str) -> str:
    return FIELDS[role].label if role in FIELDS else role.replace("_", " ").capitalize()


def find_header(table: Table, wanted: str) -> str | None:
    """By its exact name, its name in any case, or its number."""
    matches = [header for header in table.headers if header == wanted]
    matches += [h for h in table.headers if fold(h) == fold(wanted) or h == f"Column {wanted}"]
    if wanted.isdecimal() and 0 < int(wanted[:9]) <= len(table.headers):
        matches.append(table.headers[int(wanted) - 1])
    return matches[0] if matches else None


def assign_roles(
    table: Table, kind: str, chosen: Mapping[str, str], needs_demand: bool = False
) -> Roles:
    roles, settled = Roles(), set(chosen)
    for role, wanted in chosen.items():
        if header := find_header(table, wanted):
            roles.columns[role] = header
        elif wanted.casefold() != NO_COLUMN:
            roles.problems.append(f"{table.place}: {unknown('column', wanted, table.headers)}")
    _by_header(table, kind, roles, settled)
    if kind == "distances":
        return roles
    if kind != "demand" and not {"latitude", "longitude", "coordinates"} & (
        settled | set(roles.columns)
    ):
        _coordinates_by_content(table, roles)
    if needs_demand and "demand" not in settled | set(roles.columns):
        _demand_by_content(table, roles)
    if not {"id", "name", "city", "postal_code", "address"} & (settled | set(roles.columns)):
        _name_by_content(table, roles)
    if unused := _unused(table, roles):
        names = ", ".join(f'"{header}"' for header in unused[:12])
        roles.notices.append(f"{table.place}: columns not used: {names}.")
    return roles


def _by_header(table: Table, kind: str, roles: Roles, settled: set[str]) -> None:
    candidates: dict[str, list[tuple[int, str]]] = {}
    for header in _unused(table, roles) if table.has_header else ():
        match = role_of(header, LANE_ROLES if kind == "distances" else PLACE_ROLES)
        if match and match[0] in ROLES[kind] and match[0] not in settled:
            role, rank = match
            numeric = role in FIELDS and role != "status"
            if rank == EXACT or not numeric or _is_numeric(table, header, role):
                candidates.setdefault(role, []).append((rank, header))
    for role, found in candidates.items():
        top = max(rank for rank, _ in found)
        best = [header for rank, header in found if rank == top]
        if len(best) > 1 and (role in FIELDS or role == "distance"):
            roles.problems.append(_ambiguous(table, role, best))
            settled.add(role)
            continue
        roles.columns[role] = best[0]
        if role in FIELDS and top != EXACT:
            roles.notices.append(f'{table.place}: the column "{best[0]}" was taken as {role}.')


def _coordinates_by_content(table: Table, roles: Roles) -> None:
    """Two neighbouring columns of angles, in a table whose headers say nothing."""
    if table.has_header and roles.columns:
        return
    largest = {}
    for header in _unused(table, roles):
        angles = [read_degrees(cell) for cell in table.column(header) if cell != ""]
        angles = [abs(angle) for angle in angles if math.isfinite(angle)]
        if 2 * len(angles) > len(table.rows) and max(angles) <= 180 and any(a % 1 for a in angles):
            largest[header] = max(angles)
    for first, second in zip(table.headers, table.headers[1:], strict=False):
        if first in largest and second in largest and min(largest[first], largest[second]) <= 90:
            order = ("longitude", "latitude") if largest[first] > 90 else ("latitude", "longitude")
            roles.columns |= zip(order, (first, second), strict=True)
            roles.notices.append(
                f'{table.place}: {order[0]} was taken to come first ("{first}"), then {order[1]}. '
                "Check the map; --column latitude=… and longitude=… change it."
            )
            return


def _demand_by_content(table: Table, roles: Roles) -> None:
    numeric = [h for h in _unused(table, roles) if _is_numeric(table, h) and not _is_code(table, h)]
    if len(numeric) > 1:
        roles.problems.append(_ambiguous(table, "demand", numeric))
    elif numeric:
        roles.columns["demand"] = numeric[0]
        roles.notices.append(f'{table.place}: the column "{numeric[0]}" was taken as demand.')


def _name_by_content(table: Table, roles: Roles) -> None:
    unused = _unused(table, roles)
    texts = [header for header in unused if not _is_numeric(table, header)]
    if names := texts or [header for header in unused if _is_code(table, header)]:
        roles.columns["name"] = names[0]
        roles.notices.append(f'{table.place}: the column "{names[0]}" was taken as the name.')


def _ambiguous(table: Table, role: str, headers: list[str]) -> str:
    names = ", ".join(f'"{header}"' for header in headers)
    option = f"{role}={headers[-1]}"
    return (
        f"{table.place}: several columns could be {role}: {names}. "
        f"Choose one, for example with --column {option if ' ' not in option else repr(option)}."
    )


def _unused(table: Table, roles: Roles) -> list[str]:
    return [header for header in table.headers if header not in roles.columns.values()]


def _is_numeric(table: Table, header: str, role: str = "") -> bool:
    cells = [cell for cell in table.column(header)[:_SAMPLE] if cell != ""]
    angles = role in ("latitude", "longitude")
    numbers = sum(
        math.isfinite(read_degrees(cell)) if angles else is_number(cell) for cell in cells
    )
    return 2 * numbers >= max(len(cells), 1)


def _is_code(table: Table, header: str) -> bool:
    """Leading zeros or a running number: a label, not a quantity."""
    texts = table.texts(header)[:_SAMPLE]
    running = ([str(number + start) for number in range(len(texts))] for start in (0, 1))
    return any(re.fullmatch(r"0\d+", text) for text in texts) or (
        len(texts) > 2 and texts in running
    )
