"""Interprets the cells as a reading, one table after another."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lrp_core.io.tables.cells.source import Cells
from lrp_core.io.tables.reading.choices import COLUMN, LOOKUP, PARAMETERS, SHEET, flag_text
from lrp_core.io.tables.reading.columns.assigning import assign_roles, chosen_columns, report_unused
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.coordinates import PLANE, Geometry
from lrp_core.io.tables.reading.columns.decimals import decimal_mark
from lrp_core.io.tables.reading.columns.roles import OF_LINES, ROLES, Fit, Meaning, Role
from lrp_core.io.tables.reading.conversion.common_units import convert_units
from lrp_core.io.tables.reading.freight.history import read_history
from lrp_core.io.tables.reading.freight.key_accounts import choose_key_accounts
from lrp_core.io.tables.reading.freight.price_lists import read_price_list
from lrp_core.io.tables.reading.freight.zones import choose_zones
from lrp_core.io.tables.reading.growth.assumed import without_plan_inputs
from lrp_core.io.tables.reading.growth.reader import read_growth
from lrp_core.io.tables.reading.interpretation import PlaceTable, Reading
from lrp_core.io.tables.reading.lanes.ends import read_lanes
from lrp_core.io.tables.reading.lanes.values import read_lane_values
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import FIGURES, INVOICE, KEY_DISTANCE
from lrp_core.io.tables.reading.layout import find_table
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.products.reader import ProductReader
from lrp_core.io.tables.reading.rows.grouping import group_rows, name_places
from lrp_core.io.tables.reading.rows.joins import find_join, joined, link_demand, stacked
from lrp_core.io.tables.reading.rows.locating import locate_rows
from lrp_core.io.tables.reading.rows.selection import RowSelection, choose_rows
from lrp_core.io.tables.reading.rows.sites import (
    apply_existing_choice,
    eligible_rows,
    read_statuses,
)
from lrp_core.io.tables.reading.rows.sizes import group_sizes
from lrp_core.io.tables.reading.rows.years import choose_years
from lrp_core.io.tables.reading.sheets.assumptions import read_assumptions
from lrp_core.io.tables.reading.sheets.classification import classify, report_unused_tables
from lrp_core.io.tables.reading.sheets.finding import find_tables
from lrp_core.io.tables.reading.sheets.preview import Preview
from lrp_core.io.tables.reading.table import Table
from lrp_core.io.tables.reading.unused import check_all_was_used
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import GLOBE_KEYS, PER_SITE_KEYS
from lrp_core.model.inputs.validation import check_size
from lrp_core.wording.numbers import counted


class Reader:
    """Runs the reading stage of one import.

    `left_out` says why some tables, by their location, are not to be guessed at.
    """

    def __init__(self, cells: Cells, log: Log, left_out: Mapping[str, str]) -> None:
        self.tables: list[Preview] = []
        self._cells, self._log, self._geometry, self._left_out = cells, log, Geometry(log), left_out
        self._all_columns: list[Columns] = []
        self._columns_of: dict[PlaceTable, Columns] = {}
        self._has_demand_table = False
        self._every_year: Table | None = None  # the rows of demand, before one year is chosen
        self._products = ProductReader(log)

    def read(self) -> Reading | None:
        """Return the reading, or None if the user must first choose among the sheets."""
        log, cells = self._log, self._cells
        self.tables = find_tables(cells, log)
        classify(self.tables, self._left_out, log)
        for grid in (grid for grids in cells.grids.values() for grid in grids):
            for text, serious in grid.remarks:
                log.note(text, Severity.SERIOUS if serious else Severity.MINOR)
        if log.blocked:
            return None
        self._products.find_sheet(self.tables)
        reading = self._places()
        reading.parameters, reading.placeholders = dict(cells.parameters), cells.placeholders
        reading.geocoders = cells.geocoders
        reading.ledger, reading.fitted = cells.ledger, cells.fitted
        lines = reading.customers
        if self._of("demand"):
            columns = self._columns("demand", self._of("demand"))
            lines = self._place_table(self._rows(columns, wants_demand=True))
            link_demand(lines, columns, reading.customers, log, self._has_demand_table)
            reading.demand = lines if self._has_demand_table else None
        reading.history = read_history(lines, self._columns_of[lines], reading, log)
        self._read_prices(reading)
        for found in self._of("distances")[:1]:
            found.columns, reading.lanes = read_lanes(found.grid, reading, log)
            if reading.lanes is not None:
                read_lane_values(reading, reading.lanes, log)
        for found in self._of("hauls")[:1]:
            reading.hauls = find_table(found.grid, log)
            found.columns = Columns(reading.hauls, "hauls", {}, {})
        if not self._of("distances") and not self._position_is_open():
            locate_rows(reading, self._geometry.kind == PLANE, log)
        reading.plane_unit = self._geometry.scenario_unit
        sheet = [row for found in self._of(PARAMETERS) for row in read_assumptions(found.grid, log)]
        sheet += self._products.finish(reading, self._columns_of, sheet)
        every_year = self._every_year or lines.table
        first = read_growth(reading, self.tables, self._columns_of, every_year, log)
        convert_units(reading, without_plan_inputs(reading, sheet, first, log), log)
        if KEY_DISTANCE in reading.pending:
            choose_key_accounts(reading.customers, self._columns_of[reading.customers], log)
        for found in (found for found in self._of(LOOKUP) if found.columns is None):
            why = "It shares no key with the customers or the sites, or adds nothing to them."
            log.not_used(found.grid.location, why, Severity.CRITICAL)
        for columns in self._all_columns:
            report_unused(columns, log)
        report_unused_tables(self.tables, self._left_out, log)
        read = [found.columns for found in self.tables if found.columns] + self._all_columns
        check_all_was_used(log, {columns.kind: columns.table for columns in read})
        return reading

    def _of(self, kind: str) -> list[Preview]:
        return [table for table in self.tables if table.kind == kind]

    def _read_prices(self, reading: Reading) -> None:
        for found in self._of("rates")[:1]:
            found.columns, reading.rates = read_price_list(found.grid, "rates", self._log)
        for found in self._of("crossings")[:1]:
            found.columns, reading.crossings = read_price_list(found.grid, "crossings", self._log)
        for places in filter(None, (reading.customers, *reading.sites, reading.suppliers)):
            choose_zones(places, self._columns_of[places], reading.crossings is not None)

    def _places(self) -> Reading:
        log, own_tables = self._log, self._of("sites")
        columns = self._columns("customers", self._of("customers"))
        self._has_demand_table = not self._has_own_demand(columns)
        rows = self._rows(columns, wants_demand=not self._has_demand_table)
        sites = [] if own_tables or columns.table.grid.verbatim else self._sites_among(rows)
        customers = self._place_table(rows)
        for found in own_tables:
            of_sites = self._rows(self._columns("sites", [found]), wants_demand=False)
            sites.append((self._site_table(self._products.merge_rows(of_sites)), of_sites.columns))
        for key in PER_SITE_KEYS if sites else ():
            if (header := customers.columns.pop(key, None)) and own_tables:
                what = f'{columns.table.location}, column "{header}"'
                log.not_used(what, "The sites have their own table.", Severity.SERIOUS)
        self._products.note_figures_by_product(customers, columns)
        self._identify(customers, columns, [])
        place_tables = [place_table for place_table, _ in sites]
        for place_table, of_place in sites:  # the ids that are taken grow with each table
            self._identify(place_table, of_place, [i for each in place_tables for i in each.ids])
        apply_existing_choice(place_tables or [customers], log)
        return Reading(self._cells.name, customers, place_tables, suppliers=self._suppliers(rows))

    def _suppliers(self, rows: RowSelection) -> PlaceTable | None:
        """Return the suppliers from their own table, or from the customers' supply rows."""
        log, mixed = self._log, rows.columns
        if self._of("suppliers"):
            columns = self._columns("suppliers", self._of("suppliers"))
            own = self._rows(columns, wants_demand=False)
            place_table = self._place_table(self._products.merge_rows(own))
        elif rows.suppliers.any() and _takes_supply_rows(rows, log):
            columns = Columns.of(mixed.table.only(np.flatnonzero(rows.suppliers)), "suppliers")
            quantity = mixed.roles.get("demand", "")
            for header, values in columns.profiles.items():
                if values.empty or header == quantity:
                    columns.meanings[header] = Meaning(Role.OTHER)
            place_table = self._among(columns)
            _note_supply_quantities(quantity, columns, log)
            mixed.explained.update(columns.roles.values())
        else:
            return None
        group_rows(place_table, columns, log)
        name_places(place_table, log, [])
        place_table.statuses = [""] * len(place_table.ids)
        place_table.existing = [False] * len(place_table.ids)
        return place_table

    def _sites_among(self, rows: RowSelection) -> list[tuple[PlaceTable, Columns]]:
        """Return the rows of the customers' table that are sites instead, or sites as well."""
        columns, table, chosen = rows.columns, rows.columns.table, rows.sites
        # A row may hold both a customer's place and that of its depot.
        places = [h for h in columns.candidates(Role.ORIGIN) if vocabulary.LATITUDE.within(h)]
        if places and not (chosen.any() or any(map(columns.candidates, OF_LINES))):
            chosen = rows.kept & rows.where(places[0], bool)
            theirs = {*map(columns.roles.get, GLOBE_KEYS)}
            kept = {h: cells for h, cells in table.columns.items() if h not in theirs}
            table = replace(table, columns=kept)
        if chosen.any():
            own = Columns.of(table.only(np.flatnonzero(chosen)), "sites")
            own.explained |= set(columns.roles.values()) | columns.explained
            if rows.sites.any():
                own.explained.discard(columns.roles.get("demand", ""))
            self._all_columns.append(own)
            sites = self._among(own)
            columns.explained.update(own.roles.values())
            return [(sites, own)]
        if (eligible := eligible_rows(rows)) is None:
            return []
        roles = {role: header for role, header in columns.roles.items() if role in ROLES["sites"]}
        shared = RowSelection(replace(columns, kind="sites", roles=roles, addends=[]), self._log)
        shared.kept = eligible
        return [(self._place_table(shared), columns)]

    def _among(self, columns: Columns) -> PlaceTable:
        """Return the sites or the suppliers that are some rows of the customers' table."""
        assign_roles(columns, self._log, wants_demand=False)
        self._geometry.resolve(columns)
        rows = RowSelection(columns, self._log)
        return self._site_table(rows) if columns.kind == "sites" else self._place_table(rows)

    def _site_table(self, rows: RowSelection) -> PlaceTable:
        """Return the selected rows as sites, each of which may have a row for each size."""
        site_of_row = group_sizes(rows)
        sites = self._place_table(rows)
        if site_of_row is not None:
            sites.has_sizes, sites.place_of_row = True, site_of_row
        return sites

    def _identify(self, place_table: PlaceTable, columns: Columns, taken: list[str]) -> None:
        group_rows(place_table, columns, self._log)
        count = len(place_table.first_rows)
        check_size(*((1, count) if place_table.kind == "sites" else (count, 1)))
        name_places(place_table, self._log, taken)
        read_statuses(place_table, columns, self._log)

    def _columns(self, kind: str, found: list[Preview]) -> Columns:
        own = [Columns.of(find_table(each.grid, self._log), kind) for each in found]
        for each, columns in zip(found, own, strict=True):
            each.columns = columns
        columns = stacked(own)
        for other in self.tables if kind != "demand" else ():
            guessed = not other.kind and other.grid.location not in self._left_out
            fits = guessed and other.file == "customers" and other.named in ("", kind, "sites")
            if (fits or other.kind == LOOKUP) and other.table:
                whole = Columns.of(find_table(other.grid, Log()), kind)
                if join := find_join(columns, whole):
                    columns = joined(columns, join, self._log)
                    other.kind, other.columns = LOOKUP, whole
                    other.doubtful = other.mark is None and columns.located == own[0].located
                    whole.roles = {whole.meanings[h].role: h for h in join.offered}
                    whole.roles["id"] = join.key
        found[0].columns = columns
        for further in own[1:]:  # so that the mapping shows their roles too
            further.roles, further.addends = columns.roles, columns.addends
        self._all_columns.append(columns)
        return columns

    def _has_own_demand(self, columns: Columns) -> bool:
        """Return whether demand comes from the customers' own column, not a separate table."""
        log, tables = self._log, self._of("demand")
        if not tables:
            return True
        marked = tables[0].mark and tables[0].mark.holds
        given = marked or tables[0].file == "demand" or "demand" in log.choices.sheets
        chosen = (role for _, role, _ in chosen_columns(log.choices, "customers", columns.table))
        has_own = "demand" in chosen or columns.fit("demand") > Fit.CLEAR
        if has_own and tables[0].holds_history:
            # A saved mapping marks every table that is read, and then names the invoice too.
            billed = any(mark.role == INVOICE for mark in tables[0].grid.marks.values())
            is_demand = given and not (billed and tables[0].file != "demand")
            remark = f"{tables[0].grid.location} gives the freight, and the customers the demand."
            guess = ("demand", "") if is_demand else ("freight", remark)
            if log.ask("history", *guess, Severity.SERIOUS) == "freight":
                return True
        elif has_own and not given:
            tables[0].kind, why = "", "The customers have a demand column."
            remedy = flag_text(SHEET, "demand", tables[0].name)
            log.not_used(tables[0].grid.location, why, Severity.CRITICAL, remedy)
            return True
        for header in columns.candidates("demand")[:1] if columns.fit("demand") > Fit.GUESS else ():
            what = f'{columns.table.location}, column "{header}"'
            log.not_used(what, "Demand has its own table.", Severity.MINOR)
            columns.explained.add(header)
        return False

    def _rows(self, columns: Columns, wants_demand: bool) -> RowSelection:
        placed = columns.located or self._of("distances")
        if columns.kind in ("customers", "sites") and not placed:
            columns.find_towns()
        if wants_demand and (columns.kind == "demand") == self._has_demand_table:
            self._products.take_columns(columns)
        elif columns.kind == "customers":
            self._products.take_customers_columns(columns)
        assign_roles(columns, self._log, wants_demand)
        if not wants_demand:
            columns.roles.pop("demand", None)
        elif "demand" not in {*columns.roles, *columns.user_roles} and columns.kind == "customers":
            each = "line" if columns.candidates(Role.TRANSACTION) else "customer"
            location = columns.table.location
            text = f"{location} has no demand column, so each {each} counts as demand 1."
            self._log.note(text, Severity.CRITICAL, flag_text(COLUMN, "demand", "HEADER"))
        if columns.kind != "demand":
            self._geometry.resolve(columns)
        return choose_rows(columns, self._log)

    def _place_table(self, rows: RowSelection) -> PlaceTable:
        """Return the selected rows as a table of places, with the decimal mark of each figure."""
        columns = rows.columns
        counts = columns.kind in ("demand", "" if self._has_demand_table else "customers")
        is_demand = columns.kind == ("demand" if self._has_demand_table else "customers")
        if is_demand and columns.candidates(Role.YEAR):
            self._every_year = rows.selected()
        factor, months, period = choose_years(rows) if counts else (1.0, 0, "")
        if not rows.kept.any():
            raise InputError(f"{columns.table.location}: no row is left of the {columns.kind}.")
        table = rows.selected()
        places = PlaceTable(columns.kind, table, dict(columns.roles), list(columns.addends))
        numeric = FIGURES.keys() - {"status", *GLOBE_KEYS}
        for header in (*(h for r, h in places.columns.items() if r in numeric), *places.addends):
            places.decimal_marks[header] = decimal_mark(table, [header], self._log)
        places.plane_factor = self._geometry.factor(columns)
        places.demand_factor, places.period = factor, period
        places.months = months or columns.months
        places.has_lines = counts and any(map(columns.candidates, OF_LINES))
        places.date_header = next(iter(columns.candidates(Role.DATE)), "") if months else ""
        self._columns_of[places] = columns
        return places

    def _position_is_open(self) -> bool:
        """Return whether a question about coordinates is open.

        Looking up towns then would bury it among other messages.
        """
        flags = (note.remedy for note in self._log.notes if note.severity == Severity.OPEN)
        words = ("coordinates=", "itude=", "x=", "y=")
        return any(word in flag for flag in flags for word in words)


def _takes_supply_rows(rows: RowSelection, log: Log) -> bool:
    start = f"{rows.table.location}: {counted(int(rows.suppliers.sum()), 'row')}"
    remark = f"{start} taken as suppliers. Each DC buys from one of them, and pays for the haul."
    return log.ask("suppliers", "use", remark, Severity.SERIOUS) == "use"


def _note_supply_quantities(quantity: str, columns: Columns, log: Log) -> None:
    """Warn that the quantities on supply rows were not used.

    They may be what was delivered. As a limit on orders, any yield would put demand above it.
    """
    unused = quantity and "supply_limit" not in columns.roles
    if unused and columns.profiles[quantity].numbers.any():
        what = f'{columns.table.location}, "{quantity}" on the supply rows'
        why = "It may be what they delivered, and not the most that can be ordered."
        remedy = flag_text(COLUMN, columns.key("supply_limit"), quantity)
        log.not_used(what, why, Severity.SERIOUS, remedy)
