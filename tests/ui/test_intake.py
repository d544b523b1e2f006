import re

from lrp_core.io.files import File, read_file
from lrp_ui.data.advice import for_page
from lrp_ui.data.intake import Intake
from tests.samples import INPUTS, workbook


def messages(file):
    intake = Intake()
    intake.receive("customers", file)
    if intake.failure:
        return list(intake.failure.problems)
    return intake.imported.problems + intake.imported.notices


def test_no_message_on_the_page_names_a_flag():
    rows = [["name", "lat", "lon"], ["a", 1, 2]]
    contents = [
        b"name;lat;lon;demand\na;50;7;1.234",
        b'name,lat,lon,demand\na,50,7,"1,234"',
        b"name,lat,demand\na,50,1",
        b"name,x,y,demand\na,5000,6000,1",
        workbook(North=rows, South=rows),
    ]
    files = [File("c.csv", content) for content in contents]
    files += [read_file(path) for path in INPUTS.glob("*.csv") if path.stem != "names_only"]
    flagged = [message for file in files for message in messages(file) if "--" in message]
    assert {flag for m in flagged for flag in re.findall(r"--\w+", m)} == {
        *("--column", "--decimal", "--encoding", "--sheet", "--geocode", "--exclude")
    }
    assert [for_page(message) for message in flagged if "--" in for_page(message)] == []


def test_a_further_table_keeps_the_edits_and_a_failed_one_loses_nothing():
    intake = Intake()
    intake.receive("customers", read_file(INPUTS / "clean.csv"))
    intake.set_table("customers", intake.tables.by_kind["customers"].only([0, 1]))
    intake.receive("sites", File("s.csv", b"name,lat,lon\nKassel,51.3,9.5"))
    intake.receive("sites", File("s.csv", b""))
    scenario = intake.imported.scenario
    assert (len(scenario.customers), scenario.sites.ids) == (2, ("Kassel",))
    assert str(intake.failure) == "s.csv is empty."
    intake.remove("sites")
    assert (intake.failure, len(intake.imported.scenario.sites)) == (None, 2)
