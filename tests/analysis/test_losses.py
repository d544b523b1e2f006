"""Losing a DC or a supplier, against hand calculations and brute force."""

import itertools
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import InfeasibleError, InputError, load, solve
from lrp_core.analysis.batch import Batch
from lrp_core.analysis.outage import stress, stress_suppliers
from lrp_core.figures.costs import outage_rankings
from lrp_core.reports.study_tables import outage_table
from tests.oracle import EVERYDAY, UNRELIABLE, Oracle, tiny_scenario, with_everyday, with_unreliable
from tests.samples import on_a_line, three_towns


def by_name(outages):
    return {outage.site: outage for outage in outages}


def test_stranded_demand_is_charged_its_emergency_cost():
    lost = by_name(stress(solve(three_towns(capacity=6, emergency_cost=100)), Batch()))
    # Without east, west is full, and c's 2 units are stranded.
    assert (lost["east"].extra_cost, lost["east"].fill_rate) == pytest.approx((200, 6 / 8))
    # Without west, east strands as little as it can: a goes 30 miles and b 10 more, in place of c.
    assert lost["west"].extra_cost == pytest.approx(5 * 30 + 10 + 2 * 100)
    assert [outage.unpriced_demand for outage in lost.values()] == [0, 0]


def test_stranded_demand_without_a_price_has_no_cost_to_show():
    scenario = on_a_line({"a": (40, {"demand": 5})}, {"only": (0, {})})
    result = solve(scenario)
    (outage,) = stress(result, Batch())
    assert (outage.extra_cost, outage.unpriced_demand, outage.fill_rate) == (0, 5, 0)
    row = outage_table([outage], result).iloc[0]
    assert (math.isnan(row["Extra cost"]), row["Fill rate (%)"]) == (True, 0)
    bars = outage_rankings([outage], scenario.wording)["Extra cost"]["data"][0]
    assert bars["text"] == ["needs a price"]


@pytest.mark.parametrize(("price", "extra"), [(100, 5 * (100 - 40)), (1, 0)])
def test_the_emergency_cost_replaces_the_freight_but_never_saves(price, extra):
    scenario = on_a_line({"a": (40, {"demand": 5})}, {"only": (0, {})}, emergency_cost=price)
    assert stress(solve(scenario), Batch())[0].extra_cost == pytest.approx(extra)


def test_being_rid_of_a_dear_pin_is_no_saving():
    lost = by_name(stress(solve(three_towns().with_pins({"a": "east"})), Batch()))
    assert lost["east"].extra_cost == pytest.approx(2 * 30)  # c moves; a gets cheaper, for nothing


def test_the_pins_of_other_dcs_hold_when_demand_is_stranded():
    scenario = three_towns(dc_count=2, capacity=6, emergency_cost=100).with_pins({"b": "east"})
    lost = by_name(stress(solve(scenario), Batch()))
    assert lost["west"].extra_cost == pytest.approx(5 * 30 + 2 * 100)


def test_losing_a_supplier_does_not_credit_its_reserve():
    stock = {"inventory_weight": 1, "holding_cost": 20, "surge": 25, "order_cost": 0}
    scenario = on_a_line({"a": (0, {"demand": 100})}, {"dc": (0, {})}, **stock).with_suppliers(
        [{"id": "flaky"}, {"id": "steady", "low_yield": 100, "price_premium": 10}]
    )
    result = solve(scenario)
    assert result.costs["reserve_stock"] == pytest.approx(905.022, abs=1e-3)
    (outage,) = stress_suppliers(result, Batch())
    assert (outage.extra_cost, outage.takeovers) == (1000, (("steady", 100),))


def reassignments(oracle, result, lost_dc, lost_supplier):
    """Yield the extra cost and the stranded demand of every way to run what is left."""
    common, beta = oracle.common, oracle.common["transport_weight"]
    opened, usual = result.design.opened.tolist(), result.design.assigned.tolist()
    working, suppliers = [dc for dc in opened if dc != lost_dc], range(len(oracle.suppliers))

    def buying(dc, supplier):
        row, haul = oracle.sites[dc] | oracle.suppliers[supplier], oracle.hauls[supplier][dc]
        if haul is None:
            return math.inf
        length = row["inbound_unit_cost"] + common["inbound_factor"] * haul
        return beta * length + row["price_premium"]

    def bought(dc):
        source = result.evaluation.sources[dc]
        return buying(dc, source) if source >= 0 else min(buying(dc, s) for s in suppliers)

    def landed(customer, dc):
        return beta * oracle.lanes[customer][dc] + oracle.sites[dc]["handling_cost"] + bought(dc)

    def options(at, customer):
        """Each is a DC or None, the extra cost, and the demand stranded."""
        paid, demand, pin = landed(at, usual[at]), customer["demand"], customer["served_by"]
        penalty, margin = customer["lost_sale_cost"], customer["lost_margin"]
        prices = customer["emergency_cost"], margin, None if penalty is None else beta * penalty
        price = next((each for each in prices if each is not None), 0)
        needed = pin is not None or (penalty is None and margin is None)
        yield None, demand * max(price - paid, 0), demand * needed
        for dc in working:
            lane, limit = oracle.lanes[at][dc], common["max_distance"] or math.inf
            if lane is not None and lane <= limit and (pin is None or usual[at] in (dc, lost_dc)):
                yield dc, demand * max(landed(at, dc) - paid, 0), 0

    def within(used, limit):
        return limit is None or used <= limit * (1 + 1e-9)

    served = [(at, row) for at, row in enumerate(oracle.customers) if usual[at] >= 0]
    for choice in itertools.product(*(list(options(*each)) for each in served)):
        volume = dict.fromkeys(working, 0.0) | {None: 0.0}
        for (dc, _, _), (_, customer) in zip(choice, served, strict=True):
            volume[dc] += customer["demand"]
        busy = [dc for dc in working if volume[dc]]
        if not all(within(volume[dc], oracle.sites[dc]["capacity"]) for dc in busy):
            continue
        for sources in itertools.product({*suppliers} - {lost_supplier}, repeat=len(busy)):
            pairs = dict(zip(busy, sources, strict=True))
            if oracle._supplied(volume, pairs) is not None:
                dearer = sum(
                    volume[dc] * max(buying(dc, s) - bought(dc), 0) for dc, s in pairs.items()
                )
                yield dearer + sum(way[1] for way in choice), sum(way[2] for way in choice)


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(EVERYDAY + UNRELIABLE), max_size=6))
def test_each_loss_agrees_with_brute_force_and_saves_nothing(seed, features):
    document = with_everyday(tiny_scenario(seed, 4, 3), features, seed)
    document = with_unreliable(document, features, seed)
    try:
        result = solve(load(document), "exact")
    except (InfeasibleError, InputError):
        return
    scenario, oracle = result.scenario, Oracle(document)
    losses = [(o, scenario.sites.index[o.site], None) for o in stress(result, Batch())]
    assert len(losses) == len(result.open_sites)
    losses += [
        (o, None, scenario.effective_suppliers.index[o.site])
        for o in stress_suppliers(result, Batch())
    ]
    for outage, dc, supplier in losses:
        ways = list(reassignments(oracle, result, dc, supplier))
        least = min(cost for cost, stranded in ways if stranded <= outage.stranded_demand + 1e-6)
        assert outage.extra_cost >= 0
        assert outage.extra_cost == pytest.approx(least, rel=1e-4, abs=0.05)
        assert (outage.stranded_demand > 0) == all(stranded > 0 for _, stranded in ways)
        usual = result.evaluation.volume.sum()
        assert outage.fill_rate * usual == pytest.approx(usual - outage.demand_lost, abs=1e-6)
