"""A map while it is being drawn."""

from collections.abc import Sequence

import numpy as np

from lrp_core.figures.basemap import View, map_figure
from lrp_core.figures.deliveries import demand_in_view, streams_in_view
from lrp_core.figures.labels import name_tags
from lrp_core.figures.markers import Layer, Tag, key_entry, sizes
from lrp_core.figures.style import (
    CRIMSON,
    GREEN,
    GREY,
    INDIGO,
    WINE,
    Figure,
    Trace,
    faint,
    text,
    translucent,
)
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.data import UNPINNED, ScenarioData, per_scenario
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE, Places
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.sites import fixed_costs
from lrp_core.wording.numbers import counted

_CROWD = 500  # points


class Canvas:
    """A map being drawn. Each point carries the site and the customer that a click means, or −1.

    Given a product, it shows only that product's demand, pins and suppliers.
    """

    def __init__(
        self, scenario: Scenario, view: View | None = None, product: str | None = None
    ) -> None:
        self.scenario, self.product = scenario, product
        self.demand = demand_in_view(scenario, product)
        self._placed = _placed_suppliers(scenario)
        if product is not None:
            own, ids = (
                scenario.by_product[product].effective_suppliers,
                scenario.effective_suppliers.ids,
            )
            self._placed = self._placed[[ids[at] in own.index for at in self._placed]]
        self._suppliers = scenario.effective_suppliers.take(self._placed)
        self.view = view or view_of(scenario)
        crowd = len(scenario.customers) + len(scenario.sites)
        self.customers = Layer(self.view, scenario.customers, crowd)
        self.sites = Layer(self.view, scenario.sites, crowd)
        self._site_at, self._customer_at = _shared_places(scenario)
        if product is not None:  # a site must not hide under a customer that is not drawn
            self._customer_at = np.where(self.demand[self._customer_at] > 0, self._customer_at, -1)
        self.sizes = sizes(self.demand, *((4.5, 15) if crowd < _CROWD else (2.5, 8)))
        self.opacity = 0.85 if crowd < 10_000 else 0.3  # so that density and the DCs show
        self.traces: list[Trace] = []
        self.on_top: list[Trace] = []
        self.key: list[Trace] = []
        self.named: list[Tag] = []

    def add_customers(self, name: str, rows: Array, notes: list[str], **marker: object) -> None:
        demands, sites = self.demand[rows].tolist(), self._site_at[rows].tolist()
        flow = self.scenario.wording.flow
        details = [f"Demand {text(flow(d))}{note}" for d, note in zip(demands, notes, strict=True)]
        style = {"size": self.sizes[rows], "opacity": self.opacity} | marker
        trace = self.customers.points(name, rows, details, **style)
        self.traces.append(
            trace | {"customdata": [*map(list, zip(sites, rows.tolist(), strict=True))]}
        )

    def add_sites(self, name: str, rows: Array, details: list[str], **marker: object) -> None:
        trace = self.sites.points(name, rows, details, **marker)
        clicks = np.column_stack([rows, self._customer_at[rows]]).tolist()
        self.traces.append(trace | {"customdata": clicks})

    def add_dcs(
        self,
        name: str,
        rows: Array,
        details: list[str],
        colours: Sequence[str],
        diameters: Array,
        symbol: str = "square",
    ) -> None:
        """Add named DCs as frames, through which their customers show."""
        shape = {"symbol": symbol, "size": diameters}
        if len(self.scenario.customers) >= _CROWD:  # among so many dots a frame needs an edge
            halo = {"width": 6, "color": "rgba(255,255,255,0.85)"}
            self.add_sites("Halos", rows, details, **shape, color="rgba(0,0,0,0)", line=halo)
            self.traces[-1]["hoverinfo"] = "skip"
        fill = [translucent(colour, 0.2) for colour in colours]
        self.add_sites(
            name, rows, details, **shape, color=fill, line={"width": 3, "color": list(colours)}
        )
        self.named += self.sites.tags(rows, diameters + 4)

    def add_unused_sites(self, rows: Array, name: str, around_customers: bool = False) -> None:
        """Add these sites, but for the free ones that lie under a customer.

        With `around_customers`, those are drawn around it, unless most customers have one.
        """
        scenario, status = self.scenario, self.scenario.status[rows]
        free, fixed = rows[status == FREE], scenario.options.least(fixed_costs(scenario))
        more = np.where(np.bincount(scenario.options.site) > 1, " or more", "").tolist()
        under = self._customer_at[free] >= 0
        around_customers &= 2 * under.sum() < len(scenario.customers)
        plain = ("square-open", faint(0.9), 9 if len(rows) < 250 else 5)
        for label, sites, (symbol, colour, size) in (
            (name, free[~under], plain),
            (name, free[under & around_customers], plain),
            ("Forced open", rows[status == FORCED_OPEN], ("square-open-dot", GREEN, 17)),
            ("Forced closed", rows[status == FORCED_CLOSED], ("square-x-open", WINE, 17)),
        ):
            if not len(sites):
                continue
            costs = (scenario.wording.cost(fixed[site]) + more[site] for site in sites)
            details = [f"{label}<br>Fixed cost {text(cost)}" for cost in costs]
            inside = self._customer_at[sites]
            around = np.maximum(size, np.where(inside < 0, 0, self.sizes[inside] + 4))
            style = {"symbol": symbol, "color": colour, "size": around, "line": {"width": 1}}
            self.add_sites(label, sites, details, **style)
            if label == name and inside[0] >= 0:  # the hover and the click are the customer's
                self.traces[-1]["hoverinfo"] = "skip"
            if all(entry["name"] != label for entry in self.key):
                self.key.append(key_entry(label, symbol, colour))

    def add_dropped(self, name: str, rows: Array, notes: list[str]) -> None:
        """Add dropped customers, in a colour and at a size that nothing else has."""
        size = np.maximum(self.sizes[rows] + 3, 12 if len(rows) < 100 else 6)
        edge = {"width": 1, "color": "white"}
        self.add_customers(
            name, rows, notes, symbol="x", color=CRIMSON, size=size, line=edge, opacity=1
        )

    def add_partly_dropped(self, rows: Array) -> None:
        """Draw a ring round the customers that get only some of their products."""
        if len(rows):
            style = {"symbol": "circle-open", "color": CRIMSON, "size": self.sizes[rows] + 7}
            self.add_customers("Partly dropped", rows, [""] * len(rows), line={"width": 2}, **style)
            self.traces[-1]["hoverinfo"] = "skip"
            self.key.append(key_entry("Partly dropped", "circle-open", CRIMSON, 12))

    def add_pins(self) -> None:
        scenario, streams = self.scenario, streams_in_view(self.scenario, self.product)
        pinned = streams[scenario.pins[streams] != UNPINNED]
        if len(rows := np.unique(scenario.stream_customers[pinned])):
            style = {"symbol": "diamond-open", "color": GREY, "size": self.sizes[rows] + 9}
            self.add_customers("Pinned", rows, [""] * len(rows), line={"width": 2}, **style)
            self.traces[-1]["hoverinfo"] = "skip"
            self.key.append(key_entry("Pinned customer", "diamond-open", GREY))

    def add_suppliers(self, evaluation: Evaluation | None = None) -> None:
        """Add the suppliers that have a place, and a design's lanes from them."""
        if not len(self._placed):
            return
        layer = Layer(
            self.view, self._suppliers, len(self.scenario.customers) + len(self.scenario.sites)
        )
        rows, details = np.arange(len(self._placed)), ["Supplier"] * len(self._placed)
        if evaluation is not None:
            dcs, ends, orders = self._supply(evaluation)
            lanes = self.sites.lanes(dcs, layer, ends, INDIGO)
            lanes["line"] |= {"width": 2, "dash": "dash"}
            self.traces.append(lanes | {"name": "Supply lanes", "opacity": 0.9})
            details = [
                f"Supplier of {counted(np.sum(ends == row), 'DC')}<br>Orders "
                f"{text(self.scenario.wording.flow(orders[row]))}"
                for row in rows
            ]
        style = {
            "symbol": "star",
            "color": INDIGO,
            "size": 14,
            "line": {"width": 1, "color": "white"},
        }
        self.on_top.append(layer.points("Suppliers", rows, details, **style))
        self.key.append(key_entry("Supplier", "star", INDIGO, 13))
        self.named += layer.tags(rows, np.full(len(rows), 16))

    def _supply(self, evaluation: Evaluation) -> tuple[Array, Array, Array]:
        """Return the DC and the drawn supplier of each supply lane, and those suppliers' orders."""
        parts = evaluation.by_product
        lanes, orders = set(), np.zeros(len(self._suppliers))
        for part in parts.values() if self.product is None else [parts[self.product]]:
            for at, id_ in enumerate(part.scenario.effective_suppliers.ids):
                if (row := self._suppliers.index.get(id_)) is not None:
                    lanes |= {(dc, row) for dc in np.flatnonzero(part.sources == at).tolist()}
                    orders[row] += part.orders[at]
        dcs, ends = np.array(sorted(lanes), dtype=int).reshape(-1, 2).T
        return dcs, ends, orders

    def figure(self, height: int, width: int) -> Figure:
        """Return the map, with its labels placed for about this width."""
        tags = name_tags(
            self.view, self.named, (width, height), (self.customers.x, self.customers.y)
        )
        return map_figure(self.view, self.traces + self.on_top + self.key, height, tags)


def view_of(scenario: Scenario) -> View:
    """Return the view of a scenario's customers, sites and placed suppliers."""
    placed = scenario.effective_suppliers.take(_placed_suppliers(scenario))
    return View.around(scenario.customers, scenario.sites, *filter(None, [placed]))


def _placed_suppliers(scenario: Scenario) -> Array:
    return np.flatnonzero(~np.isnan(scenario.effective_suppliers.position[0]))


@per_scenario
def _shared_places(scenario: ScenarioData) -> tuple[Array, Array]:
    """Return the site at each customer's point, and the customer at each site's; −1 for none."""

    def found_in(table: Places, wanted: Places) -> Array:
        points = list(zip(*(axis.tolist() for axis in table.position), strict=True))
        rows, found = {point: row for row, point in enumerate(points)}, []
        for id_, *point in zip(
            wanted.ids, *(axis.tolist() for axis in wanted.position), strict=True
        ):
            namesake = table.index.get(id_, -1)  # it wins among several at one point
            same = namesake >= 0 and points[namesake] == tuple(point)
            found.append(namesake if same else rows.get(tuple(point), -1))
        return frozen(found, int)

    return found_in(scenario.sites, scenario.customers), found_in(
        scenario.customers, scenario.sites
    )
