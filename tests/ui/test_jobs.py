import threading

import pytest

from lrp_core import GASettings, InputError, load, solve
from lrp_ui.jobs import pool as jobs
from lrp_ui.jobs.pool import Job, Pool
from lrp_ui.jobs.turns import TurnQueue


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
    job = finished(Pool(1).submit(Job(endless, 600, tab_is_open=lambda: False)))
    assert (job.stopped, job.capped) == (True, False)


def test_a_crash_becomes_a_message_and_the_pool_goes_on():
    pool = Pool(1)
    assert "failed unexpectedly" in str(finished(pool.submit(Job(lambda _: 1 / 0, 60))).error)
    assert finished(pool.submit(Job(lambda _: 2, 60))).outcome == 2


def drawing(turns, page):
    """Draw a page in another thread, and return the event that says that its turn came."""
    drawn = threading.Event()

    def draw():
        with turns.turn(page):
            drawn.set()

    threading.Thread(target=draw, daemon=True).start()
    return drawn


def test_a_page_waits_for_its_turn_and_gets_it_while_the_other_waits_for_a_job():
    turns = TurnQueue(longest=600, quick=0)
    with turns.turn("Design"):
        drawn = drawing(turns, "Design")
        while not turns.waiting:
            assert not drawn.wait(0.001)
        assert not drawn.is_set()
        assert turns.wait(drawn, 120)
    assert drawing(turns, "Design").wait(120)


def test_a_slow_page_does_not_block_the_next():
    turns = TurnQueue(longest=0.01, quick=0)
    with turns.turn("Design"):
        assert drawing(turns, "Design").wait(120)


def test_a_quick_page_does_not_queue():
    turns = TurnQueue(longest=600, quick=600)
    with turns.turn("Saved"):
        pass
    with turns.turn("Design"):
        assert drawing(turns, "Saved").wait(120)


def test_jobs_that_wait_for_the_compiler_hold_no_worker_and_keep_their_order():
    pool, compiled, order = Pool(1), threading.Event(), []
    solves = [pool.submit(Job(order.append, 600, needs=[compiled])) for _ in range(4)]
    assert finished(pool.submit(Job(lambda _: "imported", 600))).outcome == "imported"
    pool.stop(stopped := solves.pop(1))
    assert (stopped.done.is_set(), order) == (True, [])
    compiled.set()
    assert [finished(job) for job in solves] == order
