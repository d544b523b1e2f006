"""Rate cards, surcharges, key accounts, and the assumptions about freight and emissions."""

import numpy as np
import pytest

from lrp_core import load, solve, write_report
from lrp_core.io.scenario_file import scenario_to_dict
from lrp_core.io.tables.cells.source import cells_of_scenario
from lrp_core.io.tables.importer import import_tables
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.io.tables.reading.language.assumption_labels import key_of
from lrp_core.model.inputs.declaration import Group
from lrp_core.model.inputs.parameters import keys_in
from tests.samples import with_a_ledger

INF = np.inf
BOOK = {
    "Customers": "Customer,Country,Latitude,Longitude,Demand (pallets a year),Key account / "
    "Paris,France,48.85,2.35,100,Y / Leeds,United Kingdom,53.8,-1.55,50,N / Nice,FR,43.7,7.27,20,",
    "Sites": "Site,Country,Latitude,Longitude,Fixed cost (EUR) / "
    "Lille,FR,50.63,3.06,900 / Derby,England,52.92,-1.48,800",
}
CARD = "From,To,{} / Lille,Paris,{} / Derby DC,Leeds,{}"


def zones(scenario):
    return [*scenario.customers.fact("zone").values(), *scenario.sites.fact("zone").values()]


def test_a_country_is_a_zone_only_beside_surcharges(read):
    assert zones(read(BOOK).scenario) == []
    scenario = read(BOOK | {"Ferries": "From,To,EUR per pallet / UK,any other,60"}).scenario
    assert zones(scenario) == ["France", "UK", "France", "France", "UK"]
    assert scenario.crossings == (("UK", "*", 60),)


@pytest.mark.parametrize(
    ("table", "crossings"),
    [
        ("Country,Surcharge (EUR per pallet) / GB,€60", [("GB", "*", 60)]),
        ("From,To,Toll (EUR per truck) / GB,FR,1200", [("GB", "FR", 40)]),
        (
            "From,To,Surcharge per pallet / GB,FR,forbidden / GB,,5",
            [("GB", "FR", None), ("GB", "*", 5)],
        ),
        ("EUR per pallet,FR,GB / FR,0,9 / GB,9,0", [("GB", "FR", 9)]),
    ],
)
def test_tables_of_surcharges(read, table, crossings):
    found = read(BOOK | {"Surcharges": table, "Assumptions": "Pallets per truck,30"}).scenario
    assert list(found.crossings) == crossings


def test_a_region_wins_over_the_country_and_a_missing_country_is_looked_up(read):
    customers = "Customer,Region,Country,Latitude,Longitude,Demand / "
    customers += "Ajaccio,Corsica,FR,41.93,8.74,5 / Paris,North,FR,48.85,2.35,9"
    tolls = "Zone,Surcharge per unit / Corsica,30"
    assert zones(read({"Customers": customers, "Tolls": tolls}).scenario)[:2] == ["Corsica", "FR"]
    sites = "Site,Latitude,Longitude,Fixed cost / Derby,52.92,-1.48,800"
    found = read(BOOK | {"Sites": sites, "Tolls": "Country,Toll per pallet / UK,3"})
    assert zones(found.scenario)[-1] == "UK" and "nearest town was taken: Derby in UK" in found.said


def test_two_prices_for_one_crossing_are_refused_by_line(refusal, write):
    table = write("x.csv", "From,To,Cost per pallet\nGB,FR,5\nFR,GB,6")
    assert "x.csv, line 3: there is another price between FR and GB" in refusal(
        BOOK, crossings=table
    )


@pytest.mark.parametrize(
    ("header", "prices", "assumptions", "rates"),
    [
        ("Rate (EUR per pallet)", (20, 8), "Lead time,3,days", (20, 8)),
        ("Rate (EUR per shipment)", (80, 32), "Average shipment size,4,pallets", (20, 8)),
        ("Rate (EUR per shipment)", (80, 32), "Pallets per shipment,4", (20, 8)),
        ("Rate (EUR per truck)", (600, 240), "Truck capacity,30,pallets", (20, 8)),
    ],
)
def test_a_rate_card_for_a_unit_a_shipment_or_a_truck(read, header, prices, assumptions, rates):
    scenario = read(
        BOOK | {"Rate card": CARD.format(header, *prices), "Assumptions": assumptions}
    ).scenario
    assert scenario.rates.tolist() == [[rates[0], INF], [INF, rates[1]], [INF, INF]]
    assert scenario.distance_table is None and scenario.unit == "km"
    assert scenario.parameters["transport_weight"] == pytest.approx(28 / 303, rel=0.03)


@pytest.mark.parametrize(("per", "answer"), [("shipment", "shipment"), ("truck", "truckload")])
def test_a_size_that_no_file_gives_is_asked_for(read, refusal, per, answer):
    book = BOOK | {"Rates": CARD.format(f"EUR per {per}", 80, 32)}
    assert f"--answer convert.{answer}=NUMBER" in refusal(book)
    assert read(book, answers={f"convert.{answer}": 4}).scenario.rates[0, 0] == 20


def test_a_card_by_country_a_matrix_and_a_rate_for_each_km(read, write):
    by_country = "From,To,Rate per pallet / Lille,France,30 / Lille,Paris,20"
    assert read(BOOK | {"Tariff": by_country}).scenario.rates[:, 0].tolist() == [20, INF, 30]
    for matrix in (
        "EUR per pallet,Lille,Derby\nParis,20,\nLeeds,,8",
        "EUR per pallet,Paris,Leeds\nLille,20,\nDerby,,8",
    ):
        assert read(BOOK, rates=write("r.csv", matrix)).scenario.rates[:2].tolist() == [
            [20, INF],
            [INF, 8],
        ]
    scenario = read(BOOK | {"Rates": CARD.format("EUR per pallet and km", 0.5, 1)}).scenario
    assert scenario.rates[0, 0] == pytest.approx(0.5 * 204.3, rel=1e-2)


def test_a_card_with_a_stranger_or_a_bad_cell_names_the_line(refusal, write):
    card = write("r.csv", "From,To,Rate per pallet\nLille,Paris,abc\nLille,Atlantis,5")
    said = refusal(BOOK, rates=card)
    assert (
        'line 2, column "Rate per pallet"' in said and 'line 3: "Atlantis" is no customer' in said
    )


def test_a_promise_to_key_accounts(read):
    promise = {"Assumptions": "Next-day distance for key accounts,400,km"}
    assert read(BOOK | promise).scenario.values("max_distance").tolist() == [400, INF, INF]
    unmarked = BOOK | {"Customers": BOOK["Customers"].replace("Key account", "Foo")} | promise
    assert "--column key_account=HEADER" in read(unmarked).said
    assert read(unmarked, columns={"key_account": "Foo"}).scenario.overrides("max_distance") == 1


@pytest.mark.parametrize(
    ("row", "key", "value"),
    [
        ("Cost per shipment,35,EUR", "shipment_cost", 35),
        ("Drop charge,35,EUR", "shipment_cost", 35),
        ("Freight,35,EUR per delivery", "shipment_cost", 35),
        ("Minimum freight charge,60,EUR per shipment", "minimum_charge", 60),
        ("Minimum charge,60,EUR", "minimum_charge", 60),
        ("CO2,62,g per pallet and km", "emission_rate", 0.062),
        ("Emission factor (kg CO2e per pallet-km),0.06", "emission_rate", 0.06),
        ("Transport emissions,6,kgCO2e/pallet/100 km", "emission_rate", 0.06),
        ("Inbound CO2,0.03,kg per pallet and km", "inbound_emission_rate", 0.03),
        ("Warehouse emissions,150,t CO2e a year", "site_emissions", 150_000),
        ("Carbon price,90,EUR per tonne", "carbon_price", 90),
        ("CO2 cost,0.09,EUR/kg", "carbon_price", 90),
        ("Delivery cost,0.2,EUR per pallet and km", "transport_weight", 0.2),
        ("Order cost,50,EUR per order", "order_cost", 50),
    ],
)
def test_assumptions(read, row, key, value):
    assert read(BOOK | {"Assumptions": row}).scenario.parameters[key] == pytest.approx(value)


def test_a_charge_per_shipment_makes_its_size_a_placeholder(read):
    found = read(BOOK | {"Assumptions": "Cost per shipment,35,EUR"})
    assert "shipment_size" in found.scenario.placeholders and "every single pallet" in found.said


def test_columns_of_customers_and_sites(read):
    customers = "Customer,Latitude,Longitude,Demand,Drop size,Max distance (km) / A,48,2,9,3,250"
    sites = "Site,Latitude,Longitude,Fixed cost,CO2 (t) / B,48,3,5,120"
    scenario = read({"Customers": customers, "Sites": sites}).scenario
    keys = ("shipment_size", "max_distance", "site_emissions")
    assert [scenario.values(key)[0] for key in keys] == [3, 250, 120_000]


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
def test_a_workbook_and_the_editor_give_everything_back(tmp_path):
    scenario = with_a_ledger()
    write_report([solve(scenario)], tmp_path / "r.xlsx")
    edited = import_tables(cells_of_scenario(scenario), Choices()).scenario
    for again in (load(tmp_path / "r.xlsx"), edited):
        assert scenario_to_dict(again) == scenario_to_dict(scenario)


@pytest.mark.parametrize(
    ("label", "unit", "key"),
    [
        *(
            (label, "EUR", None)
            for label in (
                "Late delivery penalty charge",
                "Carbon budget",
                "Revenue per shipment",
                "Emergency shipment cost",
                "Minimum warehouse fee",
                "Minimum monthly fee",
                "Average value per shipment",
                "Annual transport management system cost",
                "Handling cost per delivery",
            )
        ),
        *((label, "", None) for label in ("Minimum order size", "Inbound shipment size")),
        ("Truck load size", "pallets", "unit_size"),
        ("Max distance for next-day delivery", "km", "max_distance"),
        ("Last year's freight spend", "EUR", "freight_bill"),
        ("Mindestfracht", "EUR", "minimum_charge"),
    ],
)
def test_other_labels_are_not_taken_for_charges(label, unit, key):
    assert (
        key_of(label, unit) == key
        if key
        else key_of(label, unit) not in keys_in(Group.FREIGHT, Group.EMISSIONS)
    )


def test_no_surcharge_forbids_nothing(read):
    found = read(BOOK | {"Tolls": "Country,Toll per pallet / UK,60 / France,none"})
    assert found.scenario.crossings == (("UK", "*", 60), ("France", "*", 0))


def test_each_price_has_its_own_unit(read, refusal):
    book = BOOK | {"Assumptions": "Pallets per truck,30 / Average shipment size,4,pallets"}
    for card in (
        "From,To,Rate,Per / Lille,Paris,20,pallet / Lille,Leeds,600,truck / Lille,Nice,80,shipment",
        "From,To,Rate / Lille,Paris,20 EUR per pallet / Lille,Leeds,600 EUR per truck / "
        "Lille,Nice,80 EUR per shipment",
    ):
        assert read(book | {"Rates": card}).scenario.rates[:, 0].tolist() == [20, 20, 20]
    mixed = BOOK | {
        "Rates": "From,To,Rate per pallet,Currency / Lille,Paris,20,EUR / Lille,Nice,900,CZK"
    }
    assert "How many EUR is one CZK?" in refusal(mixed)
    assert read(mixed, answers={"convert.CZK": 0.04}).scenario.rates[2, 0] == 36
    breaks = read(BOOK | {"Rates": "From,To,1-5 pallets,6-10 pallets / Lille,Paris,40,30"})
    assert breaks.scenario.rates[0, 0] == 40 and 'not "6-10 pallets"' in breaks.said


def test_a_quote_for_one_customer_wins_over_its_country_and_repeats_are_asked_about(read, refusal):
    card = "From,To,Rate per pallet / Lille,Leeds,20 / Lille,UK,50"
    assert read(BOOK | {"Rates": card}).scenario.rates[1, 0] == 20
    twice = BOOK | {"Rates": f"{card} / Lille,Leeds,30"}
    assert "line 4: this lane is also listed" in refusal(twice)
    assert read(twice, answers={"repeated_lanes": "mean"}).scenario.rates[1, 0] == 25


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Class", ("High priority", "Low priority")),
        ("Segment,Key account", ("Retail,yes", "Strategic,no")),
    ],
)
def test_which_customers_are_key_accounts(read, headers, cells):
    customers = (
        f"Customer,Latitude,Longitude,Demand,{headers} / A,48,2,9,{cells[0]} / B,47,2,9,{cells[1]}"
    )
    customers += f" / C,46,2,9,{cells[1]}"
    book = {"Customers": customers, "Assumptions": "Distance for key accounts,400,km"}
    assert read(book).scenario.values("max_distance").tolist() == [400, INF, INF]


@pytest.mark.parametrize("kind", ["rates", "crossings"])
@pytest.mark.parametrize("column", ["Cost\n5\n9", "From\nLille\nDerby"])
def test_a_price_list_of_one_column_is_refused(refusal, write, kind, column):
    said = refusal(BOOK, **{kind: write("p.csv", column)})
    assert "p.csv needs three columns: from, to and the price." in said
