"""The futures on Compare, without a browser."""

import re

from streamlit.testing.v1 import AppTest

from lrp_core import solve
from lrp_core.analysis.futures.robust import robust
from lrp_core.analysis.futures.variations import Variation, varied
from lrp_core.entered.inputs import Inputs
from lrp_core.io.datasets import built_in
from lrp_core.io.store import Store
from lrp_core.reports.staged_report import StagedReport
from lrp_ui.futures.choices import TAKEN, Choice, chosen, link_text
from lrp_ui.state import switching
from lrp_ui.state.work import WorkInProgress
from tests.analysis.future_cases import two_ends
from tests.samples import ROOT, three_towns
from tests.ui.contents import contents, stored_and_read

TAB, FIND = "One network for several futures", "Find one network for all"
WEST, EAST = (two_ends(*each, {"fixed_cost": 95}) for each in (("W", 9, 1), ("<E>", 1, 9)))


def compare(work=None, **query):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=200)
    app.session_state["shared"] = False
    if work is not None:
        app.session_state["work"] = work
    app.switch_page("pages/compare.py").query_params.update(query)
    return settled(app.run())


def settled(app):
    for job in list(app.session_state["work"].jobs.values()):
        assert job.done.wait(200)
    assert [error.stack_trace or error.message for error in app.run().exception] == []
    return app


def press(app, label):
    return settled(next(each for each in app.button if each.label.startswith(label)).click().run())


def shown(app):
    """Return the page's text, with the cells of its tables parted by spaces."""
    html = [re.sub(r"(<[^>]*>)+", " ", each.proto.body) for each in app.get("html")]
    texts = [each.value for each in (*app.markdown, *app.caption, *app.error)]
    return " ".join([*html, *texts]).replace("\\", "")


def after_runs(*scenarios):
    work = WorkInProgress(widget_values={"compare_tab": TAB})
    for scenario in scenarios:
        switching.open_inputs(work, Inputs(scenario), solve(scenario))
    return work


def test_a_saved_scenario_and_the_inputs_get_one_network_that_goes_stale(home):
    Store(home / "scenarios").save(solve(EAST), "<E>")
    work = after_runs(WEST)
    work.set_solver(method="sa")
    app = press(press(compare(work), r"\<E\>"), "Price them")
    assert "Best for &lt;E&gt; 1 DC 190 +80 (72.7%) 110 no regret 150 80" in shown(app)
    assert "so this uses Hybrid GA" in shown(press(app, FIND))
    assert "One network for all 1 DC 137 +27 (24.5%) 153 +43 (39.1%) 145 43" in shown(app)
    assert contents(stored_and_read(work)) == contents(work)
    weight = next(each for each in app.number_input if each.label == "Weight of future 2")
    assert "Stale" in shown(settled(weight.set_value(4.0).run()))
    assert 'A bet on "<E>": East.' in shown(press(app, FIND))
    press(app, "Open in Design")
    assert (work.result.open_sites, work.result.quality) == (["East"], "priced as given")


def test_futures_that_do_not_fit_block_the_search():
    app = press(compare(after_runs(three_towns(), WEST)), "Run 1")
    assert '"Run 1" lacks 3 sites of "As entered"' in shown(app)
    assert next(each for each in app.button if each.label == FIND).disabled


def test_a_saved_result_opens_on_its_tab():
    work = WorkInProgress()
    switching.open_staged(work, robust([WEST, EAST]))
    text = shown(app := compare(work))
    assert [each.value for each in app.metric] == ["145", "1", "proven optimal", "43", "5"]
    assert "Stale" not in text
    assert not press(app, "Close").metric


def test_saved_futures_are_reworked_with_their_weights():
    made = varied(WEST, Variation("growth", "", 12.5))
    work = WorkInProgress()
    switching.open_staged(work, robust([WEST.replacing(name="As entered"), EAST, made], [3, 7, 2]))
    app = press(compare(work), "Change the futures")
    assert chosen(work) == [
        Choice("entered", weight=3),
        Choice(TAKEN, "<E>", weight=7),
        Choice("growth", "", 12.5, 2),
    ]
    assert app.metric and "Stale" not in shown(app)
    app = compare(work := stored_and_read(work))
    settled(app.button("future_2_remove").click().run())
    weight = next(each for each in app.number_input if each.label == "Weight of future 2")
    press(settled(weight.set_value(3.0).run()), FIND)
    assert work.studies["robust"].outcome.expected_cost == 145


def test_growth_is_said_to_be_left_out_and_its_last_year_is_one_click_away():
    work = after_runs(WEST.with_parameters(growth=100, horizon=3))
    app = compare(work)
    assert "Futures are priced at year 1's demand" in shown(app)
    text = shown(press(press(app, "Demand of year 3"), FIND))
    assert text.count("year 1's demand") == text.count('"As entered" is priced at year 1') == 1
    result = work.studies["robust"].outcome
    assert [each.scenario.demand.sum() for each in result.futures] == [10, 40]
    assert StagedReport(result).text().count("year 1's demand") == 1


def test_the_menu_opens_the_tab_and_a_supplier_that_cannot_be_lost_says_why():
    data = built_in("distributor")
    suppliers = [{"id": f"Of {id_}", "products": [id_]} for id_ in data.products.ids]
    switching.open_inputs(work := WorkInProgress(), Inputs(data.with_suppliers(suppliers)))
    app = settled(compare(work).switch_page("pages/futures.py").run())
    lost = app.button("add_lost_supplier")
    assert lost.disabled and "none can be spared" in lost.help


def test_a_link_brings_the_made_futures():
    choices = [Choice("entered", weight=3), Choice("run", "Run 1"), Choice("growth", "Atlantis", 9)]
    app = compare(data="daskin49", futures=link_text(choices))
    assert chosen(app.session_state["work"]) == choices[::2]
    assert 'no region "Atlantis"' in shown(app)
    damaged = compare(data="daskin49", futures=link_text(choices)[:-9]).session_state["work"]
    assert chosen(damaged) == [Choice("entered")]
    assert "cut short or damaged" in damaged.link_problems[0]
