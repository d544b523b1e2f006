"""Saved futures and saved plans: what they hold, and what is believed of them."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import ImportNotice, InputError, load, plan, robust, solve
from lrp_core.analysis.batch import Batch
from lrp_core.classroom.hand_ins import check_hand_ins
from lrp_core.io.files import File
from lrp_core.io.staged_file import EDITED, scenarios_of, staged_from_dict, staged_to_json
from lrp_core.io.store import Store
from lrp_core.reports.staged_report import StagedReport
from tests.samples import DATA, three_towns, with_a_ledger
from tests.staged_samples import (
    EXPECTED_COST,
    ODD,
    PRESENT_COST,
    doubling,
    solved_futures,
    solved_plan,
)

BOTH = pytest.mark.parametrize("solved", [solved_futures, solved_plan])


def document_of(result):
    return json.loads(staged_to_json(result))


def test_futures_come_back_with_their_table():
    result = staged_from_dict(document_of(solved_futures()))
    assert (result.expected_cost, result.status) == (pytest.approx(EXPECTED_COST), "optimal")
    assert (result.weights, result.regrets) == ((0.75, 0.25), pytest.approx([0, 600]))
    assert [[cell.cost for cell in row] for row in result.table.cells] == [[300, 800], [None, 200]]
    assert result.table.cells == solved_futures().table.cells
    assert (result.to_dict(), result.history) == (
        solved_futures().to_dict(),
        solved_futures().history,
    )


def test_a_plan_comes_back_from_one_scenario():
    document = document_of(solved_plan())
    result = staged_from_dict(document)
    assert (document["format"], len(document["scenarios"])) == (3, 1)
    assert (result.present_cost, result.status) == (pytest.approx(PRESENT_COST), "optimal")
    assert [year.cost for year in result.doing_nothing] == pytest.approx([1300, 2300, 4300])
    assert result.to_dict() == solved_plan().to_dict()


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
def test_products_suppliers_and_freight_come_back():
    products = load(DATA / "formats" / "scenario-3-products.json")
    ledger = with_a_ledger().replacing(geocoders=("GeoNames",), unused=("column Foo",))
    for result in (
        plan(products.with_parameters(horizon=2, growth=5), target_gap=0.2),
        robust([ledger, ledger.replacing(name="Plain", ledger=None, rates=None, geocoders=())]),
    ):
        back = staged_from_dict(document_of(result))
        assert back.to_dict() == result.to_dict()
        for old, new in zip(scenarios_of(result), scenarios_of(back), strict=True):
            keys = ("fingerprint", "ledger", "fitted", "geocoders", "unused", "placeholders")
            assert [getattr(new, key) for key in keys] == [getattr(old, key) for key in keys]


@BOTH
@pytest.mark.parametrize("edit", ["inputs", "bound", "comparison"])
def test_an_edited_file_loses_its_claims(solved, edit):
    document = document_of(solved())
    if edit == "inputs":
        document["scenarios"][0]["parameters"]["transport_weight"] = 2
    elif edit == "bound":
        document["lower_bound"] -= 1e-5
    else:
        (document.get("doing_nothing") or document["cells"][0])[1]["cost"] = 1.0
    result = staged_from_dict(document)
    assert (result.lower_bound, result.status, result.notices) == (0, "feasible", (EDITED,))
    assert (result.objective > solved().objective) == (edit == "inputs")
    others = getattr(result, "doing_nothing", None) or [result.table.cells[0][1]]
    assert {each.cost for each in others} == {None}
    report = StagedReport(result)
    assert EDITED in report.caveats
    assert "proven optimal" not in report.text().replace("not proven optimal", "")


@pytest.mark.parametrize(
    ("solved", "edit", "said"),
    [
        (solved_plan, lambda d: d["designs"].pop(), "one for each future or year: 3, not 2"),
        (solved_plan, lambda d: d["designs"].reverse(), "changes more than once|earliest_year"),
        (solved_plan, lambda d: d["designs"][2].update(d["designs"][0]), "more than once"),
        (solved_plan, lambda d: d["scenarios"][0]["parameters"].update(max_changes=1), "is 1"),
        (solved_plan, lambda d: d.update(format=4), "newer than"),
        (solved_futures, lambda d: d.update(designs=d["best"]), "share their DCs"),
        (solved_futures, lambda d: d["best"].reverse(), "best, Usual: .*capacity"),
        (solved_futures, lambda d: d.update(weights=[1, 0]), "above 0"),
        (solved_futures, lambda d: d.pop("cells"), "cells: Field required"),
    ],
)
def test_designs_that_break_a_rule_are_refused(solved, edit, said):
    edit(document := document_of(solved()))
    with pytest.raises(InputError, match=said):
        staged_from_dict(document)


@BOTH
@settings(max_examples=60, derandomize=True)
@given(data=st.data())
def test_any_damage_is_refused_or_costs_the_bound(solved, data):
    place = document = document_of(solved())
    path = []
    while True:
        keys = list(place) if isinstance(place, dict) else range(len(place))
        path.append(data.draw(st.sampled_from([key for key in keys if key != "kind"])))
        inner = place[path[-1]]
        if not (isinstance(inner, dict | list) and inner and data.draw(st.integers(0, 4))):
            break
        place = inner
    junk = [None, -1, 7.5, "x", [], {}, [[1]], {"a": None}]
    place[path[-1]] = data.draw(st.sampled_from([each for each in junk if each != inner]))
    try:
        result = staged_from_dict(document)
    except InputError:
        return
    if path[0] in ("name", "saved_at", "entered"):
        assert result.objective == solved().objective
    else:
        assert (result.status, result.notices) == ("feasible", (EDITED,))


def test_the_store_tells_the_kinds_apart(tmp_path):
    store = Store(tmp_path)
    keys = [
        store.save(each, "A") for each in (solve(three_towns()), solved_futures(), solved_plan())
    ]
    store.rename(keys[1], "Both ends")
    store.delete(store.copy(keys[2]))
    store.upload(File("again.json", (tmp_path / f"{keys[1]}.json").read_bytes()))
    entries = {
        e.name: (e.kind, e.stages, e.total_cost, e.quality) for e in store.listing_of_all_kinds()[0]
    }
    futures = ("futures", 2, pytest.approx(EXPECTED_COST), "proven optimal")
    assert entries == {
        "A": ("scenario", 1, 26, "proven optimal"),
        "Both ends": futures,
        "Both ends (2)": futures,
        "A (3)": ("plan", 3, pytest.approx(PRESENT_COST), "proven optimal"),
    }
    assert ([entry.key for entry in store.listing()[0]], store.listing()[1]) == (keys[:1], [])
    assert store.open_any(keys[1]).table.names == ["Usual", ODD]
    with pytest.raises(InputError, match="a saved plan, not one saved scenario"):
        store.open(keys[2])
    with pytest.raises(InputError, match="MB of storage"):
        Store(tmp_path, store.used_bytes()).save(solved_plan(), "One too many")


def test_what_expects_one_scenario_says_what_it_got(write):
    with pytest.warns(ImportNotice) as caught:
        scenario = load(write("plan.json", staged_to_json(solved_plan())))
    assert scenario.fingerprint == doubling().fingerprint
    assert any("only its scenario is taken" in str(each.message) for each in caught)
    futures = write("futures.json", staged_to_json(solved_futures()))
    with pytest.raises(InputError, match="saved futures, not one scenario"):
        load(futures)
    (row,) = check_hand_ins([File("futures.json", futures.read_bytes())], None, Batch())
    assert row.mark == "Not a hand-in. It holds saved futures."
