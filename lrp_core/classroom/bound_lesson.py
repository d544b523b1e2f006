"""The lower bound on a case small enough to follow by hand: three towns, two sites, no stock."""

from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

TOWNS = ("A", "B", "C")
RENTS = {"West": 4, "East": 3}
LANES = {"West": (1, 3, 7), "East": (8, 4, 2)}
FIRST_MULTIPLIERS, BEST_MULTIPLIERS = (3, 4, 4), (5, 3, 5)
HIGHEST_MULTIPLIER = 20


class Offer(NamedTuple):
    """What a site would do on its own, if paid each town's multiplier for serving it."""

    site: str
    gains: tuple[int, ...]  # multiplier less lane, where that is positive
    profit: int
    takes: tuple[bool, ...] = ()  # the towns that pay at least their lane

    @property
    def opens(self) -> bool:
        return self.profit >= 0


def offers(multipliers: Sequence[int]) -> list[Offer]:
    """Return each site's offer at these multipliers."""
    found = []
    for site, lanes in LANES.items():
        margins = [multiplier - lane for multiplier, lane in zip(multipliers, lanes, strict=True)]
        gains, takes = tuple(max(m, 0) for m in margins), tuple(m >= 0 for m in margins)
        found.append(Offer(site=site, gains=gains, profit=sum(gains) - RENTS[site], takes=takes))
    return found


def bound(multipliers: Sequence[int]) -> int:
    """Return the Lagrangian lower bound at these multipliers."""
    return sum(multipliers) - sum(offer.profit for offer in offers(multipliers) if offer.opens)


def times_served(multipliers: Sequence[int]) -> list[int]:
    """Return how many of the sites that open would serve each town."""
    return [
        sum(offer.opens and offer.takes[town] for offer in offers(multipliers))
        for town in range(len(TOWNS))
    ]


def usual_step(multipliers: Sequence[int]) -> tuple[int, ...]:
    """Return 1 for each town that nobody serves, and -1 for each that is served twice."""
    return tuple(1 - times for times in times_served(multipliers))


def rising_step(multipliers: Sequence[int]) -> tuple[int, ...] | None:
    """Return a step of the multipliers that raises the bound: the usual one, or the smallest.

    The usual one can overshoot, or gain nothing where a site or a town is at a tie.
    """
    others = sorted(product((0, 1, -1), repeat=len(TOWNS)), key=lambda step: -step.count(0))
    for step in (usual_step(multipliers), *others):
        moved = [multiplier + change for multiplier, change in zip(multipliers, step, strict=True)]
        if 0 <= min(moved) <= max(moved) <= HIGHEST_MULTIPLIER and bound(moved) > bound(
            multipliers
        ):
            return step
    return None


def designs() -> dict[tuple[str, ...], int]:
    """Return the cost of each set of sites."""
    return {
        sites: sum(RENTS[site] for site in sites)
        + sum(map(min, zip(*(LANES[site] for site in sites), strict=True)))
        for size in (1, 2)
        for sites in combinations(RENTS, size)
    }
