"""The classroom pages invent no figures, and their buttons do what they say."""

import pytest

from lrp_core import load
from lrp_core.classroom.yield_lab import FAST, PRESETS
from tests.samples import three_towns
from tests.ui.test_pages import checked, field, page, press


def words(app):
    return " ".join(each.value for each in (*app.markdown, *app.info, *app.caption))


@pytest.mark.parametrize(
    ("choices", "advice"),
    [({}, "Try Fast switching"), (PRESETS[FAST] | {"lab_low_yield": 0}, "Try a = 20%")],
)
def test_the_labs_button_brings_formula_and_simulation_together(choices, advice):
    app = page("yield_lab", **choices)
    assert app.warning[0].value.startswith("**They part.**")
    assert press(app, advice).success[0].value.startswith("**They agree**")


def test_the_model_page_invents_no_penalty():
    app = page("model", three_towns())
    assert "every customer must be served, so there is no penalty" in words(app)
    assert "when a unit costs" not in words(app)
    assert not [slider for slider in app.select_slider if "penalty" in slider.label]
    field(app, "lesson_emergency_cost").set_value(7).run()
    assert "when a unit costs 7, the figure that you are trying" in words(checked(app))


def test_the_model_page_shows_the_margin_where_that_is_the_penalty():
    app = page("model", load("daskin49").with_parameters(lost_margin=4))
    slider = app.select_slider[0]
    assert (slider.label, slider.options[4]) == ("Margin lost (money per unit)", "4")
