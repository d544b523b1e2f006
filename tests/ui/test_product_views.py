"""The Design, Today and Compare pages on a result with products, without a browser."""

from dataclasses import replace

import pytest

from lrp_core.entered.inputs import Inputs
from lrp_core.entered.site_links import links_of
from lrp_ui.state import switching
from tests.reports.test_product_reports import ASSIGNED, OWN, on_a_line, priced, without_products
from tests.ui.test_pages import checked, page


def with_today():
    document = on_a_line(downtime=5, emergency_cost=400)
    for customer in document["customers"]:
        customer["current_dc"] = "West"
    result = priced(document)
    return replace(result, method="exact", lower_bound=result.total_cost)


def showing(name, *results, **choices):
    app = page("design", opened=(), **choices)
    for result in results:
        switching.open_inputs(app.session_state["work"], Inputs(result.scenario), result)
    return checked(app.run() if name == "design" else app.switch_page(f"pages/{name}.py").run())


def shown(app):
    texts = [each.value for kind in (app.markdown, app.caption, app.info) for each in kind]
    texts += [each.proto.body for each in app.get("html")]
    return " ".join([*texts, *(f"{m.label} {m.value}" for m in app.metric)]).replace("\\", "")


def choice(app, label):
    return next((box for box in app.selectbox if box.label == label), None)


def test_one_product_shows_its_own_cost_and_no_bound():
    app = showing("design", replace(priced(), method="exact", lower_bound=priced().total_cost))
    assert "proven optimal" in shown(app) and "cannot hold" in shown(app)
    checked(choice(app, "Product").set_value("Gold").run())
    assert f"Own cost {OWN['Gold']:,}" in shown(app) and "DCs that stock it 1" in shown(app)
    assert "leave out what the products share" in shown(app)
    assert "optimal" not in shown(app) and "No design can cost less" not in shown(app)


@pytest.mark.parametrize("product", ["", "Ice"])
def test_each_view_of_a_design_against_today_is_drawn(product):
    app = showing("design", with_today(), product=product)
    values = app.session_state["work"].widget_values
    for tab, view, expected in (
        ("Products", "Today", "East cannot hold it"),
        ("Cost", "Changes", "Stops serving"),
        ("DCs", "Proposed", "to serve"),
        ("Customers", "Proposed", "too costly"),
        ("Service", "Proposed", "Demand served"),
    ):
        values.update(details=tab, map_view=view)
        assert expected in shown(checked(app.run()))
    assert "What is stocked where today" in [
        each.value for each in checked(app.switch_page("pages/today.py").run()).subheader
    ]
    assert choice(app, "Product").value == product


def test_compare_offers_only_products_that_all_results_have():
    moved = priced(assigned=ASSIGNED | {"Cc": {"Sand": "East", "Gold": "East", "Ice": None}})
    app = showing("compare", priced(), moved)
    assert "Starts stocking Gold at East" in shown(app)
    checked(choice(app, "Product").set_value("Gold").run())
    assert "Costs 7,100 more" in shown(app)  # 10,300 of stock, less 3,200 of freight
    assert "Starts stocking it at East" in shown(app) and "Quality" not in shown(app)
    app = showing("compare", priced(), without_products(), product="Gold")
    assert choice(app, "Product") is None and "Only one of the two has products" in shown(app)


def test_a_customer_on_the_map_is_pinned_for_the_product_on_show():
    app = showing("design", with_today())
    work = app.session_state["work"]
    cache = app.session_state["cache"]
    cache["picked"] = (work.inputs.preview.sites.ids, None, 2)
    options = choice(checked(app.run()), "Pin to").options
    assert options == ["Not pinned", "Pin to East, except Ice", "Pin to West"]
    assert "Backups of Cc for Sand: West." in shown(app)
    checked(choice(app, "Product").set_value("Gold").run())
    checked(choice(app, "Pin to").set_value("East").run())
    assert links_of(work.inputs.customers, "served_by") == {"Cc": {"Gold": "East"}}
