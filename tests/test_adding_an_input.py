"""The worked example of docs/adding-an-input.md, applied to a copy of the package."""

import os
import re
import shutil
import subprocess
import sys

from tests.samples import ROOT

SNIPPET = re.compile(r"<!-- add to: (\S+) -->\n```python\n(.*?)```", re.DOTALL)
CHECKS = """
import openpyxl
from lrp_core import evaluate, load, write_report
from lrp_core.analysis.differences import differing_inputs
from lrp_core.entered.links import read_link
from lrp_core.model.coefficients import unit_costs

scenario = load("towns.csv", sites="sites.csv").with_parameters(dc_count=1)
free = scenario.inheriting("duty")
assert scenario.values("duty").tolist() == [2, 5]
assert (unit_costs(scenario) - unit_costs(free)).ravel().tolist() == [2, 5]
result = evaluate(scenario, ["Linz"], {"Graz": "Linz", "Linz": "Linz"})
assert result.costs["duty"] == 5 * 130
assert differing_inputs([free, scenario])["Linz: customs duty (money per unit)"] == ["0", "5"]
assert read_link({"duty": "3"})[0].with_period("week").scenario.parameters["duty"] == 3
write_report(result, "report.xlsx")
assert ("Customs duty", 650) in openpyxl.load_workbook("report.xlsx")["Summary"].values
assert load("report.xlsx").fingerprint == scenario.fingerprint
"""


def test_two_snippets_make_a_whole_input(tmp_path, write):
    for folder in ("lrp_core", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("*.nb?"))
    snippets = SNIPPET.findall((ROOT / "docs" / "adding-an-input.md").read_text(encoding="utf-8"))
    assert len(snippets) == 2
    for name, snippet in snippets:
        source = (tmp_path / name).read_text(encoding="utf-8")
        end = re.search(r"^(PARAMETERS|PARTS) = .*?^(?=\))", source, re.MULTILINE | re.DOTALL).end()
        write(name, source[:end] + snippet + source[end:])
    write("towns.csv", "name,lat,lon,demand\nGraz,47.07,15.44,100\nLinz,48.31,14.29,30\n")
    write("sites.csv", "name,lat,lon,Zoll per unit\nGraz,47.07,15.44,2\nLinz,48.31,14.29,5\n")
    done = subprocess.run(
        [sys.executable, "-c", CHECKS],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
