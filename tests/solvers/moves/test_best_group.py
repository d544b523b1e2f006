import numpy as np
import pytest

from lrp_core.solvers.bound import groups
from lrp_core.solvers.bound.knapsack import new_items


def least_by_table(gain, size, base, rate, capacity):
    """The textbook table over whole loads."""
    least = np.append(0.0, np.full(capacity - base, np.inf))
    for own_gain, own_size in zip(gain, size, strict=True):
        least[own_size:] = np.minimum(least[own_size:], least[: len(least) - own_size] + own_gain)
    return (least + rate * np.sqrt(base + np.arange(len(least)))).min()


def site_with_many_customers(seed):
    random = np.random.default_rng(seed)
    size = random.integers(0, 40, random.integers(70, 160))
    gain = -(size + 0.5) * random.uniform(0.2, 3, len(size))
    base = int(random.integers(0, 200)) * (seed % 2)
    capacity = base + int(size.sum() * random.uniform(0.1, 1.1))
    return gain, size, base, random.choice([0, 10, 90]), capacity


def solved(gain, size, base, rate, capacity, tolerance=0.0, cutoff=np.inf):
    """Return the bound, and the value and load of the group that is marked."""
    items, count = new_items(len(gain)), len(gain)
    items.gain[:count], items.size[:count], items.label[:count] = gain, size, range(count)
    items.tolerance[0] = tolerance
    bound = groups.best_group(items, count, base, rate, capacity, cutoff)
    group = items.label[:count][items.taken[:count].view(np.uint8) > 0]
    load = base + size[group].sum()
    return bound, gain[group].sum() + rate * np.sqrt(load), load


@pytest.mark.parametrize("tolerance", [0, 5])
def test_the_bound_and_the_group_are_within_the_tolerance_of_the_best(tolerance, monkeypatch):
    from_core, original = [], groups._best_from_core

    def watched(*arguments):
        from_core.append(original(*arguments))
        return from_core[-1]

    monkeypatch.setattr(groups, "_best_from_core", watched)
    for seed in range(60):
        site = site_with_many_customers(seed)
        least, (bound, value, load) = least_by_table(*site), solved(*site, tolerance)
        assert bound - 1e-8 <= least <= value + 1e-8, seed
        assert value - bound <= tolerance + 1e-8 and load <= site[-1], seed
    assert 20 < np.isfinite(from_core).sum() < 60


def test_a_cutoff_never_lifts_the_bound_above_the_best():
    for seed in range(60):
        site = site_with_many_customers(seed)
        least = least_by_table(*site)
        for cutoff in least + np.array([-50, -0.01, 0.01]):
            bound, *_ = solved(*site, cutoff=cutoff)
            assert min(cutoff, least) - 1e-8 <= bound <= least + 1e-8, seed
