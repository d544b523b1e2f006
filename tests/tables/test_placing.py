"""Towns and ZIP codes, against coordinates from an atlas."""

import pytest

from lrp_core.io.geocoding import index


def near(latitude, longitude):
    return pytest.approx((latitude, longitude), abs=0.2)


@pytest.mark.parametrize(
    ("towns", "point"),
    [
        ("Boston,Lincoln,Grimsby,Nottingham,Peterborough", (52.98, -0.03)),
        ("London,Toronto,Hamilton,Kitchener,Mississauga", (42.98, -81.23)),
        ("Paris,Dallas,Waco,Tyler,Lubbock", (33.66, -95.56)),
        ("Paris,London,Berlin,Rome,Madrid", (48.85, 2.35)),
        ("Córdoba,Sevilla,Málaga,Jaén,Huelva", (37.89, -4.77)),
        ("Portland,Bangor,Lewiston,Biddeford,Nashua", (43.66, -70.26)),
        ("Birmingham,Atlanta,Memphis,Seattle,Denver", (33.52, -86.8)),
        ("Tokyo,Paris,Lima,Nairobi,Sydney", (35.69, 139.69)),
    ],
)
def test_a_namesake_is_sought_near_the_others(read, towns, point):
    found = read("Town,Demand / " + " / ".join(f"{town},1" for town in towns.split(",")))
    assert found.point(towns.split(",")[0]) == near(*point)


def test_a_town_far_from_all_others_is_asked_about(read, refusal):
    table = "Town,Demand / Graz,1 / Linz,1 / Wels,1 / Salzburg,1 / Toowoomba,1"
    assert "km from every other place" in refusal(table)
    for answer in ("Villach", "46.61,13.86"):
        assert read(table, answers={"place.Toowoomba": answer}).point("Toowoomba") == near(
            46.61, 13.86
        )


@pytest.mark.parametrize(
    ("rows", "point"),
    [
        ("Frankfurt,Brandenburg,Deutschland", (52.35, 14.55)),
        ("Aurangabad,Bihar,India", (24.75, 84.37)),
        ("Santa Maria,RS,Brasil", (-29.68, -53.81)),
        ("Mérida,Yucatán,", (20.97, -89.62)),
        ("Newport,Wales,UK", (51.59, -3.0)),
        ("Richmond,BC,", (49.17, -123.14)),
        ("Milano,MI, / Bergamo,BG, / Brescia,BS,", (45.46, 9.19)),
        ("Salem,IN, / Dayton,OH, / Lima,OH,", (38.61, -86.1)),
        ("Lyon,FR, / Köln,DE, / Graz,AT,", (45.75, 4.85)),
        ("Halle,Sachsen-Anhalt,", (51.48, 11.98)),
    ],
)
def test_states_of_any_country(read, rows, point):
    found = read(f"City,State,Country / {rows}")
    assert found.point(next(iter(found.demands))) == near(*point)


@pytest.mark.parametrize(
    "table",
    [
        "Zip Code,Qty / 2108-1234,1",
        "Store,Postal code,Qty / a,02108,1 / b,10001,1",
        "Postcode,Country,Qty / 2108,USA,1",
        "City,State,ZIP,Qty / Beacon Hill,MA,2108,1",
        'Name,Address,Qty / a,"24 Beacon St, Boston, MA 02108",1',
    ],
)
def test_zip_codes(read, table):
    found = read(table)
    assert found.point(next(iter(found.demands))) == near(42.36, -71.06)


@pytest.mark.parametrize(
    ("row", "point"),
    [
        ("00901,San Juan", (18.47, -66.11)),
        ("96910,", (13.47, 144.75)),
        ("99503,", (61.19, -149.89)),
        ("99506,", (61.25, -149.81)),
    ],
)
def test_zip_codes_of_the_territories_and_alaska(read, row, point):
    found = read(f"ZIP,City,Qty / {row},1")
    assert found.point(next(iter(found.demands))) == near(*point)


def test_other_countries_codes_are_not_put_in_the_us(read, refusal):
    assert "only if they are US ZIP codes" in refusal("PLZ,Menge / 10115,1 / 80331,2")
    assert read("PLZ,Ort,Menge / 10115,Berlin,1 / 80331,München,2").point("Berlin") == near(
        52.52, 13.41
    )


@pytest.mark.parametrize("obstacle", ["cache", "cache/test.sqlite"])
def test_an_index_that_cannot_be_used_is_built_again(tmp_path, monkeypatch, obstacle):
    (tmp_path / obstacle).parent.mkdir(exist_ok=True)
    (tmp_path / obstacle).write_text("neither a folder nor a database" * 9)
    monkeypatch.setattr(index, "index_folder", lambda: tmp_path / "cache")
    monkeypatch.setattr(index, "_IN_MEMORY", {})
    assert index.Index("test", 2, lambda: [("a", 1), ("b", 2)]).find({"b"}) == [("b", 2)]
