"""A built-in scenario's settings as the query of a link. Only what differs is written."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from lrp_core.analysis.batch import Solver
from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.parameters import DEFAULTS, SERVED_BY, YIELD_KEYS, split_key
from lrp_core.model.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.spoken import in_periods
from lrp_core.model.validation import parse_parameter
from lrp_core.model.wording import clipped
from lrp_core.solvers.settings import GASettings
from lrp_ui.state.draft import BY_SITE, DRAWN, OWN, Draft

DEFAULT_DATA_SET = "daskin49"
DEFAULT_SOLVER = Solver(time_limit=60.0)
MAX_SEED = 2**32 - 1
MAX_SECONDS = 86_400
_FORCED = {"open": FORCED_OPEN, "closed": FORCED_CLOSED}
_GA_TYPES = {
    "population": int,
    "generations": int,
    "crossover_rate": float,
    "mutation_rate": float,
    "selection_pressure": int,
}


class Settings(NamedTuple):
    data_set: str
    draft: Draft
    solver: Solver


def write_link(settings: Settings) -> dict[str, str]:
    """Empty for one's own data, which a link cannot carry."""
    data_set, draft, _ = settings
    if data_set not in DATA_SETS:
        return {}
    usual = _values(Settings(DEFAULT_DATA_SET, Draft.of(built_in(data_set)), DEFAULT_SOLVER))
    query = {key: _text(value) for key, value in _values(settings).items() if value != usual[key]}
    query |= {key: _text(value) for key, value in draft.of_suppliers.items()}
    if draft.yields == DRAWN:
        query["yield_seed"] = str(draft.ranges.seed)
        for key in YIELD_KEYS:
            query[f"{key}_range"] = "~".join(map(_text, getattr(draft.ranges, key)))
    return query


def fits_in_link(draft: Draft) -> bool:
    """False for one's own data, and for values edited per site."""
    return draft.yields != BY_SITE and draft.data_set != OWN


def read_link(query: Mapping[str, str]) -> tuple[Settings, list[str]]:
    """Whatever is valid is taken; each other entry gets a message."""
    problems: list[str] = []
    data_set = query.get("data", DEFAULT_DATA_SET)
    if data_set not in DATA_SETS:
        problems.append(unknown("data set", data_set, DATA_SETS))
        data_set = DEFAULT_DATA_SET
    draft, solver = Draft.of(built_in(data_set)), DEFAULT_SOLVER
    # The period first, since a time such as "10 days" needs it.
    for key, text in sorted(query.items(), key=lambda entry: entry[0] != "period"):
        with _noting(problems, key, text):
            draft, solver = _draft_with(draft, key, text), _solver_with(solver, key, text)
    return Settings(data_set, draft, solver), problems


def _values(settings: Settings) -> dict[str, Any]:
    data_set, draft, solver = settings
    forced = {word: ";".join(draft.base.sites_with(code)) for word, code in _FORCED.items()}
    pins = draft.base.customers.fact(SERVED_BY)
    forced["pins"] = ";".join(f"{customer}~{site}" for customer, site in pins.items())
    search = {"method": solver.method, "seed": solver.seed, "time_limit": solver.time_limit}
    return {"data": data_set} | draft.parameters | forced | search | asdict(solver.settings)


def _text(value: Any) -> str:
    return "none" if value is None else str(value).removesuffix(".0")


def _draft_with(draft: Draft, key: str, text: str) -> Draft:
    if key in DEFAULTS:
        value = in_periods({key: parse_parameter(key, text)}, draft.terms.period)
        return replace(draft, parameters=draft.parameters | value)
    if split_key(key)[0]:
        value = in_periods({key: parse_parameter(key, text)}, draft.terms.period)
        draft.base.suppliers_with(value)
        return draft.entering(**value)
    if key == "pins":
        return replace(
            draft, base=draft.base.with_pins(dict(pin.split("~") for pin in text.split(";")))
        )
    if key in _FORCED:
        forced = {word: draft.base.sites_with(code) for word, code in _FORCED.items()}
        return replace(draft, base=draft.base.with_forced_sites(**forced | {key: text.split(";")}))
    change: dict[str, Any] = {}
    if key == "yield_seed":
        change["seed"] = _at_most(int(text), MAX_SEED)
    elif (name := key.removesuffix("_range")) in YIELD_KEYS:
        low, high = (float(str(parse_parameter(name, end))) for end in text.split("~"))
        change[name] = (low, high)
    return replace(draft, yields=DRAWN, ranges=replace(draft.ranges, **change)) if change else draft


def _solver_with(solver: Solver, key: str, text: str) -> Solver:
    if key == "method":
        return replace(solver, method=text)
    if key == "seed":
        return replace(solver, seed=_at_most(int(text), MAX_SEED))
    if key == "time_limit":
        return replace(solver, time_limit=_at_most(float(text), MAX_SECONDS))
    if key in asdict(GASettings()):
        value: Any = _GA_TYPES[key](text) if key in _GA_TYPES else text.casefold() == "true"
        return replace(solver, settings=replace(solver.settings, **{key: value}))
    return solver


def _at_most(number: Any, most: int) -> Any:
    if not 0 <= number <= most:
        raise InputError(f"It must be from 0 to {most:,}.")
    return number


@contextmanager
def _noting(problems: list[str], key: str, text: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        reason = error.problems[0] if isinstance(error, InputError) else "It is not a valid value."
        problems.append(f'"{key}={clipped(text)}" in the link was not used. {reason}')
