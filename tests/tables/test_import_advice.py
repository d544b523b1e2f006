"""The importer's and the command's advice, followed as it is written."""

import json
import re
import shlex

import pytest

PLACES = "id,lat,lon,demand / a,40,-90,5 / b,41,-91,7"
YEARLY = PLACES.replace("demand", "annual demand (pallets)")
SITES = "id,lat,lon / s,40,-90"


def tables(write, texts):
    paths = {kind: write(f"{kind}.csv", text.replace(" / ", "\n")) for kind, text in texts.items()}
    source = paths.pop("customers")
    return [source, *(part for kind, path in paths.items() for part in (f"--{kind}", path))]


@pytest.mark.parametrize(
    ("texts", "words", "mended"),
    [
        (
            {"customers": f"{PLACES} / c, the third,42,-92,1"},
            "Put quotes around",
            {"customers": f'{PLACES} / "c, the third",42,-92,1'},
        ),
        (
            {"customers": f"{PLACES} / c,42,,1"},
            "Fill it in",
            {"customers": f"{PLACES} / c,42,-92,1"},
        ),
        (
            {"customers": f"{PLACES} / c,,,1"},
            "give its coordinates",
            {"customers": f"{PLACES} / c,42,-92,1"},
        ),
        (
            {"customers": PLACES, "sites": SITES, "distances": "from,to,miles / s,a,1"},
            "Add them",
            {"distances": "from,to,miles / s,a,1 / s,b,2"},
        ),
        (
            {
                "customers": YEARLY,
                "sites": "id,lat,lon,rent (EUR),handling cost (USD) / s,40,-90,9,1",
            },
            "How many EUR is one USD",
            {"sites": "id,lat,lon,rent (EUR),handling cost (EUR) / s,40,-90,9,1"},
        ),
        (
            {
                "customers": YEARLY,
                "sites": "id,lat,lon,capacity (kg) / s,40,-90,99",
            },
            "How many pallets is one kg",
            {"sites": "id,lat,lon,capacity (pallets) / s,40,-90,99"},
        ),
        (
            {"customers": "id,lat,lon,demand,current dc / a,40,-90,5,t", "sites": SITES},
            "Add each to the sites",
            {"sites": f"{SITES} / t,41,-91"},
        ),
    ],
)
def test_mending_a_table_as_told_ends_the_message(lrp, write, texts, words, mended):
    assert words in lrp("import", *tables(write, texts))[2]
    code, _, said = lrp("import", *tables(write, texts | mended))
    assert (code, words in said) == (0, False)


@pytest.mark.parametrize(
    "text",
    [
        "id,lat,lon,2023,2024 / a,40,-90,5,6 / b,41,-91,7,8",
        "id,lat,lon,first figure,second figure / a,40,-90,5,6 / b,41,-91,7,8",
        "id;lat;lon;demand / a;40;-90;1,250 / b;41;-91;2,500",
        "id,lat,lon,demand,year / a,40,-90,5,2023 / a,40,-90,6,2024 / b,41,-91,7,2024",
        f"{PLACES} / c,,,1",
    ],
)
def test_every_flag_that_a_message_offers_is_taken(lrp, write, text):
    source = tables(write, {"customers": text})
    ways = re.findall(r"(?:Settle|Change) it with (--.*)\.$", lrp("import", *source)[2], re.M)
    offers = [flags for way in ways for flags in way.split(" or ") if "online" not in flags]
    assert offers
    for flags in offers:
        filled = flags.replace("LATITUDE,LONGITUDE", "42,-92")
        code, _, said = lrp("import", *source, *shlex.split(filled))
        assert code == 0 or "Settle it with" in said
        assert flags not in said


def test_naming_the_encoding_reads_a_file_of_mixed_characters(lrp, write):
    rows = "id,lat,lon,demand\nZürich,47,8,5\nKöln,51,7,5\nMünchen,48,11,5\n".encode()
    path = write("mixed.csv", rows + "Nîmes,44,4,7\n".encode("cp1252"))
    flag = re.search(r"\((--\w+)\)", lrp("import", path)[2])[1]
    assert "Nîmes" in [
        row["id"] for row in json.loads(lrp("import", path, flag, "cp1252")[1])["customers"]
    ]


def test_splitting_with_the_flag_that_is_named(lrp):
    arguments = ("import", "daskin49", "--set", "capacity=20000")
    flag = re.search(r"into parts with (--[\w-]+)", lrp(*arguments)[2])[1]
    code, out, said = lrp(*arguments, flag)
    assert (code, flag in said) == (0, False)
    assert max(row["demand"] for row in json.loads(out)["customers"]) <= 20000


def test_putting_all_values_of_a_key_in_one_flag(lrp):
    twice = lrp("sweep", "daskin49", "--vary", "dc_count=2", "--vary", "dc_count=3")
    assert "Put all its values in one" in twice[2]
    assert len(json.loads(lrp("sweep", "daskin49", "--vary", "dc_count=2,3", "--json")[1])) == 2


def test_giving_a_report_another_name(lrp, write, tmp_path):
    path = write("towns.json", lrp("import", "daskin49")[1])
    assert "Give the report another name" in lrp("report", path, "-o", path)[2]
    assert lrp("report", path, "-o", tmp_path / "other.json")[0] == 0
