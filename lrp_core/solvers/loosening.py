"""A remedy for an impossible scenario that is known to work, since a design was found with it."""

from collections.abc import Callable

from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.sites import least_volumes, option_title
from lrp_core.model.terms.term import is_enough
from lrp_core.wording.numbers import at_most, listed

AnyDesign = Callable[[Scenario], Result | None]


def tried_remedy(scenario: Scenario, any_design: AnyDesign) -> str:
    """Return how to loosen the limit on changes or the least volumes; empty if that is no help."""
    limited = scenario.parameters["max_changes"] is not None
    if limited and (changes := _fewest_changes(scenario, any_design)) is not None:
        return f"Set max_changes to {changes:,}, with which there is a design."
    if not least_volumes(scenario).any():
        return ""
    lifted = scenario.inheriting("min_volume").with_parameters(min_volume=0)
    also = ""
    if limited and (changes := _fewest_changes(lifted, any_design, lowest=True)) is not None:
        also = (
            f" and set max_changes to {changes:,}"
            if changes > scenario.parameters["max_changes"]
            else ""
        )
        lifted = lifted.with_parameters(max_changes=changes)
    if (found := any_design(lifted)) is None:
        return ""
    options, volume = found.evaluation.options, found.evaluation.volume
    short = [
        f"{option_title(scenario, options[dc])} to {at_most(volume[dc])}"
        for dc in found.design.opened
        if not is_enough(volume[dc], least_volumes(scenario)[options[dc]])
    ]
    return f"Lower the least volume of {listed(short, len(short))}{also}, and there is a design."


def _fewest_changes(scenario: Scenario, any_design: AnyDesign, lowest: bool = False) -> int | None:
    """Return the lowest limit with which a design is found, by bisection; None if there is none.

    The scenario's own limit is tried too if `lowest` is set.
    """
    if (found := any_design(scenario.with_parameters(max_changes=None))) is None:
        return None
    low = scenario.parameters["max_changes"] + (not lowest)
    high = max(len(found.evaluation.changes), low)
    while low < high:
        middle = (low + high) // 2
        works = any_design(scenario.with_parameters(max_changes=middle)) is not None
        low, high = (low, middle) if works else (middle + 1, high)
    return high
