"""Work in progress of every released format opens whole. The sample files are never edited."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from lrp_core import GASettings, load, solve
from lrp_core.analysis.batch import Solver
from lrp_core.classroom.paper import published_rows
from lrp_core.entered.keys import SOLVER_OPTIONS
from lrp_core.io.files import File
from lrp_core.io.geocoding.query import Query
from lrp_ui.state.storage.work_file import WORK_FORMAT, WorkFile
from lrp_ui.state.studies import settings_to_options, solver_from_options
from tests.samples import DATA
from tests.ui.contents import contents
from tests.ui.visits import imported, towns

FORMATS = DATA / "formats"
SAMPLES = sorted(path.name for path in FORMATS.glob("work-*.sqlite"))


def copy_of(name, folder):
    return WorkFile(Path(shutil.copy(FORMATS / name, folder)))


def test_kept_work(tmp_path):
    work = copy_of("work-1.sqlite", tmp_path).read()
    assert [run.result.total_cost for run in work.runs] == [26, 77]
    assert (work.stale, work.inputs.today.dcs, work.draft.choices.columns) == (
        False,
        ("west",),
        {"demand": "2024"},
    )
    assert set(work.studies) == {"sweep", "tornado", "stress", "worth"}


@pytest.mark.parametrize("name", ["work-1-edited.sqlite", "work-2.sqlite"])
def test_kept_work_with_edits_of_every_kind(name, tmp_path):
    work = copy_of(name, tmp_path).read()
    assert [run.is_current_for(run.inputs) for run in work.runs] == [True] * 6
    assert (work.data_set_name, work.stale, work.draft.corrects) == ("towns", True, "towns")
    assert (work.inputs["holding_rate"], work.inputs["exercise"]) == (25, "Risk pooling")
    assert work.inputs.placeholders == ("fixed_cost", "holding_cost", "order_cost", "low_yield")
    costs = {name: solve(each.inputs.scenario).total_cost for name, each in work.data_sets.items()}
    assert costs == pytest.approx(
        {"daskin49": 368127.8034, "retailer": 10753441.99, "towns": 13511.35358}
    )
    retailer = work.data_sets["retailer"].inputs  # which had no network today
    assert (retailer.is_built_in, retailer.today.dcs) == (True, ())
    daskin = work.data_sets["daskin49"].inputs
    assert (daskin.today.dcs, daskin["yield_seed"]) == (("Austin, TX", "Albany, NY"), 7)
    assert (daskin.is_built_in, daskin["sites:fixed_cost"]) == (True, {"Albany, NY": 123})


def test_kept_work_with_a_greenfield_study_and_its_towns(tmp_path):
    work = copy_of("work-3-greenfield.sqlite", tmp_path).read()
    chosen = work.studies["greenfield"].outcome[1].result
    assert chosen.total_cost == pytest.approx(14_108_514.415)
    assert list(work.inputs.data.sites.ids[-2:]) == chosen.open_sites
    assert work.inputs.placeholders == ("fixed_cost",)


def test_kept_work_with_a_fitted_tariff_and_a_carbon_sweep(tmp_path):
    work = copy_of("work-3-freight.sqlite", tmp_path).read()
    saved = load(FORMATS / "scenario-3.json")
    assert work.inputs.scenario.fingerprint == saved.fingerprint and not work.stale
    assert work.inputs.scenario.ledger == saved.ledger and work.inputs["carbon_price"] == 80
    assert work.run.result.total_cost == pytest.approx(18_505, abs=0.5)
    tonnes = [point.result.emissions for point in work.studies["sweep"].outcome]
    assert tonnes[:2] == pytest.approx([5.35, 4.97], abs=0.005)


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
def test_kept_work_with_sizes_and_first_moves(tmp_path):
    work = copy_of("work-3-sizes.sqlite", tmp_path).read()
    assert work.inputs.scenario.fingerprint == load(FORMATS / "scenario-3-sizes.json").fingerprint
    assert (work.stale, work.run.result.sizes) == (False, {"Graz": "Small", "Wien": "L"})
    points, (today,) = work.studies["first_moves"].outcome
    assert (len(points), today.sizes) == (4, {"Graz": "L"})
    costs = [result.total_cost for result in work.studies["alternatives"].outcome[0]]
    assert costs == pytest.approx([12_065, 14_097, 16_290], abs=0.5)


def test_kept_work_with_the_studies_of_risk_and_purchase_orders(tmp_path):
    work = copy_of("work-3-shortages.sqlite", tmp_path).read()
    scenario, design = load(FORMATS / "scenario-3-shortages.json"), work.studies["risk"]
    assert design.answers(scenario.fingerprint, work.solver)
    assert design.outcome.costs == pytest.approx(solve(scenario).costs)
    assert {outage.id for outage in work.studies["stress_suppliers"].outcome[1]} == {
        "Port",
        "Plant",
    }
    orders = File("orders.csv", b"Day,Asked,Got\n2024-01-02,10,4\n")
    assert work.widget_values["purchase_orders"] == orders
    assert work.widget_values["order_columns"] == {"ordered": "Asked"}


def test_kept_work_with_products(tmp_path):
    work, saved = (
        copy_of("work-3-products.sqlite", tmp_path).read(),
        FORMATS / "saved-3-products.json",
    )
    assert (work.stale, work.inputs.scenario.fingerprint) == (False, load(saved).fingerprint)
    assert work.result.assignments == json.loads(saved.read_bytes())["result"]["assignments"]
    assert work.inputs["products:stocking_cost"] == {"Chilled": 1500}
    assert work.inputs.today.assignments["Graz"]["Bulky"] == "Graz"


def test_kept_work_with_a_mapping(tmp_path):
    work = copy_of("work-3-mapping.sqlite", tmp_path).read()
    assert imported(work.draft).scenario.demand.tolist() == [9000, 8000]
    assert work.inputs.scenario.unused == ('plan.xlsx, sheet "Jan", cells A1:E3, column "Foo"',)


@pytest.mark.parametrize("name", ["work-2-studies.sqlite", "work-3.sqlite"])
def test_kept_work_with_every_study(name, tmp_path):
    work = copy_of(name, tmp_path).read()
    assert [run.result.total_cost for run in work.runs] == pytest.approx([6077.20341, 6200.20341])
    assert (work.data_set_name, work.stale, work.run is work.runs[1]) == ("towns", False, True)
    assert (work.run.previous.number, work.inputs["sites:fixed_cost"]) == (1, {"Wien": 123})
    assert (work.undo_point.by, work.undo_point.data_set.inputs.entries) == (
        "Reset",
        {"dc_count": 4},
    )
    assert work.current.draft.files == {"customers": File("towns.csv", towns())}
    assert work.draft.files == {"customers": File("v2.csv", towns(900))}
    assert work.draft.edits == {"v2.csv": {2: None, 3: {1: "48.3"}}}
    assert work.draft.choices.points == {Query(city="Linz"): (48.3, 14.3)}

    settings, values = GASettings(population=10, generations=3), work.widget_values
    assert (values["race_settings"], list(values["races"])) == (settings, [(settings, 1)])
    assert values["paper_row"] == published_rows()[0]
    assert values["hand_ins"] == (File("ann.json", b"{}"),)

    studies, problem = work.studies, work.inputs.scenario.fingerprint
    assert len(studies) == 13
    assert studies["tornado"].answers(problem, work.solver)
    assert not studies["tornado"].answers(problem, Solver())
    assert studies["race"].answers((problem, 1, settings_to_options(settings)), work.solver)
    assert studies["paper"].answers(0, Solver("exact", 0))
    assert studies["routes"].outcome.best.total_cost == pytest.approx(8025.187518)
    assert studies["geocoding"].outcome == {Query(city="Graz"): (47, 15)}


def test_the_samples_of_the_same_work_agree_in_every_field(tmp_path):
    earlier, later = (copy_of(f"work-{n}.sqlite", tmp_path).read() for n in ("2-studies", "3"))
    assert contents(earlier) == contents(later)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_next_save_brings_a_file_to_the_newest_format_and_loses_nothing(name, tmp_path):
    file = copy_of(name, tmp_path)
    file.write(work := file.read())
    with closing(sqlite3.connect(file.path)) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (WORK_FORMAT,)
    assert contents(file.read()) == contents(work)


def test_the_newest_format_has_a_sample():
    assert f"work-{WORK_FORMAT}.sqlite" in SAMPLES


def test_a_solver_option_that_was_not_stored_takes_its_default():
    solver = solver_from_options({"seed": 3})
    assert (solver.seed, solver.time_limit) == (3, SOLVER_OPTIONS["time_limit"].default)
