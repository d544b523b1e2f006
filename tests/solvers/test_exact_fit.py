"""Capacities filled to the brim, where tolerances decide, and HiGHS is asked."""

import json
import subprocess
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import InfeasibleError, evaluate, load, solve
from lrp_core.solvers.methods import exact
from tests.samples import DATA


def packing(demands, capacities):
    return load(
        {
            "parameters": {"dc_count": None, "lost_sale_cost": None},
            "customers": [{"id": f"c{i}", "demand": d} for i, d in enumerate(demands)],
            "sites": [
                {"id": f"s{j}", "fixed_cost": 10, "capacity": c} for j, c in enumerate(capacities)
            ],
            "distances": [
                [(7 * i + 3 * j) % 11 for j in range(len(capacities))] for i in range(len(demands))
            ],
        }
    )


@st.composite
def planted(draw):
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    sites, scale = draw(st.integers(2, 4)), 10.0 ** draw(st.integers(-6, 9))
    demands = scale * random.uniform(1, 100, 3 * sites).round(draw(st.integers(0, 7)))
    capacities = np.bincount(random.permutation(3 * sites) % sites, demands)
    return packing(demands.tolist(), capacities.tolist())


def first_design(scenario):
    stop = threading.Event()
    return solve(scenario, "exact", stop=stop, progress=lambda step: step.best_cost and stop.set())


def test_a_design_that_fills_every_site_exactly_is_not_ruled_out():
    scenario = load(DATA / "cases" / "exact_fit.json")
    design = json.loads((DATA / "cases" / "exact_fit_design.json").read_text())
    known = evaluate(scenario, set(design.values()), design)
    assert first_design(scenario).lower_bound <= known.total_cost


@given(planted(), st.sampled_from(["exact", "ga"]))
@settings(max_examples=40)
def test_a_planted_design_is_never_called_infeasible(scenario, method):
    assert solve(scenario, method).evaluation.served_share == pytest.approx(1)


@given(planted())
@settings(max_examples=12)
def test_nor_when_highs_is_asked_at_once(scenario):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact, "_NODES_BEFORE_HIGHS", 0)
        assert first_design(scenario).evaluation.served_share == pytest.approx(1)


def test_a_design_that_fits_only_within_the_tolerance_is_no_design(monkeypatch):
    monkeypatch.setattr(exact, "_NODES_BEFORE_HIGHS", 0)
    with pytest.raises(InfeasibleError) as raised:
        solve(packing([5e7 + 1, 5e7 + 1, 5e7 + 1], [1e8, 1e8]), "exact")
    assert raised.value.proven


def test_stop_ends_highs_and_proves_nothing(monkeypatch):
    stop, started, start = threading.Event(), [], subprocess.Popen

    def watched(*arguments, **options):
        started.append(start(*arguments, **options))
        threading.Timer(0.5, stop.set).start()
        return started[-1]

    monkeypatch.setattr(exact, "_NODES_BEFORE_HIGHS", 0)
    monkeypatch.setattr(subprocess, "Popen", watched)
    with pytest.raises(InfeasibleError) as raised:
        solve(load(DATA / "cases" / "pack300.json"), "exact", stop=stop)
    assert not raised.value.proven
    assert [process.poll() is not None for process in started] == [True]
