"""The Assumptions page, and the short sidebar that it allows."""

import pytest

from lrp_core import load
from lrp_core.model.inputs.parameters import PARAMETERS
from tests.samples import INPUTS
from tests.ui.test_pages import checked, field, page, press

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
# These are entered in other terms, or have no use without suppliers or beside a margin.
OTHER_FIELDS = {"safety_factor": "service_level", "low_duration": "shortage_weeks"}
OTHER_FIELDS |= {"high_duration": "shortages"}
FOLDED = ("Freight as it is billed", "Volumes, and the cost of changing", "Emissions")
FOLDED += ("Over the years",)
HIDDEN = {"inbound_emission_rate", "inbound_factor", "lost_sale_cost"}
HIDDEN |= {"one_dc_per_customer"}


def europe():
    return load(INPUTS / "europe.xlsx")


def keys_of(block):
    widgets = (*block.number_input, *block.text_input, *block.selectbox)
    return {widget.key.split("~")[0].removeprefix("input_") for widget in widgets}


def test_it_has_every_input_and_the_sidebar_about_ten():
    assert keys_of(page("assumptions", europe(), FOLDED)) >= {
        OTHER_FIELDS.get(key, key) for key in PARAMETERS.keys() - HIDDEN
    }
    for scenario in (europe(), load("retailer")):
        assert 9 <= len(page("design", scenario).sidebar.number_input) <= 11


@pytest.mark.parametrize(
    ("choices", "found"),
    [
        ({"assumptions_search": "VARIAB"}, {"variance_ratio"}),
        (
            {"assumptions_search": "inbound", "only_placeholders": True},
            {"inbound_fixed_cost", "inbound_unit_cost"},
        ),
        ({"assumptions_search": "zebra"}, set()),
    ],
)
def test_search(choices, found):
    app = page("assumptions", europe(), **choices)
    assert keys_of(app) - {"data_set", "assumptions_search"} == found


def test_a_refused_value_blocks_run_on_other_pages_and_no_search_hides_it():
    app = page("assumptions", europe())
    field(app, "input_order_cost").set_value(-1.0).run()
    checked(app.switch_page("pages/design.py").run())
    assert app.button(key="design_run").disabled
    assert "not -1. Mend that on the Assumptions page." in app.error[0].value
    app.session_state["work"].widget_values["assumptions_search"] = "zebra"
    field(app.switch_page("pages/assumptions.py").run(), "input_order_cost").set_value(25.0).run()
    work = press(app.switch_page("pages/design.py").run(), "Run").session_state["work"]
    assert work.result.scenario.parameters["order_cost"] == 25


def test_the_tariff_and_emissions_are_folded_away_until_they_are_used():
    assert not keys_of(page("assumptions", europe())) & {"shipment_cost", "carbon_price"}
    shown = keys_of(page("assumptions", europe().with_parameters(minimum_charge=40)))
    assert ("shipment_cost" in shown, "carbon_price" in shown) == (True, False)
