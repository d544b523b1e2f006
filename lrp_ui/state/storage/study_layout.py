"""The stored layout of each study's outcome. A new study needs a line in `OUTCOMES`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from lrp_core.analysis.failures import Moments
from lrp_core.analysis.outage import Outage
from lrp_core.analysis.sweep import SweepPoint
from lrp_core.analysis.tornado import Swing
from lrp_core.analysis.worth import Shortcut
from lrp_core.classroom.paper import Experiment, Published
from lrp_core.routing.study import RouteStudy
from lrp_ui.state.storage import staged_layout
from lrp_ui.state.storage.draft_layout import read_points, write_points
from lrp_ui.state.storage.model_layout import read_result, write_result
from lrp_ui.state.storage.pieces import Json, PieceReader, PieceWriter
from lrp_ui.state.studies import settings_from_options, settings_to_options


class Layout(NamedTuple):
    """A pair of functions that turn a value into JSON and back."""

    write: Callable[[Any, PieceWriter], Json]
    read: Callable[[Json, PieceReader], Any]


def list_of(item: Layout) -> Layout:
    """Return the layout of a list."""
    return Layout(
        lambda values, pieces: [item.write(value, pieces) for value in values],
        lambda stored, pieces: [item.read(each, pieces) for each in stored],
    )


def pair_of(first: Layout, second: Layout) -> Layout:
    """Return the layout of a tuple of two."""
    return Layout(
        lambda pair, pieces: [first.write(pair[0], pieces), second.write(pair[1], pieces)],
        lambda stored, pieces: (first.read(stored[0], pieces), second.read(stored[1], pieces)),
    )


def _write_point(point: SweepPoint, pieces: PieceWriter) -> Json:
    return {
        "parameters": point.parameters,
        "result": pieces.piece(point.result, write_result),
        "status": point.status,
        "message": point.message,
    }


def _read_point(stored: Json, pieces: PieceReader) -> SweepPoint:
    return SweepPoint(
        parameters=stored["parameters"],
        result=pieces.optional(stored["result"], read_result),
        status=stored["status"],
        message=stored["message"],
    )


def _write_swing(swing: Swing, _: PieceWriter) -> Json:
    return {"key": swing.key, "changes": swing.changes, "notes": swing.notes}


def _read_swing(stored: Json, _: PieceReader) -> Swing:
    return Swing(key=stored["key"], changes=tuple(stored["changes"]), notes=tuple(stored["notes"]))


def _write_outage(outage: Outage, pieces: PieceWriter) -> Json:
    products = {id_: _write_outage(part, pieces) for id_, part in outage.products.items()}
    return {
        "site": outage.site,
        "extra_cost": outage.extra_cost,
        "demand_lost": outage.demand_lost,
        "stranded_demand": outage.stranded_demand,
        "proven": outage.proven,
        "takeovers": outage.takeovers,
        "fill_rate": outage.fill_rate,
        "unpriced_demand": outage.unpriced_demand,
        "id": outage.id,
        **({"products": products} if products else {}),
    }


def _read_outage(stored: Json, pieces: PieceReader) -> Outage:
    products = stored.get("products", {})
    return Outage(
        site=stored["site"],
        extra_cost=stored["extra_cost"],
        demand_lost=stored["demand_lost"],
        stranded_demand=stored["stranded_demand"],
        proven=stored["proven"],
        takeovers=tuple((name, demand) for name, demand in stored["takeovers"]),
        fill_rate=stored["fill_rate"],
        unpriced_demand=stored["unpriced_demand"],
        id=stored.get("id", ""),
        products={id_: _read_outage(part, pieces) for id_, part in products.items()},
    )


def _write_shortcut(shortcut: Shortcut, pieces: PieceWriter) -> Json:
    result = pieces.piece(shortcut.result, write_result)
    return {"name": shortcut.name, "result": result, "finding": shortcut.finding}


def _read_shortcut(stored: Json, pieces: PieceReader) -> Shortcut:
    result = pieces.optional(stored["result"], read_result)
    return Shortcut(name=stored["name"], result=result, finding=stored["finding"])


def _write_moments(moments: Moments | None, pieces: PieceWriter) -> Json:
    if moments is None:
        return None
    return {
        "extra_cost": pieces.array(moments.extra_cost),
        "count": pieces.array(moments.count),
        "overloaded": pieces.array(moments.overloaded),
        "any_overloaded": moments.any_overloaded,
    }


def _read_moments(stored: Json, pieces: PieceReader) -> Moments | None:
    if stored is None:
        return None
    return Moments(
        extra_cost=pieces.array(stored["extra_cost"]),
        count=pieces.array(stored["count"]),
        overloaded=pieces.array(stored["overloaded"]),
        any_overloaded=stored["any_overloaded"],
    )


def _write_paper_row(row: Published, _: PieceWriter) -> Json:
    return {
        "nodes": row.nodes,
        "row": row.row,
        "dc_count": row.dc_count,
        "lost_sale_cost": row.lost_sale_cost,
        "inventory_weight": row.inventory_weight,
        "transport_weight": row.transport_weight,
        "ga_cost": row.ga_cost,
        "sa_cost": row.sa_cost,
        "improvement_percent": row.improvement_percent,
    }


def _read_paper_row(stored: Json, _: PieceReader) -> Published:
    return Published(
        nodes=stored["nodes"],
        row=stored["row"],
        dc_count=stored["dc_count"],
        lost_sale_cost=stored["lost_sale_cost"],
        inventory_weight=stored["inventory_weight"],
        transport_weight=stored["transport_weight"],
        ga_cost=stored["ga_cost"],
        sa_cost=stored["sa_cost"],
        improvement_percent=stored["improvement_percent"],
    )


def _write_experiment(experiment: Experiment, pieces: PieceWriter) -> Json:
    return {
        "published": _write_paper_row(experiment.published, pieces),
        "exact": pieces.piece(experiment.exact, write_result),
        "ga_paper": pieces.piece(experiment.ga_paper, write_result),
        "sa": pieces.piece(experiment.sa, write_result),
    }


def _read_experiment(stored: Json, pieces: PieceReader) -> Experiment:
    return Experiment(
        published=_read_paper_row(stored["published"], pieces),
        exact=pieces.piece(stored["exact"], read_result),
        ga_paper=pieces.piece(stored["ga_paper"], read_result),
        sa=pieces.piece(stored["sa"], read_result),
    )


def _write_route_study(study: RouteStudy, pieces: PieceWriter) -> Json:
    return {
        "direct": pieces.piece(study.direct, write_result),
        "routed": pieces.piece(study.routed, write_result),
        "relocated": pieces.piece(study.relocated, write_result),
    }


def _read_route_study(stored: Json, pieces: PieceReader) -> RouteStudy:
    return RouteStudy(
        direct=pieces.piece(stored["direct"], read_result),
        routed=pieces.piece(stored["routed"], read_result),
        relocated=pieces.optional(stored["relocated"], read_result),
    )


PLAIN = Layout(lambda value, _: value, lambda stored, _: stored)
PAPER_ROW = Layout(_write_paper_row, _read_paper_row)
GA_SETTINGS = Layout(
    lambda settings, _: settings_to_options(settings),
    lambda stored, _: settings_from_options(stored),
)
_RESULT = Layout(
    lambda result, pieces: pieces.piece(result, write_result),
    lambda name, pieces: pieces.piece(name, read_result),
)
_SWEEP = list_of(Layout(_write_point, _read_point))
_STRESS = pair_of(_RESULT, list_of(Layout(_write_outage, _read_outage)))

OUTCOMES = {
    "alternatives": pair_of(list_of(_RESULT), PLAIN),
    "first_moves": pair_of(_SWEEP, list_of(_RESULT)),
    "geocoding": Layout(
        lambda found, _: write_points(found), lambda stored, _: read_points(stored)
    ),
    "greenfield": _SWEEP,
    "paper": list_of(Layout(_write_experiment, _read_experiment)),
    "plan": Layout(staged_layout.write_plan, staged_layout.read_plan),
    "race": pair_of(GA_SETTINGS, list_of(_RESULT)),
    "random_outages": pair_of(_RESULT, Layout(_write_moments, _read_moments)),
    "regrets": Layout(staged_layout.write_regrets, staged_layout.read_regrets),
    "taken_futures": Layout(staged_layout.write_regrets, staged_layout.read_regrets),
    "risk": _RESULT,
    "robust": Layout(staged_layout.write_robust, staged_layout.read_robust),
    "routes": Layout(_write_route_study, _read_route_study),
    "stress": _STRESS,
    "stress_suppliers": _STRESS,
    "sweep": _SWEEP,
    "today": list_of(_RESULT),  # only work of an earlier release has it
    "tornado": pair_of(_RESULT, list_of(Layout(_write_swing, _read_swing))),
    "trade_off": pair_of(_RESULT, list_of(_RESULT)),
    "which": pair_of(_SWEEP, PLAIN),
    "worth": pair_of(_RESULT, list_of(Layout(_write_shortcut, _read_shortcut))),
}
