"""Sizes, one-off costs, leases and the peak, as a company's tables give them."""

from datetime import date, timedelta

import pytest

TOWNS = "name,lat,lon,demand / Graz,47.07,15.44,100 / Linz,48.31,14.29,30"
SITE = "Site,Lat,Lon"
GRAZ, LINZ = "Graz,47.07,15.44", "Linz,48.31,14.29"
S_AND_L = [
    {"id": "S", "capacity": 80, "fixed_cost": 5},
    {"id": "L", "capacity": 200, "fixed_cost": 9},
]


def rows_of(found):
    return {row["id"]: row for row in found.scenario.sites.to_rows()}


@pytest.mark.parametrize("again", [GRAZ, "Graz,47.070,15.440", "Graz,,", ",,"])
def test_a_site_with_a_row_for_each_size(read, again):
    header = f"{SITE},Size,Capacity,Fixed cost,Handling cost per unit"
    found = read(TOWNS, sites=f"{header} / {GRAZ},S,80,5,2 / {again},L,200,9,2 / {LINZ},M,90,7,3")
    graz, linz = rows_of(found).values()
    assert (graz["sizes"], graz["handling_cost"], graz["latitude"]) == (S_AND_L, 2, 47.07)
    assert (linz["capacity"], "sizes" in linz) == (90, False)


def test_sizes_without_names_are_called_by_their_capacity_and_can_be_refused(read):
    sites = f"{SITE},Capacity,Fixed cost / {GRAZ},80,5 / {LINZ},90,7 / {GRAZ},200,9"
    found = read(TOWNS, sites=sites)
    assert [size["id"] for size in rows_of(found)["Graz"]["sizes"]] == ["80", "200"]
    assert "--answer sizes=largest" in found.said
    for answer, capacities in (("largest", [90, 200]), ("all", [80, 90, 200])):
        other = read(TOWNS, sites=sites, answers={"sizes": answer}).scenario
        assert (sorted(other.values("capacity")), other.has_sizes) == (capacities, False)


@pytest.mark.parametrize(
    ("header", "small", "large"),
    [("Existing", "no", "yes"), ("Status", "Candidate", "Existing"), ("Current size", "L", "L")],
)
def test_the_size_of_today(read, header, small, large):
    sites = f"{SITE},Size,Capacity,Fixed cost,{header} / {GRAZ},S,80,5,{small}"
    graz = rows_of(read(TOWNS, sites=f"{sites} / {GRAZ},L,200,9,{large}"))["Graz"]
    assert (graz["existing"], graz["existing_size"], graz["sizes"]) == (True, "L", S_AND_L)


def test_a_size_of_today_that_is_not_told_is_asked_for(read, refusal):
    sites = f"{SITE},Size,Capacity,Existing / {GRAZ},S,80,yes / {GRAZ},L,200,yes / {LINZ},M,90,no"
    assert "size.Graz=" in refusal(TOWNS, sites=sites)
    assert (
        rows_of(read(TOWNS, sites=sites, answers={"size.Graz": "S"}))["Graz"]["existing_size"]
        == "S"
    )


@pytest.mark.parametrize(
    ("header", "cell", "key", "value"),
    [
        *((h, 70, "opening_cost", 70) for h in ("Fit-out capex", "Opening cost", "Investment")),
        ("One-time cost", 70, "opening_cost", 70),
        ("Capex (kEUR)", 70, "opening_cost", 70_000),
        *((h, -40, "closing_cost", -40) for h in ("Exit cost", "Schließungskosten")),
        ("Lease years left", 3, "lease_years", 3),
        ("Lease remaining (months)", 30, "lease_years", 3),
        *((h, 25, "min_volume", 25) for h in ("Min volume", "Minimum throughput")),
    ],
)  # fmt: skip
def test_a_sites_one_off_costs_and_least_volume(read, header, cell, key, value):
    sites = f"{SITE},Annual rent (EUR),{header} / {GRAZ},5,{cell} / {LINZ},7,"
    scenario = read(TOWNS, sites=sites).scenario
    assert (scenario.values(key).tolist(), scenario.values("fixed_cost").tolist()) == (
        [value, 0],
        [5, 7],
    )


@pytest.mark.parametrize("header", ["Setup cost", "Opening cost per year"])
def test_a_textbooks_setup_cost_is_the_fixed_cost(read, header):
    scenario = read(TOWNS, sites=f"{SITE},{header} / {GRAZ},5 / {LINZ},7").scenario
    assert (scenario.values("fixed_cost").tolist(), scenario.has_one_off_costs) == ([5, 7], False)


@pytest.mark.parametrize(
    ("row", "key", "value"),
    [
        ("Discount rate,9,%", "discount_rate", 9),
        ("WACC,7.5%,", "discount_rate", 7.5),
        ("Planning horizon,10,years", "horizon", 10),
        ("Horizon,36,months", "horizon", 3),
        ("Peak factor,1.3,", "peak_factor", 1.3),
        ("Peak factor,130,%", "peak_factor", 1.3),
        ("Peak factor,30%,above average", "peak_factor", 1.3),
        ("Maximum number of changes,2,", "max_changes", 2),
    ],
)
def test_assumptions(read, row, key, value):
    found = read({"Customers": TOWNS, "Assumptions": f"Item,Value,Unit / Period,month, / {row}"})
    assert found.scenario.parameters[key] == value


def test_a_size_that_is_closed_leaves_the_others_figures(read):
    header = f"{SITE},Size,Capacity,Fixed cost,Status"
    graz = rows_of(read(TOWNS, sites=f"{header} / {GRAZ},S,80,5,closed / {GRAZ},L,200,9,"))["Graz"]
    assert (graz["capacity"], graz["fixed_cost"], "status" in graz) == (200, 9, False)
    sites = f"{header} / {GRAZ},S,80,5,closed / ,,,L,200,9, / {LINZ},M,90,7,"
    graz = rows_of(read(TOWNS, sites=sites))["Graz"]
    assert (graz["sizes"], graz["status"]) == (S_AND_L, "closed")


def test_a_blank_on_a_further_row_is_not_free(read):
    header = f"{SITE},Size,Capacity,Fixed cost,Handling cost per unit"
    found = read(TOWNS, sites=f"{header} / {GRAZ},S,80,5,2 / ,,,L,200,,")
    assert (rows_of(found)["Graz"]["handling_cost"], rows_of(found)["Graz"]["fixed_cost"]) == (2, 5)
    assert 'line 3, column "Fixed cost" is empty' in found.said


def test_a_current_size_marks_a_site_with_one_row_too(read):
    rows = f"{GRAZ},S,80, / {GRAZ},L,200, / {LINZ},M,90,M / Wien,48.2,16.4,M,90,-"
    found = read(TOWNS, sites=f"{SITE},Size,Capacity,Current size / {rows}")
    assert found.scenario.todays_sites == ["Linz"]


def test_a_customer_may_name_its_dc_by_the_id_of_a_size(read):
    sites = f"Id,{SITE},Size,Capacity,Capex / G-S,{GRAZ},S,80,5 / G-L,{GRAZ},L,200,0"
    graz = rows_of(read(f"name,lat,lon,demand,current dc / {GRAZ},9,G-L", sites=sites))["G-S"]
    assert graz["existing_size"] == "L"


@pytest.mark.parametrize(
    ("header", "cell", "key"),
    [
        *((h, 25, "fixed_cost") for h in ("Lease/year", "Lease (per year)", "Lease per year")),
        ("Capacity level", 500, "capacity"),
        *((h, 46387, None) for h in ("Lease expiry", "Lease end", "Lease length")),
    ],
)
def test_what_is_no_lease_and_no_size(read, header, cell, key):
    columns = read(
        TOWNS, sites=f"{SITE},{header} / {GRAZ},{cell} / {LINZ},{cell}"
    ).scenario.sites.columns
    assert columns.keys() - {"latitude", "longitude"} == {key} - {None}


@pytest.mark.parametrize(
    "row",
    ["Volume discount rate,3,%", "Minimum drop volume,4,", "Forecast horizon,12,",
     "Seasonal peak,0.3,", "Seasonal peak,5000,pallets", "Peak factor,130,"],
)  # fmt: skip
def test_rows_that_are_none_of_these_inputs_are_left_out(read, row):
    found = read({"Customers": TOWNS, "Assumptions": f"Item,Value,Unit / Period,year, / {row}"})
    given = found.scenario.parameters
    assert [given[key] for key in ("discount_rate", "min_volume", "horizon", "peak_factor")] == [
        8,
        0,
        5,
        1,
    ]
    assert row.partition(",")[0] in " ".join(found.scenario.unused)


CAPPED = f"{SITE},Capacity / {GRAZ},9000 / {LINZ},9000"


def orders(first=date(2025, 1, 1), days=365):
    """Each day has one unit, and each in November two."""
    dates = (first + timedelta(day) for day in range(days))
    return "Date,Customer,Quantity" + "".join(f" / {d},Graz,{1 + (d.month == 11)}" for d in dates)


PLACES = f"Customer,Lat,Lon / {GRAZ}"


def test_the_peak_of_dated_orders(read):
    found = read(PLACES, sites=CAPPED, demand=orders())
    assert found.scenario.parameters["peak_factor"] == round(60 / (395 / 12), 2)
    assert "demand in November is 1.82 times" in found.said


def test_a_part_of_a_month_does_not_count(read):
    found = read(PLACES, sites=CAPPED, demand=orders(date(2024, 12, 20), 377))
    assert found.scenario.parameters["peak_factor"] == 1.82


def test_the_peak_of_monthly_columns(read):
    months = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
    found = read(f"Customer,Lat,Lon,{months} / {GRAZ}{',10' * 11},34", sites=CAPPED)
    assert found.scenario.parameters["peak_factor"] == round(34 / 12, 2)


def test_no_peak_is_taken_without_capacities_or_beside_a_given_one(read):
    assert read(PLACES, demand=orders()).scenario.parameters["peak_factor"] == 1
    sheets = {"Customers": PLACES, "Sites": CAPPED, "Assumptions": "Peak factor,1.1"}
    assert read(sheets, demand=orders()).scenario.parameters["peak_factor"] == 1.1
