"""Small sets of futures, and their truth by brute force."""

import copy
import random

from tests.oracle_changes import CLOSED, ChangeOracle, changing_scenario
from tests.oracle_products import ProductOracle, product_scenario
from tests.samples import on_a_line


def two_ends(name, west, east, middle=(), **parameters):
    """Towns at 0 and 10, and sites at 0, 4 and 10 that cost 100 each. One DC opens."""
    customers = {"w": (0, {"demand": west}), "e": (10, {"demand": east})}
    sites = {"West": (0, {}), "Middle": (4, dict(middle)), "East": (10, {})}
    given = {"dc_count": 1, "fixed_cost": 100} | parameters
    return on_a_line(customers, sites, **given).replacing(name=name)


def random_futures(seed):
    """A tiny scenario file with any features, and two more with other demand, costs and rules."""
    draw = random.Random(seed)
    base = product_scenario(seed, 4) if seed % 4 == 0 else changing_scenario(seed, most_customers=3)
    documents = [base, copy.deepcopy(base), copy.deepcopy(base)]
    for document in documents[1:]:
        for customer in document["customers"]:
            factor, demand = draw.choice([0.3, 1, 1, 2.5]), customer["demand"]
            by_product = isinstance(demand, dict)
            customer["demand"] = (
                {id_: factor * own for id_, own in demand.items()}
                if by_product
                else factor * demand
            )
        for site in document["sites"]:
            if draw.random() < 0.4:
                site["fixed_cost"] = draw.choice([0, 300, 3000])
        if draw.random() < 0.2:
            document["parameters"]["dc_count"] = draw.choice([None, 1, 2])
    return documents


def network_costs(document):
    """The least cost of each network that works, by the states of its sites."""
    return (ProductOracle if "products" in document else ChangeOracle)(document).networks()


def states_of(result):
    """A result's network as the oracles write it."""
    sizes = {dc.id: dc.size for dc in result.dcs}
    return tuple(sizes.get(id_, CLOSED) for id_ in result.scenario.sites.ids)
