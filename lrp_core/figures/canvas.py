"""A map while it is being drawn."""

import numpy as np

from lrp_core.figures.basemap import View, map_figure
from lrp_core.figures.markers import Layer, Tag, key_entry, sizes
from lrp_core.figures.style import (
    GREEN,
    GREY,
    INDIGO,
    RED,
    Figure,
    Trace,
    faint,
    text,
)
from lrp_core.model.arrays import Array
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import counted


class Canvas:
    """A map being drawn. Each point carries the site and the customer that a click means, or −1."""

    def __init__(self, scenario: Scenario, view: View | None = None) -> None:
        self.scenario = scenario
        self._placed = np.flatnonzero(~np.isnan(scenario.effective_suppliers.position[0]))
        self._suppliers = scenario.effective_suppliers.take(self._placed)
        self.view = view or View.around(
            scenario.customers, scenario.sites, *filter(None, [self._suppliers])
        )
        crowd = len(scenario.customers) + len(scenario.sites)
        self.customers = Layer(self.view, scenario.customers, crowd)
        self.sites = Layer(self.view, scenario.sites, crowd)
        self.sizes = sizes(scenario.demand, *((5, 20) if crowd < 500 else (2.5, 9)))
        self.opacity = 0.85 if crowd < 10_000 else 0.3  # so that density and the DCs show
        self.traces: list[Trace] = []
        self.on_top: list[Trace] = []
        self.key: list[Trace] = []
        self.tags: list[Trace] = []

    def add_customers(self, name: str, rows: Array, notes: list[str], **marker: object) -> None:
        ids, site_of = self.scenario.customers.ids, self.scenario.sites.index
        demands = self.scenario.demand[rows].tolist()
        flow = self.scenario.wording.flow
        details = [f"Demand {text(flow(d))}{note}" for d, note in zip(demands, notes, strict=True)]
        style = {"size": self.sizes[rows], "opacity": self.opacity} | marker
        trace = self.customers.points(name, rows, details, **style)
        self.traces.append(
            trace | {"customdata": [[site_of.get(ids[row], -1), row] for row in rows.tolist()]}
        )

    def add_sites(self, name: str, rows: Array, details: list[str], **marker: object) -> None:
        ids, customer_of = self.scenario.sites.ids, self.scenario.customers.index
        trace = self.sites.points(name, rows, details, **marker)
        self.traces.append(
            trace | {"customdata": [[row, customer_of.get(ids[row], -1)] for row in rows.tolist()]}
        )

    def add_unused_sites(self, rows: Array, name: str) -> None:
        fixed, status = self.scenario.values("fixed_cost"), self.scenario.status[rows]
        for label, chosen, symbol, colour in (
            (
                name,
                rows[(status != FORCED_CLOSED) & (status != FORCED_OPEN)],
                "square-open",
                faint(0.9),
            ),
            ("Forced open", rows[status == FORCED_OPEN], "square-open-dot", GREEN),
            ("Forced closed", rows[status == FORCED_CLOSED], "square-x-open", RED),
        ):
            if len(chosen):
                costs = map(self.scenario.wording.cost, fixed[chosen])
                details = [f"{label}<br>Fixed cost {text(cost)}" for cost in costs]
                size = 15 if label != name else 9 if len(rows) < 250 else 5
                self.add_sites(
                    label,
                    chosen,
                    details,
                    symbol=symbol,
                    color=colour,
                    size=size,
                    line={"width": 1},
                )
                self.key.append(key_entry(label, symbol, colour))

    def add_pins(self) -> None:
        if len(rows := np.flatnonzero(self.scenario.pins != UNPINNED)):
            style = {"symbol": "diamond-open", "color": GREY, "size": self.sizes[rows] + 9}
            self.add_customers("Pinned", rows, [""] * len(rows), line={"width": 2}, **style)
            self.traces[-1]["hoverinfo"] = "skip"
            self.key.append(key_entry("Pinned customer", "diamond-open", GREY))

    def add_suppliers(self, evaluation: Evaluation | None = None) -> list[Tag]:
        """Add the suppliers that have a place and a design's lanes from them; return their tags."""
        if not len(self._placed):
            return []
        layer = Layer(
            self.view, self._suppliers, len(self.scenario.customers) + len(self.scenario.sites)
        )
        rows, details = np.arange(len(self._placed)), ["Supplier"] * len(self._placed)
        if evaluation is not None:
            dcs = np.flatnonzero(np.isin(evaluation.sources, self._placed))
            lanes = self.sites.lanes(
                dcs, layer, np.searchsorted(self._placed, evaluation.sources[dcs]), INDIGO
            )
            lanes["line"] |= {"width": 2.5, "dash": "dash"}
            self.traces.append(lanes | {"name": "Supply lanes", "opacity": 0.9})
            details = [
                f"Supplier of {counted(np.sum(evaluation.sources == at), 'DC')}<br>Orders "
                f"{text(self.scenario.wording.flow(evaluation.orders[at]))}"
                for at in self._placed
            ]
        style = {
            "symbol": "star",
            "color": INDIGO,
            "size": 17,
            "line": {"width": 1, "color": "white"},
        }
        self.on_top.append(layer.points("Suppliers", rows, details, **style))
        self.key.append(key_entry("Supplier", "star", INDIGO, 13))
        return layer.tags(rows, np.full(len(rows), 19))

    def figure(self, height: int) -> Figure:
        return map_figure(self.view, self.traces + self.on_top + self.key, height, self.tags)
