"""The stored layout of scenarios, inputs and results.

The keys are those of the scenario file and the saved file where those have one. But tables are
stored by column and designs by position, since that is exact and is fast at any size.
"""

from pathlib import Path

from lrp_core.entered.inputs import Inputs
from lrp_core.entered.matching import over_current_data
from lrp_core.model.design import Design, Route
from lrp_core.model.evaluator import evaluate_design
from lrp_core.model.inputs.crossings import crossing_rows, valid_crossings
from lrp_core.model.inputs.ledger import Ledger
from lrp_core.model.inputs.places import Places
from lrp_core.model.result import Progress, Result
from lrp_core.model.scenario import Scenario
from lrp_ui.state.storage.pieces import Json, PieceReader, PieceWriter


def write_scenario(scenario: Scenario, pieces: PieceWriter) -> Json:
    return {
        "name": scenario.name,
        "parameters": dict(scenario.parameters),
        "placeholders": scenario.placeholders,
        "customers": pieces.piece(scenario.customers, _write_places),
        "sites": pieces.piece(scenario.sites, _write_places),
        "suppliers": pieces.piece(scenario.suppliers, _write_places),
        "distances": pieces.array(scenario.distance_table),
        "supplier_distances": pieces.array(scenario.supplier_distances),
        "geocoders": scenario.geocoders,
        "unused": scenario.unused,
        "read_from": [str(path) for path in scenario.read_from],
        "crossings": crossing_rows(scenario.crossings),
        "rates": pieces.array(scenario.rates),
        "ledger": pieces.piece(scenario.ledger, _write_ledger),
        "fitted": dict(scenario.fitted),
        **(
            {"products": pieces.piece(scenario.products, _write_places)}
            if scenario.products
            else {}
        ),
    }


def read_scenario(stored: Json, pieces: PieceReader) -> Scenario:
    return Scenario(
        pieces.piece(stored["customers"], _read_places),
        pieces.piece(stored["sites"], _read_places),
        stored["parameters"],
        name=stored["name"],
        placeholders=tuple(stored["placeholders"]),
        suppliers=pieces.optional(stored["suppliers"], _read_places),
        distance_table=pieces.array(stored["distances"]),
        supplier_distances=pieces.array(stored["supplier_distances"]),
        geocoders=tuple(stored["geocoders"]),
        unused=tuple(stored.get("unused", ())),
        read_from=tuple(map(Path, stored["read_from"])),
        crossings=valid_crossings(stored.get("crossings", ())),
        rates=pieces.array(stored.get("rates")),
        ledger=pieces.optional(stored.get("ledger"), _read_ledger),
        fitted=stored.get("fitted", {}),
        products=pieces.optional(stored.get("products"), _read_places),
    )


def write_inputs(inputs: Inputs, pieces: PieceWriter) -> Json:
    return {"data": pieces.piece(inputs.data, write_scenario), "entries": dict(inputs.entries)}


def read_inputs(stored: Json, pieces: PieceReader) -> Inputs:
    return over_current_data(Inputs(pieces.piece(stored["data"], read_scenario), stored["entries"]))


def write_result(result: Result, pieces: PieceWriter) -> Json:
    scenario = pieces.piece(result.scenario, write_scenario)
    return {"scenario": scenario} | write_result_alone(result, pieces)


def write_result_alone(result: Result, pieces: PieceWriter) -> Json:
    """Return a result without its scenario."""
    return {
        "design": _write_design(result.design, pieces),
        "lower_bound": result.lower_bound,
        "method": result.method,
        "seed": result.seed,
        "solve_seconds": result.solve_seconds,
        "cut_short": result.cut_short,
        "history": write_history(result.history),
        "replay": [(step, _write_design(design, pieces)) for step, design in result.milestones],
        "notices": result.notices,
        "entered": dict(result.entered),
    }


def read_result(stored: Json, pieces: PieceReader) -> Result:
    return read_result_of(pieces.piece(stored["scenario"], read_scenario), stored, pieces)


def read_result_of(scenario: Scenario, stored: Json, pieces: PieceReader) -> Result:
    """Return a stored result. Its design is evaluated again, since no cost is taken on trust."""
    return Result(
        evaluate_design(scenario, _read_design(stored["design"], pieces)),
        lower_bound=stored["lower_bound"],
        method=stored["method"],
        seed=stored["seed"],
        solve_seconds=stored["solve_seconds"],
        cut_short=stored["cut_short"],
        history=read_history(stored["history"]),
        milestones=tuple((step, _read_design(each, pieces)) for step, each in stored["replay"]),
        notices=tuple(stored["notices"]),
        entered=stored["entered"],
    )


def write_history(history: tuple[Progress, ...]) -> Json:
    return [
        (at.step, at.seconds, at.best_cost, at.mean_cost, at.lower_bound, at.fraction)
        for at in history
    ]


def read_history(stored: Json) -> tuple[Progress, ...]:
    return tuple(map(_read_progress, stored))


def _read_progress(row: Json) -> Progress:
    step, seconds, best_cost, mean_cost, lower_bound, fraction = row
    return Progress(
        step=step,
        seconds=seconds,
        best_cost=best_cost,
        mean_cost=mean_cost,
        lower_bound=lower_bound,
        fraction=fraction,
    )


def _write_ledger(ledger: Ledger, _: PieceWriter) -> Json:
    return ledger.to_dict()


def _read_ledger(stored: Json, _: PieceReader) -> Ledger:
    return Ledger.from_dict(stored)


def _write_places(places: Places, pieces: PieceWriter) -> Json:
    return {
        "ids": places.ids,
        "names": places.names,
        "columns": {key: pieces.array(column) for key, column in places.columns.items()},
        "facts": {key: dict(by_id) for key, by_id in places.facts.items()},
    }


def _read_places(stored: Json, pieces: PieceReader) -> Places:
    return Places(
        ids=tuple(stored["ids"]),
        names=tuple(stored["names"]),
        columns={key: pieces.array(column) for key, column in stored["columns"].items()},
        facts=stored["facts"],
    )


def _write_design(design: Design, pieces: PieceWriter) -> Json:
    return {
        "open_sites": pieces.array(design.opened),
        "assignments": pieces.array(design.assigned),
        "suppliers": pieces.array(design.sources),
        **({} if design.options is None else {"sizes": pieces.array(design.options)}),
        "routes": None if design.routes is None else [_write_route(each) for each in design.routes],
    }


def _read_design(stored: Json, pieces: PieceReader) -> Design:
    return Design(
        opened=pieces.array(stored["open_sites"]),
        assigned=pieces.array(stored["assignments"]),
        sources=pieces.array(stored["suppliers"]),
        routes=None if stored["routes"] is None else tuple(map(_read_route, stored["routes"])),
        options=pieces.array(stored.get("sizes")),
    )


def _write_route(route: Route) -> Json:
    return {"dc": route.dc, "stops": route.stops, "loads": route.loads, "repeats": route.repeats}


def _read_route(stored: Json) -> Route:
    return Route(
        dc=stored["dc"],
        stops=tuple(stored["stops"]),
        loads=tuple(stored["loads"]),
        repeats=stored["repeats"],
    )
