from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from lrp_core import GASettings, greenfield, load, solve, sweep
from lrp_core.analysis.batch import Batch
from lrp_core.analysis.compare import network_change
from lrp_core.analysis.tornado import tornado
from lrp_core.classroom.figures.race import race_chart
from lrp_core.classroom.figures.supply_chain import supply_chain
from lrp_core.classroom.race import race
from lrp_core.figures import costs, maps, sweeps
from lrp_core.figures.basemap import View
from lrp_core.figures.convergence import convergence
from lrp_core.figures.greenfield import cost_curve, coverage_curves, distance_curve
from lrp_core.model.inputs.wording import Wording
from tests.samples import awkwardly_named


def traces(figure, name):
    return [t for t in figure["data"] if t.get("name") == name and "hovertext" in t]


@pytest.mark.parametrize(
    "changes",
    [{}, {"lost_sale_cost": 0, "dc_count": None}, {"capacity": 0}, {"transport_weight": 0}],
)
def test_plotly_accepts_every_figure(solved49, changes):
    """Pages skip Plotly's validation, so it is done here."""
    scenario = solved49.scenario.with_parameters(**changes)
    result, points = solve(scenario), sweep(scenario, {"dc_count": [1, 2, 99]})
    grid = sweep(scenario, {"dc_count": [1, 99], "low_yield": [0, 50]})
    for figure in (
        maps.scenario_map(scenario),
        maps.design_map(result.evaluation),
        maps.street_map(scenario, result.evaluation),
        maps.chosen_sites_map(scenario, result.open_sites, 300),
        maps.change_map(network_change(solved49, result)),
        convergence(result.history, "Generation", marked=0),
        costs.cost_parts(result),
        costs.waterfall(solved49, result, ("a", "b")),
        costs.service([solved49, result], ["a", "b"]),
        sweeps.stacked_cost(points, Wording()),
        sweeps.served_share(points, Wording()),
        sweeps.site_choice(points),
        sweeps.heat_map(grid, "Total cost", Wording()),
        sweeps.tornado(tornado(scenario, Batch())[1], Wording()),
        race_chart(race(scenario, 1, GASettings(generations=3), Batch())),
        supply_chain(),
    ):
        assert len(go.Figure(figure).data) == len(figure["data"]) > 0


def test_plotly_accepts_the_greenfield_curves_and_labels_on_leaders():
    points = greenfield(load("retailer"), 3)
    crowded = maps.design_map(solve(load("daskin88").with_parameters(dc_count=30)).evaluation)
    assert any("ax" in label for label in crowded["layout"]["annotations"])
    for figure in (crowded, cost_curve(points), distance_curve(points), coverage_curves(points)):
        assert len(go.Figure(figure).data) == len(figure["data"]) > 0


def test_the_design_map_shows_everyone_once(solved49):
    figure = maps.design_map(solved49.evaluation)
    (dropped,), (dcs,) = traces(figure, "Dropped"), traces(figure, "DCs")
    assert (len(dropped["x"]), dropped["marker"]["symbol"]) == (8, "x")
    assert sum(len(trace["x"]) for trace in traces(figure, "Customers")) == 41
    assert list(np.argsort(dcs["marker"]["size"])) == list(
        np.argsort([d.demand for d in solved49.dcs])
    )
    assert {tag["text"] for tag in figure["layout"]["annotations"]} == set(solved49.open_sites)


def test_sites_that_are_customers_are_left_out_but_can_be_clicked(solved49):
    for figure in (maps.design_map(solved49.evaluation), maps.scenario_map(solved49.scenario)):
        assert not traces(figure, "Unused site") + traces(figure, "Candidate site")
        clicks = [click for trace in traces(figure, "Customers") for click in trace["customdata"]]
        assert all(site == customer for site, customer in clicks)


def test_a_site_around_one_of_several_customers_leaves_it_the_hover():
    customers = [{"id": f"Store {x}", "x": x, "y": 0, "demand": 1} for x in (0, 1, 2)]
    sites = [{"id": f"Depot {x}", "x": x, "y": 0} for x in (0, 9)]
    figure = maps.scenario_map(load({"customers": customers, "sites": sites}))
    hovers = {trace["x"][0]: trace["hoverinfo"] for trace in traces(figure, "Candidate site")}
    assert hovers == {0: "skip", 9: "text"}
    assert traces(figure, "Customers")[0]["customdata"] == [[0, 0], [-1, 1], [-1, 2]]


def test_a_dc_keeps_its_colour_across_maps(solved49):
    results = [solved49, solve(solved49.scenario.with_parameters(dc_count=3))]
    pairs = set()
    for result in results:
        figure = maps.design_map(result.evaluation, beside=[each.evaluation for each in results])
        pairs |= set(
            zip(result.open_sites, traces(figure, "DCs")[0]["marker"]["line"]["color"], strict=True)
        )
    assert len(pairs) == len({*results[0].open_sites, *results[1].open_sites})


def test_the_map_crosses_the_date_line():
    places = [{"id": str(x), "latitude": -17, "longitude": x} for x in (178, -172)]
    scenario = load({"customers": [p | {"demand": 1} for p in places], "sites": places})
    view = View.around(scenario.customers)
    assert view.east - view.west < 15
    assert view.project(scenario.customers)[0].tolist() == pytest.approx([178, 188])


def test_names_are_not_markup():
    figure = maps.design_map(solve(load(awkwardly_named())).evaluation)
    assert "&lt;b&gt;x&lt;/b&gt;" in [tag["text"] for tag in figure["layout"]["annotations"]]
    assert "<b>x</b>" not in str(figure)


def test_the_cost_axis_is_linear(solved49):
    figure = convergence(solved49.history, "Generation")
    best = next(trace for trace in figure["data"] if trace["name"] == "Best")
    assert best["y"].tolist() == [step.best_cost for step in solved49.history]
    assert "ticktext" not in figure["layout"]["yaxis"]


def test_stretched_it_shows_the_late_improvements(solved49):
    figure = convergence(solved49.history, "Generation", stretched=True)
    best = next(trace for trace in figure["data"] if trace["name"] == "Best")
    assert best["customdata"].tolist() == [step.best_cost for step in solved49.history]
    low, high = figure["layout"]["yaxis"]["range"]
    assert np.arcsinh(1) / (high - low) > 0.05  # the height of one part in a thousand


def test_the_waterfall_shows_no_rounding_as_a_change(solved49):
    nearly = {part: cost * (1 + 1e-9) for part, cost in solved49.costs.items()}
    other = replace(solved49, evaluation=replace(solved49.evaluation, costs=nearly))
    (steps,) = costs.waterfall(solved49, other, ("a", "b"))["data"]
    assert set(steps["text"][1:-1]) == {"0"}
