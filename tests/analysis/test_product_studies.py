"""Sweeps, the tornado and the other studies that are made of solves, with products."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from lrp_core import (
    InputError,
    alternatives,
    first_moves,
    greenfield,
    load,
    price_network,
    solve,
    sweep,
    with_greenfield_sites,
)
from lrp_core.analysis.batch import Batch
from lrp_core.analysis.failures import trade_off
from lrp_core.analysis.sweep import network_letters
from lrp_core.analysis.tornado import scaled, tornado
from lrp_core.analysis.trial_values import trial_surge, trial_vehicle
from lrp_core.analysis.worth import shortcuts
from lrp_core.reports.study_tables import network_table, sweep_table
from lrp_ui.what_if.sweep_form import _usual_range
from tests.analysis.product_cases import as_products, cold_and_dry, two_values
from tests.samples import three_towns


def test_a_sweep_of_one_products_value_moves_that_product():
    points = sweep(cold_and_dry(dc_count=2), {"Cold.stocking_cost": [0, 20]})
    assert [point.result.total_cost for point in points] == [16 + 5 * 2, 16 + 20 + 5 * 2 + 10]
    assert network_letters(points) == ["A", "B"]
    table = sweep_table(points, points[0].result.scenario.wording)
    assert table["Change"][1] == "stops Cold at west"
    assert network_table(points)["DCs"][1] == "west; east. Dry at all. Cold at east."


def test_the_sweep_page_offers_a_range_around_a_products_own_value():
    scenario = two_values()
    assert _usual_range(scenario, "Dear.holding_cost") == (450, 2700)
    assert _usual_range(scenario, "Cheap.space") == (1, 6)
    assert _usual_range(scenario, "Dear.stocking_cost") == (0, 9000)
    assert _usual_range(scenario, "Cheap.order_cost") == (40, 240)


def test_a_sweep_runs_on_an_executor_that_copies_its_scenarios():
    class Copying(ThreadPoolExecutor):
        def submit(self, task, scenario, *rest):
            copy = pickle.loads(pickle.dumps(scenario))
            return super().submit(lambda: pickle.loads(pickle.dumps(task(copy, *rest))))

    with Copying(1) as executor:
        (point,) = sweep(cold_and_dry(), {"Cold.space": [3]}, executor=executor)
    assert point.result.total_cost == 16 + 5 * 2


def test_a_sweep_that_could_change_nothing_is_refused_with_advice_that_works():
    with pytest.raises(InputError, match=r'Every product has its own.*"Cheap.holding_cost"'):
        sweep(two_values(), {"holding_cost": [1, 2]})
    scenario = two_values().with_parameters(**{"Mill.lead_time": 0.1})
    with pytest.raises(InputError, match=r'Every supplier of "Cheap".*"Mill.lead_time"'):
        sweep(scenario, {"Cheap.lead_time": [1, 2]})
    for key in ("Cheap.holding_cost", "Mill.lead_time"):
        low, high = sweep(scenario, {key: [1, 2]})
        assert low.result.total_cost < high.result.total_cost


@pytest.mark.parametrize(
    "key", ["demand", "holding_cost", "shortage_cost", "low_yield", "high_yield", "lost_margin"]
)
def test_the_tornado_scales_an_input_wherever_it_is_given(key):
    own = {"Cheap.low_yield": 50, "Dear.lost_margin": 4000, "Dear.high_yield": 95}
    scenario = two_values(lost_margin=300).with_parameters(**own)
    lower, note = scaled(scenario, key, 0.8)
    for before, after in zip(scenario.by_product.values(), lower.by_product.values(), strict=True):
        name = "values" if key in ("demand", "lost_margin") else "pair_values"
        assert np.allclose(getattr(after, name)(key), 0.8 * getattr(before, name)(key))
    assert note == ""


def test_a_products_yield_is_scaled_only_up_to_its_limit():
    higher, note = scaled(two_values().with_parameters(**{"Cheap.low_yield": 90}), "low_yield", 1.2)
    assert higher.by_product["Cheap"].pair_values("low_yield").max() == 100
    assert note == "(at its limit)"


def test_the_tornado_of_one_plain_product_is_that_of_none():
    scenario = three_towns(inventory_weight=1, lost_sale_cost=25, capacity=7)
    plain, product = (
        {swing.key: swing.changes for swing in tornado(each, Batch())[1]}
        for each in (scenario, as_products(scenario))
    )
    assert product.keys() == plain.keys()
    assert all(product[key] == pytest.approx(plain[key]) for key in plain)


def test_the_tornado_has_the_stocking_cost():
    scenario = cold_and_dry(dc_count=1).with_parameters(**{"Cold.stocking_cost": 50})
    swings = {swing.key: swing.changes for swing in tornado(scenario, Batch())[1]}
    assert swings["stocking_cost"] == pytest.approx((-10, 10))


def test_simpler_models_are_priced_by_the_full_one():
    best = solve(two_values(lost_margin=3000, downtime=5))
    found = shortcuts(best, Batch())
    assert len(found) == 4
    assert all(way.result.total_cost >= best.total_cost * (1 - 1e-9) for way in found)
    assert min(each.total_cost for each in trade_off(best, Batch())) == pytest.approx(
        best.total_cost
    )


def test_alternatives_and_first_moves_rank_the_networks():
    scenario = cold_and_dry(east={"existing": True})
    costs = {"both": 16 + 5 * 2, "west": 7 + 5 * 8, "east": 9 + 6 * 10 + 5 * 2}
    found = alternatives(scenario, within=1)
    assert [each.total_cost for each in found.results] == [costs["both"], costs["west"]]
    assert [p.result.total_cost for p in first_moves(scenario)] == [costs["east"], costs["both"]]


def test_greenfield_towns_hold_every_product_and_cost_what_they_were_priced_at():
    towns = {"Graz": (47.07, 15.44), "Linz": (48.31, 14.29), "Bregenz": (47.5, 9.75)}
    rows = [
        {"id": id_, "latitude": north, "longitude": east} for id_, (north, east) in towns.items()
    ]
    customers = [row | {"demand": 100 * at} for at, row in enumerate(rows, 1)]
    given = {"dc_count": None, "lost_sale_cost": None, "inventory_weight": 0, "fixed_cost": 10}
    plain = load({"parameters": given, "customers": customers, "sites": rows})
    plain = plain.with_suppliers([{"id": "one"}, {"id": "other", "price_premium": 1}])
    scenario = as_products(plain, {"A": 0.4, "B": 0.6}).with_held_products(sites={"Graz": ["A"]})
    points = greenfield(scenario, 2)
    expected = [point.result.total_cost for point in greenfield(plain, 2)]
    assert [point.result.total_cost for point in points] == pytest.approx(expected)
    chosen = points[1].result
    priced = price_network(with_greenfield_sites(scenario, chosen), chosen.open_sites)
    assert priced.total_cost == pytest.approx(chosen.total_cost)


def test_trial_values_count_space_and_each_products_reserve():
    assert trial_vehicle(cold_and_dry()) == {"vehicle_capacity": 40}  # six stops of 7
    scenario = load("daskin49")
    plain = solve(scenario)
    same = price_network(as_products(scenario), plain.open_sites, plain.assignments)
    assert trial_surge(same.evaluation) == trial_surge(plain.evaluation)
