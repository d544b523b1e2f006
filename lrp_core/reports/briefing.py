"""A result in a manager's words: what to do, what it saves, and what it assumes."""

from collections.abc import Iterable

import numpy as np

from lrp_core.analysis.compare import network_change
from lrp_core.analysis.differences import pin_labels
from lrp_core.analysis.today import Baseline, price_today
from lrp_core.calibration.reconciliation import reconcile
from lrp_core.entered.checking import with_valid_entries
from lrp_core.entered.inputs import Inputs
from lrp_core.model.arrays import Array
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.crossings import Crossing
from lrp_core.model.inputs.declaration import Group
from lrp_core.model.inputs.parameters import (
    DISCOUNTING_KEYS,
    FIELDS,
    PAIR_KEYS,
    ROUTE_KEYS,
    SIZES,
    YIELD_KEYS,
    keys_in,
)
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, Places
from lrp_core.model.placeholders import is_placeholder
from lrp_core.model.result import OPTIMAL_GAP, Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.dropping import PENALTY_KEYS, penalties_in_use
from lrp_core.model.terms.products import keeps_together
from lrp_core.model.terms.promise import achieved_text, promised_text
from lrp_core.model.terms.registry import idle_inputs
from lrp_core.model.terms.shortages import has_shortage_price
from lrp_core.model.terms.stock import service_level_of
from lrp_core.reports.case_text import (
    MOST_NAMED,
    in_part,
    keeping_advice,
    limit_text,
    same_sites,
    sized_names,
    worth_text,
)
from lrp_core.reports.stocking_text import product_title
from lrp_core.wording.numbers import counted, exact, listed, percent, percent_below, short_rate

STREAM = "customer–product pair"
# In the order in which a manager reads them. Other costs and risks follow, if they are in use.
_ASSUMED = (
    *("transport_weight", "shipment_cost", "minimum_charge", "shipment_size", "road_factor"),
    *("fixed_cost", "capacity", "handling_cost"),
    *("holding_cost", "inventory_weight", "order_cost", "lead_time", "max_distance"),
    *("shortage_cost", "standby_cost", "surge", "inbound_factor", "price_premium", "supply_limit"),
    *("downtime", "emergency_cost"),
)


def baseline_of(result: Result) -> Baseline:
    """Return today's network priced on a result's inputs, if the result records one.

    A network that drops customers is only among the entries, since no scenario can hold it.
    """
    if not result.bounded:
        return Baseline()
    entry = {"today": result.entered["today"]} if "today" in result.entered else {}
    today = with_valid_entries(Inputs(result.scenario), entry)[0].today
    return price_today(result.scenario, today.dcs, today.assignments) if today.dcs else Baseline()


def recommendation(result: Result, baseline: Baseline) -> str:
    """Return in words which DCs to run, or what to change from today."""
    scenario, sites, chosen = result.scenario, result.scenario.sites, result.open_sites
    if (today := baseline.result) is None:
        names = listed(sized_names(result, chosen), MOST_NAMED)
        run = f"Run {counted(len(chosen), 'DC')}: {names}." if chosen else "Run no DC."
        demand = scenario.demand[~result.design.served].sum()
        unserved = _customers("Do not serve", result, dropped_customers(result), demand, result)
        said = run, unserved, limit_text(result)
        return " ".join(filter(None, said))
    before, change = today.open_sites, network_change(today, result)
    kept = [site for site in chosen if site in before and site not in change.resized]
    steps = (
        ("Keep", sites.plain_titles_of(kept)),
        ("Open", sized_names(result, [site for site in chosen if site not in before])),
        *((verb.removesuffix("s"), names) for verb, names in change.resizings.items()),
        ("Close", today.scenario.sites.plain_titles_of(s for s in before if s not in chosen)),
    )
    sentences = [f"{verb} {listed(names, MOST_NAMED)}." for verb, names in steps if names]
    if keeping := keeping_advice(result, baseline):
        other_sites = change.opened or change.closed or change.resized
        sentences = [keeping, *(["It is this:", *sentences] if other_sites else [])]
    if change.moved:
        some = ", for some or all of their products" if scenario.has_several_products else ""
        sentences.append(f"Move {counted(len(change.moved), 'customer')} to another DC{some}.")
    lost, won = change.dropped_demand, change.won_demand
    sentences.append(_customers("Stop serving", result, change.dropped, lost, result))
    sentences.append(_customers("Start serving", result, change.won_back, won, today))
    return " ".join(filter(None, [*sentences, limit_text(result)])) or "Run no DC."


def dropped_customers(result: Result) -> list[str]:
    """Return the customers that go without any one of their products."""
    scenario = result.scenario
    rows = np.unique(scenario.stream_customers[~result.design.served])
    return [scenario.customers.ids[row] for row in rows]


def _customers(verb: str, result: Result, ids: list[str], demand: float, without: Result) -> str:
    if not ids:
        return ""
    scenario = result.scenario
    share = percent(demand / (scenario.demand.sum() or 1))
    names = listed(scenario.customers.plain_titles_of(ids), 4)
    who = counted(len(ids), "customer") + in_part(ids, without)
    return f"{verb} {who}, with {share} of demand: {names}."


def saving(result: Result, today: Result) -> str:
    """Return in words what a result saves against today's network, before one-off costs."""
    wording, gain = result.scenario.wording, today.total_cost - result.evaluation.running_cost
    if abs(gain) <= OPTIMAL_GAP * today.total_cost:
        return "It costs the same as today's network."
    share = f" ({percent(abs(gain) / today.total_cost)})" if today.total_cost else ""
    size = f"{wording.cost(abs(gain))}{share}"
    change = f"saves {size} against" if gain > 0 else f"costs {size} more than"
    served = [percent(each.evaluation.served_share) for each in (today, result)]
    less = f" and serves {served[0]} of demand, against {served[1]}" if len({*served}) > 1 else ""
    what = "Serving customers differently from the same DCs" if same_sites(result, today) else "It"
    said = f"{what} {change} today's network, which costs {wording.cost(today.total_cost)}{less}."
    check = reconcile(result.scenario)
    if check is not None and abs(gain) < check.largest_dc_miss / check.periods:
        said += " That is less than the model misses on one DC's freight bill."
    return said


def saving_and_worth(result: Result, today: Result) -> str:
    """Return in words what a result saves, and what that is worth after one-off costs."""
    return f"{saving(result, today)} {worth_text(result, today)}".strip()


def emitted(result: Result, today: Result | None = None) -> str:
    """Return in words what a result emits, and today's network; empty without emissions."""
    if result.emissions is None:
        return ""
    said = f"It emits {result.scenario.wording.emissions(result.emissions)}"
    if today is None or not today.emissions or result.emissions == today.emissions:
        return f"{said}."
    change = result.emissions / today.emissions - 1
    return (
        f"{said}, {percent(abs(change))} {'more' if change > 0 else 'less'} than today's network."
    )


def shortage_finding(result: Result) -> str:
    """Return in words what shortages cost a design; empty if they have no price."""
    if not has_shortage_price(result.scenario) or not result.evaluation.volume.any():
        return ""
    wording, parts = result.scenario.wording, result.evaluation.by_product.values()
    held, short = result.costs["reserve_stock"], result.costs["shortages"]
    kinds = {
        kind
        for part in parts
        for kind in part.on_standby[part.sourcing.reserve.short_share * part.volume > 0]
    }
    units = "units " + " or ".join(
        "from a standby source" if kind else "short" for kind in sorted(kinds)
    )
    if held and short:
        reserves, rest = map(wording.round_money, (held, short))
        split = f": {reserves} for reserves, and {rest} for {units}"
    else:
        split = f", all for {units}" if short else ""
    made_up = any(key in result.scenario.placeholders for key in YIELD_KEYS)
    served = result.evaluation.served_share
    among = f", among the {percent_below(served)} of demand that is served" if served < 1 else ""
    what = "The placeholder shortages" if made_up else "Shortages"
    cost = f"{what} cost {wording.round_cost(held + short)}{split}."
    if (fill_rate := result.evaluation.fill_rate) is None:
        return f"{cost} That leaves out the units short that have no price."
    return f"{cost} The fill rate is {percent(fill_rate)}{among}."


def about_today(baseline: Baseline) -> list[str]:
    """Return the rules that today's network breaks, and any doubt about its cost."""
    if baseline.result is None:
        return [baseline.trouble] if baseline.trouble else []
    return [*(f"Today's network breaks a rule. {b}" for b in baseline.breaches), *baseline.doubts]


def service_kept(result: Result) -> str:
    """Return how much demand is near its DC; empty without a service distance."""
    share, given = result.evaluation.near_share, result.scenario.parameters
    if share is None:
        return ""
    promise = (
        f"; the promise is {exact(given['service_share'])}%" if result.scenario.promised else ""
    )
    return f"{achieved_text(result.scenario, share)}{promise}."


def suppliers_dcs(evaluation: Evaluation) -> list[dict[str, Array]]:
    """Return for each supplier the positions of the DCs that buy from it, by product."""
    suppliers = evaluation.scenario.effective_suppliers
    found: list[dict[str, Array]] = [{} for _ in suppliers.ids]
    for product, part in evaluation.by_product.items():
        for at, id_ in enumerate(part.scenario.effective_suppliers.ids):
            if len(dcs := np.flatnonzero(part.sources == at)):
                found[suppliers.index[id_]][product] = dcs
    return found


def sourcing(result: Result) -> str:
    """Return who buys from whom and how much of each limit is used; empty with neither."""
    scenario, evaluation, said = result.scenario, result.evaluation, []
    supplied = suppliers_dcs(evaluation)
    for at, limit in enumerate(scenario.values("supply_limit")):
        rows = sorted({site for sites in supplied[at].values() for site in sites})
        dcs = [scenario.sites.ids[site] for site in rows]
        used = (
            f"{percent(evaluation.orders[at] / limit)} of its limit" if 0 < limit < np.inf else ""
        )
        if scenario.suppliers and dcs:
            share, whom = f" ({used})" if used else "", _named(scenario.sites, dcs)
            if scenario.has_several_products:  # the grid names the DCs
                names = [product_title(scenario, product) for product in supplied[at]]
                whom = f"{listed(names, 4)} to {counted(len(dcs), 'DC')}"
            said.append(f"{scenario.suppliers.plain_titles[at]} supplies {whom}{share}.")
        elif used and not scenario.suppliers:
            said.append(f"Orders from the supplier take {used}.")
    return " ".join(said)


def assumptions(scenario: Scenario, also: Iterable[str] = ()) -> list[tuple[str, str]]:
    """Return the figures that decide the answer, and `also` these keys, each with its value."""
    wording, given = scenario.wording, scenario.parameters
    demand = (
        f"{wording.flow(scenario.demand.sum())}, {counted(len(scenario.customers), 'customer')}"
    )
    rows = [("Demand", demand)]
    if scenario.has_several_products:
        each = keeps_together(scenario)
        rule = "one DC for all of a customer's" if each else "each may come from another DC"
        rows.append(("Products", f"{len(scenario.by_product):,}; {rule}"))
    for key in dict.fromkeys([*_assumed_keys(scenario), *also]):
        rows.append((wording.name(key), _value(scenario, key) + source_mark(scenario, key)))
    for key in ROUTE_KEYS if scenario.uses("vehicle_capacity") else ():
        rows.append((wording.name(key), wording.show(key, given[key])))
    factors = sorted({part.parameters["safety_factor"] for part in scenario.by_product.values()})
    ends = dict.fromkeys(factors[:1] + factors[-1:])
    level = " to ".join(percent(service_level_of(factor) / 100) for factor in ends)
    rows.append(("Service level", f"{level} of lead times without a stock-out"))
    for at, name in enumerate(
        scenario.suppliers.plain_titles if scenario.suppliers else ["Supplier"]
    ):
        lead_time = scenario.effective_suppliers.own("lead_time")[at]
        lead = (
            f"; lead time {wording.show('lead_time', float(lead_time))}"
            if np.isfinite(lead_time)
            else ""
        )
        rows.append((name, supplier(scenario, at) + lead + _shortage_mark(scenario, at)))
    return rows + _rules(scenario)


def _assumed_keys(scenario: Scenario) -> list[str]:
    """Return the parameters that are worth a row of their own among the assumptions."""
    idle = idle_inputs(scenario)
    with_suppliers = "lead_time" in scenario.effective_suppliers.columns
    shown = {
        "inventory_weight": scenario.parameters["inventory_weight"] != 1,
        "lead_time": scenario.inherited("lead_time") or not with_suppliers,
        "inbound_factor": bool(scenario.suppliers),
        **{key: key not in idle for key in ("emergency_cost", *DISCOUNTING_KEYS)},
    }
    groups = keys_in(Group.COSTS, Group.RISKS, Group.FREIGHT, Group.EMISSIONS, Group.CHANGES)
    features = [key for key in groups if FIELDS[key].off_by_default]
    keys = ["demand_factor"] if scenario.uses("demand_factor") else []
    keys += ["variance_ratio"] if scenario.is_fitted("variance_ratio") else []
    for key in dict.fromkeys((*_ASSUMED, *features)):
        counts = scenario.uses(key) if key in features else key not in idle
        if shown.get(key, counts) and key not in PENALTY_KEYS:
            keys.append(key)
    return keys + penalties_in_use(scenario)


def supplier(scenario: Scenario, at: int = 0) -> str:
    """Return in words how the supplier at this position delivers."""
    if scenario.has_products:
        return _supplier_of_products(scenario, scenario.effective_suppliers.ids[at])
    supply = scenario.sourcing.inventory.supply
    figures = [
        each[:, at] for each in (supply.low, supply.high, supply.low_duration, supply.high_duration)
    ]
    if any(np.ptp(each) for each in figures):
        means = 100 * supply.mean[:, at]
        return f"delivers {means.min():.0f}% to {means.max():.0f}% on average, by site"
    low, high, short, usual = (float(each[0]) for each in figures)
    if low == high or not short:
        return f"always delivers {exact(high)}%"
    if scenario.wording.period is None:
        return (
            f"delivers {exact(low)}% for {percent(short / (short + usual))} of the time, else "
            f"{exact(high)}%"
        )
    otherwise = "" if high == 100 else f", else {exact(high)}%"
    return scenario.wording.shortage(low, short, usual) + otherwise


def _supplier_of_products(scenario: Scenario, id_: str) -> str:
    products: dict[str, list[str]] = {}
    for product, part in scenario.by_product.items():
        if (at := part.effective_suppliers.index.get(id_)) is not None:
            products.setdefault(supplier(part, at), []).append(product_title(scenario, product))
    if len(products) > 1:
        return "; ".join(f"{how} ({listed(names, 3)})" for how, names in products.items())
    return next(iter(products), "supplies nothing that is bought")


def _rules(scenario: Scenario) -> list[tuple[str, str]]:
    fewest, most = scenario.dc_range
    count = str(most) if fewest == most else f"{fewest} to {most}" if fewest else f"up to {most}"
    if (fewest, most) == (0, len(scenario.sites)):
        count = "any"
    rows = {
        "Number of DCs": f"{count}, of {counted(len(scenario.sites), 'site')}",
        "Customers": "all must be served" if scenario.must_serve.all() else "",
        "Forced open": _named(scenario.sites, scenario.sites_with(FORCED_OPEN)),
        "Forced closed": _named(scenario.sites, scenario.sites_with(FORCED_CLOSED)),
        "Pinned": listed(pin_labels(scenario), 3),
    }
    if sizes := scenario.sites.fact(SIZES):
        ids = list(dict.fromkeys(size["id"] for own in sizes.values() for size in own))
        rows["Sizes"] = f"{listed(ids)}, at {counted(len(sizes), 'site')}"
    if scenario.crossings:
        rows["Crossings"] = listed([_crossing(scenario, each) for each in scenario.crossings], 8)
    if scenario.rates is not None:
        rows["Quoted rates"] = f"on {counted(np.isfinite(scenario.rates).sum(), 'lane')}"
    if scenario.promised:
        rows["Service promise"] = promised_text(scenario)
    return [(label, value) for label, value in rows.items() if value]


def _crossing(scenario: Scenario, crossing: Crossing) -> str:
    if crossing.cost is None:
        return f"{crossing.title}, forbidden"
    wording = scenario.wording
    return f"{crossing.title}, {wording.with_currency(exact(crossing.cost))} per {wording.one_unit}"


def source_mark(scenario: Scenario, key: str) -> str:
    """Return the words that follow a value which is fitted, or a placeholder."""
    if scenario.is_fitted(key) or (key in scenario.fitted and scenario.own_values(key)):
        return " (fitted)"
    if not is_placeholder(scenario, key) or not scenario.inherited(key):
        return ""
    return " (partly a placeholder)" if scenario.own_values(key) else " (placeholder)"


def _shortage_mark(scenario: Scenario, at: int) -> str:
    inherited = [key for key in YIELD_KEYS if np.isnan(scenario.effective_suppliers.own(key)[at])]
    placeholders = [key for key in inherited if key in scenario.all_placeholders]
    if not placeholders:
        return ""
    wholly = len(placeholders) == 3 and not any(map(scenario.overrides, placeholders))
    return " (placeholder)" if wholly else " (partly a placeholder)"


def _value(scenario: Scenario, key: str) -> str:
    """Return an input's value, saying for how many rows it holds unless that is all of them."""
    wording, (values, kind) = scenario.wording, _in_force(scenario, key)
    if not len(known := values[np.isfinite(values)]):
        return wording.show(key, None)
    low, high = float(known.min()), float(known.max())
    if key == "growth":  # it is often a fit or a mean
        low, high = short_rate(low), short_rate(high)
    span = wording.show(key, high)
    if low < high:
        least = wording.number(key, low)
        is_money = FIELDS[key].dimension.money
        span = f"{wording.with_currency(least) if is_money else least} to {span}"
    if len(known) < len(values):
        span += (
            f" for {len(known):,} of {counted(len(values), kind)}, else {wording.show(key, None)}"
        )
    elif low < high:
        span = f"by {kind}, {span}"
    if key == "lost_sale_cost" and scenario.uses("lost_margin"):
        return f"{span}; only where no margin is given"
    return span


def _in_force(scenario: Scenario, key: str) -> tuple[Array, str]:
    """Return the value of each row, and what kind of row that is."""
    if scenario.has_products and (by_product := _in_force_by_product(scenario, key)):
        return by_product
    if not (kinds := scenario.own_values(key)):
        common = scenario.parameters[key]
        return np.array([np.inf if common is None else common]), ""
    if key in scenario.options.columns:
        return scenario.option_values(key), "size"
    values = scenario.values(key)
    if key in ("closing_cost", "lease_years") and scenario.todays_sites:
        return values[scenario.site_positions(scenario.todays_sites)], "DC"
    if key not in PAIR_KEYS or "supplier" not in kinds:
        return values, str(FIELDS[key].per)
    pairs = scenario.pair_values(key)
    return (pairs.ravel(), "supply lane") if "site" in kinds else (pairs[0], "supplier")


def _in_force_by_product(scenario: Scenario, key: str) -> tuple[Array, str] | None:
    """Return `_in_force` for an input that goes by product; None for one that they share."""
    assert scenario.products is not None
    if FIELDS[key].per == "customer" and key in scenario.streams.columns:
        values, customers = scenario.values(key), scenario.stream_customers
        _, first, of_customer = np.unique(customers, return_index=True, return_inverse=True)
        alike = (values == values[first][of_customer]).all()
        return (values[first], "customer") if alike else (values, STREAM)
    if key not in scenario.products.columns and key not in PAIR_KEYS:
        return None
    if not (scenario.own_values(key) and scenario.by_product):
        return None
    found = [_in_force(part, key) for part in scenario.by_product.values()]
    kinds = {kind for _, kind in found} - {""}
    kind = "product" if not kinds else f"product and {min(kinds)}"
    return np.concatenate([values for values, _ in found]), kind


def _named(places: Places, ids: list[str]) -> str:
    return listed(places.plain_titles_of(ids), MOST_NAMED)
