"""The built-in distributor tells its story, and its two files give it back."""

import pytest

from lrp_core import evaluate, load, solve
from lrp_core.analysis.sea import sea_warning
from lrp_core.io.example_files import distributor_history, distributor_workbook


@pytest.fixture(scope="module")
def best():
    return solve(load("distributor"))


def stocked_at(result, product):
    return {dc.id for dc in result.of_product(product).dcs if dc.demand}


def test_valuable_goods_are_central_bulky_ones_near_and_chilled_ones_cold(best):
    valuable, bulky = (best.of_product(id_).evaluation for id_ in ("Valuable", "Bulky"))
    assert best.status == "optimal"
    assert (len(stocked_at(best, "Valuable")), len(stocked_at(best, "Bulky")) >= 3) == (1, True)
    assert bulky.mean_distance < 2 / 3 * valuable.mean_distance
    assert not stocked_at(best, "Chilled") & best.scenario.sites.fact("products").keys()
    assert best.business_case.net_present_value > 0
    assert not sea_warning(best.evaluation)


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
def test_importing_its_files_gives_it_within_the_error_of_the_fit(best, tmp_path):
    (workbook := tmp_path / "distributor.xlsx").write_bytes(distributor_workbook())
    (history := tmp_path / "shipments.csv").write_bytes(distributor_history())
    read, known = load(workbook, demand=history), best.scenario
    assert (read.streams.ids, read.unused) == (known.streams.ids, ())
    assert read.demand == pytest.approx(known.demand)
    assert read.sites.to_rows() == known.sites.to_rows()
    assert read.streams.fact("current_dc") == known.streams.fact("current_dc")
    assert read.parameters["peak_factor"] == known.parameters["peak_factor"]
    same = evaluate(read, best.open_sites, best.assignments, best.suppliers, best.sizes)
    assert same.costs == pytest.approx(best.costs, rel=0.01)
