"""`lrp robust`, `lrp plan`, and the reports of both."""

import csv
import json

import pytest
from openpyxl import load_workbook

from lrp_core import InputError, load, solve, write_report
from lrp_core.analysis.batch import Solver
from lrp_core.analysis.years.plan import run_plan
from lrp_core.io.scenario_file import scenario_to_json
from lrp_core.io.staged_file import staged_to_json
from tests.staged_samples import (
    EXPECTED_COST,
    ODD,
    PRESENT_COST,
    doubling,
    solved_futures,
    solved_plan,
    two_futures,
)

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")


@pytest.fixture(autouse=True)
def _files(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, scenario in zip(("usual", "east", "move"), (*two_futures(), doubling()), strict=True):
        write(f"{name}.json", scenario_to_json(scenario.replacing(name="")))
    write("futures.json", staged_to_json(solved_futures()))
    write("plan.json", staged_to_json(solved_plan()))


def printed(lrp, *arguments):
    code, out, error = lrp(*arguments, "--json")
    assert code == 0, error
    return json.loads(out)


def test_robust(lrp):
    found = printed(lrp, "robust", "usual.json", "east.json", "--weights", "3,1")
    assert (found["status"], found["open_sites"]) == ("optimal", ["West"])
    assert [found["expected_cost"], found["lower_bound"]] == pytest.approx([EXPECTED_COST] * 2)
    futures = [(each["name"], each["weight"], each["regret"]) for each in found["futures"]]
    assert futures == [("usual", 0.75, 0), ("east", 0.25, 600)]


@pytest.mark.parametrize(
    ("arguments", "cost"),
    [
        ("usual.json", 300),
        ("usual.json east.json --set fixed_cost=0", (200 + 700) / 2),
        ("futures.json", EXPECTED_COST),
        ("futures.json --set fixed_cost=0", EXPECTED_COST - 100),
        ("futures.json east.json --weights 2,1,1", (300 + 800) / 2),
    ],
)
def test_the_sources_of_robust(lrp, arguments, cost):
    assert printed(lrp, "robust", *arguments.split())["expected_cost"] == pytest.approx(cost)


def test_copies_of_one_file_are_named_after_their_files(lrp, write):
    for name in ("a", "b"):
        write(f"{name}.json", scenario_to_json(two_futures()[0]))
    assert [each["name"] for each in printed(lrp, "robust", "?.json")["futures"]] == ["a", "b"]


@pytest.mark.parametrize("source", ["move.json", "plan.json"])
def test_plan(lrp, source):
    found = printed(lrp, "plan", source)
    assert (found["present_cost"], found["status"]) == (pytest.approx(PRESENT_COST), "optimal")
    assert found["changes"] == [
        {"id": "Old", "year": 2, "from": "open", "to": "closed"},
        {"id": ODD, "year": 2, "from": "closed", "to": "open"},
    ]
    assert [year["total_cost"] for year in found["years"]] == pytest.approx([1300, 400, 600])
    assert [year["cost"] for year in found["doing_nothing"]] == pytest.approx([1300, 2300, 4300])
    unchanged = 0.8 * 1300 + 0.8**2 * 2300 + 0.8**3 * 4300
    assert found["net_present_value"] == pytest.approx(unchanged - PRESENT_COST)
    assert found["out_of_room_year"] is None


def test_a_saved_plan_keeps_whom_today_drops_when_it_is_found_again(lrp, write):
    scenario = doubling().with_parameters(lost_margin=50).with_today(["Old"])
    dropping = run_plan(scenario, Solver(), today={"assignments": {"shop": None}})
    found = printed(lrp, "plan", str(write("dropping.json", staged_to_json(dropping))))
    assert [year["cost"] for year in found["doing_nothing"]] == pytest.approx([5300, 10300, 20300])


def test_a_plan_says_when_room_runs_out_and_doubts_a_tiny_growth(lrp):
    tight = "--set", "capacity=250", "--set", "lost_margin=50"
    assert printed(lrp, "plan", "move.json", *tight)["out_of_room_year"] == 3
    assert "0.03%" in lrp("plan", "move.json", "--set", "growth=0.03", "--json")[2]


def test_the_text_and_a_saved_file(lrp):
    code, out, error = lrp("plan", "move.json", "-o", "kept.json")
    assert (code, "3,243" in out, "proven optimal" in out) == (0, True, True)
    doubt, wrote = error.splitlines()
    assert (wrote, "grows by 100% a year" in doubt) == ("Notice: Wrote kept.json.", True)
    code, out, error = lrp("solve", "kept.json", "--json")
    assert (code, "only its scenario is taken" in error, "present_cost" in out) == (0, True, False)


@pytest.mark.parametrize(
    ("arguments", "code", "said"),
    [
        ("robust usual.json east.json --weights 1", 2, "one weight for each future"),
        ("robust usual.json east.json --weights 2;1", 2, "as in 2,1,1"),
        ("robust futures.json east.json", 2, "--weights for all 3 futures"),
        ("robust usual.json move.json", 2, "West"),
        ("robust usual.json east.json --method sa", 2, "exact"),
        ("robust usual.json east.json -o east.json", 2, "one of the inputs"),
        ("robust usual.json east.json --set capacity=10", 3, "usual"),
        ("plan move.json -o missing/plan.html", 2, "no folder"),
        ("plan move.json --set capacity=150", 3, "year 2"),
        ("plan futures.json", 2, "saved futures, not one scenario"),
        ("solve futures.json", 2, "saved futures, not one scenario"),
        ("report plan.json usual.json -o both.html", 2, "one at a time"),
        ("report plan.json -o mine.json --student Ann", 2, "hand-in holds one scenario"),
        ("report futures.json -o futures.json", 2, "one of the inputs"),
    ],
)
def test_refusals(lrp, arguments, code, said):
    ended, out, error = lrp(*arguments.split())
    assert (ended, out) == (code, "")
    assert said in error


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_saved_plan_is_reported_as_it_is_unless_its_inputs_change(lrp, tmp_path):
    assert lrp("report", "plan.json", "--seed", "5", "-o", "a.csv", "-o", "b.json")[0] == 0
    assert json.loads((tmp_path / "b.json").read_bytes())["seed"] == 0
    assert float(rows_of(tmp_path / "a-summary.csv")[0]["Value"]) == pytest.approx(PRESENT_COST)
    served = [(row["Year"], row["DC"]) for row in rows_of(tmp_path / "a-customers.csv")]
    assert served == [("1", "Old"), ("2", f"'{ODD}"), ("3", f"'{ODD}")]
    assert lrp("report", "plan.json", "--set", "horizon=1", "-o", "c.csv")[0] == 0
    assert float(rows_of(tmp_path / "c-summary.csv")[0]["Value"]) == pytest.approx(0.8 * 1300)


@pytest.mark.parametrize(
    ("solved", "first", "cost"),
    [(solved_futures, two_futures()[0], EXPECTED_COST), (solved_plan, doubling(), PRESENT_COST)],
)
def test_the_workbook_and_the_html_report(solved, first, cost, tmp_path):
    (workbook,), (html,) = (write_report(solved(), f"out.{end}") for end in ("xlsx", "html"))
    book = load_workbook(workbook)
    assert book["Summary"]["B2"].value == pytest.approx(cost)
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if ODD in str(cell.value)} == {"s"}
    assert load(workbook).fingerprint == first.fingerprint
    body = html.read_text("utf-8").partition("</head>")[2]
    first_page = body.partition("</section>")[0]
    assert (f"{cost:,.0f}" in first_page, "proven optimal" in first_page) == (True, True)
    assert ("Plotly.newPlot" in first_page, "<b>*x*" in body, " src=" in body) == (
        True,
        False,
        False,
    )


def test_a_plan_is_not_reported_beside_a_design_or_for_one_product():
    with pytest.raises(InputError, match="one at a time"):
        write_report([solve(doubling()), solved_plan()], "both.html")
    with pytest.raises(InputError, match="covers all products"):
        write_report(solved_plan(), "one.html", product="Dry")
