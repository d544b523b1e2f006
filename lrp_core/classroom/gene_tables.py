"""Chromosomes as HTML, each gene coloured by the parent that it came from."""

from collections.abc import Sequence

from lrp_core.classroom.operator_demo import BOTH, REPAIRED, Demonstration
from lrp_core.model.evaluator import Evaluation
from lrp_core.wording.numbers import amount, percent

_MUTATED = "mutation"
_MEANINGS = {
    "A": "from A",
    "B": "from B",
    BOTH: "the same in both",
    REPAIRED: "repaired",
    _MUTATED: "mutated",
}


def selection_table(demo: Demonstration) -> str:
    """Return a row for each individual, with its chance of being a parent."""
    drawn = dict(zip(demo.parents, "AB", strict=True))
    rows = [
        [
            str(rank + 1),
            _open_sites(each),
            amount(each.total_cost),
            percent(chance),
            _gene(f"Parent {drawn[rank]}", drawn[rank], False) if rank in drawn else "",
        ]
        for rank, (each, chance) in enumerate(zip(demo.population, demo.chances, strict=True))
    ]
    return _table(["Rank", "Open sites", "Cost", "Chance", "Drawn as"], rows)


def gene_table(demo: Demonstration) -> str:
    """Return a row for each design: its open sites, then each customer's gene."""
    states, child, rows = _states(demo.population[0]), demo.designs["Child"].design.assigned, []
    for name, each in demo.designs.items():
        genes, is_parent = each.design.assigned, name.startswith("Parent")
        origins = (
            [name[-1]] * len(genes)
            if is_parent
            else [
                origin if gene == was else _MUTATED
                for gene, was, origin in zip(genes, child, demo.origins, strict=True)
            ]
        )
        cells = [
            _gene([*states, "drop"][gene], origin, not is_parent)
            for gene, origin in zip(genes, origins, strict=True)
        ]
        rows.append([name, _open_sites(each), *cells, amount(each.total_cost)])
    key = " ".join(_gene(meaning, origin, False) for origin, meaning in _MEANINGS.items())
    return (
        _table(["Chromosome", "Open sites", *states, "Cost"], rows)
        + f'<p class="gene-key">{key}</p>'
    )


def _states(evaluation: Evaluation) -> list[str]:
    return [id_[-2:] for id_ in evaluation.scenario.sites.ids]


def _open_sites(evaluation: Evaluation) -> str:
    return " ".join(_states(evaluation)[site] for site in evaluation.design.opened)


def _gene(label: str, origin: str, lettered: bool) -> str:
    """Return one gene. A letter repeats its colour, for those who cannot tell colours apart."""
    letter = f"<sup>{origin}</sup>" if lettered and len(origin) == 1 else ""
    return f'<span class="gene gene-{origin}" title="{_MEANINGS[origin]}">{label}{letter}</span>'


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [
        "".join(f"<{tag}>{cell}</{tag}>" for cell in row)
        for tag, row in [("th", header), *(("td", row) for row in rows)]
    ]
    return f'<div class="lrp-table genes"><table><tr>{"</tr><tr>".join(lines)}</tr></table></div>'
