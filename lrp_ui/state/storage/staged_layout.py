"""The stored layout of a table of regrets, one network for several futures, and a plan."""

from typing import Any

from lrp_core.model.stages.plan_result import PlanResult, UnchangedYear
from lrp_core.model.stages.robust_result import Cell, RegretTable, RobustResult
from lrp_core.model.stages.staged_result import StagedResult
from lrp_core.model.stages.years import year_scenario
from lrp_ui.state.storage.model_layout import (
    read_history,
    read_result,
    read_result_of,
    read_scenario,
    write_history,
    write_result,
    write_result_alone,
    write_scenario,
)
from lrp_ui.state.storage.pieces import Json, PieceReader, PieceWriter


def write_regrets(table: RegretTable, pieces: PieceWriter) -> Json:
    return {
        "best": [pieces.piece(result, write_result) for result in table.best],
        "cells": [
            [{"cost": cell.cost, "failure": cell.failure, "proven": cell.proven} for cell in row]
            for row in table.cells
        ],
    }


def read_regrets(stored: Json, pieces: PieceReader) -> RegretTable:
    return RegretTable(
        best=tuple(pieces.piece(name, read_result) for name in stored["best"]),
        cells=tuple(
            tuple(Cell(cell["cost"], cell["failure"], cell["proven"]) for cell in row)
            for row in stored["cells"]
        ),
    )


def write_robust(result: RobustResult, pieces: PieceWriter) -> Json:
    return _write_search(result) | {
        "futures": [pieces.piece(future, write_result) for future in result.futures],
        "weights": result.weights,
        "table": write_regrets(result.table, pieces),
    }


def read_robust(stored: Json, pieces: PieceReader) -> RobustResult:
    return RobustResult(
        futures=tuple(pieces.piece(name, read_result) for name in stored["futures"]),
        weights=tuple(stored["weights"]),
        table=read_regrets(stored["table"], pieces),
        **_read_search(stored),
    )


def write_plan(result: PlanResult, pieces: PieceWriter) -> Json:
    """Return a plan with its scenario once, since each year's follows from that."""
    return _write_search(result) | {
        "scenario": pieces.piece(result.scenario, write_scenario),
        "years": [write_result_alone(year, pieces) for year in result.years],
        "doing_nothing": [
            {"cost": year.cost, "has_room": year.has_room, "overfull": year.overfull}
            | {"breaches": year.breaches, "doubts": year.doubts}
            for year in result.doing_nothing
        ],
    }


def read_plan(stored: Json, pieces: PieceReader) -> PlanResult:
    scenario = pieces.piece(stored["scenario"], read_scenario)
    return PlanResult(
        scenario=scenario,
        years=tuple(
            read_result_of(year_scenario(scenario, year), own, pieces)
            for year, own in enumerate(stored["years"], 1)
        ),
        doing_nothing=tuple(map(UnchangedYear.from_dict, stored["doing_nothing"])),
        **_read_search(stored),
    )


def _write_search(result: StagedResult) -> Json:
    return {
        "lower_bound": result.lower_bound,
        "method": result.method,
        "seed": result.seed,
        "solve_seconds": result.solve_seconds,
        "cut_short": result.cut_short,
        "history": write_history(result.history),
        "notices": result.notices,
        "entered": dict(result.entered),
    }


def _read_search(stored: Json) -> dict[str, Any]:
    plain = ("lower_bound", "method", "seed", "solve_seconds", "cut_short", "entered")
    return {key: stored[key] for key in plain} | {
        "history": read_history(stored["history"]),
        "notices": tuple(stored["notices"]),
    }
