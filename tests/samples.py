"""Small scenarios and files that several tests use."""

import io
from dataclasses import replace
from pathlib import Path

import openpyxl

from lrp_core import load

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
INPUTS = DATA / "inputs"
AWKWARD_NAMES = ("=1+1", "<b>x</b>", "$5 *depot* $6")


def on_a_line(customers, sites, **parameters):
    """Places given as (position, keys). Only fixed, outbound and lost-sale costs count; β is 1."""
    plain = {"transport_weight": 1, "inventory_weight": 0, "inbound_unit_cost": 0}
    return load(
        {
            "parameters": plain | {"dc_count": None, "lost_sale_cost": None} | parameters,
            "customers": [{"id": id_} | keys for id_, (_, keys) in customers.items()],
            "sites": [{"id": id_} | keys for id_, (_, keys) in sites.items()],
            "distances": [[abs(c - s) for s, _ in sites.values()] for c, _ in customers.values()],
        }
    )


def three_towns(**parameters):
    """Towns at 0, 10 and 30 with demands 5, 1 and 2; a site at either end, costing 7 and 9."""
    customers = {"a": (0, {"demand": 5}), "b": (10, {"demand": 1}), "c": (30, {"demand": 2})}
    sites = {"west": (0, {"fixed_cost": 7}), "east": (30, {"fixed_cost": 9})}
    return on_a_line(customers, sites, **parameters)


def nearly_full(towns, dc_count, spare):
    """A built-in set in which all are served, with this per cent of capacity to spare."""
    scenario = load(f"daskin{towns}").with_parameters(dc_count=dc_count, lost_sale_cost=None)
    return scenario.with_parameters(capacity=scenario.demand.sum() / dc_count * (1 + spare / 100))


def ended_at_target(result):
    """The result as if its search had ended 0.3% above its bound, at a target gap of 0.5%."""
    return replace(result, lower_bound=result.total_cost / 1.003, entered={"target_gap": 0.005})


def in_business():
    """With every everyday input, today's network, and labels that Markdown or HTML could
    misread."""
    labels = {"currency": "USD", "unit": "<b>*kits*", "period": "year", "lead_time": "10 days"}
    rules = {"dc_count": None, "max_dcs": 3, "service_distance": 100, "service_share": 50}
    money = {"lost_margin": 900, "handling_cost": 2, "demand_factor": 1.2, "inventory_weight": 1}
    scenario = load(awkwardly_named()).with_parameters(**labels, **rules, **money, low_duration=0.1)
    first, second, third = AWKWARD_NAMES
    return scenario.with_pins({second: first}).with_today([], dict.fromkeys(AWKWARD_NAMES, third))


def with_a_ledger():
    """With every input of freight and emissions, a ledger, and awkward names for the zones too."""
    document, names = awkwardly_named(), AWKWARD_NAMES
    for table in ("customers", "sites"):
        document[table] = [row | {"zone": row["id"]} for row in document[table]]
    document["parameters"] |= {
        **{"dc_count": 2, "lost_sale_cost": None, "currency": "USD", "shipment_size": 4},
        **{"shipment_cost": 30, "minimum_charge": 50, "emission_rate": 0.1, "carbon_price": 80},
    }
    document["customers"][0] |= {"max_distance": 700, "freight_factor": 1.5, "extra_freight": 2}
    document["customers"] = [row | {"current_dc": names[1]} for row in document["customers"]]
    lane = {"site": names[1], "shipments": 25, "units": 100}
    return load(
        document
        | {
            "crossings": [
                {"from": names[0], "to": "*", "cost": 7},
                {"from": names[0], "to": names[2], "cost": None},
            ],
            "rates": [[None, None, None], [None, None, 60], [None, None, None]],
            "fitted": {"shipment_cost": 30, "extra_freight": None},
            "ledger": {
                "months": 12,
                "set_aside": {"credit": {"shipments": 2, "billed": -80}},
                "lanes": [
                    lane | {"customer": name, "billed": billed, "country": name}
                    for name, billed in zip(names, (80_000, 1_300, 50_000), strict=True)
                ],
            },
        }
    )


def one_move(old=(), new=(), **parameters):
    """One customer of 4 units. Today it costs 300 a period from "old", and from "new" it would
    cost 60. Moving costs 350 at once, and the old rent of 100 for two more years."""
    sites = {
        "old": (0, {"fixed_cost": 100, "closing_cost": 150, "lease_years": 2} | dict(old)),
        "new": (50, {"fixed_cost": 60, "opening_cost": 200} | dict(new)),
    }
    given = {"horizon": 4, "discount_rate": 10, "dc_count": 1} | parameters
    return on_a_line({"shop": (50, {"demand": 4, "current_dc": "old"})}, sites, **given)


def with_sizes():
    """With every input of sizes and changes, and awkward names for the sizes too."""
    first, second, third = AWKWARD_NAMES
    sizes = [
        {"id": first, "capacity": 130, "fixed_cost": 1000, "opening_cost": 500},
        {"id": second, "capacity": 400, "min_volume": 150, "fixed_cost": 9000, "handling_cost": 1},
        {"id": third, "capacity": None, "fixed_cost": 20_000, "opening_cost": 4000},
    ]
    document = awkwardly_named()
    old, new, plain = document["sites"]
    document["sites"] = [
        old | {"sizes": sizes, "existing": True, "existing_size": second, "lease_years": 2},
        new | {"sizes": sizes[::2]},
        plain | {"opening_cost": 700, "capacity": 250},
    ]
    document["parameters"] |= {
        **{"dc_count": None, "lost_sale_cost": None, "currency": "USD", "period": "year"},
        **{"peak_factor": 1.25, "closing_cost": -300, "max_changes": 3, "horizon": 7},
        **{"discount_rate": 6, "min_volume": 20},
    }
    return load(document)


def awkwardly_named():
    """A scenario file whose every name is one that a page or spreadsheet might interpret."""
    places = [
        {"id": name, "latitude": 40 + 3 * at, "longitude": -100 + 9 * at}
        for at, name in enumerate(AWKWARD_NAMES)
    ]
    return {
        "name": AWKWARD_NAMES[1],
        "parameters": {"dc_count": 3, "transport_weight": 1},
        "customers": [place | {"demand": 100} for place in places],
        "sites": places,
    }


def in_a_plane():
    """The corners of a triangle with sides 3, 4 and 5."""
    places = [
        {"id": id_, "x": x, "y": y} for id_, x, y in (("a", -1, 0), ("b", 2, 0), ("c", -1, 4))
    ]
    return {
        "format": 2,
        "parameters": {"dc_count": 1, "transport_weight": 1, "road_factor": 2},
        "customers": [place | {"demand": 1} for place in places],
        "sites": places,
    }


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def one_dc(**parameters):
    """One DC that serves 1,000 units a year, with no cost but those of stock and shortages.

    Its supplier delivers 30% for a tenth of the year, once a year.
    """
    given = {
        **{"period": "year", "inventory_weight": 1, "holding_cost": 300, "order_cost": 0},
        **{"inbound_fixed_cost": 0, "safety_factor": 0, "lead_time": 0.01, "low_yield": 30},
        **{"low_duration": 0.1, "high_duration": 0.9},
    }
    return on_a_line({"shop": (0, {"demand": 1000})}, {"dc": (0, {})}, **given | parameters)


def with_priced_shortages():
    """With both prices of a shortage, a supply limit, and awkward names for the suppliers too."""
    first, second, third = AWKWARD_NAMES
    suppliers = [
        {"id": first, "low_yield": 20, "supply_limit": 400},
        {"id": second, "standby_cost": 30, "price_premium": 9},
        {"id": third, "low_yield": 100, "price_premium": 90},
    ]
    prices = {"shortage_cost": 200, "surge": 30, "holding_cost": 40, "high_duration": 0.7}
    return in_business().with_parameters(**prices).with_suppliers(suppliers)
