"""The columns of a table, with the role that each could play."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from lrp_core.io.geocoding.gazetteer import towns_named
from lrp_core.io.tables.reading.columns.meanings import meaning_of, supplier_meaning
from lrp_core.io.tables.reading.columns.products import product_meaning
from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.roles import LOCATING, NAMING, SIZE, Fit, Meaning, Role
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.change_labels import may_be_fixed_cost
from lrp_core.io.tables.reading.language.words import mentions
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.inputs.parameters import (
    EXISTING_SIZE,
    GROWTH,
    ONLY_PRODUCT_KEYS,
    POSITION_KEYS,
    ZONE,
)

_MAX_COLUMNS = 400
_OWN_HEADERS = ("id", "name", ZONE, SIZE, EXISTING_SIZE, GROWTH, *ONLY_PRODUCT_KEYS)


@dataclass
class Columns:
    """One table's columns while their roles are being assigned."""

    table: Table
    kind: str
    profiles: dict[str, Profile]
    meanings: dict[str, Meaning]
    roles: dict[str, str] = field(default_factory=dict)  # role: header
    addends: list[str] = field(default_factory=list)  # columns that make up the demand together
    user_roles: set[str] = field(default_factory=set)  # roles that the user set or cleared
    explained: set[str] = field(default_factory=set)  # columns used for something other than a role
    months: int = 0  # that the addends stand for
    pointed: dict[str, str] = field(default_factory=dict)  # the user's product and family columns
    by_product: dict[str, str] = field(default_factory=dict)  # header: a role that several may have

    @classmethod
    def of(cls, table: Table, kind: str) -> "Columns":
        """Profile a table's columns, and guess the meaning of each."""
        profiles = {h: Profile(table.columns[h]) for h in table.headers[:_MAX_COLUMNS]}
        texts = {header: table.described(header) for header in profiles}
        for_a_plan = table.grid.for_a_plan
        if kind == "suppliers":
            meanings = {h: supplier_meaning(texts[h], profiles[h]) for h in profiles}
        elif kind == "products":
            meanings = {h: product_meaning(texts[h], profiles[h], for_a_plan) for h in profiles}
        else:
            meanings = {
                h: meaning_of(texts[h], profiles[h], kind == "sites", for_a_plan) for h in profiles
            }
            meanings |= _prefer_own_end(kind, meanings)
        if table.grid.verbatim:  # whatever the ids and names look like
            meanings |= {key: Meaning(key, Fit.EXACT) for key in _OWN_HEADERS if key in meanings}
        else:
            meanings |= _textbook_fixed_cost(meanings)
        for header in (h for h in meanings if table.positions.get(h) in table.grid.hidden_columns):
            meanings[header] = Meaning(meanings[header].role, meanings[header].fit - 0.1)
        marked = {header: mark.role for header, mark in table.marks.items() if mark.role}
        meanings |= {h: Meaning(role, Fit.MARKED) for h, role in marked.items() if h in meanings}
        angles = {} if kind == "products" else _find_angles(profiles, meanings)
        return cls(table, kind, profiles, meanings | angles)

    @property
    def unassigned(self) -> list[str]:
        """Return the headers that have no role yet."""
        taken = {*self.roles.values(), *self.addends}
        return [header for header in self.meanings if header not in taken]

    def candidates(self, role: str) -> list[str]:
        """Return the unassigned columns that could play a role, the best first."""
        found = [header for header in self.unassigned if self.meanings[header].role == role]
        return sorted(found, key=lambda header: -self.meanings[header].fit)

    def fit(self, role: str) -> float:
        """Return how well the best column fits a role, or 0 if none does."""
        return max((each.fit for each in self.meanings.values() if each.role == role), default=0)

    @property
    def located(self) -> bool:
        """Return whether some columns say where the rows are."""
        placing = ("latitude", "coordinates", "city", "postal_code", "address")
        return bool(self.fit("x") and self.fit("y")) or any(map(self.fit, placing))

    def find_towns(self) -> None:
        """Take as the towns the one of several columns of text that the gazetteer knows best."""
        free = (h for h, m in self.meanings.items() if m.role == "name" and m.fit < Fit.MARKED)
        names = {h: {t.partition(",")[0] for t in self.profiles[h].texts[:40]} for h in free}
        known = {header: _share_of_towns(each) for header, each in names.items()}
        if len(names) + bool(self.fit("id")) > 1 and max(known.values()) > 0.6:
            self.meanings[max(known, key=known.__getitem__)] = Meaning("city", Fit.WEAK)

    def key(self, role: str) -> str:
        """Return a role as --column spells it for this table."""
        return role if self.kind == "customers" else f"{self.kind}.{role}"


def _textbook_fixed_cost(meanings: dict[str, Meaning]) -> dict[str, Meaning]:
    """Take a "Setup cost" as the fixed cost, if no other column is one or is paid once."""
    roles = {role for role, fit in meanings.values() if fit > Fit.WEAK}
    if roles & {"fixed_cost", "closing_cost", "lease_years"}:
        return {}
    return {
        header: Meaning("fixed_cost", Fit.WEAK)
        for header, meaning in meanings.items()
        if meaning.role == "opening_cost" and may_be_fixed_cost(header)
    }


def _share_of_towns(names: set[str]) -> float:
    return sum(map(bool, towns_named(names).values())) / len(names) if names else 0


def _find_angles(profiles: dict[str, Profile], meanings: dict[str, Meaning]) -> dict[str, Meaning]:
    """Find two neighbouring columns of degrees, where no header says where the rows are."""
    if any(each.role in (*POSITION_KEYS, "coordinates", "city") for each in meanings.values()):
        return {}
    largest = {}
    for header, values in profiles.items():
        angles = np.abs(values.angles)
        unnamed = meanings[header].role == Role.OTHER or meanings[header].fit <= Fit.GUESS
        if unnamed and values.angular and (angles % 1).any() and angles.max() <= 180:
            largest[header] = angles.max()
    for first, second in pairwise(profiles):
        if first in largest and second in largest and min(largest[first], largest[second]) <= 90:
            north, east = (second, first) if largest[first] > 90 else (first, second)
            return {north: Meaning("latitude", Fit.GUESS), east: Meaning("longitude", Fit.GUESS)}
    return {}


def _prefer_own_end(kind: str, meanings: dict[str, Meaning]) -> dict[str, Meaning]:
    """Return meanings that favour the row's own end of a shipment over the other end."""
    own_end = vocabulary.DESTINATION, vocabulary.CUSTOMER
    other_end = vocabulary.ORIGIN, vocabulary.SITE
    own_end, other_end = (other_end, own_end) if kind == "sites" else (own_end, other_end)
    places = {h: each for h, each in meanings.items() if each.role in (*NAMING, *LOCATING)}
    own = {
        header: Meaning(role, fit + (0.5 if own_end[0].within(header) else 0.25))
        for header, (role, fit) in places.items()
        if mentions(header, *own_end)
    }
    roles = [each.role for each in places.values()]
    return own | {
        header: Meaning(Role.ORIGIN, fit)
        for header, (role, fit) in places.items()
        if header not in own and mentions(header, *other_end)
        if own or (fit > Fit.WEAK and (roles.count(role) > 1 or other_end[0].within(header)))
    }
