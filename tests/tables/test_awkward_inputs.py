"""The files in tests/data/inputs, through `lrp import`."""

import json

import pytest

from lrp_core import load, solve
from tests.samples import INPUTS


@pytest.fixture
def imported(lrp):
    def run(name, *flags):
        code, out, notices = lrp("import", INPUTS / f"{name}.csv", *flags)
        assert code == 0, notices
        return json.loads(out), notices

    return run


@pytest.mark.parametrize(
    ("name", "count", "demand", "notice"),
    [
        ("clean", 8, 9074.75, "Every customer is a candidate site"),
        ("excel_german", 8, 9074.75, 'the total row ("Summe") was left out'),
        ("mixed_roles", 3, 1000, "a supplier and no customer"),
        ("postal_codes", 4, 10_300, '"residents" was taken as demand'),
        ("no_header", 4, 4, "longitude was taken to come first"),
        ("no_header", 4, 4, "each customer counts as demand 1"),
        ("names_only", 4, 4850, "gazetteer"),
        ("repeated_names", 4, 130, "repeated names were numbered"),
    ],
)
def test_files_that_import_and_solve(imported, name, count, demand, notice):
    document, notices = imported(name)
    assert len({customer["id"] for customer in document["customers"]}) == count
    assert sum(customer["demand"] for customer in document["customers"]) == demand
    assert notice in notices
    result = solve(load(document))
    assert (result.status, result.evaluation.served_share) == ("optimal", 1)


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("swapped", ["look swapped", "--column latitude="]),
        ("names_unknown", ["line 3", "Regional depot (old)"]),
        ("years", ['"2022", "2023", "2024"']),
        ("bad_cell", ['line 3, column "demand"', '"tbd"', 'line 4, column "demand"', '"-20"']),
    ],
)
def test_files_that_are_refused(lrp, name, phrases):
    code, out, message = lrp("import", INPUTS / f"{name}.csv")
    assert (code, out) == (2, "")
    assert [phrase for phrase in phrases if phrase not in message] == []


def test_the_german_file_equals_the_clean_one(imported):
    assert imported("excel_german")[0]["customers"] == imported("clean")[0]["customers"]


def test_postal_codes_keep_their_zero(imported):
    assert imported("postal_codes")[0]["customers"][0]["id"] == "01103"


def test_a_chosen_column(imported):
    document, _ = imported("years", "--column", "demand=2024")
    assert sum(customer["demand"] for customer in document["customers"]) == 1280


def test_namesakes_are_placed_in_their_state(imported):
    places = {
        c["id"]: (c["latitude"], c["longitude"]) for c in imported("names_only")[0]["customers"]
    }
    assert places["Springfield, IL"] == pytest.approx((39.8, -89.6), abs=0.1)
    assert places["Springfield, MA"] == pytest.approx((42.1, -72.6), abs=0.1)
    assert places["Portland, Maine"] == pytest.approx((43.7, -70.3), abs=0.1)


def test_unplaced_rows_are_excluded_only_on_request(imported):
    document, notices = imported("names_unknown", "--exclude-unplaced")
    assert [customer["id"] for customer in document["customers"]] == ["Lyon", "Porto"]
    assert "could not be placed and is excluded" in notices
