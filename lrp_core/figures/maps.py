"""Maps of a scenario, of a design, and of the change between two designs."""

from collections.abc import Sequence

import numpy as np

from lrp_core.analysis.compare import NetworkChange
from lrp_core.figures.basemap import View
from lrp_core.figures.canvas import Canvas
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
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import amount, counted

_MOST_LANES, _MOST_BACKUPS = 2000, 3


def scenario_map(scenario: Scenario, height: int = 430, width: int = 620) -> Figure:
    """Draw the customers, candidate sites and suppliers."""
    canvas, everyone = Canvas(scenario), np.arange(len(scenario.customers))
    canvas.key.append(key_entry(_customer_key(scenario), "circle", BLUE))
    canvas.add_unused_sites(np.arange(len(scenario.sites)), "Candidate site", around_customers=True)
    canvas.add_customers("Customers", everyone, [""] * len(everyone), color=BLUE)
    canvas.add_pins()
    canvas.add_suppliers()
    return canvas.figure(height, width)


def chosen_sites_map(scenario: Scenario, ids: list[str], height: int, width: int = 620) -> Figure:
    """Draw the scenario with these sites as today's DCs."""
    canvas, everyone = Canvas(scenario), np.arange(len(scenario.customers))
    chosen = np.array(scenario.site_positions(ids), dtype=int)
    canvas.key += [_dc_key("DC today", BLUE), key_entry(_customer_key(scenario), "circle", GREY)]
    others = np.setdiff1d(np.arange(len(scenario.sites)), chosen)
    canvas.add_unused_sites(others, "Candidate site", around_customers=True)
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
) -> Figure:
    """Draw a design, marking the changes from `before`.

    Maps with the same `beside` give a DC the same colour.
    """
    scenario, design = evaluation.scenario, evaluation.design
    canvas, opened, unit = Canvas(scenario), design.opened, scenario.unit
    colour_of = _dc_colours([*beside, evaluation])
    colours = [colour_of[scenario.sites.ids[site]] for site in opened]
    canvas.key += [_dc_key("DC", GREY), key_entry("Customer", "circle", GREY)]
    dropped = np.flatnonzero(~design.served)
    if len(dropped):
        canvas.key.append(key_entry("Dropped customer", "x", CRIMSON, 12))
    canvas.add_unused_sites(np.setdiff1d(np.arange(len(scenario.sites)), opened), "Unused site")

    names = {site: text(scenario.sites.labels[site]) for site in opened.tolist()}
    for colour in dict.fromkeys(colours):
        rows = np.flatnonzero(np.isin(design.assigned, opened[np.array(colours) == colour]))
        joined = rows[:: 1 + len(scenario.customers) // _MOST_LANES]
        lanes = canvas.customers.lanes(joined, canvas.sites, design.assigned[joined], colour)
        if design.routes is not None:
            own = [
                route
                for route in design.routes
                if colour_of[scenario.sites.ids[route.dc]] == colour
            ]
            lanes = canvas.customers.tours(own, canvas.sites, colour)
        canvas.traces.insert(0, lanes)
        served = zip(
            design.assigned[rows].tolist(), evaluation.distance[rows].tolist(), strict=True
        )
        notes = [f"<br>{amount(distance)} {unit} from {names[site]}" for site, distance in served]
        canvas.add_customers("Customers", rows, notes, color=colour)
    notes = [f"<br>Dropped: {reason}" for reason in drop_reasons(evaluation)[dropped]]
    canvas.add_dropped("Dropped", dropped, notes)

    canvas.add_pins()
    canvas.add_suppliers(evaluation)

    members = np.bincount(design.assigned[design.served], minlength=len(scenario.sites))
    details = [
        f"DC for {counted(members[site], 'customer')}<br>"
        f"Volume {text(scenario.wording.flow(evaluation.volume[site]))}"
        for site in opened
    ]
    diameters = sizes(evaluation.volume[opened], *((14, 23) if len(opened) < 16 else (9, 15)))
    canvas.add_dcs("DCs", opened, details, colours, diameters)
    if scenario.failing and len(idle := opened[members[opened] == 0]):
        style = {"symbol": "hexagon-open", "color": ORANGE, "size": 30, "line": {"width": 2.5}}
        canvas.add_sites("Backup only", idle, ["Open only as a backup"] * len(idle), **style)
        canvas.key.append(key_entry("Backup only", "hexagon-open", ORANGE, 13))
    if before is not None:
        _mark_changes(canvas, opened, diameters, before)
    return canvas.figure(height, width)


def with_backups(design: Figure, evaluation: Evaluation, customer: int) -> Figure:
    """Return a design's map, with numbered lines from one customer to its backup DCs."""
    canvas, sites = Canvas(evaluation.scenario), backups_of(evaluation, customer)[:_MOST_BACKUPS]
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
    touched = {*change.moved, *change.dropped, *change.won_back}
    for name, ids, symbol, colour in (
        ("Unchanged", [id_ for id_ in now if id_ not in touched], "circle", faint(0.45)),
        ("Moved", change.moved, "circle", ORANGE),
        ("Newly dropped", change.dropped, "x", CRIMSON),
        ("Won back", change.won_back, "cross", GREEN),
    ):
        if ids:
            rows = np.array([after.customers.index[id_] for id_ in ids])
            notes = [f"<br>{_dc_name(before, was.get(c))} → {_dc_name(after, now[c])}" for c in ids]
            if symbol == "x":
                canvas.add_dropped(name, rows, notes)
            else:
                canvas.add_customers(name, rows, notes, symbol=symbol, color=colour)
            canvas.key.append(key_entry(name, symbol, colour))
            joined = rows[change.after.design.served[rows]][:_MOST_LANES]
            if name != "Unchanged":
                ends = change.after.design.assigned[joined]
                canvas.traces.insert(0, canvas.customers.lanes(joined, canvas.sites, ends, colour))

    as_it_was = [dc for dc in change.kept if dc not in change.resized]
    for name, source, ids, symbol, colour, size in (
        ("DC kept", canvas, as_it_was, "square", GREY, 18),
        ("DC resized", canvas, change.resized, "diamond", BLUE, 20),
        ("DC opened", canvas, change.opened, "triangle-up", GREEN, 25),
        ("DC closed", earlier, change.closed, "triangle-down", WINE, 25),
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


def street_map(scenario: Scenario, evaluation: Evaluation | None, height: int = 430) -> Figure:
    """Draw the same points over OpenStreetMap's tiles, which need a network."""
    plain = scenario_map(scenario, height) if evaluation is None else design_map(evaluation, height)
    view, traces = View.around(scenario.customers, scenario.sites), []
    for trace in plain["data"]:
        if trace.get("name") == "Halos":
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


def _dc_name(scenario: Scenario, id_: str | None) -> str:
    return "dropped" if id_ is None else text(scenario.sites.titles_of([id_])[0])


def _dc_key(name: str, colour: str, symbol: str = "square") -> Trace:
    entry = key_entry(name, f"{symbol}-open", colour, 12)
    entry["marker"]["line"] = {"width": 2.5}
    return entry


def _customer_key(scenario: Scenario) -> str:
    both = scenario.customers.ids == scenario.sites.ids
    return f"Customer{' and candidate site' if both else ''}, sized by demand"


def _mark_changes(canvas: Canvas, opened: Array, diameters: Array, before: Evaluation) -> None:
    """Draw a ring round each new DC, and a triangle where one was closed."""
    index, ids = canvas.scenario.sites.index, before.scenario.sites.ids
    earlier = np.array([index[ids[s]] for s in before.design.opened if ids[s] in index], dtype=int)
    new, closed = ~np.isin(opened, earlier), np.setdiff1d(earlier, opened)
    if new.any():
        rings = 1.45 * diameters + 8
        style = {"symbol": "circle-open", "color": GREEN, "size": rings[new], "line": {"width": 2}}
        canvas.add_sites("DC opened", opened[new], [""] * new.sum(), **style)
        canvas.traces[-1]["hoverinfo"] = "skip"  # the DC inside the ring has more to say
        canvas.named[-len(opened) :] = canvas.sites.tags(
            opened, np.where(new, rings, diameters + 4)
        )
        canvas.key.append(_dc_key("DC opened", GREEN, "circle"))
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
