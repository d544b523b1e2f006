"""The figures of a rate card or a table of crossings."""

from dataclasses import replace

import numpy as np

from lrp_core.io.tables.building.values import numbers
from lrp_core.io.tables.cells.grid import Cell
from lrp_core.io.tables.cells.numbers import read_number
from lrp_core.io.tables.reading.choices import CONVERT
from lrp_core.io.tables.reading.interpretation import PriceList
from lrp_core.io.tables.reading.language.cell_words import FORBIDDEN, NO_CHARGE
from lrp_core.io.tables.reading.language.units import split_figure
from lrp_core.io.tables.reading.log import Decision, Log, Severity
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.declaration import Parameter
from lrp_core.model.inputs.parameters import PARAMETERS
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import significant

_PRICE = Parameter("the price", "Price", null_means="forbidden")


def price_values(prices: PriceList, log: Log, no_charge: Cell, required: bool = False) -> Array:
    """Return the price that goes with each two names: NaN if blank, infinite if forbidden.

    A word such as "none" is read as `no_charge`.
    """

    def figure(cell: Cell) -> Cell:
        if (
            isinstance(cell, str)
            and not cell.isdigit()
            and (cell in FORBIDDEN or cell in NO_CHARGE)
        ):
            return "none" if cell in FORBIDDEN else no_charge
        return split_figure(cell)[0]

    table, headers = prices.table, prices.value_headers
    if not table.grid.verbatim:
        table = replace(table, columns={h: list(map(figure, table.columns[h])) for h in headers})
    values = numbers(table, headers, _PRICE, prices.decimal_mark, log, required).ravel()
    return values * prices.factor


def with_shipment_size(scenario: Scenario, prices: PriceList, log: Log) -> Scenario:
    """Return the scenario with the size that a price for a shipment needs, asking if it must."""
    given = scenario.parameters["shipment_size"] != 1 or not scenario.inherited("shipment_size")
    if given or not prices.per_shipment.any():
        return scenario
    if (size := log.choices.parameters.get("shipment_size") or prices.shipment_size) is None:
        units = scenario.wording.unit or "units"
        remark = f"{prices.table.location} has prices for a shipment. How many {units} is one?"
        key, label = f"{CONVERT}shipment", f"{units} in a shipment"
        question = Decision(label, {"1": "One"}, "", Severity.OPEN, remark, key, free="NUMBER")
        size = read_number(answer := log.decide(question)).value(".")
        if not PARAMETERS["shipment_size"].minimum <= size < np.inf:
            if answer:
                log.record(question._replace(remark=f'"{answer}" is no number above 0. {remark}'))
            return scenario
    return scenario.with_parameters(shipment_size=size)


def tidied(values: Array) -> Array:
    """Return converted prices without the rounding errors of their factors."""
    distinct, at = np.unique(values, return_inverse=True)
    return np.array([significant(value, 12) for value in distinct.tolist()])[at]
