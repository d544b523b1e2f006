"""The built-in distributor as a company would hold it: a workbook, and a year of shipments."""

import io
from typing import Any

from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.io.resources import DATA
from lrp_core.io.scenario_file import scenario_to_dict
from lrp_core.model.terms.stock import service_level_of
from lrp_core.wording.durations import DAYS_IN
from lrp_core.wording.numbers import significant

Row = dict[str, Any]

_NAME = "distributor"
_HOLDING_RATE = 20  # per cent a year
# Only here, and not in the built-in set: saved scenarios and links hold that set by its name.
_GROWTH = {"Bulky": 2, "Valuable": 6, "Chilled": 9}
_DAYS = DAYS_IN["year"]


def distributor_history() -> bytes:
    """Return the CSV file of shipments, from which the demand and the tariff follow."""
    return (DATA / f"{_NAME}_shipments.csv").read_bytes()


def distributor_workbook() -> bytes:
    """Return the workbook of everything that the shipments do not tell."""
    import xlsxwriter

    document = scenario_to_dict(scenario := built_in(_NAME))
    sheets = {
        "Customers": [_customer(row) for row in document["customers"]],
        "Sites": [
            _site(row, size) for row in document["sites"] for size in row.get("sizes", [row])
        ],
        "Suppliers": [_supplier(row) for row in document["suppliers"]],
        "Products": [_product(row) for row in document["products"]],
        "Growth": [{"Product family": id_, "Growth (% a year)": _GROWTH[id_]} for id_ in _GROWTH],
        "Assumptions": _assumptions(dict(scenario.parameters)),
    }
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
        book.set_properties({"comments": DATA_SETS[_NAME].credit})
        bold = book.add_format({"bold": True, "bottom": 1})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, list(rows[0]), bold)
            for line, row in enumerate(rows, 1):
                sheet.write_row(line, 0, list(row.values()))
            sheet.freeze_panes(1, 1)
            sheet.autofit()
    return buffer.getvalue()


def _place(row: Row) -> Row:
    return {"Latitude": row["latitude"], "Longitude": row["longitude"]}


def _customer(row: Row) -> Row:
    return {"Ship-to": row["id"], **_place(row), "Current DC": row["current_dc"]}


def _site(row: Row, size: Row) -> Row:
    """Return the line for one size of a candidate, or for one of today's DCs."""
    return {
        "Site": row["id"],
        **_place(row),
        "Status": "Existing" if row.get("existing") else "Candidate",
        "Size": "as is" if size is row else size["id"],
        "Capacity (pallets per year)": size["capacity"],
        "Annual fixed cost (EUR)": size["fixed_cost"],
        "Chilled": "Y" if "Chilled" in row.get("products", ["Chilled"]) else "N",
        "Fit-out capex (EUR)": size.get("opening_cost"),
        "Lease years left": row.get("lease_years"),
        "Exit cost (EUR)": row.get("closing_cost"),
    }


def _supplier(row: Row) -> Row:
    return {
        "Supplier": row["id"],
        **_place(row),
        "Product family": ", ".join(row["products"]),
        "Lead time (days)": round(_DAYS * row["lead_time"]),
        "Fill rate in shortage %": row["low_yield"],
        "Shortage length (days)": round(_DAYS * row["low_duration"]),
        "Shortages per year": round(1 / (row["low_duration"] + row["high_duration"])),
        "Price premium (EUR per pallet)": row["price_premium"],
    }


def _product(row: Row) -> Row:
    return {
        "Product family": row["id"],
        "Value per pallet (EUR)": row["holding_cost"] * 100 / _HOLDING_RATE,
        "Cost of a pallet short (EUR)": row["shortage_cost"],
        "Stocking cost (EUR per year)": row.get("stocking_cost", 0),
    }


def _assumptions(given: Row) -> list[Row]:
    inbound = significant(given["inbound_factor"] * given["transport_weight"], 6)
    rows = [
        ("Inbound freight", inbound, "EUR per pallet and km"),
        ("Handling cost", given["handling_cost"], "EUR per pallet"),
        ("Holding rate", _HOLDING_RATE, "% a year"),
        ("Service level", round(service_level_of(given["safety_factor"]), 1), "%"),
        ("Order cost", given["order_cost"], "EUR"),
        ("Road factor", given["road_factor"], None),
        ("Catch-up after a shortage", given["surge"], "%"),
        ("Discount rate", given["discount_rate"], "%"),
        ("Horizon", given["horizon"], "years"),
    ]
    return [dict(zip(("Assumption", "Value", "Unit"), row, strict=True)) for row in rows]
