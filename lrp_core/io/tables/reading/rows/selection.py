"""Selects the rows that count: by kind, direction and status, and by the user's choices."""

from collections.abc import Callable, Collection

import numpy as np

from lrp_core.io.spelling import fold
from lrp_core.io.tables.reading.choices import ALL, AND, ROWS
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.categories import row_kind
from lrp_core.io.tables.reading.columns.roles import Fit, Role
from lrp_core.io.tables.reading.language import cell_words
from lrp_core.io.tables.reading.log import Decision, Log, Severity, quoted_list
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.arrays import Array
from lrp_core.model.errors import unknown
from lrp_core.wording.numbers import counted, listed

_EMPTY = "(empty)"
_FORCING = cell_words.OPEN | cell_words.CLOSED | cell_words.PROPOSED


class RowSelection:
    """Masks of a table's rows: those still kept, and those that are sites or suppliers."""

    def __init__(self, columns: Columns, log: Log) -> None:
        self.columns, self.table, self.log = columns, columns.table, log
        self.kept = np.ones(len(self.table), dtype=bool)
        self.sites, self.suppliers = ~self.kept, ~self.kept
        self.decided: set[str] = set()

    def where(self, header: str, fits: Callable[[str], object]) -> Array:
        """Return a mask of the rows whose text in a column passes a test."""
        texts = self.table.texts(header)
        verdicts = {text: bool(fits(text)) for text in set(texts)}
        return np.fromiter(map(verdicts.__getitem__, texts), bool, len(texts))

    def selected(self) -> Table:
        """Return the table of the rows that are kept."""
        return self.table if self.kept.all() else self.table.only(np.flatnonzero(self.kept))

    def keep(
        self, header: str, labels: Collection[str], severity: Severity, remark: str = ""
    ) -> None:
        """Keep only the rows with these values in a column, unless the user chose others."""
        every = list(dict.fromkeys(text or _EMPTY for text in self.table.texts(header)))
        chosen = [label for label in every if label in labels or (label == _EMPTY and "" in labels)]
        value = "" if severity == Severity.OPEN else ALL if chosen == every else AND.join(chosen)
        options = {value: ", ".join(chosen)} if value else {}
        options |= {ALL: "All rows"} | {label: label for label in every[:12]}
        keys = (key for key in self.log.choices.rows if self.table.find_header(key) == header)
        key = next(keys, header)
        share = 1 - self.where(header, set(labels).__contains__).mean() if remark else 1.0
        guess = Decision(f"Rows by {header}", options, value, severity, remark, key, ROWS)
        answer = self.log.decide(guess._replace(free="VALUE", share=float(share) or 1.0))
        self.decided.add(header)
        self.columns.explained.add(header)
        if answer in ("", ALL):
            return
        known = {fold(label) for label in every}
        wanted = chosen if answer == value else [answer] if answer in every else answer.split(AND)
        for missing in (label for label in wanted if fold(label) not in known):
            fault = unknown("value", missing, every)
            self.log.refuse(f'{self.table.location}, column "{header}": {fault}')
        folded = set(map(fold, wanted))
        self.kept &= self.where(header, lambda text: fold(text or _EMPTY) in folded)

    def leave_out(self, header: str, labels: Collection[str], why: str) -> None:
        """Drop the rows with these values in a column, with a warning that says why."""
        found = self.where(header, set(labels).__contains__)
        start = f"{self.table.location}: {counted(int(found.sum()), 'row')} left out"
        reason = f'by "{header}" ({quoted_list(labels, 6)}) each is {why}'
        remark = f"{start}, since {reason} ({_lines(self.table, found)})."
        self.keep(header, set(self.table.texts(header)) - set(labels), Severity.CRITICAL, remark)


def _lines(table: Table, rows: Array) -> str:
    numbers = [str(table.lines[row]) for row in np.flatnonzero(rows).tolist()]
    return f"line {listed(numbers).replace(';', ',')}"


def choose_rows(columns: Columns, log: Log) -> RowSelection:
    rows = RowSelection(columns, log)
    if not columns.table.grid.verbatim:
        _select_hidden_rows(rows)
        if columns.kind not in ("sites", "suppliers"):
            _select_by_kind(rows)
            _select_by_direction(rows)
            _ask_about_versions(rows)
        _drop_inactive(rows)
    for key in log.choices.rows:  # for columns that no guess has dealt with
        if (header := rows.table.find_header(key)) and header not in rows.decided:
            rows.keep(header, (), Severity.NONE)
    return rows


def _select_hidden_rows(rows: RowSelection) -> None:
    """Warn of hidden rows, and drop them if the user asks for that."""
    hidden = np.isin(rows.table.lines, list(rows.table.grid.hidden_lines))
    if not hidden.any():
        return
    found = f"{counted(int(hidden.sum()), 'hidden row')} ({_lines(rows.table, hidden)})"
    taken = "Rows that are hidden or filtered out were read like the others."
    remark = f"{rows.table.location} has {found}. {taken}"
    if rows.log.ask("hidden", "keep", remark, Severity.CRITICAL, share=hidden.mean()) == "skip":
        rows.kept &= ~hidden


def _select_by_kind(rows: RowSelection) -> None:
    columns = rows.columns
    header = columns.roles.get(Role.KIND)
    if header is None and columns.kind == "demand":
        header = next(iter(columns.candidates(Role.KIND)), None)
    _separate_rows_without_demand(rows)
    if header is None:
        return
    kinds = {label: row_kind(label) for label in dict.fromkeys(rows.table.texts(header))}
    found = set(kinds.values())
    # "Factory" or "warehouse" may just describe a customer, among others that are described.
    explicit = "customers" in found or Role.SUPPLY in found or (len(kinds) == 2 and "" in found)
    explicit = explicit or ({"plant", "sites"} <= found and len(kinds) == 3)
    others = [label for label, kind in kinds.items() if kind in (Role.SUPPLY, "plant", "sites")]
    if not others or len(others) == len(kinds):
        rows.keep(header, kinds, Severity.NONE)
    elif not explicit:
        text = f'rows whose "{header}" is {quoted_list(others)} count as customers too.'
        rows.keep(header, kinds, Severity.SERIOUS, f"{rows.table.location}: {text}")
    else:
        sites = {each for each in others if kinds[each] == "sites" and columns.kind == "customers"}
        before = rows.kept.copy()
        reasons = ["a supplier and no customer"] if len(sites) < len(others) else []
        reasons += ["a candidate site"] if sites else []
        strange = [label for label, kind in kinds.items() if label and not kind]
        if strange and "customers" in found:  # as on a map with a layer for each kind of point
            others, reasons = others + strange, [*reasons, "of another kind"]
        rows.leave_out(header, others, ", or ".join(reasons))
        rows.sites |= before & ~rows.kept & rows.where(header, sites.__contains__)
        supplying = {label for label in others if kinds[label] in (Role.SUPPLY, "plant")}
        rows.suppliers |= before & ~rows.kept & rows.where(header, supplying.__contains__)


def _separate_rows_without_demand(rows: RowSelection) -> None:
    """Take rows without demand as suppliers or sites, if they have the figures of one."""
    columns = rows.columns
    has_kinds = Role.KIND in columns.roles and columns.fit(Role.KIND) > Fit.CLEAR
    if has_kinds or "demand" not in columns.roles:
        return
    blank = rows.where(columns.roles["demand"], lambda text: text.casefold() in cell_words.BLANKS)
    figures = [columns.roles[key] for key in ("capacity", "fixed_cost") if key in columns.roles]
    supplies = columns.candidates(Role.SUPPLY)
    idle = blank | rows.where(columns.roles["demand"], "0".__eq__) if supplies else blank
    for headers, without_demand, taken, what in (
        (supplies, idle, rows.suppliers, "a supplier and no customer"),
        (figures, blank, rows.sites, "a candidate site"),
    ):
        for header in headers:
            given = rows.where(header, lambda t: t != "0" and t.casefold() not in cell_words.BLANKS)
            if (found := rows.kept & without_demand & given).any():
                rows.kept &= ~found
                taken[found] = True
                columns.explained.add(header)
                start = f'{rows.table.location}: {counted(int(found.sum()), "row")} with "{header}"'
                rows.log.doubt(f"{start} but no demand left out of the customers; each is {what}.")


def _select_by_direction(rows: RowSelection) -> None:
    columns, location = rows.columns, rows.table.location
    for header in columns.candidates(Role.DIRECTION):
        labels = columns.profiles[header].categories
        inbound = [label for label in labels if _is_inbound(label)]
        if 0 < len(inbound) < len(labels):
            rows.leave_out(header, inbound, "inbound, and no customer's demand")
            return
        if len(labels) > 1 and not all(map(cell_words.OUTBOUND.within, labels)):
            holds = f'{location}: "{header}" holds {quoted_list(labels)}.'
            rows.keep(header, (), Severity.OPEN, f"{holds} Which rows go to customers?")
            return
    _drop_shipments_to_origins(rows)


def _is_inbound(label: str) -> bool:
    """Return whether a label such as "Inbound" or "Plant to DC" marks an inbound shipment."""
    legs = fold(label.replace(">", " to ")).split(" to ")
    if len(legs) == 2:
        return row_kind(legs[1]) in ("sites", "plant")
    return cell_words.INBOUND.within(label) and not cell_words.OUTBOUND.within(label)


def _drop_shipments_to_origins(rows: RowSelection) -> None:
    """Drop shipments to a place that itself ships, which would count the goods twice."""
    columns = rows.columns
    for role in ("name", "id", "city"):
        if (header := columns.roles.get(role)) is None:
            continue
        ends = rows.table.texts(header)
        for origin in columns.candidates(Role.ORIGIN):
            pairs = set(zip(rows.table.texts(origin), ends, strict=True))
            hubs = {start for start, _ in pairs}
            inbound = sorted({end for start, end in pairs if end in hubs and start != end and end})
            if not inbound or len(inbound) == len(set(ends)):
                continue
            if role == "city":  # a DC's town may have customers too
                both = f"{rows.table.location}: {quoted_list(inbound, 4)} both ships and receives."
                remark = f"{both} What it receives counts as demand, though it may be inbound."
                rows.keep(origin, hubs, Severity.CRITICAL, remark)
            else:
                rows.leave_out(header, inbound, "inbound to a place that ships, and no demand")
            return


def _ask_about_versions(rows: RowSelection) -> None:
    for header in rows.columns.candidates(Role.VERSION):
        if len(labels := rows.columns.profiles[header].categories) > 1:
            holds = f'{rows.table.location}: "{header}" holds {quoted_list(labels)}.'
            rows.keep(header, (), Severity.OPEN, f"{holds} Which of them is the demand?")


def _drop_inactive(rows: RowSelection) -> None:
    columns = rows.columns
    for header in columns.candidates(Role.ACTIVE):
        if off := [each for each in columns.profiles[header].categories if each in cell_words.NO]:
            rows.leave_out(header, off, "not active")
    if columns.kind in ("sites", "suppliers"):
        return
    for header in [h for h, each in columns.meanings.items() if each.role == "status"]:
        labels = columns.profiles[header].categories
        forcing = columns.kind == "customers" and all(label in _FORCING for label in labels)
        if "status" in columns.user_roles or (forcing and not columns.candidates(Role.TRANSACTION)):
            continue
        if columns.roles.get("status") == header:
            del columns.roles["status"]
        active = any(label in cell_words.ACTIVE for label in labels)
        closed = [label for label in labels if active and label in cell_words.CLOSED]
        void = [label for label in labels if cell_words.VOID.within(label) or label in closed]
        if void and len(void) < len(labels):
            rows.leave_out(header, void, "cancelled or not active")
        else:
            whatever = f'whatever their "{header}" ({quoted_list(labels, 4)})'
            remark = f"{rows.table.location}: all rows count, {whatever}."
            severity = Severity.SERIOUS if labels[1:] else Severity.NONE
            rows.keep(header, {"", *rows.table.texts(header)}, severity, remark)
