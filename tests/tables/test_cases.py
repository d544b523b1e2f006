"""The cases in tests/data/tables; its README says how each is judged."""

import json
import re

import pytest

from tests.samples import DATA

CASES = json.loads((DATA / "tables" / "expected.json").read_bytes())

# Others may end with a question too, but these are all that do.
ASKED = {
    "empty_sheet",
    "error_cells",
    "state_as_country",
    "cells_without_addresses",
    "year_columns",
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join(case["args"][1:]))
def test_case(case, lrp, monkeypatch):
    monkeypatch.chdir(DATA / "tables")
    code, out, err = lrp(*case["args"])
    if code == 2 or not case.keys() & {"customers", "check"}:
        assert (code, case["kind"] in ASKED) == (2, True), err
        assert re.search(case["ask"], err, re.IGNORECASE | re.DOTALL)
        return
    s = json.loads(out) if case["args"][0] == "import" else None
    for table in case.keys() & {"customers", "sites"}:
        assert len(s[table]) == case[table]
    if "demand" in case:
        assert sum(customer["demand"] for customer in s["customers"]) == case["demand"]
    other = lrp(*case["other_args"])[1] if "other_args" in case else ""
    names = {"s": s, "out": out, "err": err, "other": other, "re": re, "json": json}
    assert (code, bool(eval(case.get("check", "True"), names))) == (0, True)
