"""Which kind of split has raised the bound most in this tree."""

import math

from lrp_core.solvers.proof.node import SplitKind

_LEAST_GAIN = 0.02  # as a share of the gap; it keeps one idle child from ruling a kind out
_MEMORY = 0.05  # how much one child counts
_HANDICAP = 0.1  # on the logarithm of the gain, for each place down the usual order
_EXPLORING = 8  # one node in so many tries the kinds in turn
_FIRST = 30  # nodes that keep the usual order, while little is known


class SplitHistory:
    """What each kind of split has gained so far, in the manner of pseudo-costs."""

    def __init__(self, kinds: tuple[SplitKind, ...]) -> None:
        self._kinds = kinds
        self._gain = dict.fromkeys(kinds, 0.0)  # the running mean of its logarithm
        self._children = dict.fromkeys(kinds, 0)

    def add(self, kind: SplitKind, share_of_gap: float) -> None:
        """Note how much of its parent's gap a child closed."""
        if kind in self._kinds:
            self._children[kind] += 1
            gain = math.log(min(max(share_of_gap, 0.0), 1.0) + _LEAST_GAIN)
            self._gain[kind] += max(_MEMORY, 1 / self._children[kind]) * (gain - self._gain[kind])

    def order(self, nodes_before: int) -> tuple[SplitKind, ...]:
        """Return the order in which a node is to try the kinds."""
        if nodes_before < _FIRST:
            return self._kinds
        order = sorted(
            self._kinds, key=lambda kind: _HANDICAP * self._kinds.index(kind) - self._gain[kind]
        )
        if nodes_before % _EXPLORING == 0:
            order.insert(0, self._kinds[nodes_before // _EXPLORING % len(order)])
        return tuple(order)
