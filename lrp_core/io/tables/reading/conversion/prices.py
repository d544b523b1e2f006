"""Converts the prices of a rate card or of crossings."""

from dataclasses import replace

from lrp_core.io.tables.reading.choices import ANSWER, UNIT_OF
from lrp_core.io.tables.reading.conversion.converter import Converter
from lrp_core.io.tables.reading.interpretation import PriceList
from lrp_core.io.tables.reading.language.unit_words import DISTANCE, ORDERS, QUANTITY, TIME
from lrp_core.io.tables.reading.language.units import read_unit, split_figure, unit_in_label
from lrp_core.io.tables.reading.log import Decision, Severity
from lrp_core.model.inputs.dimensions import MONEY_PER_UNIT

_PER = {
    "per unit": "For one unit",
    "per shipment": "For a shipment",
    "per truck": "For a full load",
}


def convert_prices(prices: PriceList, converter: Converter) -> None:
    """Set what the prices are for, and their factor to the scenario's money and unit."""
    table, label, log = prices.table, prices.label, converter.log
    if table.grid.verbatim:
        return
    around = (split_figure(cell)[1] for cell in table.columns[prices.value_headers[0]][:20])
    unit = unit_in_label(label, MONEY_PER_UNIT) | read_unit(next(filter(None, around), ""))
    # A year in a title, as in "Rates for the year", is no part of a price.
    unit = replace(unit, terms={base: term for base, term in unit.terms.items() if base != TIME})
    question = UNIT_OF + label.replace("=", " ")
    answer = log.chosen(ANSWER, question)
    whole = unit | read_unit(answer or prices.marked_unit)
    if QUANTITY not in whole.terms and not answer:
        remark = f"{table.location} does not say what a price is for, so it was taken for one unit."
        log.record(Decision(label, _PER, "per unit", Severity.SERIOUS, remark, question))
    prices.per_distance = DISTANCE in whole.terms
    prices.per_shipment = whole.name(QUANTITY) == ORDERS
    prices.shipment_size = converter.units_in(ORDERS)
    keys = (("extra_freight", "transport_weight"), ("shipment_cost", "vehicle_cost"))
    key = keys[prices.per_shipment][prices.per_distance]  # an input of the same dimension
    prices.factor = converter.factor(key, unit, label, table.location, prices.marked_unit)
