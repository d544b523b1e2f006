"""An ordinary workbook is read as it was written, however it is named and laid out."""

import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core import load
from tests.samples import workbook

one_of = st.sampled_from
CUSTOMERS = one_of([["C1", "C2", "C3"], [1, 2, 3], ["Store 1", "Store 2"], ["Leeds", "York"]])
SITES = one_of([["A"], ["Depot 1", "Depot 2"], ["North", "East", "South", "West"], ["x", "y"]])
POSITIONS = {
    (): lambda at: (),
    ("x", "y"): lambda at: (400 + 37 * at, 250 + 11 * at),
    ("Latitude", "Longitude"): lambda at: (53.8 - 0.3 * at, -1.55 + 0.2 * at),
}
LAYOUTS = one_of(
    [
        lambda rows: rows,
        lambda rows: [["Network study"], [], *rows],
        lambda rows: [[], *([None, *row] for row in rows)],
        lambda rows: [*rows, [], ["Source: finance"]],
    ]
)


@given(customers=CUSTOMERS, sites=SITES, axes=one_of(list(POSITIONS)), data=st.data())
def test_names_and_layout_do_not_change_the_reading(tmp_path_factory, customers, sites, axes, data):
    def pick(*options):
        return data.draw(one_of(options))

    def places(names, header, figure):
        rows = ([name, *POSITIONS[axes](at), 100 + at] for at, name in enumerate(names))
        return [[header, *axes, figure], *rows]

    km = [[10 * i + j + 20 for j in range(len(sites))] for i in range(len(customers))]
    matrix = [[pick("", "km", "Customer"), *sites]]
    matrix += [[name, *row] for name, row in zip(customers, km, strict=True)]
    lanes = [["From", "To", "km"]]
    lanes += [[s, c, km[i][j]] for i, c in enumerate(customers) for j, s in enumerate(sites)]
    sheets = {
        pick("Customers", "Stores"): places(customers, pick("id", "Customer"), "Volume"),
        pick("Sites", "Depots"): places(sites, pick("name", "Depot"), "Rent"),
        pick("Distances", "Matrix", "Lanes"): pick(matrix, [*zip(*matrix, strict=True)], lanes),
        "Inputs": [["Transport cost per unit per km", 0.05], ["Holding cost", 4]],
        "Notes": [["Read me"], [], ["Version", 3]],
    }
    path = tmp_path_factory.mktemp("ordinary") / "book.xlsx"
    path.write_bytes(workbook(**{name: data.draw(LAYOUTS)(rows) for name, rows in sheets.items()}))
    with warnings.catch_warnings(action="ignore"):
        scenario = load(path)
    assert list(scenario.customers.labels) == list(map(str, customers))
    assert scenario.demand.tolist() == [100 + at for at in range(len(customers))]
    assert scenario.sites.own("fixed_cost").tolist() == [100 + at for at in range(len(sites))]
    assert scenario.distance_table.tolist() == km
    # Beside the coordinates, a matrix that names no unit may be taken as miles.
    per_km = scenario.parameters["transport_weight"] / {"km": 1, "mi": 1.609344}[scenario.unit]
    assert per_km == pytest.approx(0.05)
