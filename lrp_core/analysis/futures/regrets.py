"""The table of networks by futures."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from lrp_core.analysis.batch import Batch
from lrp_core.analysis.clocks import Clock
from lrp_core.analysis.futures.own_best import own_best
from lrp_core.analysis.futures.pricing import NOT_PRICED, Price, prices
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.result import OPTIMAL_GAP, Result, gap_of
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.futures import as_futures
from lrp_core.model.stages.robust_result import Network, RegretTable, network_of

_OWN_SHARE = 0.75  # of the time and of the progress; the rest is for pricing


class KnownNetworks:
    """The networks found so far, each with its cheapest known design in every future."""

    def __init__(self, own: Sequence[Result]) -> None:
        self.best = list(own)  # a cheaper design of any network takes a future's place here
        self._rows: dict[Network, list[Price]] = {}
        for future, result in enumerate(own):
            self.add(future, result.evaluation, proven=False)

    @property
    def cut_short(self) -> bool:
        """Return whether the clock or Stop ended a solve that the table rests on."""
        rows = (self._rows[network_of(own.evaluation)] for own in self.best)
        return any(own.cut_short for own in self.best) or any(
            price.is_unfinished for row in rows for price in row
        )

    def add(self, future: int, evaluation: Evaluation, proven: bool) -> None:
        """Note a design in one future. `proven` tells that its network has no cheaper one."""
        self._keep(network_of(evaluation), future, Price(evaluation, proven=proven))

    def price_all(self, batch: Batch, seconds: float | None) -> None:
        """Price each network wherever its cost is not proven, in so many seconds for all."""
        clock = Clock(seconds)
        self._price(lambda price: not price.proven, batch, seconds)
        # A few solves are far harder than the others, and get the time that those left over.
        if seconds and (left := clock.until() or 0) > seconds / 2 and not batch.stopped:
            self._price(lambda price: price.is_unfinished, replace(batch, progress=None), left)

    def cheapest(self, shares: Sequence[float]) -> tuple[float, list[Evaluation]]:
        """Return the least expected cost with its designs, or infinity and none."""
        least, found = math.inf, list[Evaluation]()
        for row in self._rows.values():
            designs = [price.evaluation for price in row if price.evaluation]
            if len(designs) == len(shares):
                cost = sum(w * each.total_cost for w, each in zip(shares, designs, strict=True))
                if _is_below(cost, least):
                    least, found = cost, designs
        return least, found

    def table(self) -> RegretTable:
        rows = (self._rows[network_of(own.evaluation)] for own in self.best)
        return RegretTable(tuple(self.best), tuple(tuple(p.cell for p in row) for row in rows))

    def _price(self, wanted: Callable[[Price], bool], batch: Batch, seconds: float | None) -> None:
        cells = [
            (network, future)
            for network, row in self._rows.items()
            for future, price in enumerate(row)
            if wanted(price)
        ]
        pairs = [(network, self.best[future].scenario) for network, future in cells]
        for (network, future), price in zip(cells, prices(pairs, batch, seconds), strict=True):
            self._keep(network, future, price)

    def _keep(self, network: Network, future: int, price: Price) -> None:
        row, own = self._rows.setdefault(network, [NOT_PRICED] * len(self.best)), self.best[future]
        new, old = price.evaluation, row[future].evaluation
        if old and not (new and _is_below(new.total_cost, old.total_cost)):
            new, price = old, Price(old, "", bool(new) and price.proven, price.cut_short)
        if new is None:
            row[future] = price
            return
        at_the_bound = gap_of(new.total_cost, own.lower_bound) <= OPTIMAL_GAP
        row[future] = price._replace(proven=price.proven or row[future].proven or at_the_bound)
        if _is_below(new.total_cost, own.total_cost):
            self.best[future] = replace(
                own,
                evaluation=new,
                lower_bound=min(own.lower_bound, new.total_cost),
                cut_short=own.cut_short and not at_the_bound,
                history=(),
                milestones=(),
            )


def regret_table(
    scenarios: Sequence[Scenario], batch: Batch, known: Iterable[Result] = ()
) -> RegretTable:
    """Return each future's own best network, priced in every future.

    The solver's time limit is for all of it. A known result saves solving its future again.
    """
    futures, clock = as_futures(scenarios), Clock(batch.solver.time_limit)
    first = _in_per_cent(batch, 0, _OWN_SHARE)
    networks = KnownNetworks(own_best(futures, first, clock.until(_OWN_SHARE), known))
    networks.price_all(_in_per_cent(batch, _OWN_SHARE, 1), clock.until())
    return networks.table()


def _in_per_cent(batch: Batch, start: float, end: float) -> Batch:
    """Return the batch for the phase that lies between these shares of the whole."""
    if (progress := batch.progress) is None:
        return batch

    def count(done: int, total: int) -> None:
        progress(round(100 * (start + (end - start) * done / total)), 100)

    return replace(batch, progress=count)


def _is_below(cost: float, other: float) -> bool:
    """Return whether a cost is lower by more than rounding."""
    return cost + 1e-12 * abs(cost) < other
