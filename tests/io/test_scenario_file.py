import json
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core import InputError, load, solve, write_report
from lrp_core.io.scenario_file import scenario_to_dict, scenario_to_json
from tests.oracle import tiny_scenario
from tests.samples import in_a_plane

PLACE = {"id": "a", "latitude": 1, "longitude": 2}
VALID = {"format": 1, "customers": [PLACE | {"demand": 3}], "sites": [PLACE]}


@given(st.integers(0, 10**6))
def test_round_trip(seed):
    scenario = load(tiny_scenario(seed))
    assert load(json.loads(scenario_to_json(scenario))).fingerprint == scenario.fingerprint


def test_words_may_be_in_any_case():
    changes = {"parameters": {"distance_unit": " KM"}, "sites": [PLACE | {"status": "Open"}]}
    scenario = load(VALID | changes)
    assert (scenario.unit, scenario.status.tolist()) == ("km", [1])


def test_null_on_a_row_overrides_and_a_missing_key_inherits():
    sites = [PLACE | {"capacity": None}, PLACE | {"id": "b"}]
    scenario = load(VALID | {"parameters": {"capacity": 9}, "sites": sites})
    assert scenario.values("capacity").tolist() == [float("inf"), 9]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 4}, "format 4, which is newer"),
        ({"custmers": []}, 'Did you mean "customers"'),
        ({"parameters": {"low_yeild": 5}}, 'Did you mean "low_yield"'),
        ({"parameters": {"dc_count": 2.5}}, "dc_count must be a whole number"),
        ({"parameters": {"dc_count": True}}, "dc_count must be a whole number"),
        (
            {"parameters": {"low_yield": 90, "high_yield": 80}},
            r"low_yield \(90%\) must not be above",
        ),
        ({"parameters": {"low_yield": 0, "high_duration": 0}}, "would never deliver"),
        ({"customers": [PLACE | {"demand": -1}]}, r'Customer 1 \("a"\): demand must be'),
        ({"customers": [PLACE | {"demand": float("nan")}]}, "demand must be"),
        ({"sites": [PLACE, PLACE]}, "site 1 has the same id"),
        ({"sites": [{"id": 7}]}, "id must be text"),
        ({"sites": [{"id": "a"}]}, "needs a latitude and a longitude"),
        ({"distances": [[1, 2]]}, "must be a list of 1 entries"),
        ({"distances": [["far"]]}, r'row 1 \("a"\), column 1 \("a"\)'),
    ],
)
def test_faults_name_cause_and_place(write, change, message):
    with pytest.raises(InputError, match=message):
        load(write("s.json", json.dumps(VALID | change)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 1,\n}', "Not valid JSON at line"),
        ('{"name": "a", "name": "b"}', '"name" is given twice'),
        ("[" * 200_000, "nested too deeply"),
        ("", "Not valid JSON"),
    ],
    ids=["comma", "twice", "nested", "empty"],
)
def test_broken_json(write, text, message):
    with pytest.raises(InputError, match=message):
        load(write("s.json", text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_unicode_encodings(write, encoding):
    text = json.dumps(VALID | {"name": "Köln"}, ensure_ascii=False)
    assert load(write("s.json", text, encoding)).name == "Köln"


def test_plane_coordinates_are_format_2_and_nothing_else_is(tmp_path):
    scenario = load(in_a_plane())
    assert solve(scenario).costs["outbound"] == 2 * (3 + 4)
    assert [scenario_to_dict(each)["format"] for each in (scenario, load("daskin49"))] == [2, 1]
    for ending in ("json", "xlsx"):
        (path,) = write_report(solve(scenario), tmp_path / f"plane.{ending}")
        with warnings.catch_warnings(action="ignore"):
            assert load(path).fingerprint == scenario.fingerprint
    mixed = in_a_plane() | {"sites": [{"id": "a", "latitude": 1, "longitude": 2}]}
    with pytest.raises(InputError, match="either latitude and longitude or x and y"):
        load(mixed)


def test_a_number_in_quotes_is_told_how_to_be_written():
    with pytest.raises(InputError, match=r'not "2\.5"\. Write numbers without quotes'):
        load(in_a_plane() | {"parameters": {"holding_cost": "2.5"}})
