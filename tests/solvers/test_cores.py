"""One solve on several cores."""

import os
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from lrp_core import load, solve, sweep
from lrp_core.solvers import workers
from lrp_core.solvers.proof.tree import Tree
from tests.samples import DATA, nearly_full


@pytest.fixture
def helpers(monkeypatch):
    """How many were granted at each request."""
    granted, borrow = [], workers._OCCUPANCY.borrow
    monkeypatch.setattr(
        workers._OCCUPANCY, "borrow", lambda n: granted.append(borrow(n)) or granted[-1]
    )
    return granted


@pytest.mark.parametrize("method", ["exact", "ga"])
def test_the_result_is_the_same_on_any_number_of_cores(method, monkeypatch, helpers):
    runs = []
    for cores in (1, 2, 4):
        monkeypatch.setenv("LRP_CORES", str(cores))
        result = solve(nearly_full(88, 6, 4), method, seed=3)
        runs.append((result.assignments, [replace(step, seconds=0) for step in result.history]))
        assert max(helpers) == cores - 1
    assert runs[0] == runs[1] == runs[2]


def test_effort_is_the_same_on_any_number_of_cores(monkeypatch):
    scenario, efforts, advance = (
        load(DATA / "cases" / "business_600_suppliers.json"),
        [],
        Tree.advance,
    )
    monkeypatch.setattr(
        Tree, "advance", lambda tree: advance(tree) or efforts[-1].append(tree.effort)
    )
    for cores in "13":
        monkeypatch.setenv("LRP_CORES", cores)
        efforts.append([])
        solve(scenario, "exact", target_gap=0.006)
    assert efforts[0] == efforts[1] and len(efforts[0]) > 10


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs affinity")
def test_a_process_held_to_one_core_counts_one():
    script = (
        "import os; os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]); "
        "from lrp_core.solvers import workers, processors; "
        "print(processors.usable_cores(), workers.cores())"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"1", b"1"]


def test_a_sweep_does_not_nest(monkeypatch, helpers):
    monkeypatch.setenv("LRP_CORES", "8")
    points = sweep(nearly_full(88, 6, 10), {"low_yield": [20, 60]})
    assert ([point.status for point in points], helpers) == (["optimal"] * 2, [])


def test_helpers_take_only_idle_cores_and_give_them_back(monkeypatch):
    monkeypatch.setenv("LRP_CORES", "2")
    both, arrived = threading.Barrier(2, timeout=60), threading.Event()

    def work(task):
        if task < 2:
            if both.wait() == 0:
                workers._OCCUPANCY.change(1)  # another visitor's solve begins
                arrived.set()
            arrived.wait(60)
        return threading.get_ident()

    with workers.solving():
        threads = workers.parallel_map(work, range(20))
    workers._OCCUPANCY.change(-1)
    assert (len({*threads[:2]}), {*threads[2:]}) == (2, {threading.get_ident()})
    assert workers._OCCUPANCY.threads == 0


def test_a_fault_in_a_task_reaches_the_caller(monkeypatch):
    monkeypatch.setenv("LRP_CORES", "3")
    with pytest.raises(ZeroDivisionError):
        workers.parallel_map(lambda task: 1 / (task - 7), range(20))
    assert workers._OCCUPANCY.threads == 0
