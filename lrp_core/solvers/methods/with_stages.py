"""`ga` and `exact` for a problem in stages."""

from collections.abc import Sequence

from lrp_core.model.arrays import Array
from lrp_core.solvers.effort import MILLISECOND
from lrp_core.solvers.methods.serial_evolution import SerialEvolution
from lrp_core.solvers.run import Run
from lrp_core.solvers.settings import GASettings
from lrp_core.solvers.stages.problem import StagedDesign, StagedProblem
from lrp_core.solvers.stages.search import StagedSearch
from lrp_core.solvers.stages.tree import StagedTree

_PROOF_EFFORT = 5000 * MILLISECOND  # the tree gets this much before a small gap ends `ga`


def search(
    problem: StagedProblem, method: str, run: Run, settings: GASettings, starts: Sequence[Array]
) -> StagedDesign | None:
    """Run a method from some networks, given as each site's option. Return the best plan."""
    stages = StagedSearch(problem, run.random)
    run.raise_bound(problem.simple_bound)
    first = [stages.ending_at(option) for option in starts]
    if method == "exact":
        StagedTree(stages, min([*first, stages.random_plan()], key=lambda it: it.cost)).exhaust(run)
    else:
        _StagedEvolution(stages, run, settings, first).evolve_or_rescue()
    found = [*run.milestones.values()]
    return StagedDesign(run.best_cost, *found[-1]) if found else None


class _StagedEvolution(SerialEvolution[StagedDesign]):
    """The evolution of a problem in stages."""

    def __init__(
        self, stages: StagedSearch, run: Run, settings: GASettings, first: list[StagedDesign]
    ) -> None:
        self._stages, problem = stages, stages.problem
        self._first = sorted(first, key=lambda it: -it.cost)
        super().__init__(
            stages,
            run,
            settings,
            pairs=sum(stage.cost.size for stage in problem.stages),
            capacitated=any(stage.capacitated for stage in problem.stages),
            ceiling=problem.ceiling,
        )

    def _random_individual(self) -> StagedDesign:
        return self._first.pop() if self._first else self._stages.random_plan()

    def _start_tree(self, best: StagedDesign) -> StagedTree:
        return StagedTree(self._stages, best)

    def _ends_when_close(self) -> bool:
        tried = self.tree is not None and self.tree.effort > _PROOF_EFFORT
        return tried and super()._ends_when_close()
