"""`ga` and `exact` for a scenario with products."""

from lrp_core.model.design import Design
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.feasibility import no_combination
from lrp_core.model.scenario import Scenario
from lrp_core.solvers.blocks.formulation import as_design, build_problem
from lrp_core.solvers.blocks.problem import Plan
from lrp_core.solvers.blocks.search import BlockSearch
from lrp_core.solvers.blocks.tree import BlockTree
from lrp_core.solvers.methods.serial_evolution import SerialEvolution
from lrp_core.solvers.run import Run
from lrp_core.solvers.settings import GASettings


def search(
    scenario: Scenario, method: str, run: Run, settings: GASettings
) -> list[tuple[int, Design]]:
    """Run a method, and return each new best design with its step.

    Raise InfeasibleError if it is proven that there is none.
    """
    problem = build_problem(scenario, run.halt)
    blocks = BlockSearch(problem, run.random)
    run.raise_bound(problem.simple_bound)
    if method == "exact":
        BlockTree(blocks, blocks.random_plan()).exhaust(run)
    else:
        _BlockEvolution(blocks, run, settings).evolve_or_rescue()
    if not run.milestones and run.lower_bound >= problem.ceiling:
        raise InfeasibleError(no_combination(scenario))
    return [(step, as_design(scenario, *found)) for step, found in run.milestones.items()]


class _BlockEvolution(SerialEvolution[Plan]):
    """The evolution of a problem with several blocks."""

    def __init__(self, blocks: BlockSearch, run: Run, settings: GASettings) -> None:
        self._blocks, problem = blocks, blocks.problem
        super().__init__(
            blocks,
            run,
            settings,
            pairs=problem.cost.size,
            capacitated=problem.capacitated,
            ceiling=problem.ceiling,
        )

    def _start_tree(self, best: Plan) -> BlockTree:
        return BlockTree(self._blocks, best)
