"""Charts of a plan over the years: its sites, its map, its capacity and its cash."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from lrp_core.analysis.years.cash import CashFlow
from lrp_core.analysis.years.outlook import Outlook
from lrp_core.analysis.years.room import todays_capacities
from lrp_core.figures.maps import design_map
from lrp_core.figures.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    SKY,
    WINE,
    Figure,
    Trace,
    axis,
    bar,
    categories,
    faint,
    figure,
    line,
    text,
    translucent,
)
from lrp_core.model.arrays import Array
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.model.terms.changes import Change, todays_options, todays_rents
from lrp_core.wording.numbers import clipped, percent

_KEPT, _OPENED, _RESIZED, _LEASED = "As today", "Opened", "Resized", "Closed, lease still paid"
_COLOURS = {_KEPT: GREY, _OPENED: GREEN, _RESIZED: BLUE, _LEASED: WINE}
_NO_CASH = 0.005
_MOST_TICKS, _LONGEST_NAME = 12, 28
_FILLED, _ROW_HEIGHTS = 360, (22, 48)  # pixels: rows are as high as fills the room beside a map
_LEGEND_BELOW = {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"}


class _Span(NamedTuple):
    """Some years in which a site stays as it is. Year 0 is today."""

    kind: str
    first: int
    last: int
    option: int


def timeline(plan: PlanResult) -> Figure:
    """Draw a row for each site that is ever open, those that change first."""
    scenario, horizon = plan.scenario, len(plan.years)
    changed = scenario.site_positions(change.id for change in plan.changes)
    kept = np.flatnonzero(todays_options(scenario) != NO_OPTION).tolist()
    sites = list(dict.fromkeys([*changed, *kept]))
    spans = [(row, site, span) for row, site in enumerate(sites) for span in _spans(plan, site)]
    traces = []
    for kind, colour in _COLOURS.items():
        if own := [(row, site, span) for row, site, span in spans if span.kind == kind]:
            trace = bar(
                kind,
                [span.last - span.first + 1 for _, _, span in own],
                [row for row, _, _ in own],
                translucent(colour, 0.12 if kind == _LEASED else 0.3),
                base=[span.first - 0.5 for _, _, span in own],
                orientation="h",
                width=0.72,
                hovertext=[_span_note(plan, site, span) for _, site, span in own],
                hoverinfo="text",
            )
            trace["marker"]["line"] = {"width": 0 if kind == _LEASED else 1.5, "color": colour}
            traces.append(trace)
    if closed := [c for c in plan.changes if plan.options[-1, scenario.sites.index[c.id]] < 0]:
        where = [c.year - 0.5 for c in closed], [plan.changes.index(c) for c in closed]
        mark = {"symbol": "triangle-down", "size": 14, "color": WINE}
        traces.append(line("Closed", *where, WINE, mode="markers", marker=mark, hoverinfo="skip"))
    # A bar's own text would stay dark on a dark page.
    label = {"showarrow": False, "bgcolor": faint(0)}
    sizes = [
        label | {"x": (span.first + span.last) / 2, "y": row, "text": text(size)}
        for row, _, span in spans
        if span.kind != _LEASED and (size := clipped(scenario.options.sizes[span.option] or "", 12))
    ]
    start = 0 if kept else 1
    names = [text(clipped(scenario.sites.plain_titles[site], _LONGEST_NAME)) for site in sites]
    return figure(
        traces,
        90 + round(np.clip(_FILLED / max(len(sites), 1), *_ROW_HEIGHTS) * max(len(sites), 1)),
        xaxis=_year_axis(horizon, start) | {"side": "top"},
        yaxis=categories(names, range=[len(sites) - 0.4, -0.6], fixedrange=True),
        annotations=sizes,
        barmode="overlay",
        showlegend=True,
        legend=_LEGEND_BELOW,
    )


def year_map(plan: PlanResult, year: int, height: int = 430, width: int = 620) -> Figure:
    """Draw one year's network, marking its changes. A DC has the same colour in every year."""
    changes = [Change(c.id, c.before, c.after) for c in plan.changes if c.year == year]
    designs = [each.evaluation for each in plan.years]
    return design_map(designs[year - 1], height, width, designs, changes=changes)


def capacity(plan: PlanResult, height: int = 330) -> Figure:
    """Draw the demand at the peak against the capacity of the plan, and of today's network."""
    scenario, designs = plan.scenario, [year.evaluation for year in plan.years]
    limited, years = scenario.uses("capacity"), np.arange(1, len(designs) + 1)
    peak = scenario.parameters["peak_factor"] if limited else 1
    served = peak * np.array([each.volume.sum() for each in designs])
    dropped = peak * np.array([d.scenario.volumes[~d.design.served].sum() for d in designs])
    name = "Demand served" if dropped.any() else "Demand"
    traces = [bar(name, years, served, translucent(SKY, 0.6), width=0.6)]
    if dropped.any():
        traces.append(bar("Not served", years, dropped, faint(0.35), width=0.6))
    planned = np.array([each.site_values("capacity")[each.is_open].sum() for each in designs])
    if limited and np.isfinite(planned).any():
        traces.append(_steps("The plan's capacity", planned, BLUE))
    if plan.doing_nothing and np.isfinite(today := todays_capacities(scenario).sum()):
        traces.append(_steps("Today's capacity", np.full(len(years), today), RED, "dash"))
    unit = "space" if scenario.uses("space") else scenario.wording.flow_unit
    title = scenario.wording.heading("At the peak" if peak > 1 else "Volume", unit)
    return figure(
        traces,
        height,
        xaxis=_year_axis(len(years)),
        yaxis=axis(text(title), tickformat="~s", hoverformat=",.4~r", rangemode="tozero"),
        barmode="stack",
        hovermode="x unified",
        **_shaded(Outlook.of(plan).without_room, "today's DCs have no room"),
    )


def cash_flow(plan: PlanResult, height: int = 330) -> Figure:
    """Draw each year's cash and its sum so far, against doing nothing if that is priced."""
    cash, wording, years = CashFlow(plan), plan.scenario.wording, np.arange(1, len(plan.years) + 1)
    running, tone = ("Running saving", GREEN) if cash.is_compared else ("Running cost", SKY)
    traces = [bar(running, years, cash.running, translucent(tone, 0.6), width=0.6)]
    traces += [
        bar(name, years, values, translucent(colour, 0.7), width=0.6)
        for name, values, colour in (
            ("Open and close", cash.one_off, ORANGE),
            ("Leases", cash.leases, WINE),
        )
        if values.any()
    ]
    traces += [
        line("Cumulative", years, cash.net.cumsum(), BLUE, mode="lines+markers"),
        line("Discounted", years, cash.present_values.cumsum(), GREY, "dot", mode="lines+markers"),
    ]
    lifted = Outlook.of(plan).lifted if cash.is_compared else []
    title = text(wording.heading("Cash", wording.sign))
    # Left alone, an axis around nothing counts in thousandths, which read as millions.
    is_flat = np.abs([cash.running, cash.one_off, cash.leases]).max() < _NO_CASH
    ticks = {"range": [-1, 1], "tickvals": [0], "ticktext": ["0"]} if is_flat else {}
    return figure(
        traces,
        height,
        xaxis=_year_axis(len(years)),
        yaxis=axis(title, tickformat="~s", zeroline=True, zerolinecolor=faint(0.8), **ticks),
        barmode="relative",
        hovermode="x unified",
        **_shaded(lifted, "doing nothing is no real option, and its limits are lifted"),
    )


def shares_full(design: Evaluation) -> Array:
    """Return the share of each site's capacity that is used at the peak; NaN if it has none."""
    most = design.most_volumes
    return design.volume / np.where(np.isfinite(most) & (most > 0), most, np.nan)


def _spans(plan: PlanResult, site: int) -> Iterator[_Span]:
    today = int(todays_options(plan.scenario)[site])
    lease = int(plan.scenario.values("lease_years")[site])
    states = enumerate([today, *plan.options[:, site].tolist()])
    for option, run in groupby(states, lambda state: state[1]):
        first, *rest = (year for year, _ in run)
        last = max(rest, default=first)
        if option != NO_OPTION:
            kind = _KEPT if option == today else _OPENED if today == NO_OPTION else _RESIZED
            yield _Span(kind, first, last, option)
        elif todays_rents(plan.scenario)[site] > 0 and lease >= first:
            yield _Span(_LEASED, first, min(last, lease), today)


def _span_note(plan: PlanResult, site: int, span: _Span) -> str:
    lines = [f"<b>{text(plan.scenario.sites.plain_titles[site])}</b>", span.kind]
    if span.kind != _LEASED and span.last:
        for year in dict.fromkeys([max(span.first, 1), span.last]):
            design = plan.years[year - 1].evaluation
            full = shares_full(design)[site]
            used = "" if np.isnan(full) else f", {percent(full)} full"
            lines.append(
                f"Year {year}: {text(plan.scenario.wording.flow(design.units[site]))}{used}"
            )
    return "<br>".join(lines)


def _steps(name: str, levels: Array, colour: str, dash: str = "solid") -> Trace:
    """Return a line that is level through each year, with a gap where it has no limit."""
    x = np.repeat(np.arange(1.0, len(levels) + 1), 3) + np.tile([-0.5, 0, 0.5], len(levels))
    return line(name, x, np.repeat(np.where(np.isfinite(levels), levels, np.nan), 3), colour, dash)


def _year_axis(horizon: int, start: int = 1) -> dict[str, Any]:
    ticks = list(range(start, horizon + 1, 1 + horizon // (_MOST_TICKS + 1)))
    named = "Year {}" if horizon <= _MOST_TICKS // 2 else "{}"
    return axis(
        "" if horizon <= _MOST_TICKS // 2 else "Year",
        tickvals=ticks,
        ticktext=[named.format(year) if year else "Today" for year in ticks],
        range=[start - 0.55, horizon + 0.55],
        showgrid=False,
        fixedrange=True,
    )


def _shaded(years: Sequence[int], label: str) -> dict[str, Any]:
    """Return the layout that shades some years, and names them above the chart."""
    band = {"type": "rect", "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
    band |= {"fillcolor": translucent(RED, 0.1), "line": {"width": 0}}
    note = {"text": f"Shaded: {label}", "showarrow": False}
    note |= {"font": {"color": RED}, "xref": "paper", "yref": "paper", "x": 1, "y": 1}
    return {
        "shapes": [band | {"x0": year - 0.5, "x1": year + 0.5} for year in years],
        "annotations": [note | {"xanchor": "right", "yanchor": "bottom"}] if years else [],
        "margin": {"l": 8, "r": 12, "t": 24, "b": 8},
        "showlegend": True,
        "legend": _LEGEND_BELOW | {"traceorder": "normal"},
    }
