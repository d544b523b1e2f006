"""Polymatroid cuts for square roots (Atamtürk, Berenguer and Shen 2012), added lazily in SCIP.

With a site's lanes in the order of their values y, its root t must have
t ≥ Σ_k (√(D_1+…+D_k) − √(D_1+…+D_(k−1)))·y_k.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT

from lrp_core.model.arrays import Array

_TOLERANCE = 2e-6  # above SCIP's own, or a cut that it takes as kept would be added for ever


class Root(NamedTuple):
    """A variable that must be at least the square root of the demand on the lanes in use."""

    value: pyscipopt.Variable
    lanes: list[pyscipopt.Variable]
    demand: Array


def add_polymatroid_cuts(model: pyscipopt.Model, roots: list[Root]) -> None:
    handler = _Handler(roots)
    model.includeConshdlr(
        handler, "roots", "Square roots", enfopriority=-10, chckpriority=-10, sepafreq=1
    )
    model.addPyCons(model.createCons(handler, "roots"))
    # Presolving cannot see what the handler will ask for.
    model.setParams({"misc/usesymmetry": 0, "constraints/components/maxprerounds": 0})


class _Handler(pyscipopt.Conshdlr):
    def __init__(self, roots: list[Root]) -> None:
        self._roots = roots

    def _violated(self, solution: Any = None) -> Iterator[tuple[Root, Array]]:
        """Yield each root that is too low, with the coefficients of its deepest cut."""
        for root in self._roots:
            used = np.array([self.model.getSolVal(solution, lane) for lane in root.lanes])
            order, steps = np.argsort(-used, kind="stable"), np.empty(len(used))
            steps[order] = np.diff(np.sqrt(root.demand[order].cumsum()), prepend=0)
            least = float(steps @ used)
            if least - self.model.getSolVal(solution, root.value) > _TOLERANCE * max(least, 1):
                yield root, steps

    def _cut(self, otherwise: int) -> dict[str, int]:
        model, result = self.model, otherwise
        for root, steps in self._violated():
            row = model.createEmptyRowUnspec(lhs=0, local=False)
            model.cacheRowExtensions(row)
            model.addVarToRow(row, root.value, 1)
            for lane, step in zip(root.lanes, steps.tolist(), strict=True):
                model.addVarToRow(row, lane, -step)
            model.flushRowExtensions(row)
            model.addCut(row, forcecut=True)
            model.releaseRow(row)
            result = SCIP_RESULT.SEPARATED
        return {"result": result}

    def conssepalp(self, *_: Any) -> dict[str, int]:
        return self._cut(SCIP_RESULT.DIDNOTFIND)

    def consenfolp(self, *_: Any) -> dict[str, int]:
        return self._cut(SCIP_RESULT.FEASIBLE)

    def conscheck(self, _: Any, solution: Any, *__: Any) -> dict[str, int]:
        broken = any(True for _ in self._violated(solution))
        return {"result": SCIP_RESULT.INFEASIBLE if broken else SCIP_RESULT.FEASIBLE}

    def conslock(self, _: Any, kind: int, positive: int, negative: int) -> None:
        for root in self._roots:
            self.model.addVarLocksType(root.value, kind, positive, negative)
            for lane in root.lanes:
                self.model.addVarLocksType(lane, kind, negative, positive)
