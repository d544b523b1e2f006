"""`ga` and `exact` for a scenario with products."""

import math

from lrp_core.model.design import Design
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.feasibility import no_combination
from lrp_core.model.scenario import Scenario
from lrp_core.solvers.blocks.formulation import as_design, build_problem
from lrp_core.solvers.blocks.problem import Plan
from lrp_core.solvers.blocks.search import BlockSearch
from lrp_core.solvers.blocks.tree import BlockTree
from lrp_core.solvers.effort import CALL, MILLISECOND
from lrp_core.solvers.methods.evolution import STALL_WHEN_CLOSE, Evolution
from lrp_core.solvers.run import Run
from lrp_core.solvers.settings import GASettings

_NEGLIGIBLE = 1e-5  # a gap that is not worth a wait
_SHRINKING = 0.8  # a small gap is followed while a few generations leave this share of it
_RESCUE_EFFORT = 20_000 * MILLISECOND  # for the tree, after a `ga` that found no design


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
        evolution = _BlockEvolution(blocks, run, settings)
        evolution.evolve()
        if not run.milestones and not run.interrupted:
            evolution.rescue()
    if not run.milestones and run.lower_bound >= problem.ceiling:
        raise InfeasibleError(no_combination(scenario))
    return [(step, as_design(scenario, *found)) for step, found in run.milestones.items()]


class _BlockEvolution(Evolution[Plan]):
    """The evolution of a problem with several blocks."""

    def __init__(self, blocks: BlockSearch, run: Run, settings: GASettings) -> None:
        self._blocks, problem = blocks, blocks.problem
        super().__init__(
            run,
            settings,
            pairs=problem.cost.size,
            capacitated=problem.capacitated,
            ceiling=problem.ceiling,
        )

    def rescue(self) -> None:
        """Let the tree look a while longer for any design, or for a proof that there is none."""
        tree = self.tree or self._start_tree(self._population[0])
        end = tree.effort + _RESCUE_EFFORT
        while tree.best.cost == math.inf and tree.effort < end:
            if tree.finished or self._run.interrupted:
                break
            tree.advance()
        if tree.update(self._run):
            self._run.report(1.0)

    def _random_individual(self) -> Plan:
        return self._blocks.random_plan()

    def _children(self, seeds: list[int], generation: int) -> list[tuple[Plan, float]]:
        blocks, born = self._blocks, []
        for _ in seeds:
            if blocks.problem.halt[0]:
                break
            before, mutated = blocks.effort, blocks.random.random() < self.breeding.mutation_rate
            child = blocks.child(*self._parents(blocks.random), mutated)
            born.append((child, CALL + blocks.effort - before))
        return born

    def _start_tree(self, best: Plan) -> BlockTree:
        return BlockTree(self._blocks, best)

    def _ends_when_close(self) -> bool:
        earlier = self._gaps[-1 - STALL_WHEN_CLOSE]
        closing = earlier > _NEGLIGIBLE and self._gaps[-1] < _SHRINKING * earlier
        return super()._ends_when_close() and not closing
