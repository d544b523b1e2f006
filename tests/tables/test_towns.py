"""Towns that are misspelt, qualified or renamed, and the questions about them."""

import re

import pytest

from lrp_core.io.geocoding import gazetteer
from lrp_core.io.geocoding.query import Query
from lrp_core.io.sources import read_file
from lrp_core.io.tables.cells.source import cells_of_file
from lrp_core.io.tables.importer import import_tables
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.io.tables.reading.ids import IdMatcher
from tests.tables.test_placing import near

SHOPS = (
    "Name,Address,City,State,Demand / a,1 Elm St,Akron,OH,1 / b,2 Elm St,Cinsinati,OH,1 / "
    "c,3 Oak St,CINSINATI,OH,1 / d,4 Ash St,Cinsinati,oh,1"
)


@pytest.fixture
def imported(write):
    def run(table, **choices):
        file = read_file(write("c.csv", table.replace(" / ", "\n")))
        return import_tables(cells_of_file(file, None), Choices(**choices))

    return run


def test_a_town_is_asked_about_once_and_one_answer_places_its_rows(imported, read):
    (question,) = imported(SHOPS).problems
    assert 'line 3 (the first of 3 rows): "Cinsinati, OH" was not found' in question.text
    assert re.search("Cincinnati, Ohio.*The centre of Ohio.*=LATITUDE,LONGITUDE", str(question))
    found = read(SHOPS, answers={question.decision.key: next(iter(question.decision.options))})
    assert [found.point(name) for name in "bcd"] == [near(39.1, -84.51)] * 3
    assert found.scenario.geocoders
    assert read(SHOPS, exclude_unplaced=True).said.count("is excluded") == 1


def test_an_answer_for_one_address_wins_over_that_for_its_town(read):
    answers = {"place.3 Oak St, CINSINATI, OH": "40,-83", "place.cinsinati, oh": "39,-84"}
    found = read(SHOPS, answers=answers)
    assert [found.point(name) for name in "bcd"] == [(39, -84), (40, -83), (39, -84)]


def test_each_address_is_still_looked_up_online(imported):
    points = {Query("2 Elm St", "Cinsinati", "OH"): (39, -84)}
    left = imported(SHOPS, points=points)
    assert [query.address for query in left.reading.unplaced] == ["3 Oak St", "4 Ash St"]
    assert "line 4 (the first of 2 rows)" in left.problems[0].text


def test_a_zip_code_wins_over_the_answer_for_its_town(read):
    table = "Name,City,State,ZIP,Demand / a,Bostn,MA,02108,1 / b,Bostn,MA,,1"
    found = read(table, answers={"place.Bostn, MA": "40,-70"})
    assert [found.point(name) for name in "ab"] == [near(42.36, -71.06), (40, -70)]


@pytest.mark.parametrize(
    ("rows", "label", "point"),
    [
        ("Tuscon,AZ,", "Tucson", (32.22, -110.93)),
        ("Xolumbus,Georgia,USA", "Columbus, Georgia", (32.46, -84.99)),
        ("Nürnbrg,,Germany", "Nuremberg", (49.45, 11.08)),
        ("Brimingham,, / Leeds,,UK / Derby,,UK", "Birmingham, England", (52.48, -1.9)),
        ("Qqqq,,Luxembourg", "The centre of Luxembourg", (49.65, 6.1)),
        ("Saarland,,", "The centre of Saarland", (49.35, 6.95)),
    ],
)
def test_the_first_offer_for_an_unknown_town(imported, rows, label, point):
    (question,) = imported(f"City,State,Country / {rows}").problems
    value, text = next(iter(question.decision.options.items()))
    assert text.startswith(label)
    assert tuple(map(float, value.split(","))) == near(*point)


def test_spellings_are_sought_only_for_the_first_unknown_towns(imported):
    gazetteer.towns_spelled_like.cache_clear()
    assert not imported("City,Demand / Graz,1 / Linz,1").problems
    rows = " / ".join(f"Qqqq{number},1" for number in range(60))
    assert len(imported(f"City,Demand / {rows}").problems) == 60
    assert gazetteer.towns_spelled_like.cache_info().misses == 25


def test_the_buttons_for_namesakes_differ(imported):
    (question,) = imported("City,State,Demand / Brentwood,California,1").problems
    labels = [label[:47] for label in question.decision.options.values()]
    assert len(set(labels)) == len(labels) > 1


@pytest.mark.parametrize(
    ("town", "point"),
    [
        ("Frankfurt a.M.", (50.11, 8.68)),
        ("Frankfurt a. d. O.", (52.35, 14.55)),
        ("Rothenburg o.d.T.", (49.38, 10.18)),
        ("Freiburg i.Br.", (48.0, 7.85)),
        ("Halle (Saale)", (51.48, 11.98)),
        ("Springfield (Illinois)", (39.8, -89.64)),
        ("Springfield [Mass.]", (42.1, -72.59)),
        ("Portland - Maine", (43.66, -70.26)),
        ("Washington N.C.", (35.55, -77.05)),
        ("Bremen - Hafen", (53.08, 8.81)),
        ("Qqqq/Bolzano", (46.49, 11.34)),
        ("Franklin (Ohio)", (39.56, -84.3)),
        ("Agawam (MA)", (42.07, -72.62)),
        ("München", (48.14, 11.58)),
        ("Cologne", (50.93, 6.95)),
        ("Bombay", (19.07, 72.88)),
        ("Baroda", (22.3, 73.2)),
    ],
)
def test_additions_and_other_names(read, town, point):
    assert read(f"City,Demand / {town},1").point(town) == near(*point)


@pytest.mark.parametrize("text", ["Erie, PA", "Erie (PA)", "Erie PA", "Erie - Pennsylvania"])
def test_a_state_is_the_same_by_name_and_by_code(text):
    for label in ("Erie, Pennsylvania", "Erie, PA"):
        assert IdMatcher(["Erie, Colorado", label]).find(text) == 1


def test_states_are_not_confused():
    assert IdMatcher(["Charleston, VA", "Charleston, WV"]).find("Charleston West Virginia") == 1
    assert IdMatcher(["Depot Bern"]).find("Depot Berlin") is None
    assert IdMatcher(["Depot Bern", "Depot Berlin"]).find("Depot BE") is None
