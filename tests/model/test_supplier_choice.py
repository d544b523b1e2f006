import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import InputError, evaluate
from lrp_core.model import supplier_choice
from tests.samples import on_a_line


def own_dcs(demands, limits):
    """Each customer has a DC of its own, and each supplier is dearer than the one before."""
    customers = {f"c{at}": (at, {"demand": demand}) for at, demand in enumerate(demands)}
    sites = {f"s{at}": (at, {}) for at in range(len(demands))}
    scenario = on_a_line(customers, sites, low_yield=100).with_suppliers(
        [
            {"id": f"p{at}", "price_premium": at, "supply_limit": limit}
            for at, limit in enumerate(limits)
        ]
    )
    return scenario, list(sites), dict(zip(customers, sites, strict=True))


def test_a_design_that_fills_every_supplier_is_priced():
    demands = np.random.default_rng(3).integers(100, 200, 30).tolist()
    limits = [sum(demands[at::5]) for at in range(5)]
    result = evaluate(*own_dcs(demands, limits))
    assert result.costs["purchase"] == pytest.approx(np.arange(5) @ limits)


def test_limits_that_no_choice_keeps_are_named():
    with pytest.raises(InputError, match=r'ordered from "p0", above its limit'):
        evaluate(*own_dcs([2] * 30, [19, 19, 23]))  # room for 9 + 9 + 11


def test_naming_the_suppliers_works_where_the_search_gives_up(monkeypatch):
    monkeypatch.setattr(supplier_choice, "_MOST_STEPS", 1)
    monkeypatch.setattr(supplier_choice, "_by_highs", lambda *_: (None, False))
    design = own_dcs([3, 4], [4, 3])
    with pytest.raises(InputError, match="Name each DC's supplier, or raise a limit"):
        evaluate(*design)
    assert evaluate(*design, {"s0": "p1", "s1": "p0"}).costs["purchase"] == 3
    assert evaluate(*own_dcs([3, 4], [7, 3])).costs["purchase"] == 0


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_both_searches_agree_with_brute_force(seed):
    draw, rows = np.random.default_rng(seed), np.arange(5)
    cost, orders = draw.uniform(1, 9, (5, 3)), draw.integers(0, 6, (5, 3)).astype(float)
    cost[:, 1:][draw.random((5, 2)) < 0.2] = np.inf
    limits = draw.choice([0, 3, 5, 8, np.inf], 3)
    least = min(
        (
            cost[rows, each].sum()
            for each in itertools.product(range(3), repeat=5)
            if (np.bincount(each, orders[rows, each], 3) <= limits).all()
        ),
        default=np.inf,
    )
    for search in (supplier_choice._searched, supplier_choice._by_highs):
        found, settled = search(cost, orders, limits)
        assert settled or found is not None
        assert (np.inf if found is None else cost[rows, found].sum()) == pytest.approx(least)
