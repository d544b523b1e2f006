"""The Plan page, without a browser."""

import plotly.graph_objects as go
import pytest

from lrp_core import plan, solve
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.today import Today
from lrp_core.reports import years
from lrp_core.reports.html_report import html_report
from lrp_ui.state import switching
from tests.plans import moving, outgrown
from tests.samples import three_towns
from tests.ui.test_pages import checked, page, press

FIND = "Find the plan"


def said(app):
    return " ".join(each.value for each in (*app.markdown, *app.caption)).replace("\\", "")


def metrics(app):
    return {metric.label: metric.value.replace("\\", "") for metric in app.metric}


def test_a_plan_goes_stale_when_only_todays_network_changes():
    app = press(page("plan", three_towns(growth=10, horizon=2), opened=()), FIND)
    assert "No network today is given" in said(app)
    work = app.session_state["work"]
    before = work.inputs.scenario
    work.enter(today=Today((before.sites.ids[0],)).entry)
    assert work.inputs.scenario.fingerprint == before.fingerprint
    assert "Stale" in said(checked(app.run()))
    assert "never run out of room" in said(press(app, FIND))


def test_a_classroom_method_gives_way_and_a_saved_plan_is_current():
    app = page("plan", outgrown(), opened=())
    work = app.session_state["work"]
    work.set_solver(method="sa")
    assert metrics(press(app.run(), FIND))["Full even if customers move"] == "in year 3"
    assert (work.studies["plan"].outcome.method, "cannot search" in said(app)) == ("ga", True)
    switching.open_staged(work, plan(moving()))
    assert "Year 2: Open New. Close Old." in said(checked(app.run()))
    assert "Stale" not in said(app)


@pytest.mark.parametrize("growth", [0, 5])
def test_design_and_its_report_point_to_the_plan_only_if_growth_is_given(growth):
    app, result = page("design", opened=()), solve(moving(growth=growth))
    switching.open_inputs(app.session_state["work"], Inputs(result.scenario), result)
    checked(app.run())
    report = html_report([result])
    assert ("leave out the growth" in said(app), b"lrp plan" in report) == (bool(growth),) * 2


def test_the_figures_are_valid_and_keep_a_name_as_text():
    figures = years.figures(plan(outgrown()))
    assert all(len(go.Figure(each).data) == len(each["data"]) for each in figures.values())
    assert "&lt;b&gt;Mid&lt;/b&gt;" in figures[years.TIMELINE]["layout"]["yaxis"]["ticktext"]
    assert "DC opened" in [each.get("name") for each in figures["The network in year 3"]["data"]]
