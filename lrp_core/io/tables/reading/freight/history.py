"""Finds the origin, the invoice and the number of each line of a shipment history."""

from lrp_core.io.tables.reading.choices import COLUMN, NONE, flag_text
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.decimals import decimal_mark
from lrp_core.io.tables.reading.columns.roles import OF_LINES, SHIPPED_FROM, Role
from lrp_core.io.tables.reading.ids import IdMatcher
from lrp_core.io.tables.reading.interpretation import History, PlaceTable, Reading
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import INVOICE
from lrp_core.io.tables.reading.language.cell_words import TOTAL
from lrp_core.io.tables.reading.language.dates import days
from lrp_core.io.tables.reading.language.headers import is_money, is_per_unit
from lrp_core.io.tables.reading.language.words import Words, mentions
from lrp_core.io.tables.reading.log import Log, Severity, quoted_list
from lrp_core.io.tables.reading.rows.grouping import matcher_of, without_site_words
from lrp_core.model.inputs.parameters import CURRENT_DC

FEWEST_ORDERS = 100  # from which orders without invoices tell the variability of demand
_COUNT = Words("""shipments, deliveries, drops, consignments, no of shipments, number of shipments,
    shipment count, sendungen, anzahl sendungen""")
_ON_TOP = vocabulary.SURCHARGE | Words("fuel, diesel*, accessorial")
_NO_INVOICE = vocabulary.CODE | vocabulary.LENGTH | vocabulary.TIME | vocabulary.DATE
_NO_INVOICE |= vocabulary.RATIO | vocabulary.CARBON | vocabulary.LOWER | Words("rate, goods, cogs")


def invoice_columns(columns: Columns) -> list[str]:
    """Return the columns that may hold a line's freight, those that name the freight first."""

    def fits(header: str) -> bool:
        text = columns.table.described(header)
        named = mentions(text, vocabulary.FREIGHT, vocabulary.BILLED) and is_money(text)
        named |= text in vocabulary.BILLED or text.lower() in ("invoice amount", "invoice total")
        return named and not (_NO_INVOICE.within(text) or is_per_unit(text))

    numeric = (h for h in columns.unassigned if columns.profiles[h].numeric and fits(h))
    amounts = (header for header in numeric if not columns.profiles[header].code)
    return sorted(amounts, key=lambda header: not vocabulary.FREIGHT.within(header))


def is_history(columns: Columns) -> bool:
    """Return whether a table has lines of shipments, with an origin, a quantity and an invoice."""
    invoices = invoice_columns(columns)
    quantities = [header for header in columns.candidates("demand") if header not in invoices]
    has_lines = any(map(columns.candidates, OF_LINES))
    return bool(has_lines and invoices and quantities and columns.candidates(Role.ORIGIN))


def read_history(lines: PlaceTable, columns: Columns, reading: Reading, log: Log) -> History | None:
    """Return the history that a table of demand is, or None if it is none."""
    if "demand" not in lines.columns or lines.addends or lines.table.grid.verbatim:
        return None
    repeats = lines.has_lines or len(lines.table) > len(reading.customers.ids)
    counts = [h for h in columns.unassigned if h in _COUNT and columns.profiles[h].numeric]
    by_lane = counts and columns.candidates(Role.ORIGIN)
    if repeats or by_lane or INVOICE in lines.columns:
        _choose_invoice(lines, columns, reading, log)
    numbers = [
        header
        for words in (vocabulary.SHIPMENT, vocabulary.ORDER)
        for header in columns.candidates(Role.TRANSACTION)
        if words.within(header) and columns.profiles[header].distinct > len(lines.table) / 50
    ][:1]
    dates = columns.candidates(Role.DATE)[:1]
    billed = INVOICE in lines.columns
    if not billed and (not numbers or len(lines.table) < FEWEST_ORDERS):
        return None
    columns.explained.update(numbers)
    are_orders = bool(numbers) or any(_are_days(lines, header) for header in dates)
    if billed and (count := next((h for h in counts if not columns.profiles[h].code), "")):
        columns.explained.add(count)
        return History(lines, [], are_orders=False, count_header=count)
    return History(lines, numbers + dates if numbers else [], are_orders)


def _choose_invoice(lines: PlaceTable, columns: Columns, reading: Reading, log: Log) -> None:
    """Give a column the role of the invoice, if the shipments' origins can be known."""
    location, chosen = lines.table.location, INVOICE in columns.user_roles
    found = [*filter(None, [lines.columns.get(INVOICE)])] if chosen else invoice_columns(columns)
    if not found:
        return
    named = chosen or vocabulary.FREIGHT.within(found[0])
    origins = [] if SHIPPED_FROM in columns.user_roles else columns.candidates(Role.ORIGIN)
    sites = matcher_of(*reading.sites or [reading.customers])
    best = max(origins, key=lambda header: _share_known(sites, columns, header), default=None)
    if best is not None and _share_known(sites, columns, best):
        lines.columns[SHIPPED_FROM] = columns.roles[SHIPPED_FROM] = best
    existing = sum(sum(each.existing) for each in reading.sites)
    implied = named and not origins and (CURRENT_DC in reading.customers.columns or existing == 1)
    if SHIPPED_FROM not in lines.columns and not implied:
        why, remedy = "no column names the DC that each shipment came from", "HEADER"
        if best is not None:
            names = quoted_list(dict.fromkeys(columns.profiles[best].texts), 3)
            why, remedy = (
                f'no site is called {names}, as "{best}" has it. Add each to the sites',
                "",
            )
        if named:
            text = f'{location}: the freight was not fitted to "{found[0]}", since {why}.'
            flag = remedy and flag_text(COLUMN, columns.key(SHIPPED_FROM), remedy)
            log.note(text, Severity.CRITICAL if origins or chosen else Severity.MINOR, flag)
        lines.columns.pop(INVOICE, None)
        return
    lines.columns[INVOICE] = columns.roles[INVOICE] = found[0]
    lines.decimal_marks[found[0]] = decimal_mark(lines.table, found[:1], log)
    figures = [h for h in columns.unassigned if columns.profiles[h].numeric and not chosen]
    if added := [header for header in figures if _ON_TOP.within(header)]:
        total = next(filter(TOTAL.within, figures), "")
        text = f'{location}: "{found[0]}" was taken as the freight, without {quoted_list(added)}.'
        remedy = total and flag_text(COLUMN, columns.key(INVOICE), total)
        advice = "" if total else " If that comes on top, give one column with their sum."
        log.note(text + advice, Severity.CRITICAL, remedy)
    elif others := [header for header in found[1:] if vocabulary.FREIGHT.within(header)]:
        text = f'{location}: "{found[0]}" was taken as the freight, and not {quoted_list(others)}.'
        log.doubt(text, flag_text(COLUMN, columns.key(INVOICE), others[0]))
    elif not named:
        text = f'{location}: "{found[0]}" was taken as the freight of each shipment.'
        log.doubt(text, flag_text(COLUMN, columns.key(INVOICE), NONE))


def _share_known(sites: IdMatcher, columns: Columns, header: str) -> float:
    texts = columns.profiles[header].texts
    return max(sites.share(texts), sites.share(map(without_site_words, texts)))


def _are_days(lines: PlaceTable, header: str) -> bool:
    """Return whether the dates are those of single days, and not of weeks or months."""
    dates = days(set(lines.table.texts(header))).values()
    months = {(day.year, day.month) for day in dates}
    return len(dates) > 2 * len(months) and len({day.weekday() for day in dates}) > 1
