"""The paper's operators at work on a network small enough to read gene by gene."""

from dataclasses import replace

import numpy as np

from lrp_core.io.datasets import built_in
from lrp_core.model.evaluator import Evaluation, price

_CITIES = (
    *("Olympia, WA", "Sacramento, CA", "Phoenix, AZ", "Denver, CO", "Austin, TX"),
    *("St. Paul, MN", "Nashville, TN", "Tallahassee, FL", "Richmond, VA", "Boston, MA"),
)


def demonstrate(seed: int) -> dict[str, Evaluation]:
    """Two parents, their child, and that child after each kind of mutation."""
    from lrp_core.solvers.methods import paper_operators as operators
    from lrp_core.solvers.problem import build_problem
    from lrp_core.solvers.run import as_design
    from lrp_core.solvers.search.local_search import LocalSearch, random_sites
    from lrp_core.solvers.search.network import copy_network

    full = built_in("daskin49")
    rows = np.array(full.site_positions(_CITIES))
    small = replace(full, customers=full.customers.take(rows), sites=full.sites.take(rows))
    scenario = small.with_parameters(dc_count=3, lost_sale_cost=1100)
    problem = build_problem(scenario, np.zeros(1, dtype=bool))
    assert problem is not None
    random = np.random.default_rng(seed)
    local, shown, parents = LocalSearch(problem, random), {}, []
    net, child = local.net, local.backup

    def show(name: str) -> None:
        operators.repair(problem, net)
        shown[name] = price(scenario, as_design(net.is_open, net.assigned, None))

    operators.reseed(seed)
    for name in ("Parent A", "Parent B"):
        local.start_from(random_sites(problem, random))
        show(name)
        parents.append(net.assigned.copy())
    operators.crossover(problem, parents[0], parents[1], net)
    show("Child")
    copy_network(net, child)
    for name, mutation in (
        ("Two DCs exchange", operators.exchange_dcs),
        ("One DC moves", operators.move_dc),
    ):
        copy_network(child, net)
        mutation(problem, net)
        show(name)
    return shown
