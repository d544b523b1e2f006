"""Cost to serve, the margin that would win a customer back, and splitting."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core import InfeasibleError, evaluate, load, solve, split_large_customers
from lrp_core.model.customers import break_even_margins, cost_to_serve, dc_costs
from tests.oracle import EVERYDAY, tiny_scenario, with_everyday
from tests.samples import three_towns


def test_cost_to_serve_by_hand():
    result = evaluate(
        three_towns(handling_cost=2), ["west", "east"], {"a": "west", "b": "west", "c": "east"}
    )
    # The west's rent of 7 is shared 5 : 1, and b is 10 away.
    expected = [10 + 35 / 6, 2 + 10 + 7 / 6, 4 + 9]
    assert cost_to_serve(result.evaluation) == pytest.approx(expected)
    assert dc_costs(result.evaluation) == pytest.approx([29, 13])


@given(st.integers(0, 10**9))
def test_the_shares_add_up_to_the_total(seed):
    try:
        result = solve(
            load(with_everyday(tiny_scenario(seed), EVERYDAY[: seed % 5], seed)), "exact"
        )
    except InfeasibleError:
        return
    rest = result.total_cost - result.costs["lost_sales"]
    assert np.nansum(cost_to_serve(result.evaluation)) == pytest.approx(rest, abs=1e-6)
    assert dc_costs(result.evaluation).sum() == pytest.approx(rest, abs=1e-6)


def test_serving_a_dropped_customer_pays_just_above_its_margin(solved49):
    scenario, margins = solved49.scenario, break_even_margins(solved49.evaluation)
    for customer in np.flatnonzero(~solved49.design.served):
        own = np.where(np.arange(49) == customer, margins[customer], np.nan)
        priced, id_ = scenario.with_column("lost_margin", own), scenario.customers.ids[customer]
        costs = [
            evaluate(priced, solved49.open_sites, solved49.assignments | {id_: site}).total_cost
            for site in (None, *solved49.open_sites)
        ]
        assert min(costs[1:]) == pytest.approx(costs[0], rel=1e-12)


def test_a_customer_larger_than_every_dc_is_served_in_parts():
    scenario = three_towns(capacity=4.5)
    with pytest.raises(InfeasibleError, match="Split it into parts"):
        solve(scenario)
    parts = split_large_customers(scenario)
    assert parts.customers.ids == ("a (1/3)", "a (2/3)", "a (3/3)", "b", "c")
    # Both rents; one part of 5/3 goes the 30 from the east, and b the 10 from the west.
    assert solve(parts, "exact").total_cost == pytest.approx(16 + 50 + 10)
