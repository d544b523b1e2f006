"""The lower bound on a case small enough to follow by hand: three towns, two sites, no stock."""

from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

TOWNS = ("A", "B", "C")
RENTS = {"West": 4, "East": 3}
LANES = {"West": (1, 3, 7), "East": (8, 4, 2)}
FIRST_PRICES, BEST_PRICES = (3, 4, 4), (5, 3, 5)
HIGHEST_PRICE = 20


class Offer(NamedTuple):
    """A site on its own, paid each town's multiplier for serving it."""

    site: str
    gains: tuple[int, ...]  # multiplier less lane, where that is positive
    profit: int
    takes: tuple[bool, ...] = ()  # the towns that pay at least their lane

    @property
    def opens(self) -> bool:
        return self.profit >= 0


def offers(prices: Sequence[int]) -> list[Offer]:
    found = []
    for site, lanes in LANES.items():
        margins = [price - lane for price, lane in zip(prices, lanes, strict=True)]
        gains, takes = tuple(max(m, 0) for m in margins), tuple(m >= 0 for m in margins)
        found.append(Offer(site, gains, sum(gains) - RENTS[site], takes))
    return found


def bound(prices: Sequence[int]) -> int:
    return sum(prices) - sum(offer.profit for offer in offers(prices) if offer.opens)


def times_served(prices: Sequence[int]) -> list[int]:
    return [
        sum(offer.opens and offer.takes[town] for offer in offers(prices))
        for town in range(len(TOWNS))
    ]


def usual_step(prices: Sequence[int]) -> tuple[int, ...]:
    """Return 1 for each town that nobody serves, and -1 for each that is served twice."""
    return tuple(1 - times for times in times_served(prices))


def rising_step(prices: Sequence[int]) -> tuple[int, ...] | None:
    """Return a change of each price that raises the bound: the usual one, or else the smallest.

    The usual one can overshoot, or gain nothing where a site or a town is at a tie.
    """
    others = sorted(product((0, 1, -1), repeat=len(TOWNS)), key=lambda step: -step.count(0))
    for step in (usual_step(prices), *others):
        moved = [price + change for price, change in zip(prices, step, strict=True)]
        if 0 <= min(moved) <= max(moved) <= HIGHEST_PRICE and bound(moved) > bound(prices):
            return step
    return None


def designs() -> dict[tuple[str, ...], int]:
    """The cost of each set of sites."""
    return {
        sites: sum(RENTS[site] for site in sites)
        + sum(map(min, zip(*(LANES[site] for site in sites), strict=True)))
        for size in (1, 2)
        for sites in combinations(RENTS, size)
    }
