import json
from itertools import product

import pytest

from lrp_core import load, solve
from lrp_core.analysis.batch import Batch
from lrp_core.classroom import bound_lesson
from lrp_core.classroom.exercises import EXERCISES
from lrp_core.classroom.hand_ins import check_hand_ins
from lrp_core.classroom.reserve_trade_off import TradeOff
from lrp_core.io.files import File
from lrp_core.model.terms.stock import Yield
from tests.oracle_shortages import best_reserve

ANSWERS = {
    "What is stocked where?": ["Bulky at 5 DCs, Valuable at 1 DC and Chilled at 3", "is at 5 DCs"],
    "Short, or unsteady?": ["306,767 and 306,767", "313,599", "1.414", "does not agree"],
    "Risk pooling": ["16, 15 and 5"],
    "The price of serving everyone": ["drops 8", "6,411"],
    "When the formula fails": ["About 25%", "says 25%"],
    "Yield decides the network": ["Phoenix", "Los Angeles"],
    "Together or apart?": ["15 DCs", "5 at θ = 150", "12 once"],
    "Early convergence": ["ahead at first, from", "usual run is ahead at the end", "Over 5 seeds"],
    "Where a GA gets its quality": ["5 of 5", "start 0 do"],
    "Reserve or loss?": ["0, 4,161 and 14,683 units", "θ·h·λ2 = 30"],
}


@pytest.mark.parametrize("exercise", EXERCISES, ids=lambda exercise: exercise.title)
def test_the_answers(exercise):
    answer = exercise.answer(exercise.scenario, Batch())
    assert [figure for figure in ANSWERS[exercise.title] if figure not in answer] == []


@pytest.mark.parametrize("seed", range(5))
def test_the_plain_ga_converges_in_steps(seed):
    result = solve(load("daskin150"), "ga-plain", seed)
    assert len({step.best_cost for step in result.history}) > 10
    assert result.total_cost < 1.02 * solve(load("daskin150"), "exact").total_cost


def test_no_multipliers_lift_the_lessons_bound_above_its_optimum():
    bounds = map(bound_lesson.bound, product(range(12), repeat=3))
    assert max(bounds) == min(bound_lesson.designs().values()) == 13


def test_hand_ins_are_priced_again_and_bad_ones_marked(lrp, tmp_path):
    path = tmp_path / "hw.json"
    lrp("report", "daskin49", "--set", "dc_count=4", "--student", "=A1", "-o", path)
    cheaper, edited = json.loads(path.read_bytes()), json.loads(path.read_bytes())
    cheaper["result"]["total_cost"] = 1.0
    edited["scenario"]["parameters"]["inventory_weight"] = 1
    contents = [
        path.read_bytes(),
        json.dumps(cheaper).encode(),
        json.dumps(edited).encode(),
        b"{",
        b"[]",
    ]
    good, *bad = check_hand_ins([File("hw.json", content) for content in contents], None, Batch())
    optimum = solve(load("daskin49").with_parameters(dc_count=4)).total_cost
    assert (good.student, good.mark, good.gap) == ("=A1", "", 0)
    assert "6 → 4" in good.changes
    assert good.cost == bad[0].cost == pytest.approx(optimum)
    assert [row.mark.split()[0] for row in bad] == ["Altered.", "Altered.", "Damaged", "Damaged"]
    assert lrp("hand-ins", path, "-o", tmp_path / "marks.csv")[0] == 0
    assert "'=A1" in (tmp_path / "marks.csv").read_text(encoding="utf-8-sig")


@pytest.mark.parametrize("price", [20, 100, 1000])
def test_the_labs_reserve_against_loss(price):
    trade_off = TradeOff(Yield(20, 100, 1, 3), 5000, 100, 10, price)
    target, mean, lost = best_reserve(0.2, 1, 1, 3, 100, 10, price)
    assert tuple(map(float, trade_off.best)) == pytest.approx((target, mean, lost))
    assert sum(trade_off.costs(trade_off.at(trade_off.targets()))).min() >= 4999.99 * (
        10 * mean + price * lost
    )
    held, short = trade_off.simulated(target)
    assert (held.differs_from(mean), short.differs_from(lost)) == (False, False)
