"""Futures and plans over a reload, and opened from the Saved page."""

import json

import pytest

from lrp_core import InputError, solve
from lrp_core.analysis.batch import Solver
from lrp_core.analysis.years.plan import run_plan
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.saving import attach_inputs
from lrp_core.io.staged_file import staged_from_dict, staged_to_json
from lrp_ui.jobs.pool import Job
from lrp_ui.state import own_data, switching
from lrp_ui.state.studies import StudyResult
from lrp_ui.state.work import WorkInProgress
from tests.samples import three_towns
from tests.staged_samples import doubling, solved_futures, solved_plan
from tests.ui.contents import contents, stored_and_read


def saved_and_read(result):
    return staged_from_dict(json.loads(staged_to_json(result)))


def test_the_studies_survive_a_reload():
    outcomes = {
        "regrets": solved_futures().table,
        "robust": solved_futures(),
        "plan": solved_plan(),
    }
    studies = {key: StudyResult([key], Solver(), outcome) for key, outcome in outcomes.items()}
    work = WorkInProgress(studies=studies)
    assert contents(stored_and_read(work)) == contents(work)


def test_a_plan_brings_its_entries_and_the_earlier_ones_can_be_brought_back():
    data = doubling().with_parameters(growth=0)
    entered = Inputs(data).entering(growth=100, holding_rate=12, time_limit=7)
    work = WorkInProgress()
    switching.open_inputs(work, mine := Inputs(data).entering(growth=3))
    switching.open_staged(work, saved_and_read(attach_inputs(solved_plan(), entered)))
    assert (work.inputs.entries, work.inputs.data.parameters["growth"]) == (entered.entries, 0)
    assert work.studies["plan"].outcome.changes == solved_plan().changes
    switching.undo(work)
    assert work.inputs == mine


@pytest.mark.parametrize("with_result", [False, True])
def test_the_offer_to_bring_inputs_back_stays_with_its_data_set(with_result):
    work, other = WorkInProgress(), Inputs(three_towns())
    switching.open_inputs(work, other.entering(discount_rate=12, horizon=7))
    for _ in range(2):
        switching.open_inputs(work, other, solve(other.scenario) if with_result else None)
    name = work.data_set_name
    switching.choose_data_set(work, "daskin88")
    assert work.undo_point is None
    work.enter(dc_count=3)
    switching.reset_inputs(work)
    name = own_data.rename_data_set(work, name, "Mine")
    work = stored_and_read(work)
    switching.choose_data_set(work, name)
    switching.undo(work)
    assert (work.data_set_name, work.inputs["horizon"], work.undo_point) == ("Mine", 7, None)
    assert list(work.undo_points) == ["daskin88"]


def test_a_plan_keeps_a_network_today_that_drops_a_customer():
    today = {"dcs": ["west"], "assignments": {"a": "west", "c": None}}
    entered = Inputs(three_towns(lost_sale_cost=500, horizon=2)).entering(today=today)
    scenario = entered.scenario.with_today(today["dcs"], today["assignments"])
    work = WorkInProgress()
    plan = run_plan(scenario, Solver(), today=today)
    switching.open_staged(work, saved_and_read(attach_inputs(plan, entered)))
    assert work.inputs["today"] == work.studies["plan"].outcome.entered["today"] == today


def test_futures_leave_the_inputs_alone_and_wait_for_a_search():
    work = WorkInProgress()
    work.enter(dc_count=3)
    work.jobs["robust"] = job = Job(print, 1)
    with pytest.raises(InputError, match="still searching"):
        switching.open_staged(work, solved_futures())
    job.done.set()
    switching.open_staged(work, solved_futures())
    assert (work.inputs.entries, work.studies["robust"].outcome) == (
        {"dc_count": 3},
        solved_futures(),
    )
