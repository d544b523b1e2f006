"""A run that ends at a chosen gap, from the flag to the reports."""

import json
import re
from dataclasses import replace

import openpyxl
import pytest

from lrp_core import solve, sweep, write_report
from lrp_core.analysis import batch
from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.compare import verdict
from lrp_core.analysis.failures import trade_off
from lrp_core.analysis.sweep import SweepPoint, target_gap_warning
from lrp_core.analysis.tornado import tornado
from lrp_core.analysis.worth import shortcuts
from lrp_core.classroom.curves import curve_remark
from lrp_core.classroom.race import race
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.links import read_link, write_link
from lrp_core.entered.saving import saved_inputs
from lrp_core.io.files import read_file
from lrp_core.io.store import read_saved
from lrp_core.model.errors import InputError
from lrp_core.reports.tables import differences_table, summary_text
from lrp_core.reports.text import run_description
from lrp_core.solvers.settings import GASettings
from tests.samples import ended_at_target, three_towns


@pytest.fixture
def targets(monkeypatch):
    """Return the list of the target gaps that solves are given."""
    given = []

    def noting(*arguments, target_gap, **options):
        given.append(target_gap)
        return solve(*arguments, target_gap=target_gap, **options)

    monkeypatch.setattr(batch, "solve", noting)
    return given


@pytest.mark.parametrize(
    ("text", "share"), [("0.5%", 0.005), ("0.005", 0.005), (" 0.7 % ", 0.007), ("0", None)]
)
def test_the_flag_takes_per_cent_or_a_share(lrp, text, share):
    code, out, _ = lrp("solve", "daskin49", "--target-gap", text, "--json")
    result = json.loads(out)
    assert (code, result.get("target_gap"), result["cut_short"]) == (0, share, False)


@pytest.mark.parametrize("text", ["0.5", "1", "70"])
def test_the_advice_on_an_ambiguous_number_works(lrp, targets, text):
    code, _, error = lrp("solve", "daskin49", "--target-gap", text)
    assert code != 0
    advice = re.search(r"write (.*)\.", error)[1]
    assert lrp("solve", "daskin49", *advice.split())[0] == 0
    assert targets == [float(text) / 100]


@pytest.mark.parametrize("text", ["100%", "150", "-1%", "nan", "0,5%", "%"])
def test_the_flag_refuses_what_is_no_gap(lrp, text):
    code, _, error = lrp("solve", "daskin49", f"--target-gap={text}")
    assert (code != 0, "as in 0.5% or 0.005" in error) == (True, True)


def test_a_sweep_applies_it_to_each_point(lrp, targets):
    sweep(three_towns(), {"dc_count": [1, 2]}, target_gap=0.01)
    assert lrp("sweep", "daskin49", "--vary", "dc_count=2", "--target-gap", "2%")[0] == 0
    assert targets == [0.01, 0.01, 0.02]
    with pytest.raises(InputError, match="target gap"):
        sweep(three_towns(), {"dc_count": [1]}, target_gap=5)


def test_a_sweep_warns_only_of_points_that_settled_for_it(solved49):
    proven = SweepPoint({}, replace(solved49, entered={"target_gap": 0.005}), "optimal", "")
    settled = SweepPoint({}, ended_at_target(solved49), "feasible", "")
    assert target_gap_warning([proven]) == ""
    assert "1 of 2 points ended at the target gap of 0.5%" in target_gap_warning([proven, settled])


def test_studies_of_differences_in_cost_solve_without_it(targets):
    scenario = three_towns(downtime=5, emergency_cost=99)
    best, loose = solve(scenario), Batch(Solver(target_gap=0.2))
    tornado(scenario, loose)
    shortcuts(best, loose)
    trade_off(best, loose)
    race(three_towns(), 1, GASettings(generations=1), loose)
    assert set(targets) == {None}


def test_it_comes_back_from_a_saved_scenario_and_a_link(lrp, tmp_path):
    assert lrp("report", "daskin49", "--target-gap", "0.5%", "-o", tmp_path / "a.json")[0] == 0
    result = read_saved(read_file(tmp_path / "a.json"))
    inputs = saved_inputs(result)
    assert result.target_gap == inputs.solver.target_gap == 0.005
    assert write_link(inputs).query == {"target_gap": "0.005"}
    assert read_link({"target_gap": "0.005"}) == (inputs, [])
    refused, problems = read_link({"target_gap": "5"})
    assert (refused, len(problems)) == (Inputs(inputs.data), 1)
    assert replace(result, entered={"target_gap": "edited"}).target_gap is None


def test_reports_name_it(solved49, tmp_path):
    settled = ended_at_target(solved49).named("Quick")
    both = [solved49, settled]
    assert "reached the target gap of 0.5%" in run_description(settled)
    assert curve_remark(settled, random_start=False) == "The run ended at its target gap."
    assert verdict(*both) == "Costs the same. The runs' gaps could hide a difference."
    assert differences_table(both).to_numpy().tolist() == [["Target gap", "none", "0.5%"]]
    assert summary_text(both)["Figure"].tolist()[-2:] == ["Target gap (%)", "Quality"]
    assert "Target gap (%)" not in summary_text([solved49])["Figure"].tolist()
    (path,) = write_report(settled, tmp_path / "a.xlsx")
    assert ("Target gap (%)", 0.5) in openpyxl.load_workbook(path)["Summary"].values
