"""The lower bound on a case small enough to follow by hand: three towns, two sites, no stock."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

TOWNS = ("A", "B", "C")
RENTS = {"West": 4, "East": 3}
LANES = {"West": (1, 3, 7), "East": (8, 4, 2)}
FIRST_PRICES, BEST_PRICES = (3, 4, 4), (5, 3, 5)


class Offer(NamedTuple):
    """A site on its own, paid each town's multiplier for serving it."""

    site: str
    gains: tuple[int, ...]  # multiplier less lane, where that is positive
    profit: int

    @property
    def opens(self) -> bool:
        return self.profit > 0


def offers(prices: Sequence[int]) -> list[Offer]:
    gains = {
        site: tuple(max(p - lane, 0) for p, lane in zip(prices, lanes, strict=True))
        for site, lanes in LANES.items()
    }
    return [Offer(site, gain, sum(gain) - RENTS[site]) for site, gain in gains.items()]


def bound(prices: Sequence[int]) -> int:
    return sum(prices) - sum(offer.profit for offer in offers(prices) if offer.opens)


def times_served(prices: Sequence[int]) -> list[int]:
    return [
        sum(offer.opens and offer.gains[town] > 0 for offer in offers(prices))
        for town in range(len(TOWNS))
    ]


def designs() -> dict[tuple[str, ...], int]:
    """The cost of each set of sites."""
    return {
        sites: sum(RENTS[site] for site in sites)
        + sum(map(min, zip(*(LANES[site] for site in sites), strict=True)))
        for size in (1, 2)
        for sites in combinations(RENTS, size)
    }
