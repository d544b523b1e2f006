"""Decides which table holds what: the user's word, then the tables' names, then their cells."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from lrp_core.io import sheet_names
from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.grid import IGNORE, as_text
from lrp_core.io.tables.marking.ranges import adjoins
from lrp_core.io.tables.reading.choices import AND, KINDS, NONE, PARAMETERS, SHEET, flag_text
from lrp_core.io.tables.reading.columns.roles import Fit
from lrp_core.io.tables.reading.lanes.shape import measure_of
from lrp_core.io.tables.reading.language import cell_words, vocabulary
from lrp_core.io.tables.reading.language.headers import is_money
from lrp_core.io.tables.reading.language.words import mentions
from lrp_core.io.tables.reading.layout import count_numbers, find_table
from lrp_core.io.tables.reading.log import Decision, Log, Severity, quoted_list
from lrp_core.io.tables.reading.sheets.preview import Preview, own_tables
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.parameters import GROWTH

_EXPORTED = {
    sheet_names.CUSTOMERS: "customers",
    sheet_names.SITES: "sites",
    sheet_names.DISTANCES: "distances",
    sheet_names.PARAMETERS: PARAMETERS,
    sheet_names.SUPPLIERS: "suppliers",
    sheet_names.HAULS: "hauls",
    sheet_names.RATES: "rates",
    sheet_names.CROSSINGS: "crossings",
    sheet_names.PRODUCTS: "products",
}
_ONLY_BY_NAME = ("rates", "crossings")
_MOSTLY = 0.5


def classify(tables: list[Preview], left_out: Collection[str], log: Log) -> None:
    """Set each table's kind. `left_out` holds the locations of those that are not to be guessed."""
    for kind in log.choices.sheets:
        _apply_choice(kind, tables, log)
    files = dict.fromkeys(table.file for table in tables)
    for kind in (kind for kind in files if kind != "customers"):
        own = [table for table in tables if table.file == kind and table.grid.rows]
        if kind not in log.choices.sheets and not any(table.kind == kind for table in own):
            free = [table for table in own if not table.kind]
            _ask(kind, [table for table in free if free[1:] and table.named == kind] or free, log)
    own = [table for table in tables if table.file == "customers"]
    decided = {*log.choices.sheets, *(table.kind for table in tables), *files} - {"customers"}
    if any(table.grid.verbatim for table in own):
        for table in own:
            kind = _EXPORTED.get(table.grid.sheet, IGNORE)
            table.kind = table.kind or (IGNORE if kind in decided else kind)
        if any(table.grid.sheet == "Differences" for table in own):
            log.note(f"{own[0].grid.file} compares scenarios; the baseline's inputs were read.")
    elif len(own) == 1 and not (own[0].kind or "customers" in (table.kind for table in tables)):
        own[0].kind = "customers"
    else:
        _Guesser([t for t in own if t.grid.location not in left_out], tables, decided, log).run()


def likely_kind(table: Preview) -> str:
    """Return what a table that is not used would most likely hold, or ""."""
    fitting = {
        GROWTH: table.holds_growth or table.holds_forecast,
        table.named: table.named in ("suppliers", "hauls", "sites", PARAMETERS),
        "crossings": table.holds_crossings_of(table),
        "rates": table.is_named_for_rates,
        "distances": table.has_lanes and (table.is_list or table.named == "distances"),
        "sites": table.located or table.named == "sites",
        "demand": table.demand >= Fit.LIKELY,
    }
    return next((kind for kind, fits in fitting.items() if fits), "")


def report_unused_tables(tables: list[Preview], reasons: Mapping[str, str], log: Log) -> None:
    """List the tables that were not used. One that holds places or had a fault is a doubt."""
    for table in own_tables(tables):
        rows, location = table.grid.rows, table.grid.location
        has_columns = bool(rows[1:]) and (len(table.edges[0]) > 1 or not table.grid.part)
        has_content = has_columns or any(map(count_numbers, rows))
        if table.kind not in ("", IGNORE) or not has_content:
            continue
        kind, why = "" if table.kind else likely_kind(table), reasons.get(location, "")
        marked = (other.area for other in tables if other.sheet is table.sheet and other.mark)
        if not table.mark and any(adjoins(table.grid, area) for area in marked):
            log.not_used(location, "It adjoins a table, and may be part of it.", Severity.CRITICAL)
            continue
        if kind and not why and (table.located or kind in (table.named, GROWTH, *_ONLY_BY_NAME)):
            why = f"It may hold {'assumptions' if kind == PARAMETERS else kind}."
        same = [other.name for other in tables if other.kind == kind == "sites"]
        remedy = flag_text(SHEET, kind, AND.join([*same, table.name])) if kind else ""
        log.not_used(location, why, Severity.SERIOUS if why else Severity.INFO, remedy)


def _apply_choice(kind: str, tables: list[Preview], log: Log) -> None:
    """Give a kind to the tables that --sheet names."""
    if kind not in (*KINDS, PARAMETERS):
        raise InputError(unknown("table", kind, KINDS))
    answer, file = log.choices.sheets[kind], kind if kind in {t.file for t in tables} else KINDS[0]
    by_name = {fold(table.name): table for table in tables if table.file == file}
    for table in (table for table in tables if table.kind == kind):
        table.kind = ""
    if answer.casefold() != NONE or kind == "customers":
        for name in [answer] if fold(answer) in by_name else answer.split(AND):
            if fold(name) not in by_name:
                raise InputError(unknown("sheet", name, [each.name for each in by_name.values()]))
            by_name[fold(name)].kind = kind


def _ask(kind: str, fitting: list[Preview], log: Log) -> None:
    """Give a kind that the import needs to the one table that fits, or ask which of several."""
    names = [table.name for table in fitting]
    if len(fitting) < 2 or (kind == "sites" and _go_together(fitting)):
        for table in fitting:
            table.kind = kind
        return
    options = {name: name for name in names}
    options |= {AND.join(names): " and ".join(names)} if kind in KINDS[:3] else {}
    remark = f"Any of these sheets could hold the {kind}: {quoted_list(names)}."
    log.record(Decision(kind, options, "", Severity.OPEN, remark, key=kind, flag=SHEET))


def _go_together(sites: list[Preview]) -> bool:
    lists = cell_words.EXISTING, cell_words.PROPOSED, cell_words.KEPT_OPEN
    return any(mentions(f"{each.name} {each.table and each.table.title}", *lists) for each in sites)


@dataclass
class _Guesser:
    """Guesses the tables of a workbook. An optional one is used only on good evidence."""

    own: list[Preview]
    every: list[Preview]
    decided: set[str]
    log: Log

    def run(self) -> None:
        growing = [table for table in self._free if table.grid.for_a_plan and table.holds_growth]
        if growing != self._free or self._of("customers"):
            self._use(GROWTH, lambda table: table in growing)
        self._use(PARAMETERS, lambda t: t.named == PARAMETERS and t not in growing, several=True)
        if not (self._of("customers") or self._find_customers()):
            return
        customers = self._of("customers")[0]
        self._use("crossings", lambda table: table.holds_crossings_of(customers))
        self._find_sites(customers)
        self._use("suppliers", lambda t: t.named == "suppliers" and t.describes_suppliers)
        suppliers = self._of("suppliers")
        self._use("hauls", lambda t: t.named == "hauls" and any(map(t.names_places_of, suppliers)))
        if customers.demand > Fit.CLEAR:
            self._use_forecast()
        if "demand" not in self.decided:
            _ask("demand", [t for t in self._free if _has_demand_of(customers, t)], self.log)
        lanes = [table for table in self._free if self._has_lanes(table)]
        # Without another source of distances, rates stand in for them.
        cards = [table for table in self._free if table.is_named_for_rates]
        placed = customers.located and all(table.located for table in self._of("sites"))
        if (placed and self._of("sites")) or {*lanes} - {*cards} or "distances" in self.decided:
            self._use("rates", lambda table: table in cards)
            lanes = [table for table in lanes if table not in cards]
        # A length is better than a time or a cost.
        lanes.sort(key=lambda table: -measure_of(f"{table.name} {table.edges[0][0]}"))
        beside = len({table.sheet for table in lanes}) == 1
        if "distances" not in self.decided and not (customers.located or beside):
            _ask("distances", lanes, self.log)
        else:
            self._use("distances", lambda table: table in lanes[:1])
        self._use(PARAMETERS, lambda t: t.holds_assumptions and not t.located, several=True)
        self._use_forecast()

    def _use_forecast(self) -> None:
        """Take the growth from a forecast that does not give the demand itself."""
        if not self._of(GROWTH):
            self._use(GROWTH, lambda table: table.grid.for_a_plan and table.holds_forecast)

    @property
    def _free(self) -> list[Preview]:
        return [table for table in self.own if not table.kind and table.grid.rows]

    def _of(self, kind: str) -> list[Preview]:
        return [table for table in self.every if table.kind == kind]

    def _use(self, kind: str, fits: Callable[[Preview], object], several: bool = False) -> None:
        """Use the first table that fits an optional kind, or several."""
        fitting = [] if kind in self.decided else list(filter(fits, self._free))
        for table in fitting if several else fitting[:1]:
            table.kind, table.doubtful = kind, kind not in (table.named, *_ONLY_BY_NAME)
            table.doubtful |= kind == "sites" and not (table.located or table.has_site_figures)

    def _find_customers(self) -> bool:
        free = [table for table in self._free if table.table and not self._is_matrix(table)]
        free = [table for table in free if table.located or not table.holds_assumptions] or free
        self._refuse_empty_customers(free)

        def has_places(table: Preview) -> bool:
            return not table.named and table.located and not (table.is_list and table.has_lanes)

        def locates_sites(table: Preview) -> bool:
            """Return whether sites look up their places here, so that not all are customers."""
            sites = (each for each in free if each.named == "sites" and not each.located)
            return any(table.join_for(each.as_sites) for each in sites)

        for fits in (
            lambda t: t.named == "customers" and t.located,
            lambda t: t.named == "customers",
            lambda t: t.named == "demand" and t.located,
            lambda t: has_places(t) and t.demand >= (Fit.CLEAR if t.has_site_figures else Fit.WEAK),
            lambda t: has_places(t) and not t.has_site_figures and not locates_sites(t),
            lambda t: t.named == "demand" and not t.holds_assumptions,
            lambda t: not t.named and t.demand >= Fit.WEAK,
            lambda t: not t.named and not t.has_site_figures,
        ):
            if fitting := list(filter(fits, free)):
                break
        _ask("customers", fitting or free or self._free, self.log)
        if not (self._of("customers") or self.log.blocked):
            raise InputError("No table is left for the customers. Say which one holds them.")
        return not self.log.blocked

    def _is_matrix(self, table: Preview) -> bool:
        others = (each for each in self.own if each is not table and each.named != "distances")
        if table.named in ("distances", "hauls"):
            return True
        across = table.edges[0][1:]
        return table.has_lanes and any(other.share_named(across) > 0.7 for other in others)

    def _refuse_empty_customers(self, free: list[Preview]) -> None:
        """Refuse an empty sheet of customers, or a template's sites would be taken for them."""
        if any(table.named == "customers" for table in free):
            return
        has_demand = any(table.demand >= Fit.LIKELY and table.named != "sites" for table in free)
        for table in (each for each in self.own if each.table is None and not each.kind):
            texts = (as_text(cell) for row in table.grid.rows[:5] for cell in row)
            for_demand = table.named == "demand" or any(map(vocabulary.DEMAND.within, texts))
            for_customers = table.named == "customers" or (for_demand and not has_demand)
            if for_customers and not table.grid.part:
                find_table(table.grid, self.log)

    def _find_sites(self, customers: Preview) -> None:
        def can_be_placed(table: Preview) -> bool:
            """Return whether its rows have places, unlike vehicles with capacities and costs."""
            others = [each for each in self.every if each is not table]
            return (
                table.located
                or table.names_places_of(customers) > 0.7
                or any(each.located and each.join_for(table.as_sites) for each in others)
                or any(each.has_lanes and each.names_places_of(table) > 0.7 for each in others)
            )

        free = [t for t in self._free if t.table and (t.named == "sites" or not self._is_matrix(t))]
        named = [t for t in free if t.named == "sites" and not _locates(customers, t)]
        # A further sheet about the same sites, such as their costs, is joined to the first.
        named.sort(key=lambda table: not table.located)
        first = [
            table
            for at, table in enumerate(named)
            if table.located or all(table.names_places_of(other) < 0.7 for other in named[:at])
        ]
        first = first if _go_together(first) else first[:1]
        self._use("sites", lambda table: table in first, several=True)
        unnamed = [t for t in free if not (first or t.named or t.is_list) and t.demand < Fit.NAMED]
        priced = [table for table in unnamed if table.has_site_figures]
        self._use("sites", lambda table: table in priced and can_be_placed(table))

    def _has_lanes(self, table: Preview) -> bool:
        """Return whether a table holds lanes whose names mostly match the customers and sites."""
        customers, sites, corner = self._of("customers"), self._of("sites"), table.edges[0][0]
        if table.named != "distances":
            if not table.has_lanes or (table.named and not table.grid.part):
                return False
            measures = [text for text in table.edges[0] if measure_of(text) > 1]
            if customers[0].located and all(map(is_money, measures)) and table.is_list:
                return False  # tolls or surcharges
            of_matrix = corner == "" or measure_of(corner) > 1 or "\\" in corner or sites
            if not (table.demand < Fit.LIKELY if table.is_list else of_matrix):
                return False
        if table.named == "distances" and not customers[0].located:  # nothing else places them
            return any(table.names_places_of(each) for each in customers)
        return all(
            sum(table.names_places_of(each, both_ways=ends is customers) for each in ends) > _MOSTLY
            for ends in (customers, sites)
            if ends
        )


def _locates(customers: Preview, table: Preview) -> bool:
    """Return whether a table named for sites only says where each customer is."""
    columns = customers.as_customers
    if columns is None or customers.located or table.has_site_figures:
        return False
    join = table.join_for(columns)
    return join is not None and columns.profiles[join.own].unique


def _has_demand_of(customers: Preview, table: Preview) -> bool:
    if table.named not in ("", "customers", "demand") or table.is_named_for_rates:
        return False
    better = table.demand > customers.demand and not table.holds_assumptions
    if table.named == "demand":
        return table.demand > 0 and (table.names_places_of(customers) > 0.7 or better)
    fits = table.demand >= Fit.LIKELY and better and not table.has_site_figures
    return fits and table.names_places_of(customers) > _MOSTLY
