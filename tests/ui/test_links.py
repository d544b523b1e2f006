from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core import GASettings, load
from lrp_core.analysis.batch import Solver
from lrp_core.model.random_yields import YieldRanges
from lrp_ui.state.draft import DRAWN, OWN, Draft, data_set_of
from lrp_ui.state.links import Settings, read_link, write_link


def test_the_defaults_need_no_query():
    assert write_link(read_link({})[0]) == {}


@given(st.floats(0, 1e9), st.none() | st.integers(1, 99), st.booleans())
def test_round_trip(weight, count, drawn):
    scenario = load("daskin88").with_parameters(transport_weight=weight, dc_count=count)
    draft = Draft.of(scenario.with_forced_sites(["Austin, TX", "Boston, MA"], ["Denver, CO"]))
    if drawn:
        draft = replace(draft, yields=DRAWN, ranges=YieldRanges(low_duration=(1e-7, 2.5), seed=4))
    solver = Solver("ga-paper", 3, 2.5, GASettings(30, None, 0.5, None, True))
    back, problems = read_link(write_link(Settings("daskin88", draft, solver)))
    assert (problems, back.data_set, back.solver) == ([], "daskin88", solver)
    assert back.draft.scenario.fingerprint == draft.scenario.fingerprint


@pytest.mark.parametrize(
    "entry",
    [
        *("data=../x", "dc_count=0", "open=Atlantis", "method=best", "seed=-1", "seed=1e99"),
        *("time_limit=nan", "population=1", "low_yield_range=5", "low_yield_range=0~900"),
    ],
)
def test_a_bad_entry_is_named_and_the_rest_is_kept(entry):
    settings, problems = read_link(dict([entry.split("="), ("lead_time", "2")]))
    assert len(problems) == 1
    assert write_link(settings) == {"lead_time": "2"}


def test_which_data_set_a_scenario_is():
    scenario = load("daskin49").with_parameters(dc_count=2).with_forced_sites(["Austin, TX"])
    assert data_set_of(scenario) == "daskin49"
    assert data_set_of(scenario.with_column("demand", 2 * scenario.demand)) == OWN
