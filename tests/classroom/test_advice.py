"""What the lessons say is true, and their advice works when it is followed."""

import re
from itertools import product

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from lrp_core import load, solve
from lrp_core.analysis.batch import Solver
from lrp_core.classroom import bound_lesson
from lrp_core.classroom.bound_lesson import (
    BEST_MULTIPLIERS,
    HIGHEST_MULTIPLIER,
    LANES,
    RENTS,
    TOWNS,
)
from lrp_core.classroom.curves import curve_remark
from lrp_core.classroom.simulation import check_dcs, simulate, spells_shorter_by
from lrp_core.classroom.yield_lab import FAST, PRESETS, Lab, agree, path_with_a_spell, remedy_for
from lrp_core.solvers.settings import GASettings
from lrp_ui.classroom.bound import advice

SPELLS = st.sampled_from([0.0001, 0.0003, 0.01, 1.0, 3.0, 10.0])
LABS = st.builds(
    lambda yields, *others: Lab(*yields, *others),
    st.sampled_from([(0, 10), (0, 100), (5, 100), (20, 100), (60, 80)]),
    SPELLS,
    SPELLS,
    st.sampled_from([100, 5000, 50_000]),
    st.sampled_from([None, 10, 200, 5000]),
)


@settings(max_examples=15)
@example(Lab(low_yield=0, **PRESETS[FAST]))
@example(Lab(demand=50_000, quantity=10, **PRESETS[FAST]))
@given(LABS)
def test_the_labs_advice_changes_something_and_works(lab):
    if agree(lab.policy, simulate(lab.policy)):
        return
    remedy = remedy_for(lab)
    followed = lab._replace(**remedy.changes)
    assert agree(followed.policy, simulate(followed.policy))
    assert (FAST in remedy.advice) == (lab._replace(**PRESETS[FAST]) != lab)


@settings(max_examples=12)
@example(Lab(**PRESETS["Long spells"]))
@given(LABS)
def test_the_stock_path_always_shows_a_low_spell_begin(lab):
    path = path_with_a_spell(lab.policy)
    start, end = path.low_spells[0]
    assert 0 < start < min(end, path.times[-1])


@pytest.mark.parametrize("low_yield", [0, 60])
def test_spells_as_short_as_advised_agree(low_yield):
    scenario = load("daskin49").with_parameters(low_yield=low_yield, dc_count=2)
    result = solve(scenario)
    assert any(check.parts for check in check_dcs(result))
    factor = spells_shorter_by(result)
    shorter = scenario.with_parameters(low_duration=1 / factor, high_duration=3 / factor)
    assert not any(check.parts for check in check_dcs(solve(shorter)))


def test_sites_follow_the_lessons_rule_at_ties():
    for prices in product(range(10), repeat=3):
        for offer in bound_lesson.offers(prices):
            paid = [(price, lane) for price, lane in zip(prices, LANES[offer.site], strict=True)]
            gains = sum(price - lane for price, lane in paid if price >= lane)
            assert offer.opens == (gains >= RENTS[offer.site])
    assert bound_lesson.times_served(BEST_MULTIPLIERS) == [1, 1, 1]


def test_the_advice_on_multipliers_raises_the_bound_from_anywhere():
    for prices in product(range(HIGHEST_MULTIPLIER + 1), repeat=3):
        if (before := bound_lesson.bound(prices)) == 13:
            continue
        moved = dict(zip(TOWNS, prices, strict=True))
        for verb, towns in re.findall(r"(Raise|Lower) π by 1 [^:]*: ([^.]*)", advice(list(prices))):
            for town in towns.split(", "):
                moved[town] += 1 if verb == "Raise" else -1
        assert bound_lesson.bound(list(moved.values())) > before
        assert 0 <= min(moved.values()) <= max(moved.values()) <= HIGHEST_MULTIPLIER


def test_a_run_without_mutation_is_not_said_to_mutate():
    greedy = GASettings(generations=40, mutation_rate=0, selection_pressure=20)
    result = Solver("ga-plain", 0, None, greedy).solve(load("daskin49"))
    assert curve_remark(result, False, mutates=False).endswith("without mutation it stays so.")
