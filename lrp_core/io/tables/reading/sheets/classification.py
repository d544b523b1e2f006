"""Decides which file or sheet holds which table: the user's choice, then the best fit."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from lrp_core.io import sheet_names
from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.grid import Grid, as_text
from lrp_core.io.tables.cells.source import Cells
from lrp_core.io.tables.reading.choices import AND, KINDS, NONE, SHEET, flag_text
from lrp_core.io.tables.reading.columns.roles import CLEAR, LIKELY, NAMED, WEAK
from lrp_core.io.tables.reading.lanes.shape import measure_of
from lrp_core.io.tables.reading.language import cell_words, vocabulary
from lrp_core.io.tables.reading.language.headers import is_money
from lrp_core.io.tables.reading.language.words import mentions
from lrp_core.io.tables.reading.layout import find_table
from lrp_core.io.tables.reading.log import Decision, Log, Severity, quoted_list
from lrp_core.io.tables.reading.sheets.preview import HAULS, PARAMETERS, SUPPLIERS, SheetPreview
from lrp_core.model.errors import InputError, unknown

_EXPORTED = {
    sheet_names.CUSTOMERS: "customers",
    sheet_names.SITES: "sites",
    sheet_names.DISTANCES: "distances",
    sheet_names.PARAMETERS: PARAMETERS,
    sheet_names.SUPPLIERS: SUPPLIERS,
    sheet_names.HAULS: HAULS,
}


@dataclass
class ClassifiedSheets:
    """The grids for each kind of table, and the sheets that are left over."""

    grids: dict[str, list[Grid]] = field(default_factory=dict)  # by kind
    lookups: list[SheetPreview] = field(default_factory=list)  # the other sheets
    unused: list[SheetPreview] = field(
        default_factory=list
    )  # those of them that nothing was looked up in
    demand_given: bool = False  # by the user, so it wins over any column


def classify_sheets(cells: Cells, log: Log) -> ClassifiedSheets:
    """Assign the sheets and files to kinds of table."""
    for kind in log.choices.sheets.keys() - {*KINDS, PARAMETERS}:
        raise InputError(unknown("table", kind, KINDS))
    own = cells.grids["customers"]
    if any(grid.verbatim for grid in own):
        result = ClassifiedSheets(
            {_EXPORTED[grid.sheet]: [grid] for grid in own if grid.sheet in _EXPORTED}
        )
        if any(grid.sheet == "Differences" for grid in own):
            log.note(f"{own[0].file} compares scenarios; the baseline's inputs were read.")
    elif not own[0].sheet:
        result = ClassifiedSheets({"customers": own})
    else:
        result = _Classifier(own, set(cells.grids) - {"customers"}, log).run()
    for kind in (kind for kind in KINDS[1:] if kind in cells.grids):
        sheets = [SheetPreview(grid) for grid in cells.grids[kind] if grid.rows]
        fitting = [sheet for sheet in sheets if len(sheets) > 1 and sheet.named == kind] or sheets
        result.grids[kind] = [sheet.grid for sheet in _choose(kind, fitting, sheets, log)]
    result.demand_given = "demand" in cells.grids or "demand" in log.choices.sheets
    result.grids = {kind: grids for kind, grids in result.grids.items() if grids}
    return result


def report_unused_sheets(unused: list[SheetPreview], log: Log) -> None:
    """Report the unused sheets, with a warning for each that looks important."""
    for sheet in unused:
        fitting = {
            "distances": sheet.has_lanes and (sheet.is_list or sheet.named == "distances"),
            "sites": sheet.has_costs_or_capacities or sheet.located,
            "demand": sheet.demand >= LIKELY,
        }
        likely = next((kind for kind, fits in fitting.items() if fits), "")
        figures = any(isinstance(cell, float) for row in sheet.grid.rows[:50] for cell in row)
        if likely or (figures and (sheet.named or sheet.has_lanes or is_money(sheet.name))):
            likely = sheet.named if sheet.named in (SUPPLIERS, HAULS) else likely
            remedy = flag_text(SHEET, likely, sheet.name) if likely else ""
            text = f"{sheet.grid.location} holds figures or places, but it was not used."
            log.note(text, Severity.SERIOUS, remedy)
        else:
            log.note(f"{sheet.grid.location} was not used.", Severity.INFO)


class _Classifier:
    def __init__(self, grids: list[Grid], elsewhere: set[str], log: Log) -> None:
        self.sheets, self.elsewhere, self.log = (
            [SheetPreview(grid) for grid in grids],
            elsewhere,
            log,
        )
        self.found: dict[str, list[SheetPreview]] = {}

    def run(self) -> ClassifiedSheets:
        for kind in (*KINDS, PARAMETERS):
            if kind in self.log.choices.sheets and kind not in self.elsewhere:
                self.found[kind] = _choose(kind, [], self.sheets, self.log)
        self._refuse_empty_customers()
        self._assign("distances", lambda sheet: sheet.named == "distances")
        self._assign(PARAMETERS, lambda sheet: sheet.named == PARAMETERS)
        for customers in self._customers()[:1]:
            self._sites(customers)
            self._assign(SUPPLIERS, lambda s: s.named == SUPPLIERS and s.describes_suppliers)
            self._assign(HAULS, lambda sheet: sheet.named == HAULS)
            self._assign("demand", partial(_has_demand_of, customers))
            self._assign("distances", partial(_has_lanes_of, customers))
        for kind in (kind for kind in KINDS[1:-1] if self._is_wanted(kind)):
            self.found[kind] = _choose(kind, [], self.sheets, self.log)
        grids = {kind: [sheet.grid for sheet in sheets] for kind, sheets in self.found.items()}
        return ClassifiedSheets(grids, self.unused, self.unused)

    @property
    def unused(self) -> list[SheetPreview]:
        used = [sheet for sheets in self.found.values() for sheet in sheets]
        return [sheet for sheet in self.sheets if sheet not in used and len(sheet.grid.rows) > 1]

    def _is_wanted(self, kind: str) -> bool:
        return kind not in self.found and kind not in self.elsewhere

    def _assign(self, kind: str, fits: Callable[[SheetPreview], object]) -> None:
        if self._is_wanted(kind) and (fitting := list(filter(fits, self.unused))):
            self.found[kind] = _choose(kind, fitting, self.sheets, self.log)

    def _refuse_empty_customers(self) -> None:
        """Refuse an empty sheet of customers, or a template's sites would be taken for them."""
        if "customers" in self.found or any(
            s.named == "customers" and s.table for s in self.sheets
        ):
            return
        has_demand = any(s.demand >= LIKELY and s.named != "sites" for s in self.unused)
        for sheet in (sheet for sheet in self.sheets if sheet.table is None):
            headed = any(
                vocabulary.DEMAND.within(as_text(cell))
                for row in sheet.grid.rows[:5]
                for cell in row
            )
            for_demand = sheet.named == "demand" or headed
            if sheet.named == "customers" or (for_demand and not has_demand):
                find_table(sheet.grid, self.log)

    def _customers(self) -> list[SheetPreview]:
        def has_places(sheet: SheetPreview) -> bool:
            return not sheet.named and sheet.located and not (sheet.is_list and sheet.has_lanes)

        def locates_sites(sheet: SheetPreview) -> bool:
            """Return whether sites look up their places here, so that not all are customers."""
            sites = (each for each in self.unused if each.named == "sites" and not each.located)
            return any(sheet.join_for(each.as_sites) for each in sites)

        for fits in (
            lambda s: s.named == "customers" and s.located,
            lambda s: s.named == "customers",
            lambda s: s.named == "demand" and s.located,
            lambda s: has_places(s) and s.demand >= (CLEAR if s.has_costs_or_capacities else WEAK),
            lambda s: has_places(s) and not s.has_costs_or_capacities and not locates_sites(s),
            lambda s: s.named == "demand",
            lambda s: not s.named and s.demand >= WEAK,
        ):
            self._assign("customers", fits)
        if self._is_wanted("customers"):
            self.found["customers"] = _choose(
                "customers", self.unused or self.sheets, self.sheets, self.log
            )
        return self.found["customers"]

    def _sites(self, customers: SheetPreview) -> None:
        def can_be_placed(sheet: SheetPreview) -> bool:
            """Return whether its rows have places, unlike vehicles with capacities and costs."""
            lookups = (each for each in self.sheets if each is not sheet and each.located)
            return (
                sheet.located
                or sheet.lists_places_of(customers)
                or any(each.join_for(sheet.as_sites) for each in lookups)
                or any(lanes.lists_places_of(sheet) for lanes in self.found.get("distances", []))
            )

        named = [
            s for s in self.unused if s.named == "sites" and s.table and not _locates(customers, s)
        ]
        # A further sheet about the same sites, such as their costs, is joined to the first.
        named.sort(key=lambda sheet: not sheet.located)
        first = [
            s
            for at, s in enumerate(named)
            if s.located or not any(map(s.lists_places_of, named[:at]))
        ]
        self._assign("sites", first.__contains__)
        unnamed = [s for s in self.unused if not s.named and not s.is_list and s.demand < NAMED]
        self._assign(
            "sites", lambda s: s in unnamed and s.has_costs_or_capacities and can_be_placed(s)
        )


def _locates(customers: SheetPreview, sheet: SheetPreview) -> bool:
    """Return whether a sheet named for sites only says where each customer is."""
    columns = customers.as_customers
    if columns is None or customers.located or sheet.has_costs_or_capacities:
        return False
    join = sheet.join_for(columns)
    return join is not None and columns.profiles[join.own].unique


def _has_demand_of(customers: SheetPreview, sheet: SheetPreview) -> bool:
    if sheet.named == "demand":
        return sheet.demand > 0 and (
            sheet.lists_places_of(customers) or sheet.demand > customers.demand
        )
    better = sheet.demand >= LIKELY and sheet.demand > customers.demand
    return sheet.named in ("", "customers") and better and not sheet.has_costs_or_capacities


def _has_lanes_of(customers: SheetPreview, sheet: SheetPreview) -> bool:
    if sheet.named or not sheet.has_lanes:
        return False
    if sheet.is_list:
        return sheet.demand < LIKELY
    corner = as_text(sheet.grid.rows[0][0])
    of_matrix = corner == "" or measure_of(corner) > 1 or "\\" in corner
    return of_matrix and sheet.lists_places_of(customers)


def _choose(
    kind: str, fitting: list[SheetPreview], sheets: list[SheetPreview], log: Log
) -> list[SheetPreview]:
    """Return the sheets that the user chose, or else those that fit.

    Several that fit raise a question, except that existing and candidate sites go together.
    """
    if len(sheets) == 1 and kind not in log.choices.sheets:
        return fitting
    names = [sheet.name for sheet in fitting]
    together = kind == "sites" and any(
        mentions(name, cell_words.EXISTING, cell_words.PROPOSED) for name in names
    )
    asked = len(fitting) > 1 and not together
    options = {sheet.name: sheet.name for sheet in (fitting if asked else sheets)}
    if len(names) > 1 and kind in KINDS[:3]:
        options[AND.join(names)] = " and ".join(names)
    options |= {NONE: "None"} if kind != "customers" else {}
    value, severity = ("", Severity.OPEN) if asked else (AND.join(names) or NONE, Severity.NONE)
    remark = f"Any of these sheets could hold the {kind}: {quoted_list(names)}."
    guess = Decision(
        kind=kind,
        label=f"Sheet of {kind}",
        options=options,
        value=value,
        severity=severity,
        remark=remark,
        key=kind,
        flag=SHEET,
    )
    answer, by_name = log.decide(guess, free=True), {fold(sheet.name): sheet for sheet in sheets}
    if answer == value:
        return [] if asked else fitting
    if answer.casefold() == NONE and kind != "customers":
        return []
    wanted = [answer] if fold(answer) in by_name else answer.split(AND)
    for name in (name for name in wanted if fold(name) not in by_name):
        raise InputError(unknown("sheet", name, [sheet.name for sheet in sheets]))
    return [by_name[fold(name)] for name in wanted]
