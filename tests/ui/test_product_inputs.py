"""The forms and the classroom pages, on data with products."""

from dataclasses import replace

import pytest

from lrp_core import load
from lrp_core.entered.inputs import Inputs
from lrp_core.io.datasets import built_in
from lrp_ui.sidebar.product_tables import with_handled
from lrp_ui.state import switching, uploading
from lrp_ui.state.data_sets import DataSet
from lrp_ui.state.storage.work_file import WorkFile
from lrp_ui.state.work import WorkInProgress
from tests.samples import DATA, three_towns
from tests.ui.test_classroom_pages import words
from tests.ui.test_pages import checked, field, page, press
from tests.ui.visits import imported, starting_inputs

SMALL = load(DATA / "formats" / "scenario-3-products.json")


def entered(app):
    return app.session_state["work"].inputs


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def test_without_products_no_form_mentions_them_or_growth():
    app = page("assumptions", built_in("retailer"))
    labels = [each.label for each in (*app.number_input, *app.checkbox, *app.button, *app.expander)]
    assert not [label for label in labels if "Growth (" in label or "for each customer" in label]
    assert "Products" not in [each.value for each in app.subheader]


def test_a_products_figure_is_entered_for_it_alone():
    app = page("model", SMALL, ["Products"], edited_product="Chilled")
    checked(field(app, "product_Chilled_stocking_cost").set_value(700.0).run())
    labelled(app.checkbox, "One DC for each customer").check().run()
    wanted = {"products:stocking_cost": {"Chilled": 700}, "one_dc_per_customer": True}
    assert entered(app).entries == wanted


def test_a_common_field_that_all_products_override_says_so_and_is_off():
    app = page("algorithms", built_in("distributor"), ["Products"], algorithms_tab="Race")
    common = field(app, "unused_input_holding_cost")
    assert (common.disabled, common.value) == (True, None)
    assert "Not used: there are separate figures for 3 products." in words(app)
    labelled(app.checkbox, "From a value and a yearly rate").check().run()
    assert field(app, "product_Bulky_unit_value").value == 400
    field(app, "product_Bulky_holding_rate").set_value(25.0).run()
    assert entered(app).products.own("holding_cost").tolist() == [100, 7500, 550]


def test_a_classroom_method_blocks_run_until_another_is_chosen():
    app = page("design", SMALL)
    labelled(app.selectbox, "Method").set_value("sa").run()
    assert "Simulated annealing is a classroom method" in app.error[0].value
    assert app.button(key="design_run").disabled
    labelled(app.selectbox, "Method").set_value("exact").run()
    assert not press(app, "Run").error and app.session_state["work"].result.status == "optimal"


def test_only_changed_ticks_become_entries():
    every = list(SMALL.products.ids)
    ticks = {"Graz": every[:2], "Linz": every[:1], "Wien": every}
    inputs = with_handled(Inputs(SMALL), "sites", ticks)
    assert inputs.entries == {"sites:products": {"Linz": ["Bulky"]}}
    assert with_handled(inputs, "sites", {"Linz": every}) == Inputs(SMALL)


@pytest.mark.parametrize(
    "button",
    [
        *("Edit all their figures", "Who handles which", "Edit the suppliers"),
        *("Pinned customers (1)", "Edit costs and capacity per site"),
    ],
)
def test_each_table_opens(button):
    app = page("algorithms", SMALL, ["Products", "Sites and pins"], algorithms_tab="Race")
    assert checked(labelled(app.button, button).click().run()).dataframe


def test_a_dc_that_returns_to_today_gets_its_products_back():
    app = page("today", SMALL)
    field(app, "today_dcs").set_value(["Wien"]).run()
    assert "Bulky" not in entered(app).today.assignments["Graz"]
    checked(field(app, "today_dcs").set_value(["Graz", "Wien"]).run())
    assert not entered(app).entries


def test_the_lessons_follow_the_chosen_product():
    formulas = {
        product: [each.value for each in page("model", SMALL, lesson_product=product).latex]
        for product in ("Bulky", "Chilled")
    }
    # The holding costs, under the root of Q*.
    assert any(r"{60 \times" in formula for formula in formulas["Bulky"])
    assert any(r"{300 \times" in formula for formula in formulas["Chilled"])


def test_the_model_page_takes_a_limit_that_only_a_product_has():
    app = page("model", SMALL.with_parameters(**{"Chilled.max_distance": 400}))
    assert "The distance limit." in words(app)


def test_a_customers_demand_for_one_product_is_corrected_in_the_data_editor():
    work = WorkInProgress()
    switching.open_inputs(work, Inputs(SMALL).entering(**{"Chilled.space": 0.5}))
    work.draft = uploading.editing(work)
    customers = imported(work.draft).tables[0]
    table = customers.columns.table
    cell = {table.lines[1]: {table.positions["Chilled.demand"]: "75"}}
    work.draft = replace(work.draft, edits={customers.sheet.location: cell})
    uploading.use(work, starting_inputs(work).inputs)
    scenario = work.inputs.scenario
    assert scenario.volumes[scenario.streams.index["Linz · Chilled"]] == 75 * 0.5


def test_the_lab_checks_each_product_and_the_race_leaves_out_the_classroom_methods():
    app = page("yield_lab", SMALL, lab_tab="The current design")
    assert any("Linz · Bulky" in each.proto.body for each in app.get("html"))
    app = press(page("algorithms", SMALL, algorithms_tab="Race", seeds=1), "Run")
    results = app.session_state["work"].studies["race"].outcome[1]
    assert [result.method for result in results] == ["ga", "exact"]


def test_own_data_that_was_called_distributor_is_kept_apart_from_the_built_in_set(tmp_path):
    work, own = WorkInProgress(), Inputs(replace(three_towns(), name="distributor"), {"seed": 5})
    work.data_sets.put(DataSet(own))
    work.data_sets.current_name = "distributor"
    (file := WorkFile(tmp_path / "work.sqlite")).write(work)
    read = file.read()
    assert (read.data_sets.own_names, read.inputs) == (["distributor (2)"], own)
