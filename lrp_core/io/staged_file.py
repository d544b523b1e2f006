"""Saved futures and saved plans: the scenarios and their result in one versioned JSON file."""

import hashlib
import json
import math
from collections.abc import Sequence
from dataclasses import astuple, replace
from datetime import UTC, datetime
from typing import Any, TypeAlias

import numpy as np

from lrp_core.io.credits import known_geocoders
from lrp_core.io.saved_file import FUTURES, PLAN, SAVED_FORMAT
from lrp_core.io.scenario_file import check_format, scenario_from_dict, scenario_to_dict
from lrp_core.io.staged_schema import validated
from lrp_core.model.errors import InputError
from lrp_core.model.result import GIVEN, Progress, Result, evaluate
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.futures import shares_of
from lrp_core.model.stages.plan_result import PlanResult, UnchangedYear
from lrp_core.model.stages.robust_result import Cell, RegretTable, RobustResult
from lrp_core.model.stages.years import year_scenario, year_weights
from lrp_core.model.terms.changes import exit_costs
from lrp_core.wording.numbers import counted, listed

Staged: TypeAlias = RobustResult | PlanResult

EDITED = (
    "The file was edited after saving, so its designs are priced as given, and its bound and its "
    "comparisons are left out. Run it again to get them."
)
_NOT_KNOWN = "Its cost is not known, since the file was edited after saving."
_SEARCH = ("method", "seed", "lower_bound", "solve_seconds", "cut_short", "notices")
_UNCHECKED = ("name", "saved_at", "checksum", "entered")  # no figure rests on these


def kind_of(result: Staged) -> str:
    """Return FUTURES or PLAN."""
    return PLAN if isinstance(result, PlanResult) else FUTURES


def stages_of(result: Staged) -> tuple[Result, ...]:
    """Return the result of each future or year."""
    return result.years if isinstance(result, PlanResult) else result.futures


def scenarios_of(result: Staged) -> list[Scenario]:
    """Return the scenarios that were given: the futures, or the one that a plan is for."""
    if isinstance(result, PlanResult):
        return [result.scenario]
    return [future.scenario for future in result.futures]


def name_of(result: Staged) -> str:
    """Return the name that a result was saved under, or else those of its scenarios."""
    if isinstance(result, RobustResult) and (name := result.entered.get("name")):
        return str(name)
    return listed([scenario.name for scenario in scenarios_of(result) if scenario.name], 3)


def with_name(result: Staged, name: str) -> Staged:
    """Return the same result under another name. Futures keep their own."""
    if isinstance(result, PlanResult):
        return replace(result, scenario=replace(result.scenario, name=name))
    return replace(result, entered={**result.entered, "name": name})


def staged_to_json(result: Staged) -> str:
    """Return the text of the file that holds a result with its scenarios."""
    first, *others = map(_scenario_to_dict, scenarios_of(result))
    document = {
        "format": SAVED_FORMAT,
        "kind": kind_of(result),
        "name": name_of(result),
        "saved_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "scenarios": [first, *(_differing_parts(other, first) for other in others)],
        "designs": [_design_to_dict(stage) for stage in stages_of(result)],
        **{key: getattr(result, key) for key in _SEARCH},
        "history": [astuple(step) for step in result.history],
        "entered": {key: value for key, value in result.entered.items() if key != "name"},
    }
    if isinstance(result, PlanResult):
        document["doing_nothing"] = [year._asdict() for year in result.doing_nothing]
    else:
        document["weights"] = result.weights
        document["best"] = [_design_to_dict(own) for own in result.table.best]
        document["cells"] = [[cell._asdict() for cell in row] for row in result.table.cells]
    document["checksum"] = _checksum(document)
    return json.dumps(
        document, ensure_ascii=False, allow_nan=False, separators=(",", ":"), default=_plain
    )


def staged_from_dict(document: dict[str, Any]) -> Staged:
    """Return the result that saved futures or a saved plan hold.

    Every design is checked and evaluated afresh. The bounds, and the costs that come without a
    design, are believed only while the checksum holds.
    """
    check_format(document, SAVED_FORMAT)
    stored = validated(document)
    intact = _checksum(document) == stored["checksum"]
    first = stored["scenarios"][0]
    scenarios = [_scenario_from_dict(first | own) for own in stored["scenarios"]]
    read = _plan if document["kind"] == PLAN else _futures
    result = with_name(read(stored, scenarios, intact), stored["name"])
    if not intact:
        return replace(result, notices=(EDITED,))
    history = tuple(Progress(*step) for step in stored["history"])
    return replace(result, history=history, **_search(stored, result.objective))


def _futures(stored: dict[str, Any], scenarios: list[Scenario], intact: bool) -> RobustResult:
    futures, best = (_results(stored, key, scenarios, intact) for key in ("designs", "best"))
    if len({(frozenset(f.open_sites), frozenset(f.sizes.items())) for f in futures}) > 1:
        raise InputError("designs: the futures must share their DCs and sizes.")
    weights, count = shares_of(stored["weights"], len(futures)), len(futures)
    cells = tuple(tuple(Cell(**cell) for cell in row) for row in stored["cells"])
    if not intact:
        unknown = Cell(None, _NOT_KNOWN, proven=False)
        cells = tuple(
            tuple(Cell(own.total_cost, proven=False) if f is own else unknown for f in best)
            for own in best
        )
    elif [len(row) for row in cells] != [count] * count:
        raise InputError("cells: there must be one for each network in each future.")
    return RobustResult(
        futures=futures,
        weights=tuple(stored["weights"]) if math.isclose(sum(stored["weights"]), 1) else weights,
        table=RegretTable(best, cells),
        lower_bound=float(np.dot(weights, [Result(f.evaluation).lower_bound for f in futures])),
        method=GIVEN,
        entered=stored["entered"],
    )


def _plan(stored: dict[str, Any], scenarios: list[Scenario], intact: bool) -> PlanResult:
    scenario, horizon = scenarios[0], scenarios[0].parameters["horizon"]
    each_year = [year_scenario(scenario, year) for year in range(1, horizon + 1)]
    years = _results(stored, "designs", each_year, intact)
    unchanged = [UnchangedYear.from_dict(year) for year in stored["doing_nothing"]]
    if not intact:
        unchanged = [UnchangedYear(None, None, doubts=(_NOT_KNOWN,))] * (
            horizon if unchanged else 0
        )
    elif len(unchanged) not in (0, horizon):
        raise InputError("doing_nothing: there must be an entry for each year.")
    least = year_weights(scenario) @ [Result(year.evaluation).lower_bound for year in years]
    result = PlanResult(
        scenario=scenario,
        years=years,
        doing_nothing=tuple(unchanged),
        lower_bound=float(least + exit_costs(scenario).clip(max=0).sum()),
        method=GIVEN,
        entered=stored["entered"],
    )
    _check_changes(result)
    return result


def _check_changes(result: PlanResult) -> None:
    """Raise InputError if a plan breaks a rule that no single year can show."""
    scenario, changed = result.scenario, set()
    for change in result.changes:
        site = scenario.sites.index[change.id]
        title, earliest = scenario.sites.titles[site], scenario.values("earliest_year")[site]
        if site in changed:
            raise InputError(f'designs: site "{title}" changes more than once.')
        if change.year < earliest:
            raise InputError(
                f'designs: site "{title}" changes in year {change.year}, '
                f"but its earliest_year is {earliest:g}."
            )
        changed.add(site)
    if (most := scenario.parameters["max_changes"]) is not None and len(changed) > most:
        raise InputError(
            f"designs: the plan changes {counted(len(changed), 'site')}; max_changes is {most}."
        )


def _results(
    stored: dict[str, Any], key: str, scenarios: Sequence[Scenario], intact: bool
) -> tuple[Result, ...]:
    """Return the designs under a key, each evaluated in its future or year."""
    if len(stored[key]) != len(scenarios):
        raise InputError(
            f"{key}: there must be one for each future or year: {len(scenarios):,}, "
            f"not {len(stored[key]):,}."
        )
    results = []
    for scenario, own in zip(scenarios, stored[key], strict=True):
        try:
            result = evaluate(
                scenario, own["open_sites"], own["assignments"], own["suppliers"], own["sizes"]
            )
            results.append(replace(result, **_search(own, result.total_cost)) if intact else result)
        except InputError as error:
            raise error.within(f"{key}, {scenario.name}") from None
    return tuple(results)


def _search(stored: dict[str, Any], cost: float) -> dict[str, Any]:
    """Return the stored bound on a cost, with the facts of its search."""
    if stored["lower_bound"] > cost + 1e-9 * abs(cost):
        raise InputError("lower_bound: it is above the cost of the saved design.")
    checked = {"lower_bound": min(stored["lower_bound"], cost), "notices": tuple(stored["notices"])}
    return {key: stored[key] for key in _SEARCH} | checked


def _design_to_dict(result: Result) -> dict[str, Any]:
    keys = ("open_sites", "assignments", "suppliers", "sizes", *_SEARCH)
    return {key: getattr(result, key) for key in keys}


def _scenario_to_dict(scenario: Scenario) -> dict[str, Any]:
    """Return the scenario file's object, with what that does not hold in every format."""
    more = {
        "placeholders": list(scenario.placeholders),
        "fitted": dict(scenario.fitted),
        "geocoders": list(scenario.geocoders),
        "unused": list(scenario.unused),
    }
    return scenario_to_dict(scenario) | {key: value for key, value in more.items() if value}


def _scenario_from_dict(parts: dict[str, Any]) -> Scenario:
    own = {key: value for key, value in parts.items() if value is not None}
    geocoders, unused = known_geocoders(own.pop("geocoders", ())), own.pop("unused", [])
    if not isinstance(unused, list):
        raise InputError('"unused" must be a list of texts.')
    return replace(scenario_from_dict(own), geocoders=geocoders, unused=tuple(map(str, unused)))


def _differing_parts(own: dict[str, Any], first: dict[str, Any]) -> dict[str, Any]:
    """Return the parts in which a future differs from the first, with None for any it lacks."""
    return {key: own.get(key) for key in first | own if own.get(key) != first.get(key)}


def _checksum(document: dict[str, Any]) -> str:
    """Return a hash of all that the figures rest on. It reveals an edit by hand."""
    checked = {key: value for key, value in document.items() if key not in _UNCHECKED}
    return hashlib.sha256(json.dumps(checked, sort_keys=True, default=_plain).encode()).hexdigest()


def _plain(number: np.generic) -> Any:
    return number.item()
