"""A design's streams as a map shows them: one point for each customer, whatever it buys."""

import numpy as np

from lrp_core.figures.style import text
from lrp_core.model.arrays import Array
from lrp_core.model.design import DROPPED
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import amount, listed


def streams_in_view(scenario: Scenario, product: str | None) -> Array:
    """Return the positions of one product's streams, or of all."""
    everything = np.arange(len(scenario.streams))
    return everything if product is None else everything[scenario.streams_of(product)]


def demand_in_view(scenario: Scenario, product: str | None) -> Array:
    """Return each customer's demand for one product, or for all."""
    streams = streams_in_view(scenario, product)
    customers = scenario.stream_customers[streams]
    return np.bincount(customers, scenario.demand[streams], len(scenario.customers))


class Deliveries:
    """Who gets one product, or all, from where. A lane joins a customer and a DC."""

    def __init__(self, evaluation: Evaluation, product: str | None) -> None:
        scenario, assigned = evaluation.scenario, evaluation.design.assigned
        self._evaluation, self._streams = evaluation, streams_in_view(scenario, product)
        self._name_products = product is None and scenario.has_several_products
        is_served, count = assigned[self._streams] != DROPPED, len(scenario.sites)
        served, lost = self._streams[is_served], self._streams[~is_served]
        lanes, lane_of = np.unique(
            scenario.stream_customers[served].astype(np.int64) * count + assigned[served],
            return_inverse=True,
        )
        self.lane_customers, self.lane_sites = np.divmod(lanes, count)
        # Of a customer's lanes the busiest is written last, and so gives it its colour.
        order = np.argsort(np.bincount(lane_of, scenario.demand[served]), kind="stable")
        self.main_dc = np.full(len(scenario.customers), DROPPED)
        self.main_dc[self.lane_customers[order]] = self.lane_sites[order]
        short = np.unique(scenario.stream_customers[lost])
        self.dropped = short[self.main_dc[short] == DROPPED]
        self.partly_dropped = short[self.main_dc[short] != DROPPED]
        self.members = np.bincount(self.lane_sites, minlength=count)  # customers of each site

    def notes(self, reasons: Array) -> list[str]:
        """Return each customer's lines of hover text, given why each stream is dropped."""
        evaluation, scenario, streams = self._evaluation, self._evaluation.scenario, self._streams
        names, unit = [text(label) for label in scenario.sites.labels], scenario.unit
        lines = [
            f"Dropped{reason and f': {reason}'}"
            if site == DROPPED
            else f"{amount(distance)} {unit} from {names[site]}"
            for site, distance, reason in zip(
                evaluation.design.assigned[streams].tolist(),
                evaluation.distance[streams].tolist(),
                reasons[streams],
                strict=True,
            )
        ]
        customers = scenario.stream_customers[streams].tolist()
        if not (self._name_products and scenario.products):
            notes = [""] * len(scenario.customers)
            for customer, line in zip(customers, lines, strict=True):
                notes[customer] = f"<br>{line}"
            return notes
        labels = [text(label) for label in scenario.products.labels]
        grouped: list[dict[str, list[str]]] = [{} for _ in scenario.customers.ids]
        products = scenario.stream_products[streams].tolist()
        for customer, product, line in zip(customers, products, lines, strict=True):
            grouped[customer].setdefault(line, []).append(labels[product])
        return [
            "".join(f"<br>{line} ({listed(own, 4)})" for line, own in each.items())
            for each in grouped
        ]
