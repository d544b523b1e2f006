"""Which rows count, and which are added up."""

import pytest

A, B, C = "47.07,15.44", "48.31,14.29", "48.16,14.03"


@pytest.mark.parametrize(
    ("header", "supplier", "customer"),
    [
        ("Knotentyp", "Werk", "Kunde"),
        ("Tipo", "Planta", "Cliente"),
        ("Category", "Supply point", "Demand point"),
        ("Echelon", "Factory", "Retailer"),
        ("Role", "source", "sink"),
        ("Node type", "Plant", "Bakery"),
        ("Nature", "Fournisseur", "Magasin"),
    ],
)
def test_suppliers_are_no_customers(read, header, supplier, customer):
    rows = f"p,{supplier},{A},900 / b,{customer},{B},2 / c,{customer},{C},3"
    table = f"name,{header},lat,lon,qty / {rows}"
    found = read(table)
    assert (found.demands, "a supplier and no customer" in found.said) == ({"b": 2, "c": 3}, True)
    assert read(table, rows={header: "all"}).demands["p"] == 900


def test_one_table_of_plants_sites_and_customers(read):
    found = read(
        f"name,type,lat,lon,demand,capacity / p,Plant,{A},,500 / w,Existing DC,{B},,80 / "
        f"v,Candidate DC,{A},,70 / c,Store,{C},3,"
    )
    assert (found.demands, found.sites) == ({"c": 3}, ["w", "v"])
    assert found.scenario.values("capacity").tolist() == [80, 70]
    assert "existing sites (w)" in found.said


def test_supply_and_demand_in_two_columns(read):
    assert read(f"node,lat,lon,supply,demand / p,{A},9,0 / c,{B},0,4 / d,{C},,5").demands == {
        "c": 4,
        "d": 5,
    }


def test_customers_that_are_factories_stay(read):
    rows = f"a,Factory,{A},1 / b,Hospital,{B},2 / c,School,{C},3"
    assert len(read(f"name,type,lat,lon,demand / {rows}").demands) == 3


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Kapazität", ("90", "", "")),
        ("Fixed cost", ("5", "-", "")),
        ("Can host DC", ("Y", "N", "N")),
    ],
)
def test_only_some_customers_can_be_sites(read, header, cells):
    rows = f"a,{A},1,{cells[0]} / b,{B},2,{cells[1]} / c,{C},3,{cells[2]}"
    table = f"name,lat,lon,demand,{header} / {rows}"
    assert (len(read(table).demands), read(table).sites) == (3, ["a"])
    assert read(table, answers={"sites": "all"}).sites == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("header", "inbound", "outbound"),
    [
        ("Richtung", "Eingang", "Ausgang"),
        ("Shipment type", "IB", "OB"),
        ("Flow", "Plant to DC", "DC to customer"),
        ("Movimiento", "Entrada", "Salida"),
        ("Type", "Replenishment", "Customer delivery"),
    ],
)
def test_inbound_rows_are_no_demand(read, header, inbound, outbound):
    rows = f"{inbound},Graz,50 / {outbound},Linz,2 / {outbound},Wels,3 / {outbound},Linz,4"
    assert read(f"{header},Ship-to city,kg / {rows}").demands == {"Linz": 6, "Wels": 3}


def test_shipments_to_a_place_that_ships(read):
    rows = f"Mill,Hub,{A},50 / Hub,Shop,{B},2 / Hub,Kiosk,{C},3"
    assert read(f"From,To,To lat,To lon,Pallets / {rows}").demands == {"Shop": 2, "Kiosk": 3}


def test_the_origins_place_is_not_the_customers(read):
    rows = "Graz,Linz,2 / Graz,Wels,3 / Graz,Linz,4"
    assert read(f"Origin city,Destination city,Weight / {rows}").demands == {"Linz": 6, "Wels": 3}


def test_an_unknown_direction_is_asked_about(read, refusal):
    table = "Direction,Town,kg / N,Graz,5 / S,Linz,2 / S,Wels,3"
    assert "--rows Direction=S" in refusal(table)
    assert read(table, rows={"Direction": "S"}).demands == {"Linz": 2, "Wels": 3}


@pytest.mark.parametrize(
    "headers",
    [
        "Belegnr.,Datum,Artikel,Lieferort,Menge",
        "Pedido,Fecha,Producto,Ciudad,Cantidad",
        "ID,Date,SKU,Town,Units",
        "Invoice,Shipped on,Item name,City,Cases",
    ],
)
def test_order_lines(read, headers):
    rows = "1,03.01.2025,Tee,Graz,5 / 2,04.01.2025,Salz,Linz,2 / 3,14.02.2025,Reis,GRAZ,4"
    assert read(f"{headers} / {rows}").demands == {"Graz": 9, "Linz": 2}


def test_order_lines_by_customer_unless_customers_order_to_many_towns(read):
    header = "Order no,Customer,City,Qty,Sales"
    table = f"{header} / 1,Ann,Graz,1,90 / 2,Bo,Graz,2,5 / 3,Ann,Graz,4,7"
    assert read(table).demands == {"Ann": 5, "Bo": 2}
    assert read(table, answers={"add_up": "town"}).demands == {"Graz": 7}
    roaming = f"{table} / 4,Ann,Linz,8,1 / 5,Bo,Linz,16,1 / 6,Bo,Wels,32,1"
    assert read(roaming).demands == {"Graz": 7, "Linz": 24, "Wels": 32}


def test_cancelled_orders_and_returns(read):
    rows = "1,Shipped,Graz,5 / 2,Cancelled,Graz,70 / 3,Shipped,Graz,-1 / 4,Open,Linz,2"
    assert read(f"Order,Status,City,Qty / {rows}").demands == {"Graz": 4, "Linz": 2}


@pytest.mark.parametrize(
    ("header", "earlier", "later"),
    [
        ("Jahr", 2023, 2024),
        ("Period", "FY23", "FY24"),
        ("Foo", 2023, 2024),
        ("As of", "2023-12-31", "2024-12-31"),
    ],
)
def test_years_are_not_added_up(read, header, earlier, later):
    rows = f"a,{earlier},{A},10 / a,{later},{A},20 / b,{earlier},{B},2 / b,{later},{B},4"
    table = f"name,{header},lat,lon,qty / {rows}"
    assert read(table).demands == {"a": 20, "b": 4}
    for answer, demand in (("mean", 15), (2023, 10), ("all", 30)):
        assert read(table, answers={"year": answer}).demands["a"] == demand


def test_dates_over_whole_years_give_the_mean_and_broken_years_without_dates_are_asked_about(
    read, refusal
):
    table = "Order date,City,Qty / 1/3/2022,Graz,10 / 6/30/2023,Graz,20 / 12/28/2023,Linz,4"
    found = read(table)
    assert found.demands == {"Graz": 15, "Linz": 2}
    assert "34 in all over 2 years, or 17 a year" in found.said
    assert read(f"{table} / 2/20/2024,Linz,9").demands == pytest.approx(
        {"Graz": 30 * 12 / 26, "Linz": 6}
    )
    months = "Year,Month,City,Qty / 2023,11,Graz,1 / 2023,12,Graz,1 / 2024,1,Graz,1 / 2024,2,Graz,1"
    assert "not all in full" in refusal(months)


def test_a_forecast_is_not_added_to_the_actuals(read, refusal):
    table = "City,Series,Qty / Graz,Actual,5 / Graz,Forecast,6"
    assert "--rows Series=Actual" in refusal(table)
    assert read(table, rows={"Series": "Forecast"}).demands == {"Graz": 6}


@pytest.mark.parametrize(
    ("header", "old", "new"),
    [
        ("Estado", "Existente", "Nuevo"),
        ("Existing?", "yes", "no"),
        ("Type", "Current", "Potential"),
        ("Statut", "Actuel", "Projet"),
    ],
)
def test_existing_sites(read, header, old, new):
    table, sites = (
        f"name,lat,lon,demand / c,{C},1",
        f"name,lat,lon,{header} / a,{A},{old} / b,{B},{new}",
    )
    assert "existing sites (a)" in read(table, sites=sites).said
    assert read(table, sites=sites, answers={"existing": "open"}).scenario.status.tolist() == [1, 0]
