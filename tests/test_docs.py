import re
import shlex

import pytest

import lrp_core
from lrp_core.model.inputs.parameters import PARAMETERS
from tests.samples import ROOT

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
TEXTS = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w+)\n(.*?)```", re.DOTALL)


@pytest.mark.parametrize("name", [name for name in TEXTS if "```console" in TEXTS[name]])
def test_examples_run(name, lrp, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file, language, body in BLOCK.findall(TEXTS[name]):
        if file:
            write(file, body)
        elif language == "python":
            exec(body, {})
        for command in re.findall(r"^\$ lrp (.*)", body, re.MULTILINE):
            code, out, error = lrp(*shlex.split(command))
            assert (code, bool(out)) == (0, True), error


@pytest.mark.parametrize("name", TEXTS)
def test_links_lead_somewhere(name):
    links = re.findall(r"]\(([^)#]+)", TEXTS[name])
    assert [link for link in links if not (PAGES[name].parent / link).exists()] == []


def test_every_input_and_public_name_is_documented():
    for key, parameter in PARAMETERS.items():
        row = re.search(rf"^\| `{key}` \|(.*)", TEXTS["model.md"], re.MULTILINE)[1]
        symbol, label, _, default = (cell.strip() for cell in row.split("|")[:4])
        shown = "null" if parameter.default is None else parameter.show(parameter.default)
        assert (symbol, label, default) == (parameter.symbol, parameter.label, shown)
    names = set(lrp_core.__all__) - {"__version__"}
    assert [name for name in names if f"`{name}" not in TEXTS["command-and-python.md"]] == []
