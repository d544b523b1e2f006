import json
import socket
import subprocess
import sys

import openpyxl
import pytest

from lrp_core import __version__
from tests.samples import INPUTS, ROOT


def test_summary(lrp):
    code, out, _ = lrp("solve", "daskin49")
    assert code == 0
    assert "total cost 307,069.26, proven optimal" in out
    assert "8 customers dropped" in out


def test_json(lrp):
    flags = ["--method", "exact", "--seed", 3, "--set", "lost_sale_cost=none", "--json"]
    result = json.loads(lrp("solve", "daskin49", *flags)[1])
    assert [result[key] for key in ("format", "method", "seed", "status")] == [
        1,
        "exact",
        3,
        "optimal",
    ]
    assert sum(result["costs"].values()) == pytest.approx(result["total_cost"])
    assert result["gap"] == pytest.approx(1 - result["lower_bound"] / result["total_cost"])
    assert set(result["assignments"].values()) == set(result["open_sites"])
    assert set(result["dcs"][0]) == {"id", "demand", "order_quantity", "orders", "safety_stock"}


def test_an_imported_file_solves_as_its_table_does(lrp, write):
    path = write("s.json", lrp("import", INPUTS / "clean.csv", "--set", "dc_count=2")[1])
    direct = json.loads(lrp("solve", INPUTS / "clean.csv", "--set", "dc_count=2", "--json")[1])
    assert json.loads(lrp("solve", path, "--json")[1])["costs"] == direct["costs"]


def test_sweep(lrp):
    command = ["sweep", "daskin49", "--vary", "dc_count=6,99", "--vary", "low_yield=60,20"]
    points = json.loads(lrp(*command, "--json")[1])
    assert points[1]["parameters"] == {"dc_count": 6, "low_yield": 20}
    assert [point["status"] for point in points] == ["optimal"] * 2 + ["infeasible"] * 2
    assert "307,069" in lrp(*command)[1]


def test_a_report_compares_saved_and_fresh_sources(lrp, tmp_path):
    saved, book = tmp_path / "four.json", tmp_path / "both.xlsx"
    assert lrp("report", "daskin49", "--set", "dc_count=4", "-o", saved)[0] == 0
    assert lrp("report", "daskin49", saved, "-o", book, "-o", tmp_path / "both.html")[0] == 0
    rows = {row[0]: row[1:] for row in openpyxl.load_workbook(book)["Summary"].values}
    assert rows["DCs"] == (6, 4, -2)
    assert lrp("report", saved, "-o", saved)[0] == 2


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["solve", "daskin50"], 2, "neither a file nor a built-in data set"),
        (["solve", "daskin49", "--set", "dc_cont=3"], 2, 'Did you mean "dc_count"'),
        (["solve", "daskin49", "--set", "dc_count"], 2, "does not fit --set KEY=VALUE"),
        (["solve", "daskin49", "--set", "capacity=nan"], 2, "capacity must be a number"),
        (["solve", "daskin49", "--population", "1"], 2, "population must be"),
        (["solve", ROOT], 2, "Cannot read"),
        (["sweep", "daskin49", "--vary", "dc_count=1,x"], 2, "dc_count must be"),
        (["solve", "daskin49", "--set", "dc_count=50"], 3, "(proven)"),
        (["--port", "70000"], 2, "--port must be"),
    ],
)
def test_failures(lrp, arguments, code, message):
    ended, out, error = lrp(*arguments)
    assert (ended, out) == (code, "")
    assert message in error


def test_a_busy_port(lrp):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, message = lrp("--port", taken.getsockname()[1])
    assert (code, "is in use" in message) == (2, True)


def test_version_and_that_the_core_needs_no_streamlit():
    def python(*arguments):
        return subprocess.check_output([sys.executable, *arguments], text=True, cwd=ROOT).strip()

    assert python("-m", "lrp_core", "--version") == f"lrp {__version__}"
    assert python("-c", "import sys, lrp_core; print('streamlit' in sys.modules)") == "False"


def test_solving_loads_neither_pandas_nor_the_router():
    script = (
        "import sys; from lrp_core.cli import main; main(['solve', 'daskin49']); "
        "print({'pandas', 'pyvrp'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).endswith("set()\n")
