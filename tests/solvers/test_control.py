import threading
from dataclasses import replace

import pytest

from lrp_core import GASettings, InputError, load, solve
from tests.samples import DATA

METHODS = ["exact", "ga", "ga-plain", "ga-paper", "sa"]


@pytest.fixture(scope="module")
def hard():
    return load(DATA / "cases" / "capacity88.json")


@pytest.mark.parametrize("method", METHODS)
def test_the_same_seed_gives_the_same_run_even_beside_other_threads(hard, method):
    results = []
    threads = [
        threading.Thread(target=lambda: results.append(solve(hard, method, 7))) for _ in "ab"
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    first, second = ([replace(step, seconds=0) for step in r.history] for r in results)
    assert first == second
    assert results[0].assignments == results[1].assignments


@pytest.mark.parametrize("method", METHODS)
def test_a_stop_keeps_the_best_design_and_a_true_gap(hard, method):
    stop, seen = threading.Event(), []

    def watch(step):
        seen.append(step)
        stop.set()

    result = solve(hard, method, stop=stop, progress=watch)
    assert list(result.history) == seen
    assert (result.status, result.cut_short) == ("feasible", True)
    assert result.lower_bound <= 65787.078 <= result.total_cost <= seen[0].best_cost * (1 + 1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_no_time_at_all_still_gives_a_design(hard, method):
    result = solve(hard, method, time_limit=1e-9)
    assert (result.status, result.cut_short, len(result.open_sites)) == ("feasible", True, 6)


@pytest.mark.parametrize("method", METHODS)
def test_the_history_is_true(method):
    result = solve(load("daskin88"), method)
    best = [step.best_cost for step in result.history]
    assert best == sorted(best, reverse=True)
    assert best[-1] == pytest.approx(result.total_cost)
    for step in result.history[:: 1 + len(best) // 20]:
        assert result.evaluation_at(step.step).total_cost == pytest.approx(step.best_cost)


@pytest.mark.parametrize("name", ["daskin49", "daskin88", "daskin150"])
def test_the_hybrid_population_improves_from_a_random_start(name):
    history = solve(load(name)).history
    assert len({step.best_cost for step in history}) >= 3
    assert history[0].mean_cost > 1.1 * history[-1].mean_cost


def test_the_papers_ga_starts_from_the_bound_unless_told_not_to():
    scenario = load("daskin49")
    seeded, random = (
        solve(scenario, "ga-paper", settings=GASettings(generations=40, random_start=switch))
        for switch in (False, True)
    )
    assert len(seeded.history) == len(random.history) == 41
    assert random.history[0].best_cost > 2 * seeded.history[0].best_cost
    assert random.total_cost < random.history[0].best_cost


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "exakt"}, 'Did you mean "exact"'),
        ({"seed": -1}, "seed must be"),
        ({"time_limit": 0}, "time limit must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        solve(load("daskin49"), **options)
