"""A sheet of assumptions, periods in headers, and today's network."""

import pytest

from lrp_core import load, solve, write_report
from lrp_core.io.scenario_file import scenario_to_dict
from lrp_core.reports.briefing import baseline_of
from tests.samples import INPUTS

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
A, B = "47.07,15.44", "48.31,14.29"
YEARLY = f"name,lat,lon,Pallets per year / a,{A},100 / b,{B},200"


def test_the_workbook_as_its_author_meant_it():
    scenario = load(INPUTS / "europe.xlsx")
    expected = {"transport_weight": 0.11, "holding_cost": 180, "lead_time": 10 / 365}
    expected |= {"inventory_weight": 1, "safety_factor": 1.959964}
    assert {key: scenario.parameters[key] for key in expected} == pytest.approx(expected)
    assert scenario.wording.flow(2) == "2 pallets a year"
    assert scenario.placeholders == (
        *("road_factor", "order_cost", "low_yield", "inbound_fixed_cost", "inbound_unit_cost"),
        *("variance_ratio", "handling_cost", "downtime"),
    )
    result = solve(scenario)
    # Town centres move a little between editions of the gazetteer.
    assert result.total_cost == pytest.approx(3_760_421, rel=5e-4)
    assert scenario.sites.plain_titles_of(baseline_of(result).result.open_sites) == [
        "Venlo DC",
        "Lyon DC",
        "Madrid DC",
    ]
    assert "Wroclaw DC" in scenario.sites.plain_titles


@pytest.mark.parametrize(
    ("rows", "key", "value"),
    [
        ("Lead time,2,weeks", "lead_time", 14 / 365),
        ("Lieferzeit (Tage),5", "lead_time", 5 / 365),
        ("Lead time,10 working days", "lead_time", 14 / 365),
        ("Freight,12,cents per pallet and km", "transport_weight", 0.12),
        ("Holding cost,3,EUR per pallet per month", "holding_cost", 36),
        ("Unit value,500 / Carrying rate,0.25", "holding_cost", 125),
        ("Demand growth,20,%", "demand_factor", 1.2),
        ("Lost margin,40,EUR per pallet", "lost_margin", 40),
        ("Demand within 300 km,90,%", "service_distance", 300),
        ("Shortage length,3,weeks / Shortages per year,2", "high_duration", 0.5 - 21 / 365),
        ("Road factor,1.3", "road_factor", 1.3),
    ],
)
def test_a_figure_is_put_into_the_models_unit(read, rows, key, value):
    found = read({"Customers": YEARLY, "Assumptions": f"Assumption,Value,Unit / {rows}"})
    assert found.scenario.parameters[key] == pytest.approx(value)
    assert key not in found.scenario.placeholders


@pytest.mark.parametrize(
    "row",
    ["Holding rate,20,%", "Shortages per year,2", "Unit value,500", "Tea,2"],
)
def test_an_unclear_figure_is_named_and_not_used(read, row):
    found = read(
        {"Customers": YEARLY, "Assumptions": f"Assumption,Value,Unit / Lead time,3,days / {row}"}
    )
    assert f'line 3: "{row.split(",")[0]}"' in found.said
    assert {"transport_weight", "holding_cost"} <= {*found.scenario.placeholders}


def test_a_monthly_rent_beside_yearly_demand(read):
    sites = f"name,lat,lon,Rent per month,lead_time / w,{A},10,73 days"
    found = read(YEARLY, sites=sites)
    assert (found.scenario.values("fixed_cost")[0], "120 per year" in found.said) == (120, True)
    assert found.scenario.values("lead_time")[0] == pytest.approx(0.2)
    assert (
        read(YEARLY, sites=sites, answers={"periods": "keep"}).scenario.values("fixed_cost")[0]
        == 10
    )


def test_todays_dcs_are_free_unless_kept(read):
    table = f"name,lat,lon,demand,Current DC / a,{A},1,w / b,{B},2,w"
    sites = f"name,lat,lon / w,{A} / v,{B}"
    free, kept = (
        read(table, sites=sites, answers={"current": a}).scenario for a in ("free", "pinned")
    )
    assert (free.todays_sites, free.pins.tolist(), kept.pins.tolist()) == (["w"], [-1, -1], [0, 0])


def test_a_pin_to_an_unknown_site_is_refused(refusal):
    assert 'line 2, column "served_by"' in refusal(f"name,lat,lon,demand,served_by / a,{A},1,x")


def test_a_placeholder_is_fixed_at_import_and_lasts_until_it_is_set(read, tmp_path):
    scenario = read(YEARLY).scenario
    grown = scenario.with_parameters(demand_factor=5, road_factor=1.2)
    assert grown.parameters["transport_weight"] == scenario.parameters["transport_weight"]
    assert {*scenario.placeholders} - {*grown.placeholders} == {"road_factor"}
    result = solve(grown)
    for name in ("r.json", "r.xlsx"):
        again = load(write_report(result, tmp_path / name)[0])
        assert dict(again.parameters) == pytest.approx(dict(grown.parameters))
        assert again.placeholders == grown.placeholders
    assert load(scenario_to_dict(grown)).placeholders == grown.placeholders
    for name in ("r.html", "r.csv"):
        text = write_report(result, tmp_path / name)[0].read_text(encoding="utf-8")
        assert "rests on placeholders, not on your own figures: freight" in text
