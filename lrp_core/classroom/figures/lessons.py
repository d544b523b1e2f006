"""Pictures that explain the model: pooling, dropping, and one DC's stock."""

from dataclasses import replace

import numpy as np

from lrp_core.classroom.reserve_trade_off import TradeOff
from lrp_core.classroom.simulation import Simulated, StockPath
from lrp_core.classroom.stock_chain import StockPolicy
from lrp_core.figures.style import (
    BLUE,
    GREY,
    ORANGE,
    RED,
    SEQUENTIAL,
    Figure,
    Trace,
    axis,
    figure,
    line,
)
from lrp_core.model.arrays import Array
from lrp_core.model.terms.stock import Inventory, Yield
from lrp_core.wording.numbers import amount

_HEIGHT = 240
_MOST_PATH_POINTS = 3000
_FEW_SPELLS = 20  # these get an outline, since one may be narrower than a pixel


def _mark(x: float, y: float, label: str, colour: str, position: str = "top center") -> Trace:
    marker = {"color": colour, "size": 11, "line": {"color": "white", "width": 1.5}}
    trace = {"type": "scatter", "mode": "markers+text", "x": [x], "y": [y], "marker": marker}
    return trace | {
        "text": [label],
        "textposition": position,
        "showlegend": False,
        "hoverinfo": "skip",
        "cliponaxis": False,
    }


def risk_pooling(rate: float, demand: float, dcs: int, most: int) -> Figure:
    """Draw inventory cost against the number of DCs that share the demand."""
    counts = np.arange(1, most + 1)
    costs = rate * np.sqrt(demand * counts)
    traces = [line("Inventory cost", counts, costs, BLUE, showlegend=False)]
    traces.append(_mark(dcs, costs[dcs - 1], amount(costs[dcs - 1]), BLUE))
    y_axis = axis("Inventory cost per period", range=[0, 1.15 * costs[-1] or 1])
    return figure(traces, _HEIGHT, xaxis=axis("DCs that share the same demand"), yaxis=y_axis)


def serve_or_drop(
    weight: float, at_the_door: float, penalty: float, furthest: float, unit: str
) -> Figure:
    """Draw a unit's cost of being served or dropped. `at_the_door` is that at distance 0."""
    distance = np.array([0, furthest])
    traces = [
        line("Serve it", distance, at_the_door + weight * distance, BLUE),
        line("Drop it", distance, [weight * penalty] * 2, RED, "dash"),
    ]
    if weight and 0 < (even := penalty - at_the_door / weight) < furthest:
        traces.append(_mark(even, weight * penalty, f"{amount(even)} {unit}", GREY, "top left"))
    x_axis = axis(f"Distance from the DC ({unit})", range=[0, furthest])
    return figure(traces, _HEIGHT, xaxis=x_axis, yaxis=axis("Cost per unit", rangemode="tozero"))


def order_cost_curve(inventory: Inventory, demand: float) -> Figure:
    """Draw cost against order quantity, for this supplier and a perfect one."""
    steady = replace(inventory, supply=Yield(low=100, high=100, low_duration=1, high_duration=1))
    reach = 2.2 * max(case.order_quantity(demand) for case in (inventory, steady))
    quantity, traces = np.linspace(reach / 100, reach, 200), []
    for name, case, colour, label, position in (
        ("Perfect supplier", steady, ORANGE, "EOQ", "bottom center"),
        ("This supplier", inventory, BLUE, "Q*", "top center"),
    ):
        best = float(case.order_quantity(demand))
        traces.append(line(name, quantity, case.working_cost_at(quantity, demand), colour))
        traces.append(
            _mark(best, case.working_cost(demand), f"{label} = {amount(best)}", colour, position)
        )
    costs = [0.6 * steady.working_cost(demand), 1.7 * inventory.working_cost(demand)]
    return figure(
        traces, _HEIGHT, xaxis=axis("Order quantity Q"), yaxis=axis("Cost per period", range=costs)
    )


def level_distribution(policy: StockPolicy, run: Simulated) -> Figure:
    """Draw the share of time at each stock level, by formula and by simulation."""
    small, large = policy.deliveries
    levels = np.unique([1, max(small, 1), small + 1, large, large + 1])
    in_low = run.low_time / max(small, 1) * (levels <= small)
    simulated = in_low + (1 - run.low_time) / large * (levels <= large)
    traces = [
        line(
            "Formula",
            levels,
            policy.level_shares(levels),
            BLUE,
            shape="hv",
            fill="tozeroy",
            fillcolor="rgba(0,114,178,0.15)",
        ),
        line("Simulation", levels, simulated, ORANGE, "dash", shape="hv"),
    ]
    y_axis = axis("Share of time", tickformat=".2~%", hoverformat=".3~%", rangemode="tozero")
    return figure(traces, _HEIGHT, xaxis=axis("Units in stock", rangemode="tozero"), yaxis=y_axis)


def yield_factor_map(supply: Yield) -> Figure:
    """Draw the yield factor over the low yield and the time in the low mode."""
    low, share = np.linspace(0, supply.high, 41), np.linspace(0, 0.9, 37)
    factor = Yield(
        low=low[None, :],
        high=supply.high,
        low_duration=share[:, None],
        high_duration=1 - share[:, None],
    ).factor
    surface = {
        "type": "contour",
        "x": low,
        "y": share,
        "z": factor.round(4).tolist(),
        "colorscale": SEQUENTIAL,
        "contours": {"start": 1.05, "end": 2.05, "size": 0.1},
        "line": {"width": 0},
        "colorbar": {"thickness": 12, "tickformat": ".2f"},
        "hovertemplate": "a %{x:.0f}%, low %{y:.0%} of the time: × %{z:.2f}<extra></extra>",
    }
    return figure(
        [surface, _mark(supply.low, min(supply.low_share, 0.9), "", RED)],
        _HEIGHT,
        xaxis=axis("Low yield a (%)", range=[0, supply.high]),
        yaxis=axis("Time in the low mode p1", tickformat=".0%", range=[0, 0.9]),
    )


def stock_history(path: StockPath) -> Figure:
    """Draw one DC's stock over time, with the low spells shaded."""
    keep = np.arange(len(path.times)) % (1 + len(path.times) // _MOST_PATH_POINTS) == 0
    deliveries = np.flatnonzero(np.diff(path.levels) > 0)
    keep[deliveries] = keep[deliveries + 1] = True
    top, spells = 1.05 * path.levels.max() or 1, path.low_spells[:_MOST_PATH_POINTS]
    shading = line(
        "Supplier in its low mode",
        np.repeat(spells.ravel(), 2),
        np.tile([0, top, top, 0], len(spells)),
        ORANGE,
    )
    shading |= {
        "fill": "tozeroy",
        "fillcolor": "rgba(230,159,0,0.28)",
        "mode": "lines" if len(spells) < _FEW_SPELLS else "none",
        "line": {"color": ORANGE, "width": 1},
        "hoverinfo": "skip",
    }
    stock = line("Stock", path.times[keep], path.levels[keep], BLUE, shape="hv")
    stock["line"]["width"] = 1.5
    x_axis = axis("Time (periods)", range=[0, path.times[-1] or 1])
    return figure(
        [shading, stock],
        _HEIGHT,
        xaxis=x_axis,
        yaxis=axis("Units in stock", range=[0, top]),
        showlegend=True,
    )


def reserve_history(times: Array, shortfall: Array, target: float) -> Figure:
    """Draw the units in reserve over time. Below zero, demand is waiting."""
    traces = [
        line("With the reserve", times, target - shortfall, BLUE),
        line("Without", times, -shortfall, ORANGE, "dot"),
    ]
    y_axis = axis("Units in reserve; below 0, owed", zeroline=True, zerolinecolor=RED)
    return figure(traces, _HEIGHT + 20, xaxis=axis("Time (periods)"), yaxis=y_axis)


def reserve_against_loss(trade_off: TradeOff) -> Figure:
    """Draw the costs of a reserve and of the units short, over the reserve's size."""
    targets, best = trade_off.targets(), trade_off.best
    units, (held, short) = trade_off.demand * targets, trade_off.costs(trade_off.at(targets))
    traces = [
        line("Holding the reserve", units, held, BLUE),
        line("Units short", units, short, RED),
        line("Both", units, held + short, GREY),
        _mark(
            trade_off.demand * float(best.target), float(sum(trade_off.costs(best))), "least", GREY
        ),
    ]
    return figure(
        traces,
        _HEIGHT + 80,
        xaxis=axis("Reserve when full (units)"),
        yaxis=axis("Cost per period", rangemode="tozero"),
    )


def pooling_against_outages(stock: Array, outages: Array) -> Figure:
    """Draw the costs of stock and outages, given for 1, 2, 3… DCs."""
    return _stock_against(
        "Outages", outages, RED, stock, "DCs that back each other up", "Cost per period"
    )


def stock_against_freight(stock: Array, freight: Array) -> Figure:
    """Draw a product's costs of stock and freight, given for 1, 2, 3… DCs that stock it."""
    return _stock_against(
        "Freight", freight, ORANGE, stock, "DCs that stock the product", "Cost (€ a year)"
    )


def _stock_against(
    other: str, others: Array, other_colour: str, stock: Array, x_title: str, y_title: str
) -> Figure:
    counts, total = np.arange(1, len(stock) + 1), stock + others
    traces = [
        line(name, counts, costs, colour, mode="lines+markers")
        for name, costs, colour in (
            ("Stock", stock, BLUE),
            (other, others, other_colour),
            ("Both", total, GREY),
        )
    ]
    traces.append(_mark(int(total.argmin()) + 1, total.min(), "least", GREY))
    return figure(
        traces,
        _HEIGHT + 20,
        xaxis=axis(x_title, dtick=1),
        yaxis=axis(y_title, rangemode="tozero"),
    )
