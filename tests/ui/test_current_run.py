from dataclasses import replace

import pytest

from lrp_core.entered.inputs import Inputs
from lrp_ui.state.runs import Run


@pytest.mark.parametrize(("limit", "current"), [(600.0, True), (20.0, True), (5.0, False)])
def test_a_run_stands_under_any_time_limit_that_it_kept(solved49, limit, current):
    inputs = Inputs(solved49.scenario)
    run = Run(1, inputs, replace(solved49, solve_seconds=17.0))
    assert run.is_current_for(inputs.entering(time_limit=limit)) is current
