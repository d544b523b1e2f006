"""Why a run's curve looks as it does, in one line."""

from lrp_core.model.result import Result, excess
from lrp_core.wording.numbers import counted, percent

_SHORT = 12  # steps
_FLAT = 0.5  # the share of the run after the last improvement
_ALIKE = 0.02  # the mean this near the best


def curve_remark(result: Result, random_start: bool, mutates: bool = True) -> str:
    """Return why a run's curve is short or flat; empty if it is neither."""
    if not result.history or not result.milestones:
        return ""
    last, found = len(result.history) - 1, result.milestones[-1][0]
    if result.cut_short:
        return "The run was cut short." if last < _SHORT else ""
    if result.ended_at_target:
        return "The run ended at its target gap." if last < _SHORT else ""
    if last >= _SHORT and found > _FLAT * last:
        return ""
    if result.method in ("ga-plain", "ga-paper"):
        seeded = result.method == "ga-paper" and not random_start
        return _of_a_population(result, found, seeded, mutates)
    ending = (
        "the bound proves it optimal" if result.status == "optimal" else "nothing better turns up"
    )
    if result.method == "exact":
        return (
            f"This is no GA: it has its design after {counted(found, 'round')}, and the others "
            "raise the bound."
        )
    shape = "Short" if last < _SHORT else "Flat"
    if result.method == "sa":
        return f"{shape}: the best design comes at step {found:,}, and {ending}."
    return f"{shape}: local search finds the design by generation {found:,}, and {ending}."


def _of_a_population(result: Result, found: int, seeded: bool, mutates: bool) -> str:
    if len(result.history) <= _SHORT:
        return f"Short, since it was given only {counted(len(result.history) - 1, 'generation')}."
    if seeded and not found:
        return (
            "Flat: half of the first population is the bound's own solution, and no child beats it."
        )
    if result.status == "optimal":
        return f"Flat from generation {found:,}, where it reached the optimum."
    mean, above = result.history[-1].mean_cost, excess(result.total_cost, result.lower_bound)
    where = (
        f"Flat from generation {found:,}, {percent(above)} above the bound"
        if above < 100
        else "Flat"
    )
    alike = mean is not None and mean <= result.total_cost * (1 + _ALIKE)
    if alike and not mutates:
        return f"{where}: the population has become alike, and without mutation it stays so."
    if above < 0.01:
        return f"{where}: little is left to gain."
    if alike:
        return f"{where}: the population has become alike, and mutation alone is slow."
    return f"{where}: no child has beaten the best since."
