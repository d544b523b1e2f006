import json
import threading
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from multiprocessing import get_context

import pytest

from lrp_core import InputError, load, solve, sweep
from lrp_core.analysis.batch import Batch
from lrp_core.analysis.sweep import network_letters, site_frequency
from lrp_core.analysis.tornado import tornado
from tests.samples import three_towns


def timeless(documents):
    return [document | {"solve_seconds": 0} for document in documents]


def test_costs_by_hand_and_an_infeasible_point_in_the_middle():
    points = sweep(three_towns(), {"dc_count": [1, 3, 2, None]})
    assert [point.result and point.result.total_cost for point in points] == [77, None, 26, 26]
    assert (points[1].status, "only 2 sites" in points[1].message) == ("infeasible", True)
    assert network_letters(points) == ["A", "", "B", "B"]
    assert site_frequency(points) == [("west", 1), ("east", pytest.approx(2 / 3))]


def test_two_parameters_equal_separate_solves():
    scenario = load("daskin49")
    points = sweep(scenario, {"high_yield": [50, 100], "dc_count": [3, 4]})
    assert [point.status for point in points] == ["invalid", "invalid", "optimal", "optimal"]
    assert points[3].result.total_cost == solve(scenario.with_parameters(dc_count=4)).total_cost


def test_a_bad_value_is_refused_before_any_work():
    with pytest.raises(InputError, match="low_yield must be a number from 0 to 100"):
        sweep(three_towns(), {"low_yield": [10, 200]})


def test_progress_and_stop():
    stop, counts = threading.Event(), []

    def watch(done, total):
        counts.append((done, total))
        stop.set()

    points = sweep(load("daskin88"), {"lost_sale_cost": range(400, 900)}, stop=stop, progress=watch)
    assert counts[0] == (1, 500)
    assert (points[0].result is not None, points[-1].status) == (True, "stopped")


def test_processes_give_the_same_results():
    scenario, vary = load("daskin49"), {"dc_count": [2, 5]}
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        remote = sweep(scenario, vary, "ga-paper", executor=pool)
    local = sweep(scenario, vary, "ga-paper")
    assert timeless(p.to_dict() for p in remote) == timeless(p.to_dict() for p in local)


def test_a_dask_cluster_gives_the_same_results(lrp):
    distributed = pytest.importorskip("distributed")
    command = ["sweep", "daskin49", "--vary", "dc_count=2,50,none", "--json"]
    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(host="127.0.0.1", **options) as cluster:
        code, remote, _ = lrp(*command, "--scheduler", cluster.scheduler_address)
    assert code == 0
    assert timeless(json.loads(remote)) == timeless(json.loads(lrp(*command)[1]))


def test_tornado_by_hand():
    base, swings = tornado(three_towns(), Batch())
    changes = {swing.key: swing.changes for swing in swings}
    assert (base.total_cost, swings[0].key) == (26, "fixed_cost")
    assert changes["fixed_cost"] == pytest.approx((-3.2, 3.2))
    assert changes["demand"] == changes["transport_weight"] == pytest.approx((-2, 2))


def test_finished_points_outlive_the_workers():
    class Failing(Executor):
        turns = iter(["done", "broken", "cancelled", "refused"])

        def submit(self, work, *arguments):
            future, turn = Future(), next(self.turns)
            if turn == "refused":
                raise BrokenExecutor
            if turn == "done":
                future.set_result(work(*arguments))
            elif turn == "broken":
                future.set_exception(ConnectionError())
            else:
                future.cancel()
            return future

    points = sweep(load("daskin49"), {"dc_count": [6, 2, 3, 4]}, executor=Failing())
    assert [point.status for point in points] == ["optimal", "stopped", "stopped", "stopped"]
    assert points[1].message == "The workers gave no answer (ConnectionError)."


def test_a_cluster_without_workers_is_not_waited_for_in_silence(lrp):
    distributed = pytest.importorskip("distributed")
    command = ["sweep", "daskin49", "--vary", "dc_count=2,3", "--json", "--worker-wait", "0.1"]
    options = {"n_workers": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(host="127.0.0.1", **options) as cluster:
        code, out, error = lrp(*command, "--scheduler", cluster.scheduler_address)
    assert (code, [point["status"] for point in json.loads(out)]) == (2, ["stopped"] * 2)
    assert "Waiting up to 0.1 s" in error
    assert "has no workers. 0 of 2 points were finished" in error
