"""What reports say of the business case."""

import numpy as np
import openpyxl
import pytest

from lrp_core import load, solve, write_report
from lrp_core.io.files import read_file
from lrp_core.io.scenario_file import scenario_to_dict
from lrp_core.io.store import read_saved
from lrp_core.reports.html_report import html_report
from lrp_core.reports.tables import dc_table
from tests.oracle_changes import ChangeOracle, changing_scenario
from tests.reports.test_against_today import first_page, text_of
from tests.samples import AWKWARD_NAMES, DATA, one_move, three_towns, with_sizes


def words(scenario):
    return " ".join(text_of(first_page(solve(scenario))).split())


def test_the_first_page_leads_with_the_case():
    said = words(one_move(currency="EUR", period="year"))
    for part in ("Open new. Close old.", "€237 over 4 years at 10%", "€240 a year", "2.3 years"):
        assert part in said
    assert "€524 €174 of it for leases" in said and "Part of the cost buys" not in said


def test_where_no_change_pays_today_is_kept():
    assert "Keep today's network: no change of sites pays." in words(one_move(horizon=2))
    assert "Keep today's network: no change is allowed." in words(one_move(max_changes=0))


def test_without_one_off_costs_the_most_that_they_may_be_is_said():
    # Today costs 9 + 150 + 20 and the proposal 26. Five years at 8% are worth 3.9927.
    said = words(three_towns(currency="EUR", period="year").with_today(["east"]))
    assert "before one-off costs: the change could cost up to €611 and still pay" in said


def test_what_needs_no_change_of_sites_is_said():
    scenario = three_towns(currency="EUR", discount_rate=0).with_parameters(dc_count=1)
    scenario = scenario.with_column("fixed_cost", np.array([7, 100]))
    everyone_east = scenario.with_today(["west"], dict.fromkeys("abc", "east"))
    assert "today's DCs would alone be worth €800 or more" in words(everyone_east)  # 5 · 160
    full = everyone_east.with_column("capacity", np.array([5, 8]))
    assert "would alone be worth €750 or more" in words(full)  # there is room for only one


def test_a_limit_on_changes_and_a_shrinking_lease_are_said():
    assert "limited to 1 change, and more" in words(one_move(dc_count=None, max_changes=1))
    assert "limited to" not in words(one_move(max_changes=2))
    said = words(load(DATA / "cases" / "sizes.json"))
    assert "despite the lease, at Austin, TX; Denver, CO." in said
    assert "All running costs 12,033,436 9,085,180 −2,948,256" in said


def test_a_change_without_a_cost_is_said_to_count_as_free():
    assert "they count as free: Open new." in words(one_move().inheriting("opening_cost"))


def test_a_rule_that_only_the_proposal_keeps_is_part_of_the_price():
    said = words(one_move({"capacity": 5}, horizon=2, peak_factor=1.5))
    assert "Part of the cost buys" in said and "Keep today" not in said
    assert "It does not pay within 2 years." in said
    assert "Over capacity at the peak: old by 1 (20.0%)" in said


def test_each_dc_shows_its_use_on_average_and_at_the_peak():
    table = dc_table(solve(one_move(new={"capacity": 10}, peak_factor=1.5)))
    assert table[["Capacity used (%)", "At the peak (%)"]].iloc[0].tolist() == [40, 60]


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
@pytest.mark.parametrize("name", ["r.xlsx", "r.json"])
def test_an_export_gives_back_every_input(name, tmp_path):
    result = solve(with_sizes())
    again = load(write_report(result, tmp_path / name)[0])
    assert again.fingerprint == result.scenario.fingerprint
    assert scenario_to_dict(again)["sites"] == scenario_to_dict(result.scenario)["sites"]


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
@pytest.mark.parametrize("first", range(0, 120, 40))
def test_a_workbook_gives_back_any_sites(first, tmp_path):
    for seed in range(first, first + 40):
        if ChangeOracle(document := changing_scenario(seed)).optimum() is None:
            continue
        result = solve(load(document), "exact")
        again = load(write_report(result, tmp_path / "r.xlsx")[0])
        assert again.status.tolist() == result.scenario.status.tolist()
        assert solve(again, "exact").total_cost == pytest.approx(result.total_cost, 1e-6, 1e-6)


def test_a_saved_result_keeps_its_sizes_and_its_case(tmp_path):
    result = solve(with_sizes())
    again = read_saved(read_file(write_report(result, tmp_path / "r.json")[0]))
    assert (again.sizes, again.business_case.to_dict()) == (
        result.sizes,
        result.business_case.to_dict(),
    )
    assert again.evaluation_at(again.history[-1].step).total_cost == result.total_cost


def test_the_names_of_sizes_stay_text(tmp_path):
    result = solve(with_sizes())
    assert AWKWARD_NAMES[1] not in html_report([result]).decode()
    book = openpyxl.load_workbook(write_report(result, tmp_path / "r.xlsx")[0])
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert "Cash" in book.sheetnames and not any(cell.data_type == "f" for cell in cells)
