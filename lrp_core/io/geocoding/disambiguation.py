"""Ranks towns of the same name by their size and their distance from the table's other places."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_core.io.geocoding.gazetteer import Town
from lrp_core.io.geocoding.query import Point
from lrp_core.model.arrays import Array
from lrp_core.model.distances import great_circle, unit_vectors

_DOMINANCE = 10  # a town this many times likelier than the next is taken to be the one meant
_SAME_PLACE = 25  # km
_NEIGHBOURHOOD = 150  # km
_SAMPLE, _TRIED_CENTRES, _MAX_CANDIDATES = 300, 30, 40


class Ranking(NamedTuple):
    """The towns that one name could mean."""

    towns: list[Town]  # the likeliest first
    clear: bool
    isolation: float  # km from the likeliest to the nearest other place
    spread: float  # km from the middle of all places to a typical one


def rank(lists: Sequence[list[Town]], known: Sequence[Point]) -> list[Ranking]:
    """Return a ranking for each place.

    `lists` holds each place's candidate towns, the largest first. `known` holds the points of the
    table's other places.
    """
    lists = [towns[:_MAX_CANDIDATES] for towns in lists]
    vectors = [_vectors([town.point for town in towns]) for towns in lists]
    weights = [np.array([town.weight for town in towns]) for towns in lists]
    fixed = _vectors(known[:: 1 + len(known) // _SAMPLE])
    sampled = range(0, len(lists), 1 + len(lists) // _SAMPLE)
    centre = _centre([(vectors[at], weights[at]) for at in sampled], fixed)
    pulls = [weights[at] * _closeness(_km(vectors[at], centre)[:, 0]) for at in sampled]
    picks = [vectors[at][:, [each.argmax()]] for at, each in zip(sampled, pulls, strict=True)]
    others = np.concatenate([*picks, fixed], axis=1)
    spread = float(np.median(_km(others, others), axis=1).min())
    informed, rankings = others.shape[1] > 2, []
    for at, (towns, points) in enumerate(zip(lists, vectors, strict=True)):
        lengths = _km(points, others)
        if at in sampled:
            lengths[:, sampled.index(at)] = np.inf
        isolation = lengths.min(axis=1) if informed else np.zeros(len(towns))
        if len(towns) == 1:
            rankings.append(Ranking(towns, True, isolation[0], spread))
            continue
        odds = weights[at] / (1 + (isolation / max(spread, _NEIGHBOURHOOD)) ** 3)
        order = np.argsort(-odds, kind="stable")
        elsewhere = _km(points[:, order[:1]], points)[0] > _SAME_PLACE
        clear = odds[order[0]] >= _DOMINANCE * odds[elsewhere].max(initial=0)
        ranked = [towns[k] for k in order]
        rankings.append(Ranking(ranked, bool(clear), isolation[order[0]], spread))
    return rankings


def likeliest(towns: list[Town], known: Sequence[Point], most: int) -> list[Town]:
    """Return the few towns that are largest and nearest to the table's other places."""
    others = _vectors(known[:: 1 + len(known) // _SAMPLE])
    near = _closeness(_km(_vectors([town.point for town in towns]), others))
    order = np.argsort(-near.max(axis=1, initial=1e-9) * [town.weight for town in towns])
    return list({towns[at].point: towns[at] for at in order}.values())[:most]


def _centre(places: list[tuple[Array, Array]], fixed: Array) -> Array:
    """Return the town around which the whole table is likeliest to lie."""
    some = places[:: 1 + len(places) // _TRIED_CENTRES]
    centres = np.concatenate([*(points[:, :5] for points, _ in some), fixed[:, :5]], axis=1)
    score = np.log(_closeness(_km(centres, fixed))).sum(axis=1)
    for points, weights in places:
        score += np.log((weights * _closeness(_km(centres, points))).max(axis=1))
    return centres[:, [score.argmax()]]


def _closeness(km: Array) -> Array:
    return (1 + km / (2 * _NEIGHBOURHOOD)) ** -2


def _km(one: Array, other: Array) -> Array:
    return great_circle(one[:, :, None], other[:, None, :], "km")


def _vectors(points: Sequence[Point]) -> Array:
    return unit_vectors(*np.reshape(points, (-1, 2)).T)
