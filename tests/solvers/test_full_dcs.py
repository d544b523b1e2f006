"""Nearly full DCs, against brute force and against HiGHS on the textbook model."""

import itertools
import math
from dataclasses import replace

import highspy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import InfeasibleError, load, solve
from lrp_core.solvers.bound.knapsack import Items, new_items
from lrp_core.solvers.bound.window import best_full_group
from lrp_core.solvers.jit.compiled import kernel
from lrp_core.solvers.proof import bounding, partitioned, refining, splitting
from lrp_core.solvers.proof.coarse import coarse_start
from lrp_core.solvers.ranking import rank_sites
from tests.samples import nearly_full


@pytest.fixture(scope="module")
def full_group():
    @kernel
    def call(
        items: Items, count: int, base: float, rate: float, least: float, most: float
    ) -> float:
        return best_full_group(items, count, base, rate, least, most)

    return call


@given(seed=st.integers(0, 10**9))
def test_a_site_with_a_least_load_against_brute_force(full_group, seed):
    random, count = np.random.default_rng(seed), 9
    size = random.lognormal(0, 1, count).round(1) * (random.random(count) > 0.1)
    gain, base, rate = random.normal(0, 2, count), random.choice([0, 1.5]), random.choice([0, 4.0])
    most = base + size.sum() * random.uniform(0.2, 0.9) + 0.01
    least = most * random.uniform(0.5, 1)
    values = [
        gain @ taken + rate * math.sqrt(base + size @ taken)
        for taken in itertools.product((0, 1), repeat=count)
        if least <= base + size @ taken <= most
    ]
    items = new_items(count)
    items.gain[:count], items.size[:count] = gain, size
    assert full_group(items, count, base, rate, least, most) == pytest.approx(
        min(values, default=math.inf)
    )


def highs_optimum(document):
    lanes, sites, count = (
        np.array(document["distances"]),
        document["sites"],
        document["parameters"]["dc_count"],
    )
    demand, model = [customer["demand"] for customer in document["customers"]], highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    x = [model.addBinary(obj=site["fixed_cost"]) for site in sites]
    y = [
        [model.addBinary(obj=d * lane) for lane in row]
        for d, row in zip(demand, lanes, strict=True)
    ]
    for row in y:
        model.addConstr(model.qsum(row) == 1)
    for j, site in enumerate(sites):
        model.addConstr(
            model.qsum(d * row[j] for d, row in zip(demand, y, strict=True))
            <= site["capacity"] * x[j]
        )
    if count:
        model.addConstr(model.qsum(x) == count)
    model.run()
    return (
        model.getObjectiveValue()
        if model.getModelStatus() == highspy.HighsModelStatus.kOptimal
        else None
    )


@settings(max_examples=25)
@given(st.integers(0, 10**9), st.booleans(), st.booleans())
def test_regions_room_and_refining_against_highs(seed, alike, counted):
    random = np.random.default_rng(seed)
    demand, points = random.integers(1, 9, 16) ** 2, random.random((16, 2)) * 10
    capacity = np.ceil(demand.sum() / 4 * random.uniform(1, 1.08)) * (
        1 if alike else random.uniform(0.6, 1.4, 8)
    )
    plain = {"transport_weight": 1, "inventory_weight": 0, "inbound_unit_cost": 0}
    document = {
        "parameters": plain | {"dc_count": 4 if counted else None, "lost_sale_cost": None},
        "customers": [{"id": f"c{i}", "demand": int(d)} for i, d in enumerate(demand)],
        "sites": [
            {"id": f"s{j}", "fixed_cost": random.uniform(50, 400), "capacity": float(c)}
            for j, c in enumerate(np.broadcast_to(capacity, 8).round())
        ],
        "distances": np.linalg.norm(points[:, None] - points[:8], axis=2).tolist(),
    }
    if (optimum := highs_optimum(document)) is None:
        with pytest.raises(InfeasibleError):
            solve(load(document), "exact")
        return
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(refining.RefiningTree, "_rest_until", 0)
        patch.setattr(partitioned.PartitioningTree, "_resume_at", 0 if seed % 2 else np.inf)
        result = solve(load(document), "exact")
    assert (result.status, result.total_cost) == ("optimal", pytest.approx(optimum, rel=1e-6))


def test_splitting_on_whether_more_dcs_open_against_highs(monkeypatch):
    splits, on_more_dcs = [], splitting._Splitter._on_more_dcs

    def watched(splitter):
        if children := on_more_dcs(splitter):
            (fewest, most), (no, yes) = splitter._parent.dc_range, children
            splits.append((no.dc_range, yes.dc_range))
            assert splits[-1] == ((fewest, no.dc_range[1]), (no.dc_range[1] + 1, most))
        return children

    monkeypatch.setattr(splitting._Splitter, "_on_more_dcs", watched)
    for seed in range(12):
        random = np.random.default_rng(seed)
        demand = random.integers(10, 30, 14)
        # The first four sites are cheap, and together hold the demand exactly.
        capacity = np.append(np.bincount(np.arange(14) % 4, demand), [60, 60, 60])
        rent = np.append(np.full(4, 100), random.integers(200, 400, 3))
        plain = {"transport_weight": 1, "inventory_weight": 0, "inbound_unit_cost": 0}
        document = {
            "parameters": plain | {"dc_count": None, "lost_sale_cost": None},
            "customers": [{"id": f"c{i}", "demand": int(d)} for i, d in enumerate(demand)],
            "sites": [
                {"id": f"s{j}", "fixed_cost": int(rent[j]), "capacity": float(capacity[j])}
                for j in range(7)
            ],
            "distances": (random.integers(0, 100, (14, 7)) / demand[:, None]).tolist(),
        }
        result = solve(load(document), "exact")
        assert result.status == "optimal"
        assert result.total_cost == pytest.approx(highs_optimum(document), rel=1e-6)
    assert splits


@pytest.mark.parametrize("method", ["exact", "ga"])
def test_a_design_is_found_with_almost_no_room_to_spare(method):
    class AtTheFirstDesign:
        found = False

        def is_set(self):
            return self.found

    stop = AtTheFirstDesign()
    result = solve(
        nearly_full(49, 8, 0.06),
        method,
        stop=stop,
        progress=lambda step: setattr(stop, "found", bool(step.best_cost)),
    )
    assert result.evaluation.served_share == pytest.approx(1)
    assert len(result.history) < 10


def test_the_quick_ranking_is_exact():
    random = np.random.default_rng(0)
    cost = 1 + random.random((50, 300)) * 10.0 ** random.integers(-9, 40, (50, 1))
    cost[random.random(cost.shape) < 0.1], cost[:, 7] = np.inf, 0
    near = np.empty(cost.shape, dtype=np.uint16)
    rank_sites(cost, near, large=True)
    assert (np.take_along_axis(cost, near, axis=1) == np.sort(cost)).all()
    assert (np.sort(near) == np.arange(300)).all()


@pytest.mark.parametrize(
    "changes", [{}, {"capacity": 9000}, {"service_distance": 250, "service_share": 70}]
)
def test_a_coarse_start_reaches_the_same_optimum(monkeypatch, changes):
    scenario = load("daskin150").with_parameters(**changes)
    scenario = replace(scenario, sites=scenario.sites.take(np.arange(20)))
    plain = solve(scenario, "exact")
    monkeypatch.setattr("lrp_core.solvers.proof.coarse.LARGE_PAIRS", 0)
    monkeypatch.setattr("lrp_core.solvers.proof.coarse._GROUPS", 10)
    starts = []
    monkeypatch.setattr(
        bounding, "coarse_start", lambda search: starts.append(coarse_start(search)) or starts[-1]
    )
    coarse = solve(scenario, "exact")
    assert coarse.total_cost == pytest.approx(plain.total_cost, rel=1e-6)
    assert starts[0][0] >= plain.lower_bound  # it is None if the start was not used
