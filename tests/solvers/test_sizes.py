"""Sizes and changes on cases too large for brute force, against a MIP that is written here."""

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from lrp_core import solve
from tests.samples import on_a_line

SHAPES = {"S": (0.2, 1), "M": (0.35, 1.5), "L": (0.6, 2.2)}  # of all demand, and of the rent
ANNUITY = sum(1.08**-year for year in range(1, 6))


def company(seed, customers=30, sites=6):
    draw = np.random.default_rng(seed)
    demand = draw.integers(1, 30, customers).astype(float)
    rows = {}
    for site in range(sites):
        rent, whole = draw.uniform(300, 900), demand.sum()
        sizes = [
            {"id": id_, "capacity": room * whole, "min_volume": 0.7 * room * whole}
            | {"fixed_cost": share * rent, "opening_cost": share * draw.uniform(0, 2000)}
            for id_, (room, share) in SHAPES.items()
        ]
        today = {"existing": True, "existing_size": "L", "closing_cost": draw.uniform(-6e3, 3e3)}
        rows[f"s{site}"] = draw.uniform(0, 100), {"sizes": sizes} | (today if site < 2 else {})
    shops = {f"c{at}": (draw.uniform(0, 100), {"demand": d}) for at, d in enumerate(demand)}
    return shops, rows


def optimum(shops, sites, peak, most_changes):
    """The variables are a row of y for the sizes, and then a row of x for each customer."""
    sizes = [(at, row, size) for at, row in sites.values() for size in row["sizes"]]
    demand = np.array([keys["demand"] for _, keys in shops.values()])
    old = np.array(["existing" in row for _, row, _ in sizes])
    kept = np.array([row.get("existing_size") == size["id"] for _, row, size in sizes])
    rent, opening, room, least = (
        np.array([size[key] for *_, size in sizes])
        for key in ("fixed_cost", "opening_cost", "capacity", "min_volume")
    )
    closing = np.array([row.get("closing_cost", 0) for _, row, _ in sizes])
    freight = [[keys["demand"] * abs(c - s) for s, *_ in sizes] for c, keys in shops.values()]
    cost = np.append(rent + (opening * ~kept - closing) / ANNUITY, freight)
    each, n = np.eye(len(sizes)), len(shops)
    loads = np.kron(demand, each)

    def on_y(rows):
        return np.pad(np.atleast_2d(rows), ((0, 0), (0, n * len(sizes))))

    rules = [
        LinearConstraint(np.kron(np.eye(n + 1)[1:], np.ones(len(sizes))), 1, 1),
        LinearConstraint(np.kron(np.c_[-np.ones(n), np.eye(n)], each), ub=0),
        LinearConstraint(np.c_[-each * room, peak * loads], ub=0),
        LinearConstraint(np.c_[-each * least, loads], lb=0),
        LinearConstraint(on_y(np.kron(np.eye(len(sites)), np.ones(len(SHAPES)))), ub=1),
        LinearConstraint(on_y(1.0 * ~old - kept), ub=most_changes - kept.sum()),
    ]
    found = milp(
        cost, constraints=rules, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 1e-9}
    )
    return found.fun + closing[kept].sum() / ANNUITY


@pytest.mark.parametrize("by_prices", [False, True])
@pytest.mark.parametrize(("seed", "most_changes"), [(0, 6), (1, 2), (2, 3), (3, 6), (4, 1)])
def test_against_a_mip(seed, most_changes, by_prices, monkeypatch):
    for module in ("local_search", "priced_moves") if by_prices else ():
        monkeypatch.setattr(f"lrp_core.solvers.search.{module}.MANY_CUSTOMERS", 1)
    shops, sites = company(seed)
    best = optimum(shops, sites, 1.1, most_changes)
    scenario = on_a_line(shops, sites, peak_factor=1.1, max_changes=most_changes)
    for method in ("exact", "ga"):
        result = solve(scenario, method)
        assert result.lower_bound <= best + 1e-6 * abs(best)
        assert result.total_cost == pytest.approx(best, rel=1e-6 if method == "exact" else 5e-3)
