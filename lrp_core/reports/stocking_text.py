"""Why each product is stocked where it is, in words."""

from lrp_core.analysis.stocking import (
    FREIGHT_PARTS,
    STOCK_PARTS,
    Obstacle,
    Stocking,
    Trial,
    stocking_of,
)
from lrp_core.model.customers import SHARING_RULE
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.products import keeps_together, split_customers
from lrp_core.wording.numbers import counted, listed, significant

TRIAL_RULE = (
    "The DCs named come nearest to paying. A further DC takes the customers that it reaches more "
    "cheaply, and those of a DC that stops stocking go to the cheapest other. The sites, their "
    "sizes and the other products stay as they are."
)
_BY_SPACE = "A DC's fixed cost is shared by space, and a product's stock among its own buyers."
_OWN_COSTS_RULE = (
    "Each customer bears its own freight and costs per unit, and a share by demand of what the "
    "product's stock costs at its DC. The DCs' fixed costs are left out, since products share them."
)
_ROUNDING = 1e-9  # of the total cost
_OBSTACLES = {
    Obstacle.ONE_DC: "each customer must have one DC for all its products",
    Obstacle.CAPACITY: "{site} has no room for that",
    Obstacle.LEAST_VOLUME: "{site} would fall below its least volume",
    Obstacle.PROMISE: "that would break the service promise",
    Obstacle.SUPPLY: "that would exceed a supply limit",
}


def product_title(scenario: Scenario, product: str) -> str:
    """Return a product's name as it is shown."""
    return scenario.products.plain_titles_of([product])[0] if scenario.products else product


def own_costs_note(result: Result, product: str) -> str:
    """Return what every view of one product must say."""
    routes = " Its deliveries are priced as direct lanes, since routes carry all products."
    return (
        f"{product_title(result.scenario, product)} only: its costs leave out what the products "
        "share, such as the DCs' fixed and one-off costs. The network is chosen for all products "
        f"together.{routes if result.routed else ''}"
    )


def sharing_rule(scenario: Scenario, product: str | None = None) -> str:
    """Return how the cost to serve is shared out, for one product or all."""
    if product is not None:
        return _OWN_COSTS_RULE
    return f"{SHARING_RULE} {_BY_SPACE}" if scenario.has_several_products else SHARING_RULE


def stocking_reasons(whole: Evaluation) -> list[str]:
    """Return `stocking_reason` for each product."""
    return [stocking_reason(whole, product) for product in whole.by_product]


def several_dcs(design: Evaluation, today: Evaluation | None = None) -> str:
    """Return how many customers have more than one DC, also today; empty if none has."""

    def count(of: Evaluation) -> int:
        return int(split_customers(of.scenario, of.design.assigned, of.design.served).sum())

    now, before = count(design), 0 if today is None else count(today)
    if not (now or before):
        return ""
    against = "" if today is None else f", against {before:,} today"
    everyone = len(design.scenario.customers)
    return f"Customers whose products come from more than one DC: {now:,} of {everyone:,}{against}."


def stocking_reason(whole: Evaluation, product: str) -> str:
    """Return at how many DCs a product is stocked, and why not at one more or one fewer."""
    scenario, found = whole.scenario, stocking_of(whole, product)
    count, dcs = len(found.stocked), len(whole.design.opened)
    name = product_title(scenario, product)
    if not dcs:
        return f"{name} is not stocked, since no DC is open."
    if count == dcs:
        where = "the only DC" if dcs == 1 else "both DCs" if dcs == 2 else f"all {dcs:,} DCs"
    else:
        where = f"{count:,} of the {dcs:,} DCs" if count else "no DC"
    rule = ""
    if keeps_together(scenario) and count:
        rule = ", since each customer takes all its products from one DC"
    said = [f"{name} is stocked at {where}{rule}{_ruled_out(scenario, found)}."]
    sites = scenario.sites.plain_titles
    if (more := found.one_more) is not None:
        too = " too" if count else ""
        said.append(f"Stocking it at {sites[more.site]}{too} {_effect(whole, more)}.")
    elif count + len(found.cannot_hold) + len(found.unsupplied) < dcs:
        said.append("No further DC could take over any of its customers more cheaply.")
    if (fewer := found.one_fewer) is not None and (count > 1 or fewer.net_cost < 0):
        said.append(f"Not stocking it at {sites[fewer.site]} {_effect(whole, fewer)}.")
    elif count > 1:
        pinned = (
            " or is pinned to it" if (whole.by_product[product].scenario.pins >= 0).any() else ""
        )
        said.append(
            f"Each of the {count:,} has a customer that is beyond the others' reach{pinned}."
        )
    return " ".join(said)


def _ruled_out(scenario: Scenario, found: Stocking) -> str:
    said = ""
    for sites, words in (
        (found.cannot_hold, "{} cannot hold it"),
        (found.unsupplied, "no supplier of it has a lane to {}"),
    ):
        if len(sites):
            one = listed([scenario.sites.plain_titles[site] for site in sites])
            said += "; " + words.format(one if len(sites) == 1 else counted(len(sites), "DC"))
    return said


def _effect(whole: Evaluation, trial: Trial) -> str:
    """Return what a trial saves and adds and, if it would pay, what stands in its way."""
    scenario, added = whole.scenario, trial.added
    stock = "stock (with the stocking cost)" if added.get("stocking") else "stock"
    groups = {"freight": FREIGHT_PARTS, stock: STOCK_PARTS, "lost sales": ("lost_sales",)}
    amounts = {name: sum(added.get(key, 0) for key in keys) for name, keys in groups.items()}
    amounts["other costs"] = trial.net_cost - sum(amounts.values())
    least, wording = _ROUNDING * abs(whole.total_cost), scenario.wording
    steps: list[str] = []
    for verb, sign in (("save", -1), ("add", 1)):
        items: list[str] = []
        for name, value in amounts.items():
            if sign * value > least:
                money = wording.round_money if steps or items else wording.round_cost
                items.append(f"{money(significant(sign * value, 3))} in {name}")
        if items:
            steps.append(
                f"{verb} " + " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
            )
    if not steps:
        return "would cost the same"
    pays = trial.net_cost < -least
    said = "would " + (" and " if pays else ", but ").join(steps)
    if not pays:
        return said
    if trial.obstacle is None:
        return f"{said}, so it would pay"
    site = "" if trial.obstacle_at is None else scenario.sites.plain_titles[trial.obstacle_at]
    return f"{said}, but {_OBSTACLES[trial.obstacle].format(site=site)}"
