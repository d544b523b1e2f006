"""Finds the columns of a table of purchase orders."""

from collections.abc import Mapping

from lrp_core.io.tables.cells.numbers import is_number
from lrp_core.io.tables.reading.choices import NONE
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.dates import SERIAL, is_date
from lrp_core.io.tables.reading.language.headers import is_money
from lrp_core.io.tables.reading.language.units import split_figure
from lrp_core.io.tables.reading.language.words import Words, mentions
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.errors import InputError, unknown

# The first three are needed.
ORDER_COLUMNS = {
    "date": "Date",
    "ordered": "Quantity ordered",
    "received": "Quantity received",
    "supplier": "Supplier",
    "order": "Order number",
    "status": "Status",
}
NEEDED = ("date", "ordered", "received")

_ORDERED = Words("""ordered, order, ord, po, requested, scheduled, bestell*, soll*, commandé,
    commandée, commande, pedida, pedido, solicitada, ordinata, ordinato, besteld*""")
_RECEIVED = Words("""received, receipt, recd, rcvd, delivered, delivery, gr, grn, supplied, arrived,
    actual, geliefert*, liefermenge, erhalten*, eingang*, istmenge, reçu, reçue, livré, livrée,
    recibida, recibido, entregada, recebida, ricevuta, consegnata, ontvangen, geleverd*""")
_DUE = Words("""due, promised, requested, expected, scheduled, planned, confirmed, need by, eta,
    termin*, fällig*, prévue, prevista""")
_NO_QUANTITY = Words("""value, amount, open, outstanding, remaining, still, rejected, invoiced,
    days, late, wert*, offen*, montant, importe""")
_ORDER = Words("""order, po, purchase, purchasing, document, purchase order, purchasing document,
    purch doc, ebeln, bestell*, bestellung, beleg*, einkaufsbeleg, commande, bon de commande,
    pedido""")
_SAMPLE = 200


def order_columns(table: Table, chosen: Mapping[str, str]) -> dict[str, str]:
    """Return the header for each of `ORDER_COLUMNS` that was chosen, or else can be guessed."""
    found = {}
    for key, wanted in chosen.items():
        if key not in ORDER_COLUMNS:
            raise InputError(unknown("column key", key, ORDER_COLUMNS))
        if (header := table.find_header(wanted)) is not None:
            found[key] = header
        elif wanted != NONE:
            raise InputError(f"{table.location}: {unknown('column', wanted, table.headers)}")
    for key, candidates in _candidates(table).items():
        free = [header for header in candidates if header not in found.values()]
        if free and key not in chosen:
            found[key] = free[0]
    return found


def _candidates(table: Table) -> dict[str, list[str]]:
    """Return the headers that could play each part, the likeliest first."""
    dates = [header for header in table.headers if _holds_dates(table, header)]
    others = [header for header in table.headers if header not in dates]
    quantities = [header for header in others if _holds_quantities(table, header)]
    named = sorted(quantities, key=lambda header: not vocabulary.AMOUNT.within(header))
    ordered = [h for h in named if _ORDERED.within(h) or vocabulary.AMOUNT.within(h)]
    labels = [header for header in others if not mentions(header, vocabulary.AMOUNT, _NO_QUANTITY)]
    suppliers = [
        header
        for header in labels
        if vocabulary.SOURCE.within(header)
        and not mentions(header, vocabulary.TRANSACTION, vocabulary.COUNTRY, vocabulary.CITY)
    ]
    return {
        # An order that never came has no date of receipt, and a due date is nearest to the spell.
        "date": sorted(
            dates, key=lambda h: (_has_gaps(table, h), not _DUE.within(h), _RECEIVED.within(h))
        ),
        "received": [header for header in named if _RECEIVED.within(header)],
        "ordered": sorted(ordered, key=lambda header: not _ORDERED.within(header)),
        "supplier": sorted(suppliers, key=vocabulary.CODE.within),
        "status": [header for header in labels if vocabulary.STATUS.within(header)],
        "order": [
            header
            for header in labels
            if header in _ORDER or (_ORDER.within(header) and _is_code(header))
        ],
    }


def _sample(table: Table, header: str) -> list[str]:
    texts = [text for text in table.texts(header) if text]
    return texts[:: 1 + len(texts) // _SAMPLE]


def _has_gaps(table: Table, header: str) -> bool:
    return table.texts(header).count("") > len(table) / 50


def _holds_dates(table: Table, header: str) -> bool:
    texts, titled = _sample(table, header), vocabulary.DATE.within(header)
    dates = sum(is_date(text) or bool(titled and SERIAL.fullmatch(text)) for text in texts)
    return dates > len(texts) / 2 and (titled or not _is_code(header))


def _is_code(header: str) -> bool:
    return vocabulary.CODE.within(header) or "#" in header


def _holds_quantities(table: Table, header: str) -> bool:
    if is_money(header) or "%" in header or _NO_QUANTITY.within(header) or header in _ORDER:
        return False
    if _is_code(header) and not vocabulary.AMOUNT.within(header):
        return False
    texts = _sample(table, header)
    return sum(is_number(split_figure(text)[0]) for text in texts) > len(texts) / 2
