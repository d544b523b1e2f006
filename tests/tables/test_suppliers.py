import pytest

from lrp_core import load, solve, write_report
from tests.samples import DATA

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
CUSTOMERS = "name,latitude,longitude,demand\nLyon,45.76,4.84,5200\nLille,50.63,3.06,2300\n"
SUPPLIERS = (
    "Supplier,Lat,Lon,Low "
    "yield,Capacity,Surcharge\nEast,48.6,7.7,40,9000,0\nWest,47.2,-1.5,90,,2.5\n"
)


def test_a_table_in_a_users_words(write):
    scenario = load(write("c.csv", CUSTOMERS), suppliers=write("s.csv", SUPPLIERS))
    east, west = scenario.suppliers.to_rows()
    assert (east["id"], east["low_yield"], east["supply_limit"]) == ("East", 40, 9000)
    assert (west["price_premium"], "supply_limit" in west) == (2.5, False)


def test_a_blank_haul_is_forbidden(write):
    hauls = write("h.csv", "km,Lyon,Lille\nEast,490,\nWest,,600\n")
    scenario = load(write("c.csv", CUSTOMERS), suppliers=write("s.csv", SUPPLIERS), hauls=hauls)
    result = solve(scenario.with_parameters(dc_count=2, transport_weight=1))
    assert {dc.id: dc.supplier for dc in result.dcs} == {"Lyon": "East", "Lille": "West"}


@pytest.mark.parametrize("name", ["r.json", "r.xlsx"])
def test_suppliers_come_back_from_a_report(name, tmp_path):
    result = solve(load("retailer"))
    write_report(result, tmp_path / name)
    again = load(tmp_path / name)
    assert again.suppliers.ids == result.scenario.suppliers.ids
    assert solve(again).total_cost == pytest.approx(result.total_cost)


def test_a_supply_rows_quantity_is_a_limit_only_if_the_user_says_so(lrp):
    path = DATA / "inputs" / "mixed_roles.csv"
    assert "--column suppliers.supply_limit=Tons" in lrp("import", path)[2]
    assert load(path).values("supply_limit").tolist() == [float("inf")]
    limited = load(path, columns={"suppliers.supply_limit": "Tons"})
    assert limited.values("supply_limit").tolist() == [1000]
