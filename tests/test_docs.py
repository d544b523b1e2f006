import re
import shlex

import pytest

import lrp_core
from lrp_core import GASettings, load, solve
from lrp_core.classroom.simulation import simulate
from lrp_core.classroom.stock_chain import StockPolicy
from lrp_core.model.inventory import Yield
from lrp_core.model.parameters import PARAMETERS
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


def best(**changes):
    result = solve(load("daskin49").with_parameters(**changes))
    assert result.status == "optimal"
    return result


def short_or_unsteady():
    steady, halved = best(low_yield=100), best(low_yield=50, high_yield=50)
    unsteady = best(low_yield=0, high_duration=1)
    assert halved.total_cost == pytest.approx(steady.total_cost)
    factor = unsteady.scenario.supply.factor[0]
    return [round(steady.total_cost), round(unsteady.total_cost), round(factor, 3)]


def risk_pooling():
    return [len(best(dc_count=None, inventory_weight=weight).dcs) for weight in (0, 10, 100)]


def serving_everyone():
    extra = best(lost_sale_cost=None).total_cost - best().total_cost
    return [best().evaluation.dropped_count, round(extra)]


def when_the_formula_fails():
    policies = (StockPolicy(Yield(20, 100, spell, 3 * spell), 200, 5000) for spell in (0.0001, 1))
    shares = (simulate(policy).low_share.times(100) for policy in policies)
    return [pytest.approx(share.mean, abs=share.margin) for share in shares]


def source_of_quality():
    def hits(method, random_start):
        settings = GASettings(random_start=random_start)
        runs = (solve(load("daskin49"), method, seed, settings=settings) for seed in range(5))
        return sum(run.total_cost == pytest.approx(best().total_cost) for run in runs)

    return [hits("ga-paper", False), hits("ga-paper", True), hits("ga", True)]


EXERCISES = [
    short_or_unsteady,
    risk_pooling,
    serving_everyone,
    when_the_formula_fails,
    source_of_quality,
]


@pytest.mark.parametrize(("number", "compute"), list(enumerate(EXERCISES)))
def test_the_answers_to_the_exercises(number, compute):
    answer = TEXTS["teaching.md"].split("Answer:")[number + 1].split("###")[0]
    printed = [float(text.replace(",", "")) for text in re.findall(r"\*\*([\d,.]+)\*\*", answer)]
    assert printed == compute()
