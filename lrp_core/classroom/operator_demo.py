"""The paper's operators at work on a network small enough to read gene by gene."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_core.io.datasets import built_in
from lrp_core.model.evaluator import Evaluation, evaluate_design

_CITIES = (
    *("Olympia, WA", "Sacramento, CA", "Phoenix, AZ", "Denver, CO", "Austin, TX"),
    *("St. Paul, MN", "Nashville, TN", "Tallahassee, FL", "Richmond, VA", "Boston, MA"),
)


_POPULATION = 6
RANK_WEIGHT = 0.6  # steeper than in a population of hundreds, so that it shows
BOTH, REPAIRED = "both", "repair"


class Demonstration(NamedTuple):
    """One generation of the paper's GA: selection, crossover and mutation."""

    population: list[Evaluation]  # the cheapest first
    chances: list[float]  # of being drawn first
    parents: tuple[int, int]
    designs: dict[str, Evaluation]  # the parents, their child, and it after each kind of mutation

    @property
    def origins(self) -> list[str]:
        """Return where each of the child's genes came from: "A", "B", BOTH or REPAIRED."""
        mother, father, child = (each.design.assigned for each in list(self.designs.values())[:3])
        return [
            BOTH if gene == a == b else "A" if gene == a else "B" if gene == b else REPAIRED
            for gene, a, b in zip(child, mother, father, strict=True)
        ]


def demonstrate(seed: int) -> Demonstration:
    """Breed and mutate one child of a small random population."""
    from lrp_core.solvers.formulation import build_problem
    from lrp_core.solvers.methods import paper_operators as operators
    from lrp_core.solvers.run import as_design
    from lrp_core.solvers.search.local_search import LocalSearch
    from lrp_core.solvers.search.network import copy_network
    from lrp_core.solvers.search.site_sets import random_sites

    full = built_in("daskin49")
    rows = np.array(full.site_positions(_CITIES))
    small = replace(full, customers=full.customers.take(rows), sites=full.sites.take(rows))
    scenario = small.with_parameters(dc_count=3, lost_sale_cost=1100)
    problem = build_problem(scenario, np.zeros(1, dtype=bool))
    assert problem is not None
    random = np.random.default_rng(seed)
    local = LocalSearch(problem, random)
    net, child = local.net, local.backup

    def repaired() -> Evaluation:
        operators.repair(problem, net)
        return evaluate_design(scenario, as_design(scenario, net.is_open, net.assigned, net.source))

    operators.reseed(seed)
    individuals = []
    for _ in range(_POPULATION):
        local.start_from(random_sites(problem, random))
        individuals.append((repaired(), net.assigned.copy()))
    population, genes = zip(*sorted(individuals, key=lambda each: each[0].total_cost), strict=True)
    chances = RANK_WEIGHT ** np.arange(_POPULATION) / (RANK_WEIGHT ** np.arange(_POPULATION)).sum()
    mother, father = random.choice(_POPULATION, 2, replace=False, p=chances).tolist()
    operators.crossover(problem, genes[mother], genes[father], net)
    shown = {"Parent A": population[mother], "Parent B": population[father], "Child": repaired()}
    copy_network(net, child)
    for name, mutation in (
        ("Two DCs exchange", operators.exchange_dcs),
        ("One DC moves", operators.move_dc),
    ):
        copy_network(child, net)
        mutation(problem, net)
        shown[name] = repaired()
    return Demonstration(
        population=list(population),
        chances=chances.tolist(),
        parents=(mother, father),
        designs=shown,
    )
