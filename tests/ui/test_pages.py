"""Every page, without a browser, on scenarios at the edges of what is allowed."""

from threading import Event

import pytest
from streamlit.testing.v1 import AppTest

from lrp_core import evaluate, load, solve
from lrp_core.classroom.exercises import EXERCISES
from lrp_core.entered.inputs import Inputs
from lrp_core.io.store import Store
from lrp_core.model.inputs.parameters import PARAMETERS, PLAN_KEYS, ROUTE_KEYS, SETTINGS
from lrp_core.solvers.settings import METHODS
from lrp_ui.design import run as design_run
from lrp_ui.state import switching
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import running
from tests.samples import (
    ROOT,
    awkwardly_named,
    in_a_plane,
    in_business,
    three_towns,
    with_a_ledger,
    with_priced_shortages,
    with_sizes,
)
from tests.ui.contents import contents, stored_and_read

STUDIES = [("design", None), ("stress", None), ("worth", None), ("today", None), ("model", None)]
STUDIES += [("sweep", "One or two inputs"), ("sweep", "Every input ±20%")]
STUDIES += [("assumptions", None), ("greenfield", None), ("ledger", None)]
STUDIES += [("first_moves", "One change at a time"), ("first_moves", "Nearly as good")]
STUDIES += [("risk", "Shortages"), ("risk", "Bad years")]
STUDIES += [("yield_lab", "The current design"), ("algorithms", "Race")]
SECTIONS = [
    "Reserve, suppliers and outages",
    "Other costs and limits",
    "Demand, promise and DC limits",
]
SECTIONS += ["Currency, unit and period", "Sites and pins", "Method and GA settings"]
SMALL = load(awkwardly_named())


@pytest.fixture(autouse=True)
def _no_animation(monkeypatch):
    monkeypatch.setattr(design_run, "_SHORTEST_SHOWING", 1e-9)


def page(name, scenario=None, opened=SECTIONS, **choices):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=200)
    app.session_state["shared"], app.session_state["work"] = (
        False,
        (work := WorkInProgress(widget_values=choices)),
    )
    for section in opened:
        app.session_state[f"expander_{section}"] = True
    if scenario is not None:
        switching.open_inputs(work, Inputs(scenario))
    return checked(app.run() if name == "design" else app.switch_page(f"pages/{name}.py").run())


def field(app, key):
    widgets = (*app.number_input, *app.multiselect)
    return next(widget for widget in widgets if widget.key.startswith(f"{key}~"))


def checked(app):
    assert [error.stack_trace or error.message for error in app.exception] == []
    assert not [error for error in app.error if "unexpectedly" in error.value]
    return app


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    for job in app.session_state["work"].jobs.values():
        assert job.done.wait(200)
    checked(app.run())
    assert contents(stored_and_read(app.session_state["work"])) == contents(
        app.session_state["work"]
    )
    return app


def use(name, tab, scenario):
    tabs = dict.fromkeys(
        ("sweep_tab", "lab_tab", "algorithms_tab", "first_moves_tab", "stress_tab"), tab
    )
    app = page(name, scenario, seeds=1, greenfield_dcs=2, **tabs)
    if name == "today":
        field(app, "today_dcs").set_value([scenario.sites.ids[0]]).run()
        return press(app, "See what to change")
    return press(app, "Run") if any(button.label == "Run" for button in app.button) else app


def shows_an_answer_or_a_reason(app):
    asks_for_a_bill = "With only the total" in [heading.value for heading in app.subheader]
    asks_for_a_price = any("Enter above what a unit short" in each.value for each in app.markdown)
    return (
        asks_for_a_bill
        or asks_for_a_price
        or bool(app.get("plotly_chart") or app.get("html")[2:] or app.error or app.info)
    )


def test_every_exercise_has_its_card():
    keys = {button.key for button in page("exercises").button}
    assert keys >= {f"exercise_{number + 1}" for number in range(len(EXERCISES))}


def test_a_standby_source_that_is_taken_away_leaves_no_entry():
    app = page("risk", load("retailer").with_parameters(shortage_cost=400))
    field(app, "risk_Imports, Long Beach_standby_cost").set_value(60.0).run()
    next(box for box in app.checkbox if box.label == "No standby source").check().run()
    assert not app.session_state["work"].inputs.entries


@pytest.mark.parametrize(("name", "tab"), STUDIES)
@pytest.mark.parametrize(
    "scenario",
    [
        three_towns(),
        three_towns(max_distance=1),
        SMALL.with_parameters(dc_count=None, lost_sale_cost=0, fixed_cost=1),
        SMALL.with_parameters(transport_weight=0, inventory_weight=0),
        SMALL.with_column("demand", 0 * SMALL.demand),
        load(in_a_plane()),
        three_towns(distance_unit="rate"),
        in_business(),
        with_a_ledger(),
        with_sizes(),
        with_priced_shortages(),
    ],
    ids=[
        "no map",
        "impossible",
        "no DC",
        "no cost",
        "no demand",
        "plane",
        "rates",
        "business",
        "ledger",
        "sizes",
        "shortages",
    ],
)
def test_odd_scenarios(name, tab, scenario):
    assert shows_an_answer_or_a_reason(use(name, tab, scenario))


@pytest.mark.parametrize(
    "key", [k for k in PARAMETERS if PARAMETERS[k].numeric and k not in PLAN_KEYS]
)
def test_each_input_at_both_extremes(key):
    widget = "input_service_level" if key == "safety_factor" else f"input_{key}"
    needs = {"service_share": {"service_distance": 300}}
    needs |= {limit: {"dc_count": None} for limit in ("min_dcs", "max_dcs")}
    needs |= {name: {"vehicle_capacity": 100} for name in ROUTE_KEYS}
    scenario = SMALL.with_parameters(**needs.get(key, {}))
    if key in ("inbound_factor", "inbound_emission_rate"):
        scenario = scenario.with_suppliers([{"id": "Plant"}])
    name, figure = ("routes", "Routed cost") if key in ROUTE_KEYS else ("design", "Total cost")
    app = page(name, scenario)
    declared = SETTINGS["service_level" if key == "safety_factor" else key]
    for limit in (declared.minimum, declared.maximum):
        checked(field(app, widget).set_value(int(limit) if declared.whole else float(limit)).run())
        assert not [text for text in app.markdown if "Must be at" in text.value]
        if not app.error:
            press(app, "Run")
        assert app.error or figure in [metric.label for metric in app.metric]


def test_contradicting_yields_block_the_run_until_mended():
    app = page("design")
    field(app, "input_high_yield").set_value(50.0).run()
    assert (app.button(key="design_run").disabled, "must not be above" in app.error[0].value) == (
        True,
        True,
    )
    field(app, "input_low_yield").set_value(50.0).run()
    assert press(app, "Run").metric[1].value == "proven optimal"


@pytest.mark.parametrize("spell", [0.0001, 10.0])
@pytest.mark.parametrize(
    ("low", "high", "demand"), [(0, 10, 100), (0, 100, 50_000), (100, 100, 100)]
)
def test_the_yield_lab_at_its_extremes(spell, low, high, demand):
    sliders = {"lab_low_yield": low, "lab_high_yield": high, "lab_demand": demand}
    app = page("yield_lab", low_duration=spell, high_duration=0.0001, **sliders)
    assert len(app.get("plotly_chart")) == 4


def test_compare_is_never_empty():
    assert "tight capacity" in page("compare").info[0].value


def test_saved_scenarios_are_listed_beside_a_damaged_file(home, solved49):
    store = Store(home / "scenarios")
    store.save(solved49, "Kept")
    (store.folder / "bad.json").write_text("{")
    app = page("saved")
    assert "bad" in app.warning[0].value
    next(button for button in app.button if button.label == "Copy").click().run()
    assert sorted(entry.name for entry in store.listing()[0]) == ["Kept", "Kept (2)"]
    assert press(app, "Open").metric[0].value == "307,069"


def test_a_row_of_the_paper_opens_with_its_drawn_yields():
    work = press(page("paper"), "Open on the Design page").session_state["work"]
    assert (work.inputs.parameters["dc_count"], work.inputs.scenario.overrides("low_yield")) == (
        5,
        49,
    )


def test_a_study_is_of_the_design_on_show_and_the_models_worth_is_against_the_optimum():
    scenario = load("daskin49").with_parameters(downtime=5)
    app = press(page("stress", scenario), "Run")
    work, best = app.session_state["work"], solve(scenario)
    assert app.get("plotly_chart")
    switching.open_inputs(work, work.inputs, best)
    assert app.run().get("plotly_chart")
    switching.open_inputs(work, work.inputs, evaluate(scenario, scenario.sites.ids[:6], {}))
    assert not app.run().get("plotly_chart")
    assert any("The design has changed" in text.value for text in app.markdown)
    press(app.switch_page("pages/worth.py").run(), "Run")
    assert work.studies["worth"].outcome[0].total_cost == best.total_cost


def test_shortages_that_overfill_the_year_wait_until_the_other_field_is_mended():
    app = page("design", load("daskin49").with_parameters(period="year"))
    field(app, "input_shortages").set_value(2.0).run()
    assert "Shortages a year must be at most 1, not 2" in app.error[0].value
    field(app, "input_shortage_weeks").set_value(3.0).run()
    inputs = app.session_state["work"].inputs
    days = [365 * inputs[key] for key in ("low_duration", "high_duration")]
    assert (list(app.error), days) == ([], pytest.approx([21, 365 / 2 - 21]))


@pytest.mark.parametrize("name", ["design", "sweep"])
def test_a_page_with_a_run_button_says_while_the_solver_is_not_ready(name, monkeypatch):
    ready = Event()
    monkeypatch.setattr(running, "warm_up", lambda: dict.fromkeys(METHODS, ready))
    app = page(name)
    assert running.compile_notice() in [caption.value for caption in app.caption]
    ready.set()
    assert running.compile_notice() not in [caption.value for caption in app.run().caption]


def test_a_section_is_drawn_once_opened_and_a_refused_value_in_it_blocks_run_when_closed():
    app, key = page("design", opened=()), "expander_Method and GA settings"
    assert [each.label for each in app.sidebar.expander] == SECTIONS
    assert "Seed" not in [each.label for each in app.number_input]
    app.session_state[key] = True
    field(app.run(), "input_seed").set_value(-1).run()
    app.session_state[key] = False
    assert app.run().button(key="design_run").disabled


@pytest.mark.parametrize(
    ("key", "last"),
    [("opening_cost", 2100), ("closing_cost", 900), ("lease_years", 5), ("max_changes", 5),
     ("horizon", 10), ("discount_rate", 20), ("peak_factor", 2), ("min_volume", 60)],
)  # fmt: skip
def test_a_sweep_of_the_cost_of_changing_starts_from_a_fitting_range(key, last):
    app = page("sweep", with_sizes(), (), sweep_key_True=key)
    assert field(app, f"sweep_{key}_To").value == last
    assert press(app, "Run").get("plotly_chart")
