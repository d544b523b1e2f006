"""The three Daskin data sets, and two invented businesses. Their credit is in data/README.md."""

import csv
import json
from functools import cache
from typing import NamedTuple

from lrp_core.io.resources import DATA
from lrp_core.io.scenario_file import scenario_from_dict
from lrp_core.model.inputs.places import Places
from lrp_core.model.scenario import Scenario

CREDIT = "Data: M. S. Daskin, Network and Discrete Location (1995), from the 1990 US census."


class DataSet(NamedTuple):
    label: str
    fixed_cost_divisor: int = 1
    credit: str = CREDIT


DATA_SETS = {
    "daskin49": DataSet("Daskin 49: US state capitals", 10),
    "daskin88": DataSet("Daskin 88: capitals and large cities", 100),
    "daskin150": DataSet("Daskin 150: large US cities", 10),
    "retailer": DataSet(
        "Retailer: invented, with 3 suppliers",
        credit="The retailer, its costs and its suppliers are invented. Its cities are from M. S. "
        "Daskin (1995), and its demand follows their 1990 census population.",
    ),
    "distributor": DataSet(
        "Distributor: invented, with 3 products",
        credit="The distributor, its products, costs and suppliers are invented. Its towns are "
        "from GeoNames (CC BY 4.0), and its demand follows their population.",
    ),
}
DASKIN_SETS = tuple(name for name in DATA_SETS if name.startswith("daskin"))


@cache
def built_in(name: str) -> Scenario:
    """Return the built-in data set with this name."""
    if name not in DASKIN_SETS:
        return scenario_from_dict(json.loads((DATA / f"{name}.json").read_bytes()))
    customers, sites = [], []
    with (DATA / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            place = {
                "id": f"{row['city']}, {row['state']}",
                "latitude": float(row["latitude"]),
                "longitude": float(row["longitude"]),
            }
            fixed_cost = float(row["fixed_cost"]) / DATA_SETS[name].fixed_cost_divisor
            customers.append({**place, "demand": float(row["population"]) / 1000})
            sites.append({**place, "fixed_cost": fixed_cost})
    return Scenario(
        Places.from_rows(customers, "customer"), Places.from_rows(sites, "site"), name=name
    )


def uses_daskin_data(scenario: Scenario) -> bool:
    """Return whether the customers are those of a Daskin data set."""
    return any(scenario.customers.ids == built_in(name).customers.ids for name in DASKIN_SETS)


def is_as_in_the_paper(scenario: Scenario) -> bool:
    return not scenario.wording.period and uses_daskin_data(scenario)
