"""Interprets the cells as a reading, one table after another."""

from dataclasses import dataclass, field, replace

import numpy as np

from lrp_core.io.tables.cells.grid import Grid
from lrp_core.io.tables.cells.source import Cells
from lrp_core.io.tables.reading.assumptions.common_units import apply_assumptions
from lrp_core.io.tables.reading.choices import (
    COLUMN,
    Choices,
    flag_text,
)
from lrp_core.io.tables.reading.columns.assigning import assign_roles, chosen_columns, report_unused
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.coordinates import PLANE, PLANE_UNITS, Geometry
from lrp_core.io.tables.reading.columns.roles import (
    CLEAR,
    DATE,
    DIRECTION,
    GUESS,
    OTHER,
    ROLES,
    TRANSACTION,
    YEAR,
    Meaning,
)
from lrp_core.io.tables.reading.interpretation import PlaceTable, Reading
from lrp_core.io.tables.reading.lanes.ends import read_lanes
from lrp_core.io.tables.reading.lanes.values import read_lane_values
from lrp_core.io.tables.reading.layout import find_table, stacked
from lrp_core.io.tables.reading.log import Decision, Log, Severity
from lrp_core.io.tables.reading.rows.grouping import group_rows, name_places
from lrp_core.io.tables.reading.rows.joins import find_join, joined, link_demand
from lrp_core.io.tables.reading.rows.locating import locate_rows
from lrp_core.io.tables.reading.rows.place_tables import make_place_table
from lrp_core.io.tables.reading.rows.selection import RowSelection, choose_rows
from lrp_core.io.tables.reading.rows.sites import (
    apply_existing_choice,
    eligible_rows,
    read_statuses,
)
from lrp_core.io.tables.reading.rows.years import choose_years
from lrp_core.io.tables.reading.sheets.assumptions import is_exported, read_assumptions
from lrp_core.io.tables.reading.sheets.classification import classify_sheets, report_unused_sheets
from lrp_core.io.tables.reading.sheets.preview import PARAMETERS
from lrp_core.io.tables.reading.table import Table
from lrp_core.io.tables.reading.unused import check_all_was_used
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import PER_SITE_KEYS
from lrp_core.model.inputs.validation import check_size
from lrp_core.wording.numbers import counted


@dataclass(eq=False)
class FoundTable:
    """A table as it stands in its file, with its columns' roles. A failed import has these too."""

    kind: str
    table: Table
    roles: dict[str, str] = field(default_factory=dict)
    addends: list[str] = field(default_factory=list)
    is_list: bool = False  # of lanes


class Reader:
    """Runs the reading stage of one import."""

    def __init__(self, cells: Cells, log: Log) -> None:
        self.found: list[FoundTable] = []
        self._cells, self._log, self._geometry = cells, log, Geometry(log)
        self._all_columns: list[Columns] = []

    def read(self) -> Reading | None:
        """Return the reading, or None if the user must first choose among the sheets."""
        log = self._log
        self._sheets = sheets = classify_sheets(self._cells, log)
        for grid in (grid for grids in self._cells.grids.values() for grid in grids):
            for text, serious in grid.remarks:
                log.note(text, Severity.SERIOUS if serious else Severity.MINOR)
        if log.blocked:
            return None
        reading = self._places()
        reading.parameters = dict(self._cells.parameters)
        reading.placeholders = self._cells.placeholders
        reading.geocoders = self._cells.geocoders
        if "demand" in sheets.grids:
            columns = self._columns("demand", sheets.grids["demand"])
            reading.demand = self._place_table(columns, self._rows(columns, wants_demand=True))
            link_demand(reading.demand, columns, reading.customers, log)
        for grid in sheets.grids.get("distances", [])[:1]:
            table, reading.lanes = read_lanes(grid, reading.customers, reading.sites, log)
            roles = reading.lanes.columns if reading.lanes else {}
            self.found.append(
                FoundTable("distances", table, roles, is_list=bool(roles) or not reading.lanes)
            )
            if reading.lanes is not None:
                read_lane_values(reading, reading.lanes, log)
        for grid in sheets.grids.get("hauls", [])[:1]:
            reading.hauls = find_table(grid, log)
            self.found.append(FoundTable("hauls", reading.hauls))
        if "distances" not in sheets.grids and not self._position_is_open():
            locate_rows(reading, self._geometry.kind == PLANE, log)
        reading.plane_unit = PLANE_UNITS[self._geometry.unit][0] if self._geometry.unit else None
        grids = sheets.grids.get(PARAMETERS, [])
        apply_assumptions(reading, [each for g in grids for each in read_assumptions(g, log)], log)
        reading.assumptions_source = " and ".join(
            grid.location for grid in grids if not is_exported(grid)
        )
        for columns in self._all_columns:
            report_unused(columns, log)
        report_unused_sheets(sheets.unused, log)
        check_all_was_used(log, {found.kind: found.table for found in self.found})
        return reading

    def _places(self) -> Reading:
        log, own_tables = self._log, self._sheets.grids.get("sites", [])
        columns = self._columns("customers", self._sheets.grids["customers"])
        rows = self._rows(columns, self._has_own_demand(columns))
        sites = [] if own_tables or columns.table.grid.verbatim else self._sites_among(rows)
        customers = self._place_table(columns, rows)
        for grid in own_tables:
            of_sites = self._columns("sites", [grid])
            sites.append(
                (self._place_table(of_sites, self._rows(of_sites, wants_demand=False)), of_sites)
            )
        for key in PER_SITE_KEYS if sites else ():
            if (header := customers.columns.pop(key, None)) and own_tables:
                text = f'"{header}" was not used, since the sites have their own table.'
                log.note(f"{columns.table.location}: {text}", Severity.SERIOUS)
        self._identify(customers, columns, [])
        place_tables: list[PlaceTable] = []
        for place_table, of_sites in sites:
            self._identify(
                place_table, of_sites, [id_ for earlier in place_tables for id_ in earlier.ids]
            )
            place_tables.append(place_table)
        apply_existing_choice(place_tables or [customers], log)
        return Reading(self._cells.name, customers, place_tables, suppliers=self._suppliers(rows))

    def _suppliers(self, rows: RowSelection) -> PlaceTable | None:
        """Return the suppliers from their own table, or from the customers' supply rows."""
        log, mixed = self._log, rows.columns
        if grids := self._sheets.grids.get("suppliers"):
            columns = self._columns("suppliers", grids)
            place_table = self._place_table(columns, self._rows(columns, wants_demand=False))
        elif rows.suppliers.any() and _takes_supply_rows(rows, log):
            columns = Columns.of(
                mixed.table.only(np.flatnonzero(rows.suppliers).tolist()), "suppliers"
            )
            for header in [h for h, values in columns.profiles.items() if values.empty]:
                columns.meanings[header] = Meaning(OTHER)
            if quantity := mixed.roles.get("demand", ""):
                columns.meanings[quantity] = Meaning(OTHER)
            assign_roles(columns, log, wants_demand=False)
            _note_supply_quantities(quantity, columns, log)
            mixed.explained.update(columns.roles.values())
            self._geometry.resolve(columns)
            place_table = make_place_table(
                columns, np.ones(len(columns.table), bool), self._geometry, log
            )
        else:
            return None
        group_rows(place_table, columns, log)
        name_places(place_table, log, [])
        place_table.statuses, place_table.existing = (
            [""] * len(place_table.ids),
            [False] * len(place_table.ids),
        )
        return place_table

    def _sites_among(self, rows: RowSelection) -> list[tuple[PlaceTable, Columns]]:
        """Return the rows of the customers' table that are sites instead, or sites as well."""
        columns, log = rows.columns, self._log
        if rows.sites.any():
            own = Columns.of(columns.table.only(np.flatnonzero(rows.sites).tolist()), "sites")
            own.explained |= set(columns.roles.values()) - {columns.roles.get("demand")}
            self._all_columns.append(own)
            assign_roles(own, log, wants_demand=False)
            self._geometry.resolve(own)
            return [
                (make_place_table(own, np.ones(len(own.table), bool), self._geometry, log), own)
            ]
        if (eligible := eligible_rows(rows)) is None:
            return []
        roles = {role: header for role, header in columns.roles.items() if role in ROLES["sites"]}
        shared = replace(columns, kind="sites", roles=roles, addends=[])
        return [(make_place_table(shared, eligible, self._geometry, log), columns)]

    def _identify(self, place_table: PlaceTable, columns: Columns, taken: list[str]) -> None:
        group_rows(place_table, columns, self._log)
        count = len(place_table.first_rows)
        check_size(*((1, count) if place_table.kind == "sites" else (count, 1)))
        name_places(place_table, self._log, taken)
        read_statuses(place_table, columns, self._log)

    def _columns(self, kind: str, grids: list[Grid]) -> Columns:
        table = stacked([find_table(grid, self._log) for grid in grids])
        self.found.append(found := FoundTable(kind, table))
        columns = Columns.of(table, kind)
        for sheet in self._sheets.lookups if kind != "demand" else ():
            if sheet.table is None or sheet.named not in ("", kind, "sites"):
                continue
            whole = Columns.of(find_table(sheet.grid, Log(Choices())), kind)
            if join := find_join(columns, whole):
                columns = joined(columns, join, self._log)
                self._sheets.unused = [other for other in self._sheets.unused if other is not sheet]
        found.roles, found.addends = columns.roles, columns.addends
        self._all_columns.append(columns)
        return columns

    def _has_own_demand(self, columns: Columns) -> bool:
        """Return whether demand comes from the customers' own column, not a separate table."""
        sheets, log = self._sheets, self._log
        if "demand" not in sheets.grids:
            return True
        user_named = any(
            role == "demand"
            for _, role, _ in chosen_columns(log.choices, "customers", columns.table)
        )
        own = columns.candidates("demand")
        if not sheets.demand_given and (user_named or columns.fit("demand") > CLEAR):
            grid = sheets.grids.pop("demand")[0]
            remedy = flag_text("sheet", "demand", grid.sheet)
            log.note(
                f"{grid.location} was not used: the customers have a demand column.",
                Severity.CRITICAL,
                remedy,
            )
            return True
        if own and columns.fit("demand") > GUESS:
            log.note(
                f'{columns.table.location}: "{own[0]}" was not used, since demand has its own '
                "table."
            )
            columns.explained.add(own[0])
        return False

    def _rows(self, columns: Columns, wants_demand: bool) -> RowSelection:
        assign_roles(columns, self._log, wants_demand)
        if not wants_demand:
            columns.roles.pop("demand", None)
        elif "demand" not in {*columns.roles, *columns.user_roles} and columns.kind == "customers":
            lines = "line" if columns.candidates(TRANSACTION) else "customer"
            text = (
                f"{columns.table.location} has no demand column, so each {lines} counts as "
                "demand 1."
            )
            self._log.note(text, Severity.CRITICAL, flag_text(COLUMN, "demand", "HEADER"))
        if columns.kind != "demand":
            self._geometry.resolve(columns)
        return choose_rows(columns, self._log)

    def _place_table(self, columns: Columns, rows: RowSelection) -> PlaceTable:
        counts = columns.kind == "demand" or (
            columns.kind == "customers" and "demand" not in self._sheets.grids
        )
        factor, period = choose_years(rows) if counts else (1.0, "")
        if not rows.kept.any():
            raise InputError(f"{columns.table.location}: no row is left of the {columns.kind}.")
        place_table = make_place_table(columns, rows.kept, self._geometry, self._log)
        place_table.factors["demand"], place_table.period = factor, period
        place_table.has_lines = counts and any(
            columns.candidates(role) for role in (TRANSACTION, DATE, YEAR, DIRECTION)
        )
        return place_table

    def _position_is_open(self) -> bool:
        """Return whether a question about coordinates is open.

        Looking up towns then would bury it among other messages.
        """
        flags = (note.remedy for note in self._log.notes if note.severity == Severity.OPEN)
        return any(
            word in flag for flag in flags for word in ("coordinates=", "itude=", "x=", "y=")
        )


def _takes_supply_rows(rows: RowSelection, log: Log) -> bool:
    options = {"use": "Supply the DCs", "ignore": "Are left out"}
    remark = (
        f"{rows.table.location}: {counted(int(rows.suppliers.sum()), 'row')} taken as suppliers. "
        "Each DC buys from one of them, and pays for the haul."
    )
    guess = Decision(
        kind="suppliers",
        label="Supply rows",
        options=options,
        value="use",
        severity=Severity.SERIOUS,
        remark=remark,
        key="suppliers",
    )
    return log.decide(guess) == "use"


def _note_supply_quantities(quantity: str, columns: Columns, log: Log) -> None:
    """Warn that the quantities on supply rows were not used.

    They may be what was delivered. As a limit on orders, any yield would put demand above it.
    """
    if (
        quantity
        and "supply_limit" not in columns.roles
        and columns.profiles[quantity].numbers.any()
    ):
        text = (
            f'{columns.table.location}: "{quantity}" on the supply rows was not used, since it '
            "may be what they delivered and not the most that can be ordered."
        )
        log.note(text, Severity.SERIOUS, flag_text(COLUMN, columns.key("supply_limit"), quantity))
