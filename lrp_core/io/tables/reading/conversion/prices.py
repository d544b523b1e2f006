"""Converts the prices of a rate card or of crossings."""

import re
from dataclasses import replace

import numpy as np

from lrp_core.io.tables.cells.grid import Cell
from lrp_core.io.tables.reading.choices import ANSWER, UNIT_OF
from lrp_core.io.tables.reading.conversion.converter import Converter
from lrp_core.io.tables.reading.interpretation import PriceList
from lrp_core.io.tables.reading.language.unit_words import DISTANCE, MONEY, ORDERS, QUANTITY, TIME
from lrp_core.io.tables.reading.language.units import read_unit, split_figure, unit_in_label
from lrp_core.io.tables.reading.log import Decision, Severity
from lrp_core.model.inputs.dimensions import MONEY_PER_UNIT

# An input with the dimension of a price, by whether that is per shipment and per distance.
_LIKE = {
    (False, False): "extra_freight",
    (False, True): "transport_weight",
    (True, False): "shipment_cost",
    (True, True): "vehicle_cost",
}
_WEIGHT_BREAK = re.compile(r"(?:\d+ ?(?:[-–]|to) ?\d+|\d+ ?\+|(?:[<>≤≥]=?|up to) ?\d+) ?\w*")
_PER = {
    "per unit": "For one unit",
    "per shipment": "For a shipment",
    "per truck": "For a full load",
}


def convert_prices(prices: PriceList, converter: Converter) -> None:
    """Set what each price is for, and its factor to the scenario's money and unit."""
    table = prices.table
    if table.grid.verbatim:
        return
    of_rows = [""] * len(table)
    for header in prices.unit_headers:
        of_rows = [f"{a} {_as_basis(b)}" for a, b in zip(of_rows, table.texts(header), strict=True)]
    rows = zip(of_rows, *(table.columns[header] for header in prices.value_headers), strict=True)
    own = [
        " ".join(f"{split_figure(cell)[1]} {of_row}".split()) if _is_price(cell) else None
        for of_row, *cells in rows
        for cell in cells
    ]
    found = {
        text: _basis(prices, text, converter) for text in dict.fromkeys(own) if text is not None
    }
    factor, by_shipment, by_distance = np.array(
        [found.get(text or "", (1, 0, 0)) for text in own]
    ).T
    prices.factor = factor
    prices.per_shipment, prices.per_distance = by_shipment == 1, by_distance == 1
    prices.shipment_size = converter.units_in(ORDERS)


def _is_price(cell: Cell) -> bool:
    return not isinstance(cell, str) or any(sign.isdigit() for sign in cell)


def _as_basis(text: str) -> str:
    """Return "per truck" for a cell that says "truck"."""
    is_bare = text and len(text.split()) == 1 and "/" not in text
    return f"per {text}" if is_bare and MONEY not in read_unit(text).terms else text


def _basis(prices: PriceList, own: str, converter: Converter) -> tuple[float, bool, bool]:
    """Return the factor of prices with this unit of their own, and if per shipment and distance."""
    location, log = prices.table.location, converter.log
    label = f"{prices.label} ({own})" if own else prices.label
    unit = unit_in_label(_WEIGHT_BREAK.sub(" ", prices.label), MONEY_PER_UNIT) | read_unit(own)
    # A year in a title, as in "Rates for the year", is no part of a price.
    unit = replace(unit, terms={base: term for base, term in unit.terms.items() if base != TIME})
    question = UNIT_OF + label.replace("=", " ")
    answer = log.chosen(ANSWER, question)
    whole = unit | read_unit(answer or prices.marked_unit)
    if QUANTITY not in whole.terms and not (answer or whole.unknown):
        remark = f"{location} does not say what a price is for, so it was taken for one unit."
        log.record(Decision(label, _PER, "per unit", Severity.SERIOUS, remark, question))
    basis = whole.name(QUANTITY) == ORDERS, DISTANCE in whole.terms
    factor = converter.factor(_LIKE[basis], unit, label, location, prices.marked_unit)
    return np.nan if factor is None else factor, *basis
