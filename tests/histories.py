"""Invented shipment histories, billed by a known tariff."""

import random
from datetime import date, timedelta

from geopy.distance import great_circle

DCS = {"Lyon": (45.76, 4.84), "Lille": (50.63, 3.06)}
HEADER = ["Shipment no", "Date", "Origin", "Customer", "Pallets", "Freight (EUR)"]


def shops(count=30):
    draw = random.Random(0)
    return {f"S{at}": (draw.uniform(44, 50), draw.uniform(0, 7)) for at in range(count)}


def shipments(count=600, rate=0.12, charge=40, minimum=0, noise=0.0, seed=0):
    draw, places, rows = random.Random(seed), shops(), []
    for at in range(count):
        shop = f"S{at % len(places)}"
        dc = min(DCS, key=lambda name: great_circle(DCS[name], places[shop]).km)
        size = round(draw.uniform(0.5, 1.5) * (1 + at % 5), 1)
        billed = max(minimum, charge + rate * size * great_circle(DCS[dc], places[shop]).km)
        day = date(2025, 1, 1) + timedelta(364 * at // count)
        billed = round(billed * draw.gauss(1, noise), 2)
        rows.append([f"N{at}", day.isoformat(), dc, shop, size, billed])
    return rows


def master(**more):
    return {
        "Customers": [
            ["Customer", "Latitude", "Longitude"],
            *([s, *at] for s, at in shops().items()),
        ],
        "Sites": [
            ["Site", "Latitude", "Longitude", "Fixed cost (EUR a year)"],
            *([name, *at, 5000] for name, at in DCS.items()),
        ],
    } | more


def as_csv(rows, header=HEADER):
    return "\n".join(",".join(map(str, row)) for row in [header, *rows])
