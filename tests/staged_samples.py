"""Futures and a plan that are small enough to work out by hand."""

from functools import cache

import lrp_core
from tests.samples import on_a_line

ODD = "=1+<b>*x*</b>"  # a formula, HTML and Markdown at once
EXPECTED_COST = 0.75 * 300 + 0.25 * 800
PRESENT_COST = 0.8 * 1300 + 0.8 * (2000 + 50) + 0.8**2 * 400 + 0.8**3 * 600


def two_futures():
    """One DC opens. West costs 300 or 800; the other is too small in "Usual", and else 200."""
    sites = {"West": (0, {}), ODD: (10, {"capacity": 80})}
    return [
        on_a_line(
            {"w": (0, {"demand": west}), "e": (10, {"demand": east})},
            sites,
            dc_count=1,
            fixed_cost=100,
        ).replacing(name=name)
        for name, west, east in (("Usual", 70, 20), (ODD, 10, 70))
    ]


def doubling():
    """A shop whose demand doubles each year. It pays to move next to it as soon as allowed."""
    sites = {
        "Old": (0, {"fixed_cost": 300, "closing_cost": 50}),
        ODD: (9, {"fixed_cost": 200, "opening_cost": 2000, "earliest_year": 2}),
    }
    shop = {"shop": (10, {"demand": 100, "current_dc": "Old"})}
    return on_a_line(shop, sites, growth=100, horizon=3, discount_rate=25).replacing(name="Move")


@cache
def solved_futures():
    return lrp_core.robust(two_futures(), [3, 1])


@cache
def solved_plan():
    return lrp_core.plan(doubling())
