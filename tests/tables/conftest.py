import re
import warnings

import pytest

from lrp_core import InputError, load
from tests.samples import workbook


class Read:
    """A loaded scenario with the text of its notices."""

    def __init__(self, scenario, said):
        self.scenario, self.said = scenario, said
        demands = scenario.per_customer(scenario.demand).tolist()
        self.demands = dict(zip(scenario.customers.labels, demands, strict=True))
        self.sites = list(scenario.sites.labels)

    def point(self, label):
        at = self.scenario.customers.labels.index(label)
        return tuple(self.scenario.customers.own(key)[at] for key in ("latitude", "longitude"))


def _cell(text):
    return float(text) if re.fullmatch(r"-?\d+(\.\d+)?", text) else text or None


@pytest.fixture
def read(write):
    """Load tables written with " / " between rows. A dictionary of them is a workbook."""

    def file(name, table):
        if isinstance(table, bytes):
            return write(f"{name}.xlsx", table)
        if isinstance(table, str):
            return write(f"{name}.csv", table.replace(" / ", "\n"))
        sheets = {
            sheet: [list(map(_cell, row.split(","))) for row in text.split(" / ") if row]
            for sheet, text in table.items()
        }
        return write(f"{name}.xlsx", workbook(**sheets))

    def run(table, **options):
        for kind, name in (("sites", "s"), ("distances", "d"), ("demand", "q")):
            if kind in options:
                options[kind] = file(name, options[kind])
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            scenario = load(file("c", table), **options)
        return Read(scenario, "\n".join(str(each.message) for each in caught))

    return run


@pytest.fixture
def refusal(read):
    def run(table, **options):
        with pytest.raises(InputError) as raised:
            read(table, **options)
        return str(raised.value)

    return run
