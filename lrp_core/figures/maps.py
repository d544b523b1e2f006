"""Maps of a scenario, of a design, and of the change between two designs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lrp_core.analysis.compare import Move, NetworkChange
from lrp_core.analysis.stocking import can_hold, dcs_in_view
from lrp_core.figures.basemap import View
from lrp_core.figures.canvas import Canvas
from lrp_core.figures.deliveries import Deliveries
from lrp_core.figures.markers import key_entry, sizes
from lrp_core.figures.style import (
    BLUE,
    CRIMSON,
    DC_COLOURS,
    GREEN,
    GREY,
    ORANGE,
    RED,
    WINE,
    Figure,
    Trace,
    faint,
    text,
)
from lrp_core.model.arrays import Array
from lrp_core.model.customers import backups_of, drop_reasons
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.parameters import CLOSED, OPEN
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.changes import Change
from lrp_core.wording.numbers import counted, listed

_MOST_LANES, _MOST_BACKUPS = 2000, 3
_DC_KEYS = ("DC kept", "DC opened", "DC closed")
_STOCK_KEYS = ("Still stocked", "Now stocked", "No longer stocked")


def scenario_map(
    scenario: Scenario, height: int = 430, width: int = 620, product: str | None = None
) -> Figure:
    """Draw the customers, candidate sites and suppliers, of one product or of all."""
    canvas = Canvas(scenario, product=product)
    everyone, sites = _places_in_view(canvas)
    canvas.key.append(key_entry(_customer_key(scenario), "circle", BLUE))
    canvas.add_unused_sites(sites, _site_key(product), around_customers=True)
    canvas.add_customers("Customers", everyone, [""] * len(everyone), color=BLUE)
    canvas.add_pins()
    canvas.add_suppliers()
    return canvas.figure(height, width)


def chosen_sites_map(
    scenario: Scenario, ids: list[str], height: int, width: int = 620, product: str | None = None
) -> Figure:
    """Draw the scenario with these sites as today's DCs."""
    canvas = Canvas(scenario, product=product)
    everyone, sites = _places_in_view(canvas)
    chosen = np.array(scenario.site_positions(ids), dtype=int)
    canvas.key += [_dc_key("DC today", BLUE), key_entry(_customer_key(scenario), "circle", GREY)]
    canvas.add_unused_sites(np.setdiff1d(sites, chosen), _site_key(product), around_customers=True)
    canvas.add_customers("Customers", everyone, [""] * len(everyone), color=GREY)
    count = len(chosen)
    canvas.add_dcs("DCs", chosen, ["DC today"] * count, [BLUE] * count, np.full(count, 20))
    return canvas.figure(height, width)


def design_map(
    evaluation: Evaluation,
    height: int = 430,
    width: int = 620,
    beside: Sequence[Evaluation] = (),
    before: Evaluation | None = None,
    product: str | None = None,
    changes: Sequence[Change] = (),
) -> Figure:
    """Draw a design for one product or for all, marking the changes from `before`, or `changes`.

    Maps with the same `beside` give a DC the same colour. A customer has the colour of the DC
    that brings it most, and a lane to each DC that serves it.
    """
    scenario, design = evaluation.scenario, evaluation.design
    canvas, found = Canvas(scenario, product=product), Deliveries(evaluation, product)
    shown = evaluation if product is None else evaluation.by_product[product]
    opened, colour_of = dcs_in_view(shown), _dc_colours([*beside, evaluation])
    colours = [colour_of[scenario.sites.ids[site]] for site in opened]
    canvas.key += [_dc_key("DC", GREY), key_entry("Customer", "circle", GREY)]
    if len(found.dropped):
        canvas.key.append(key_entry("Dropped customer", "x", CRIMSON, 12))
    unused = np.setdiff1d(np.arange(len(scenario.sites)), design.opened)
    canvas.add_unused_sites(unused, "Unused site")

    # One product alone does not know of the capacities, which may be why a customer is dropped.
    unknown = np.full(len(design.assigned), "")
    notes = found.notes(unknown if scenario.is_part else drop_reasons(evaluation))
    step = 1 + max(len(scenario.customers), len(found.lane_sites)) // _MOST_LANES
    for colour in dict.fromkeys(colours):
        dcs = opened[np.array(colours) == colour]
        joined = np.flatnonzero(np.isin(found.lane_sites, dcs))[::step]
        starts, ends = found.lane_customers[joined], found.lane_sites[joined]
        lanes = canvas.customers.lanes(starts, canvas.sites, ends, colour)
        if design.routes is not None and product is None:
            own = [
                route
                for route in design.routes
                if colour_of[scenario.sites.ids[route.dc]] == colour
            ]
            lanes = canvas.customers.tours(own, canvas.sites, colour)
        canvas.traces.insert(0, lanes)
        rows = np.flatnonzero(np.isin(found.main_dc, dcs))
        canvas.add_customers("Customers", rows, [notes[row] for row in rows], color=colour)
    canvas.add_dropped("Dropped", found.dropped, [notes[row] for row in found.dropped])
    canvas.add_partly_dropped(found.partly_dropped)

    canvas.add_pins()
    canvas.add_suppliers(evaluation)

    members = found.members
    details = [
        f"DC for {counted(members[site], 'customer')}{_load(shown, site)}" for site in opened
    ]
    diameters = sizes(shown.volume[opened], *((14, 23) if len(opened) < 16 else (9, 15)))
    if len(without := np.setdiff1d(design.opened, opened)):
        name, count = "DC without this product", len(without)
        canvas.add_dcs(name, without, [name] * count, [GREY] * count, np.full(count, 11), "diamond")
        canvas.key.append(_dc_key(name, GREY, "diamond"))
    canvas.add_dcs("DCs", opened, details, colours, diameters)
    if scenario.failing and len(idle := opened[members[opened] == 0]):
        style = {"symbol": "hexagon-open", "color": ORANGE, "size": 30, "line": {"width": 2.5}}
        canvas.add_sites("Backup only", idle, ["Open only as a backup"] * len(idle), **style)
        canvas.key.append(key_entry("Backup only", "hexagon-open", ORANGE, 13))
    if product is None:
        marked = changes if before is None else _opened_and_closed(before, evaluation)
        _mark_changes(canvas, opened, diameters, marked)
    return canvas.figure(height, width)


def with_backups(design: Figure, evaluation: Evaluation, stream: int) -> Figure:
    """Return a design's map, with numbered lines from one stream to its backup DCs."""
    canvas, sites = Canvas(evaluation.scenario), backups_of(evaluation, stream)[:_MOST_BACKUPS]
    customer = evaluation.scenario.stream_customers[stream]
    lanes = canvas.customers.lanes(np.full(len(sites), customer), canvas.sites, sites, RED)
    lanes["line"] |= {"width": 2.5, "dash": "dot"}
    x, y = (
        (ends[sites] + start[customer]) / 2
        for start, ends in (
            (canvas.customers.x, canvas.sites.x),
            (canvas.customers.y, canvas.sites.y),
        )
    )
    ranks = {
        "type": "scatter",
        "mode": "markers+text",
        "x": x,
        "y": y,
        "hoverinfo": "skip",
        "showlegend": False,
    }
    ranks |= {
        "text": [str(rank + 1) for rank in range(len(sites))],
        "textfont": {"color": "white"},
        "marker": {"size": 17, "color": RED},
    }
    lanes |= {"name": "Backups", "opacity": 1, "showlegend": True}
    return design | {"data": [*design["data"], lanes, ranks]} if len(sites) else design


def change_map(change: NetworkChange, height: int = 430, width: int = 620) -> Figure:
    """Draw a change on the later scenario, with the closed DCs of the earlier one."""
    before, after = change.before.scenario, change.after.scenario
    view = View.around(after.customers, after.sites, before.sites)
    canvas = Canvas(after, view)
    earlier = canvas if before.sites.ids == after.sites.ids else Canvas(before, view)
    was, now = change.before.assignments, change.after.assignments
    moves: dict[str, list[Move]] = {}
    for move in change.moves:
        moves.setdefault(move.customer, []).append(move)
    for name, ids, symbol, colour in (
        ("Unchanged", [id_ for id_ in now if id_ not in moves], "circle", faint(0.45)),
        ("Moved", change.moved, "circle", ORANGE),
        ("Newly dropped", change.dropped, "x", CRIMSON),
        ("Won back", change.won_back, "cross", GREEN),
    ):
        if ids:
            rows = np.array([after.customers.index[id_] for id_ in ids])
            notes = [_move_note(change, moves.get(c), was.get(c), now[c]) for c in ids]
            if symbol == "x":
                canvas.add_dropped(name, rows, notes)
            else:
                canvas.add_customers(name, rows, notes, symbol=symbol, color=colour)
            canvas.key.append(key_entry(name, symbol, colour))
            if name != "Unchanged":
                new = {(c, m.after): None for c in ids for m in moves[c] if m.after is not None}
                joined = np.array(after.customer_positions(c for c, _ in new), dtype=int)
                ends = np.array(after.site_positions(dc for _, dc in new), dtype=int)
                pairs = joined[:_MOST_LANES], canvas.sites, ends[:_MOST_LANES]
                canvas.traces.insert(0, canvas.customers.lanes(*pairs, colour))

    kept, opened, closed = _STOCK_KEYS if change.of_one_product else _DC_KEYS
    as_it_was = [dc for dc in change.kept if dc not in change.resized]
    for name, source, ids, symbol, colour, size in (
        (kept, canvas, as_it_was, "square", GREY, 18),
        ("DC resized", canvas, change.resized, "diamond", BLUE, 20),
        (opened, canvas, change.opened, "triangle-up", GREEN, 25),
        (closed, earlier, change.closed, "triangle-down", WINE, 25),
    ):
        if count := len(ids):
            rows = np.array(source.scenario.site_positions(ids))
            source.add_dcs(
                name, rows, [name] * count, [colour] * count, np.full(count, size), symbol
            )
            canvas.key.append(_dc_key(name, colour, symbol))
    if earlier is not canvas:
        canvas.traces += earlier.traces
        canvas.named += earlier.named
    return canvas.figure(height, width)


def street_map(
    scenario: Scenario, evaluation: Evaluation | None, height: int = 430, product: str | None = None
) -> Figure:
    """Draw the same points over OpenStreetMap's tiles, which need a network."""
    plain = (
        scenario_map(scenario, height, product=product)
        if evaluation is None
        else design_map(evaluation, height, product=product)
    )
    view, traces = View.around(scenario.customers, scenario.sites), []
    for trace in plain["data"]:
        if trace.get("name") in ("Halos", "Partly dropped"):  # as discs they would hide the rest
            continue
        if "hovertext" in trace or trace.get("opacity"):  # points and lanes; no outlines or key
            shared = {
                key: trace[key]
                for key in ("mode", "line", "hovertext", "hoverinfo")
                if key in trace
            }
            marker = {k: v for k, v in trace.get("marker", {}).items() if k in ("size", "color")}
            if isinstance(frames := trace.get("marker", {}).get("line", {}).get("color"), list):
                marker |= {"color": frames, "opacity": 0.7}  # these maps draw no frames
            where = {"type": "scattermap", "lon": trace["x"], "lat": trace["y"], "marker": marker}
            traces.append(shared | where)
    span = max(view.east - view.west, 1.5 * (view.north - view.south) * view.stretch)
    centre = {"lon": (view.west + view.east) / 2, "lat": (view.south + view.north) / 2}
    tiles = {"style": "open-street-map", "center": centre, "zoom": float(np.log2(430 / span))}
    layout = {
        "map": tiles,
        "showlegend": False,
        "height": height,
        "margin": plain["layout"]["margin"],
    }
    return {"data": traces, "layout": layout}


def _places_in_view(canvas: Canvas) -> tuple[Array, Array]:
    """Return the customers that buy a map's product, and the sites that can hold it."""
    scenario = canvas.scenario
    if canvas.product is None:
        return np.arange(len(scenario.customers)), np.arange(len(scenario.sites))
    return np.flatnonzero(canvas.demand), np.flatnonzero(can_hold(scenario, canvas.product))


def _site_key(product: str | None) -> str:
    return "Candidate site" if product is None else "Site that can hold it"


def _load(evaluation: Evaluation, site: int) -> str:
    """Return the lines of hover text on what a DC carries."""
    scenario = evaluation.scenario
    if not (scenario.products and scenario.has_several_products):
        return f"<br>Volume {text(scenario.wording.flow(evaluation.units[site]))}"
    return "".join(
        f"<br>{text(scenario.products.plain_titles_of([product])[0])}: "
        f"{text(scenario.wording.flow(part.volume[site]))}"
        for product, part in evaluation.by_product.items()
        if part.volume[site]
    )


def _move_note(change: NetworkChange, moves: list[Move] | None, was: Any, now: Any) -> str:
    """Return the lines of hover text on a customer's DCs before and after."""
    before, after = change.before.scenario, change.after.scenario
    if moves is None and (isinstance(was, dict) or isinstance(now, dict)):
        dcs = dict.fromkeys(now.values() if isinstance(now, dict) else [now])
        return f"<br>{listed([_dc_name(after, dc) for dc in dcs])}"
    return "".join(
        f"<br>{f'{text(move.product)}: ' if move.product else ''}"
        f"{_dc_name(before, move.before)} → {_dc_name(after, move.after)}"
        for move in moves or [Move("", None, was, now)]
    )


def _dc_name(scenario: Scenario, id_: str | None) -> str:
    return "dropped" if id_ is None else text(scenario.sites.titles_of([id_])[0])


def _dc_key(name: str, colour: str, symbol: str = "square") -> Trace:
    entry = key_entry(name, f"{symbol}-open", colour, 12)
    entry["marker"]["line"] = {"width": 2.5}
    return entry


def _customer_key(scenario: Scenario) -> str:
    both = scenario.customers.ids == scenario.sites.ids
    return f"Customer{' and candidate site' if both else ''}, sized by demand"


def _opened_and_closed(before: Evaluation, after: Evaluation) -> list[Change]:
    """Return the DCs that only one of two designs has, among the later one's sites."""
    was, now = ({d.scenario.sites.ids[s] for s in d.design.opened} for d in (before, after))
    return [
        Change(id_, *((CLOSED, OPEN) if id_ in now else (OPEN, CLOSED)))
        for id_ in was ^ now
        if id_ in after.scenario.sites.index
    ]


def _mark_changes(
    canvas: Canvas, opened: Array, diameters: Array, changes: Sequence[Change]
) -> None:
    """Draw a ring round each new DC, a diamond round a resized one, and a triangle for a closed."""
    sites = canvas.scenario.site_positions
    closed = np.array(sorted(sites(c.id for c in changes if c.after == CLOSED)), dtype=int)
    new = np.isin(opened, sites(c.id for c in changes if c.before == CLOSED))
    changed, rings = np.isin(opened, sites(c.id for c in changes)), 1.45 * diameters + 8
    for name, own, symbol, colour in (
        ("DC opened", new, "circle", GREEN),
        ("DC resized", changed & ~new, "diamond", BLUE),
    ):
        if own.any():
            style = {"symbol": f"{symbol}-open", "size": rings[own], "line": {"width": 2}}
            canvas.add_sites(name, opened[own], [""] * own.sum(), color=colour, **style)
            canvas.traces[-1]["hoverinfo"] = "skip"  # the DC inside the ring has more to say
            canvas.key.append(_dc_key(name, colour, symbol))
    if changed.any():
        room = np.where(changed, rings, diameters + 4)
        canvas.named[-len(opened) :] = canvas.sites.tags(opened, room)
    if count := len(closed):
        name, symbol = "DC closed", "triangle-down"
        canvas.add_dcs(name, closed, [name] * count, [WINE] * count, np.full(count, 22), symbol)
        canvas.key.append(_dc_key(name, WINE, symbol))


def _dc_colours(evaluations: Sequence[Evaluation]) -> dict[str, str]:
    """Return one colour for each DC, in all these designs.

    Once every colour is in use, a DC takes the one whose users are furthest from it.
    """
    points = {
        sites.ids[site]: sites.points[:, site]
        for each in evaluations
        for sites in [each.scenario.sites]
        for site in each.design.opened
    }
    ends = np.reshape(list(points.values()), (-1, 3))
    clearance, colours = np.full((len(DC_COLOURS), len(points)), np.inf), {}
    for at, id_ in enumerate(points):
        choice = int(clearance[:, at].argmax())
        clearance[choice] = np.minimum(clearance[choice], ((ends - ends[at]) ** 2).sum(axis=1))
        colours[id_] = DC_COLOURS[choice]
    return colours
