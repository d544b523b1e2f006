import csv

import pytest

from lrp_core import GASettings, load, solve
from tests.samples import DATA

with (DATA / "cases" / "optima.csv").open(encoding="utf-8") as file:
    CASES = list(csv.DictReader(file))


@pytest.mark.parametrize("method", ["exact", "ga", "ga-plain", "ga-paper", "sa"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["case"])
def test_the_optimum_lies_between_bound_and_cost(case, method):
    scenario, optimum = load(DATA / "cases" / f"{case['case']}.json"), float(case["optimum"])
    settings = GASettings(generations=30) if method in ("ga-paper", "ga-plain") else None
    result = solve(scenario, method, settings=settings)
    assert result.lower_bound - 1e-3 <= optimum <= result.total_cost + 1e-3
    if method in ("exact", "ga"):
        assert result.total_cost == pytest.approx(optimum, rel=1e-6)
    if method == "exact":
        assert result.status == "optimal"
        assert len(result.open_sites) == int(case["dcs"])
        assert result.evaluation.dropped_count == int(case["dropped"])


@pytest.mark.parametrize(
    ("name", "population", "optimum"),
    [(49, 247_051_601, 307069.26), (88, 44_840_571, 63222.35), (150, 58_196_530, 133173.88)],
)
def test_built_in_data_sets(name, population, optimum):
    scenario = load(f"daskin{name}")
    assert scenario.demand.sum() == pytest.approx(population / 1000)
    assert solve(scenario).total_cost == pytest.approx(optimum, abs=0.01)
