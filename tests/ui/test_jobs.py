import threading

import pytest

from lrp_core import GASettings, InputError, load, solve
from lrp_ui.jobs import pool as jobs
from lrp_ui.jobs.pool import Job, Pool


def finished(job):
    assert job.done.wait(120)
    return job


def endless(job):
    return solve(load("daskin49"), "ga-paper", settings=GASettings(generations=10**6), stop=job)


def test_the_queue_is_in_order_bounded_and_can_be_left(monkeypatch):
    monkeypatch.setattr(jobs, "MOST_WAITING", 2)
    pool, started, release = Pool(1), threading.Event(), threading.Event()
    first = pool.submit(Job(lambda _: started.set() or release.wait(), 60))
    assert started.wait(60)
    second, third = (pool.submit(Job(lambda _: "ran", 60)) for _ in range(2))
    assert [pool.place(job) for job in (first, second, third)] == [0, 1, 2]
    with pytest.raises(InputError, match="queue is full"):
        pool.submit(Job(print, 60))
    pool.stop(second)
    assert (second.done.is_set(), second.outcome, pool.place(third)) == (True, None, 1)
    release.set()
    assert finished(third).outcome == "ran"


def test_the_cap_on_time_keeps_the_best_design():
    job = finished(Pool(1).submit(Job(endless, time_cap=0.05)))
    assert job.capped
    assert len(job.outcome.history) < 10**6


def test_an_abandoned_run_ends(monkeypatch):
    monkeypatch.setattr(jobs, "_GRACE_SECONDS", 0.05)
    job = finished(Pool(1).submit(Job(endless, 600, attended=lambda: False)))
    assert (job.stopped, job.capped) == (True, False)


def test_a_crash_becomes_a_message_and_the_pool_goes_on():
    pool = Pool(1)
    assert "failed unexpectedly" in str(finished(pool.submit(Job(lambda _: 1 / 0, 60))).error)
    assert finished(pool.submit(Job(lambda _: 2, 60))).outcome == 2
