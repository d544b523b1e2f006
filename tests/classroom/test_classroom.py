import csv
import json

import numpy as np
import pytest

from lrp_core import GASettings, load
from lrp_core.analysis.batch import Batch
from lrp_core.classroom import paper
from lrp_core.classroom.operator_demo import demonstrate
from lrp_core.classroom.race import race
from lrp_core.classroom.tables import race_table
from tests.samples import ROOT


@pytest.mark.parametrize("seed", range(15))
def test_the_operators_do_what_the_paper_says(seed):
    mother, father, child, exchanged, moved = (
        each.design for each in demonstrate(seed).designs.values()
    )
    for gene, *parents in zip(child.assigned, mother.assigned, father.assigned, strict=True):
        closed_by_repair = any(site >= 0 and site not in child.opened for site in parents)
        assert gene in parents or closed_by_repair
    assert list(exchanged.opened) == list(child.opened)
    swaps = {(a, b) for a, b in zip(child.assigned, exchanged.assigned, strict=True) if a != b}
    assert len({site for swap in swaps for site in swap}) in (0, 2)
    (old,), (new,) = set(child.opened) - set(moved.opened), set(moved.opened) - set(child.opened)
    assert list(moved.assigned) == list(np.where(child.assigned == old, new, child.assigned))


def test_race():
    settings = GASettings(generations=5, random_start=True)
    table = race_table(race(load("daskin49"), 2, settings, Batch())).set_index("Method")
    assert table["Runs"].tolist() == [2] * 5
    assert table.loc["Exact", "Worst"] == pytest.approx(307069.26)
    mean, gap = table.loc["The paper's GA", ["Mean", "Mean gap (%)"]]
    assert 10 < gap == pytest.approx(100 * (mean / 307069.26 - 1), abs=1e-3)


def test_the_check_on_the_published_costs():
    finding = paper.fixed_cost_finding()
    assert "In 47 of 48 rows" in finding
    assert "Row 12 of the 49-node table repeats the cost of row 8" in finding


def test_all_experiments(lrp):
    code, out, _ = lrp("paper", "--json")
    rows = json.loads(out)
    with (ROOT / "data" / "paper_tables.csv").open(encoding="utf-8") as file:
        published = list(csv.DictReader(file))
    assert (code, len(rows)) == (0, 48)
    for row, source in zip(rows, published, strict=True):
        assert {key: row[key] for key in source} == {k: float(v) for k, v in source.items()}
        assert row["status"] == "optimal"
        assert row["optimum"] <= min(row["ga_paper"], row["sa"]) * (1 + 1e-6) < row["ga_cost"] / 5
