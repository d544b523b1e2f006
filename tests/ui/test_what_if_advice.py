"""What the what-if pages offer is pressed, and what they show after Stop is read."""

import pytest

from lrp_core import load, route, solve
from lrp_core.analysis.outage import Outage
from lrp_core.entered.inputs import Inputs
from lrp_ui.jobs.pool import Job
from lrp_ui.state import switching
from tests.samples import in_a_plane, three_towns
from tests.ui.test_pages import _no_animation, checked, field, page, press  # noqa: F401


def labels(app):
    return [button.label for button in app.button]


def work_of(app):
    return app.session_state["work"]


def figures(app):
    return [metric.label for metric in app.metric]


def test_stress_asks_for_the_price_of_stranded_demand():
    app = press(page("stress", three_towns(capacity=6)), "Run")
    assert "Enter what an undelivered unit costs" in app.main.warning[0].value
    field(app, "stress_emergency_cost").set_value(1000.0).run()
    press(app, "Run")
    table = next(each.proto.body for each in app.get("html") if "Fill rate" in each.proto.body)
    assert (len(app.main.warning), "2,160" in table, "2,000" in table) == (0, True, True)


def test_outages_that_an_earlier_release_stored_are_not_shown(monkeypatch):
    stored = solve(three_towns()), [Outage("west", -10.0, 5.0, 5.0, True)]
    with monkeypatch.context() as patch:
        patch.setattr("lrp_ui.what_if.losses.study_of_result", lambda *_, **__: stored)
        app = page("stress", three_towns())
    assert ("Press Run" in app.main.info[0].value, len(app.get("plotly_chart"))) == (True, 0)
    assert press(app.run(), "Run").get("plotly_chart")


@pytest.mark.parametrize("name", ["daskin49", "retailer"])
def test_trying_a_downtime_gives_a_simulation(name):
    app = page("stress", load(name), stress_tab="Random outages")
    if name == "retailer":
        assert "Try 5%" not in labels(app)
        field(app, "stress_emergency_cost").set_value(900.0).run()
    press(press(app, "Try 5%"), "Run")
    assert (len(app.error), "Simulated mean" in figures(app)) == (0, True)


def test_no_downtime_is_offered_where_every_site_has_its_own():
    scenario = three_towns(emergency_cost=9).with_column("downtime", [0.0, 0.0])
    assert "Try 5%" not in labels(page("stress", scenario, stress_tab="Random outages"))


def test_the_vehicle_on_offer_suits_the_data():
    pytest.importorskip("pyvrp")
    app = press(page("routes", load("retailer")), "Try 26 pallets, 52 deliveries a year")
    result = route(work_of(app).inputs.scenario, time_limit=1)
    # Real trailers, nearly full, cost about what the freight rate says.
    assert 1 < result.costs["routing"] / solve(load("retailer")).costs["outbound"] < 1.5


def test_holding_a_reserve_keeps_the_customers():
    app = press(page("design"), "Run")
    before = work_of(app).result
    after = work_of(press(app, "Hold a reserve")).result
    assert after.costs["reserve_stock"] > 0
    assert after.evaluation.served_share > 0.97 * before.evaluation.served_share


def test_holding_a_reserve_for_the_map_of_shortages_keeps_the_customers():
    app = press(page("risk", stress_tab="Which supplier when?"), "Hold a reserve")
    result = solve(work_of(app).inputs.scenario)
    assert (result.costs["reserve_stock"] > 0, result.evaluation.served_share > 0.9) == (True, True)


def test_no_reserve_is_offered_that_costs_more_than_the_sales():
    app = press(page("design", load("daskin49").with_parameters(low_yield=0)), "Run")
    assert "Hold a reserve" not in labels(app)
    assert any("more than losing the sales" in each.value for each in app.caption)


def test_reopened_routes_stay_on_show_after_an_early_stop(monkeypatch):
    pytest.importorskip("pyvrp")
    saved = route(load(in_a_plane()).with_parameters(vehicle_capacity=5))
    app = page("routes")
    switching.open_inputs(work_of(app), Inputs(saved.scenario), saved)
    checked(app.run())

    def stopped_while_waiting(job):
        job.stopped = True
        return True

    monkeypatch.setattr(Job, "is_set", stopped_while_waiting)
    assert "Routed cost" in figures(press(app, "Run"))
