"""The decisions of a design, without their cost."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array, frozen

DROPPED = -1  # in place of a customer's site
NO_SUPPLIER = -1  # of a site that serves nobody


class Route(NamedTuple):
    """A trip from a DC to its stops and back, `repeats` times at each delivery."""

    dc: int
    stops: tuple[int, ...]
    loads: tuple[float, ...]
    repeats: int = 1


@dataclass(frozen=True, eq=False)
class Design:
    """Positions of the open sites, and each stream's site position or DROPPED."""

    opened: Array
    assigned: Array
    # Each site's supplier, in a row for each product if there are any; left out, the cheapest.
    sources: Array | None = None
    routes: tuple[Route, ...] | None = None  # in place of direct lanes
    # Each site's size, as a position in the scenario's `options`; left out, the cheapest that fit.
    options: Array | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "opened", frozen(sorted(set(self.opened)), np.int32))
        object.__setattr__(self, "assigned", frozen(np.array(self.assigned), np.int32))
        for choice in ("sources", "options"):
            if (given := getattr(self, choice)) is not None:
                object.__setattr__(self, choice, frozen(np.array(given), np.int32))

    @property
    def served(self) -> Array:
        """Return which streams have a DC."""
        return self.assigned != DROPPED
