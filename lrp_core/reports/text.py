"""Results as plain text."""

from collections.abc import Sequence

from lrp_core.model.evaluator import COST_PARTS
from lrp_core.model.parameters import FIELDS
from lrp_core.model.result import GIVEN, Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.wording import NOTHING, amount, counted, listed, percent
from lrp_core.solvers.settings import METHODS


def run_description(result: Result) -> str:
    if result.method == GIVEN:
        return "A given network, priced without a search for better sites."
    method = METHODS[result.method].label if result.method in METHODS else result.method
    ending = ", cut short" if result.cut_short else ""
    return (
        f"{method}, seed {result.seed}, {amount(result.solve_seconds)} s{ending}. "
        f"No design can cost less than {amount(result.lower_bound)}."
    )


def input_text(scenario: Scenario, key: str) -> str:
    """An input's common value, or that rows have their own."""
    field = FIELDS[key]
    return f"by {field.per}" if scenario.overrides(key) else field.show(scenario.parameters[key])


def aligned(rows: Sequence[Sequence[str]], left: Sequence[int] = (0,)) -> str:
    """Columns padded to one width: flush right, apart from those named."""
    rows = [["".join(c if c.isprintable() else " " for c in cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if column in left else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )


def summary(result: Result) -> str:
    scenario, evaluation = result.scenario, result.evaluation
    total, distance = result.total_cost, evaluation.mean_distance
    dropped = scenario.customers.titled(c for c, dc in result.assignments.items() if dc is None)
    headline = [
        f"{scenario.name or 'Scenario'}: total cost {total:,.2f}, {result.quality}",
        run_description(result),
        f"{counted(len(result.dcs), 'DC')}; {percent(evaluation.served_share)} of demand served; "
        f"mean distance {NOTHING if distance is None else f'{amount(distance)} {scenario.unit}'}.",
        f"{counted(len(dropped), 'customer')} dropped"
        + (f": {listed(dropped, 8)}." if dropped else "."),
    ]
    parts = [
        (COST_PARTS[part], amount(cost), percent(cost / total if total else 0))
        for part, cost in result.costs.items()
    ]
    dcs = [
        (
            *scenario.sites.titled([dc.id]),
            *map(amount, (dc.demand, dc.order_quantity, dc.orders, dc.safety_stock)),
        )
        for dc in sorted(result.dcs, key=lambda dc: -dc.demand)
    ]
    return "\n\n".join(
        [
            "\n".join(headline),
            aligned([("Cost part", "Cost", "Share"), *parts]),
            aligned([("DC", "Volume", "Order quantity", "Orders", "Safety stock"), *dcs]),
        ]
    )
