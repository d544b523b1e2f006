"""The target gap in the sidebar, and what it does to results and studies."""

import pytest

from lrp_core import solve
from lrp_core.entered.inputs import Inputs
from lrp_ui.state import switching
from lrp_ui.state.runs import Run
from tests.samples import ended_at_target, three_towns
from tests.ui.test_pages import checked, field, page, press


def test_a_result_is_stale_under_another_target_and_so_never_takes_it_for_its_own(solved49):
    inputs = Inputs(solved49.scenario, {"target_gap": 0.005})
    settled, proven = Run(1, inputs, ended_at_target(solved49)), Run(2, inputs, solved49)
    others = [inputs.entering(target_gap=gap) for gap in (None, 0.001, 0.004, 0.005, 0.1)]
    for run in (settled, proven):
        assert [run.is_current_for(each) for each in others] == [False, False, False, True, False]
    assert Run(3, others[0], solved49, settled).changed_inputs == ["Target gap 0.5% → none"]


def test_the_field_is_in_per_cent_and_zero_empties_it():
    app = page("design", three_towns())
    work = app.session_state["work"]
    assert field(app, "input_target_gap").value is None
    checked(field(app, "input_target_gap").set_value(0.7).run())
    assert (work.solver.target_gap, field(app, "input_target_gap").value) == (0.007, 0.7)
    checked(field(app, "input_target_gap").set_value(0).run())
    assert (work.inputs.entries, field(app, "input_target_gap").value) == ({}, None)


@pytest.mark.parametrize(
    ("tab", "key", "target"),
    [("One or two inputs", "sweep", 0.02), ("Every input ±20%", "tornado", None)],
)
def test_only_a_study_that_uses_it_goes_stale_with_it(tab, key, target):
    app = page("sweep", three_towns(), sweep_tab=tab)
    field(app, "input_target_gap").set_value(2).run()
    study = press(app, "Run").session_state["work"].studies[key]
    assert study.solver.target_gap == study.inputs.solver.target_gap == target
    field(app, "input_target_gap").set_value(1).run()
    assert any("Stale" in text.value for text in app.markdown) == (target is not None)


def test_the_model_s_worth_is_not_measured_against_a_design_that_settled():
    app = page("worth", scenario := three_towns())
    work = app.session_state["work"]
    switching.open_inputs(
        work, work.inputs.entering(target_gap=0.005), ended_at_target(solve(scenario))
    )
    assert work.fresh_result.ended_at_target
    best, _ = press(app.run(), "Run").session_state["work"].studies["worth"].outcome
    assert (best.status, best.target_gap) == ("optimal", None)
