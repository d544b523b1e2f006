"""The saved scenario: a scenario file and its result in one versioned JSON file."""

import hashlib
import json
from dataclasses import astuple, replace
from datetime import UTC, datetime
from typing import Any

import numpy as np
from pydantic_core import SchemaValidator, ValidationError, core_schema

from lrp_core.io.credits import known_geocoders
from lrp_core.io.scenario_file import check_format, scenario_from_dict, scenario_to_dict
from lrp_core.model.design import Design, Route
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import evaluate_design
from lrp_core.model.result import Progress, Result, evaluate
from lrp_core.model.scenario import Scenario

SAVED_FORMAT = 3
SCENARIO, FUTURES, PLAN = "scenario", "futures", "plan"  # the kinds of saved file
SAVED_AS = {FUTURES: "saved futures", PLAN: "a saved plan"}
EDITED = "The inputs were edited after saving, so the design is priced as given."
_OPTIONAL = (
    "dcs",
    "supplier",
    "size",
    "products",
    "replay_suppliers",
    "replay_sizes",
    "routes",
    "entered",
    "unused",
)
_REPLAY_CELLS = 300_000  # the replay of a large scenario keeps fewer designs


def is_saved(document: Any) -> bool:
    return isinstance(document, dict) and "scenario" in document


def is_staged(document: Any) -> bool:
    """Return whether a document is saved futures or a saved plan."""
    return isinstance(document, dict) and document.get("kind") in (FUTURES, PLAN)


def saved_to_json(result: Result, student: str = "") -> str:
    """Return the text of the file that holds a result with its scenario."""
    scenario = scenario_to_dict(result.scenario)
    stride = 1 + len(result.milestones) * len(result.scenario.streams) // _REPLAY_CELLS
    replay = result.milestones[::-stride][::-1]
    document = {
        "format": scenario["format"],
        "saved_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "scenario": scenario,
        "checksum": _checksum(scenario),
        "result": result.to_dict(),
        "notices": result.notices,
        "history": [astuple(entry) for entry in result.history],
        "replay": [(step, each.opened.tolist(), each.assigned.tolist()) for step, each in replay],
    }
    if student := " ".join(student.split()):
        document["student"] = student
    if result.scenario.suppliers:
        document["replay_suppliers"] = [
            evaluate_design(result.scenario, each).sources.tolist() for _, each in replay
        ]
    if result.scenario.has_sizes:
        document["replay_sizes"] = [
            evaluate_design(result.scenario, each).options.tolist() for _, each in replay
        ]
    if result.scenario.placeholders and "placeholders" not in scenario:
        document["placeholders"] = result.scenario.placeholders  # format 1 has no key for them
    if result.scenario.fitted and "fitted" not in scenario:
        document["fitted"] = dict(result.scenario.fitted)  # nor has format 2 one for these
    if result.entered:
        document["entered"] = dict(result.entered)
    if result.scenario.geocoders:
        document["geocoders"] = result.scenario.geocoders
    if result.scenario.unused:
        document["unused"] = result.scenario.unused
    return json.dumps(document, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


def saved_from_dict(document: Any) -> Result:
    """Return the result that a saved file holds.

    The design is evaluated afresh; only the bound and the history are taken on trust.
    """
    if is_staged(document):
        raise InputError(f"This holds {SAVED_AS[document['kind']]}, not one saved scenario.")
    if not is_saved(document):
        raise InputError("This is not a saved scenario with a result. Open it on the Data page.")
    check_format(document, SAVED_FORMAT)
    inputs = document["scenario"]
    has_products = isinstance(inputs, dict) and bool(inputs.get("products"))
    try:
        stored = _validator(has_products).validate_python(document)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}.") from None
    outcome = stored["result"]
    if isinstance(inputs, dict):
        inputs = inputs | {k: document[k] for k in ("placeholders", "fitted") if k in document}
    scenario = scenario_from_dict(inputs)
    if geocoders := known_geocoders(document.get("geocoders")):
        scenario = replace(scenario, geocoders=geocoders)
    if unused := stored.get("unused"):
        scenario = replace(scenario, unused=tuple(unused))
    suppliers = {dc["id"]: own for dc in outcome.get("dcs", ()) if (own := _suppliers_of(dc))}
    sizes = {dc["id"]: dc["size"] for dc in outcome.get("dcs", ()) if dc.get("size")}
    result = evaluate(scenario, outcome["open_sites"], outcome["assignments"], suppliers, sizes)
    entered = stored.get("entered", {})
    if _checksum(document["scenario"]) != stored["checksum"]:
        return replace(result, notices=(EDITED,), entered=entered)
    if "routes" in outcome:
        result = _with_routes(result, outcome["routes"])
        outcome["lower_bound"] = result.lower_bound
    elif outcome["lower_bound"] is None:
        raise InputError("result.lower_bound: it must be a number, since there are no routes.")
    if outcome["lower_bound"] > result.total_cost + 1e-9 * abs(result.total_cost):
        raise InputError("result.lower_bound: it is above the cost of the saved design.")
    sources, options = (
        stored.get(key) or [None] * len(stored["replay"])
        for key in ("replay_suppliers", "replay_sizes")
    )
    if not all(each is None or _are_sources(each, scenario) for each in sources):
        raise InputError("replay_suppliers: they do not fit the scenario.")
    milestones = tuple(
        (step, Design(np.array(o), np.array(a), s, options=z))
        for (step, o, a), s, z in zip(stored["replay"], sources, options, strict=False)
    )
    for step, design in milestones:
        positions = np.append(design.opened, design.assigned)
        sites = len(scenario.sites)
        fits = len(design.assigned) == len(scenario.streams) and positions.max() < sites
        if design.options is not None:
            homes = scenario.options.site[design.options.clip(0, len(scenario.options) - 1)]
            fits &= design.options.max(initial=0) < len(scenario.options)
            fits &= np.array_equal(homes, np.arange(sites))
        if not fits:
            raise InputError(f"replay: the design of step {step} does not fit the scenario.")
        evaluate_design(scenario, design)
    return replace(
        result,
        lower_bound=min(outcome["lower_bound"], result.total_cost),
        **{key: outcome[key] for key in ("method", "seed", "solve_seconds", "cut_short")},
        history=tuple(Progress(*entry) for entry in stored["history"]),
        milestones=milestones,
        notices=tuple(stored["notices"]),
        entered=entered,
    )


def _suppliers_of(dc: dict[str, Any]) -> Any:
    """Return a stored DC's supplier, or with products that of each."""
    own = {each["id"]: each["supplier"] for each in dc.get("products", ()) if each.get("supplier")}
    return own or dc.get("supplier")


def _are_sources(stored: list[Any], scenario: Scenario) -> bool:
    """Return whether these are a supplier for each site, in a row for each product if any."""
    rows, suppliers = stored if scenario.products else [stored], len(scenario.effective_suppliers)
    return len(rows) == len(scenario.products or [""]) and all(
        len(row) == len(scenario.sites) and max(row) < suppliers for row in rows
    )


def _with_routes(result: Result, stored: list[dict[str, Any]]) -> Result:
    scenario = result.scenario
    routes = tuple(
        Route(
            dc=scenario.site_positions([each["dc"]])[0],
            stops=tuple(scenario.customer_positions(each["stops"])),
            loads=tuple(each["loads"]),
            repeats=each["repeats"],
        )
        for each in stored
    )
    return Result(evaluate_design(scenario, replace(result.design, routes=routes)))


def _checksum(scenario: dict[str, Any]) -> str:
    """Return a hash of the stored inputs without the name.

    It reveals an edit by hand, after which the saved bound no longer holds.
    """
    inputs = {key: value for key, value in scenario.items() if key != "name"}
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()


def _validator(has_products: bool) -> SchemaValidator:
    def record(**fields: core_schema.CoreSchema) -> core_schema.CoreSchema:
        typed = {
            key: core_schema.typed_dict_field(schema, required=key not in _OPTIONAL)
            for key, schema in fields.items()
        }
        return core_schema.typed_dict_schema(typed)

    many, maybe = core_schema.list_schema, core_schema.nullable_schema
    text, whole = core_schema.str_schema(), core_schema.int_schema(ge=0)
    number = core_schema.float_schema(ge=0, allow_inf_nan=False)
    cost = core_schema.float_schema(allow_inf_nan=False)  # selling sites can make it negative
    sites, choices = (many(core_schema.int_schema(ge=least, lt=2**31)) for least in (0, -1))
    by_product = core_schema.dict_schema(text, maybe(text))
    shipped = many(record(id=text, supplier=maybe(text)))
    result = record(
        method=text,
        seed=whole,
        lower_bound=maybe(cost),
        routes=many(record(dc=text, stops=many(text), loads=many(number), repeats=whole)),
        solve_seconds=number,
        cut_short=core_schema.bool_schema(),
        open_sites=many(text),
        dcs=many(record(id=text, supplier=maybe(text), size=maybe(text), products=shipped)),
        assignments=core_schema.dict_schema(text, by_product if has_products else maybe(text)),
    )
    step = core_schema.tuple_schema([whole, number, maybe(cost), maybe(cost), cost, number])
    replay = many(core_schema.tuple_schema([whole, sites, choices]))
    return SchemaValidator(
        record(
            checksum=text,
            result=result,
            notices=many(text),
            unused=many(text),
            history=many(step),
            replay=replay,
            entered=core_schema.dict_schema(text),
            replay_suppliers=many(many(choices) if has_products else choices),
            replay_sizes=many(sites),
        )
    )
