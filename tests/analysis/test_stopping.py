"""No study may show a search that Stop broke off as a finding."""

import threading
from dataclasses import replace

import pytest

from lrp_core import InfeasibleError, load, solve
from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.failures import trade_off
from lrp_core.analysis.outage import stress
from lrp_core.analysis.sweep import run_sweep
from lrp_core.analysis.today import price_today
from lrp_core.analysis.tornado import tornado
from tests.samples import three_towns


@pytest.fixture
def stopped_in(monkeypatch):
    """Return a batch whose Stop comes during the solve of this number, and leaves a wide gap."""

    def make(number, gap=0.5):
        stop, begun, whole = threading.Event(), [], Solver.solve

        def broken_off(solver, scenario, *_):
            begun.append(scenario)
            if len(begun) < number:
                return whole(solver, scenario)
            result = whole(solver, scenario)
            stop.set()
            return replace(result, cut_short=True, lower_bound=(1 - gap) * result.total_cost)

        monkeypatch.setattr(Solver, "solve", broken_off)
        return Batch(stop=stop, threads=1)

    return make


@pytest.mark.parametrize(("gap", "second"), [(0.5, "stopped"), (0.001, "feasible")])
def test_a_sweep_keeps_a_broken_off_point_only_if_it_is_nearly_optimal(stopped_in, gap, second):
    points = run_sweep(three_towns(), {"dc_count": [1, 2]}, stopped_in(2, gap))
    assert [point.status for point in points] == ["optimal", second]


def test_a_tornado_has_no_swing_from_a_broken_off_search(stopped_in):
    base, swings = tornado(three_towns(), stopped_in(3))
    changes = [change for swing in swings for change in swing.changes if change is not None]
    assert (base.total_cost, changes) == (26, [pytest.approx(-2)])  # a fifth of the freight


def test_a_tornado_needs_its_own_baseline(stopped_in):
    with pytest.raises(InfeasibleError, match="stopped"):
        tornado(three_towns(), stopped_in(1))


def test_stress_keeps_the_outages_that_were_finished(stopped_in):
    outages = stress(solve(three_towns()), stopped_in(2))
    assert [(outage.site, outage.extra_cost) for outage in outages] == [("west", 160)]


def test_a_stopped_trade_off_does_not_say_that_there_is_nothing_to_trade(stopped_in):
    best = solve(load("daskin49").with_parameters(downtime=10, emergency_cost=20))
    assert trade_off(best, stopped_in(1)) == []


def test_no_saving_is_held_against_a_network_that_was_half_priced(stopped_in):
    assert price_today(three_towns(), ["west"], {}, stopped_in(1).stop).result is None
