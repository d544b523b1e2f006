"""Signs that a valid result is not what its author meant."""

from collections.abc import Iterator

import numpy as np

from lrp_core.model.inputs.dimensions import NUMBER
from lrp_core.model.inputs.parameters import DEFAULTS, GROWTH, PARAMETERS, YEAR_KEYS, ZONE
from lrp_core.model.remedies import advice, after_the_peak, limits_in_use
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.shortage_warnings import shortage_warnings
from lrp_core.model.splitting import can_split, largest_capacity, oversized
from lrp_core.model.terms.carbon import has_emissions
from lrp_core.model.terms.freight import charges_by_shipment
from lrp_core.model.terms.registry import PARTS
from lrp_core.model.terms.shortages import has_shortage_price
from lrp_core.model.terms.sites import option_title, workable
from lrp_core.model.terms.stock import safety_factor_for
from lrp_core.model.terms.zones import named_zones, zones_in_use
from lrp_core.wording.durations import DAYS_IN
from lrp_core.wording.numbers import counted, exact, listed, percent, significant

_FEWEST_NAMED = 3
_NEUTRAL = ("demand_factor", "downtime", "price_premium")  # at their defaults they assume nothing
_LIKELY_GROWTH = (0.2, 80)  # per cent a year, of the row that changes fastest
_SWAMPING = 0.95
_HIGHEST_LIKELY_Z = 6
_TINY_RENTS = 0.02  # of the total cost
IDLE_BY_RULE = "A fixed number of DCs, or a forced site, opens them anyway."
IDLE_TO_STAY = "A rule keeps them open, or closing them would cost more."
SPLIT_HINT = "Split such customers into parts with --split-large."


def input_warnings(scenario: Scenario) -> list[str]:
    """Return warnings about values that are allowed, but likelier to be a slip."""
    checks = (
        _scales,
        _growth,
        _times,
        _money,
        _idle_inputs,
        _crossings,
        _changes,
        _large_customers,
        shortage_warnings,
    )
    return [warning for check in checks for warning in check(scenario)]


def placeholder_warning(scenario: Scenario, in_full: bool = False) -> str:
    """Return the warning for a total that rests on placeholders; empty if it does not.

    Unless it is wanted `in_full`, it names those that decide most and counts the others.
    """
    wording = scenario.wording
    named = []
    for key in scenario.placeholders:
        if key in _NEUTRAL and scenario.parameters[key] == DEFAULTS[key]:
            continue
        bare = PARAMETERS[key].dimension == NUMBER and key not in YEAR_KEYS
        show = wording.number if bare else wording.show
        named.append(f"{wording.in_sentence(key)} ({show(key, scenario.parameters[key])})")
    if not named:
        return ""
    decisive = sum(bool(PARAMETERS[key].decisive_rank) for key in scenario.placeholders)
    shown = listed(named, len(named) if in_full else max(decisive, _FEWEST_NAMED))
    return f"This rests on placeholders, not on your own figures: {shown}."


def year_one_notice(scenario: Scenario) -> str:
    """Return for the terminal that a run leaves out the growth; empty if there is none."""
    if not scenario.has_growth:
        return ""
    return "This prices year 1, without the growth. `lrp plan` prices every year."


def _scales(scenario: Scenario) -> Iterator[str]:
    """Yield warnings about a share given for a percentage, and similar slips of scale."""
    given = scenario.parameters
    if (factor := given["safety_factor"]) > _HIGHEST_LIKELY_Z:
        level = factor if 50 <= factor < 100 else 95
        yield (
            f"The safety factor (safety_factor) is {exact(factor)}, but it counts standard "
            f"deviations, not per cent: a service level of {exact(level)}% is "
            f"{safety_factor_for(level):.2f}."
        )
    # A low yield under 1% is likely enough, unless the high one is that low too.
    yields = ("high_yield", "low_yield") if given["high_yield"] <= 1 else ()
    for key in ("service_share", *yields):
        if given[key] is not None and 0 < given[key] <= 1:
            yield _in_per_cent(scenario, key, given[key])
    if 0 < (down := scenario.values("downtime").max()) < 0.2:
        yield _in_per_cent(scenario, "downtime", down)
    if given["surge"] is not None and given["surge"] < 1:
        yield _in_per_cent(scenario, "surge", given["surge"])
    if (rise := scenario.values("demand_factor").max()) >= 10:
        yield (
            f"The demand factor (demand_factor){_whose(scenario, 'demand_factor', rise)} is "
            f"{exact(rise)}, which is {exact(rise)} times "
            f"the demand. Growth of {exact(rise)}% is {exact(1 + rise / 100)}."
        )
    if scenario.distance_table is None and not 1 <= (road := given["road_factor"]) < 3:
        yield (
            f"The road factor (road_factor) is {exact(road)}. It multiplies the straight line: "
            "roads that are 30% longer have 1.3."
        )


def _growth(scenario: Scenario) -> Iterator[str]:
    """Yield a warning about a growth that is probably a share of one, or an index."""
    if not scenario.uses(GROWTH):
        return
    rates = scenario.values(GROWTH)
    if 0 < abs(fastest := rates[np.abs(rates).argmax()]) < _LIKELY_GROWTH[0]:
        yield _in_per_cent(scenario, GROWTH, fastest)
    elif rates.min() > _LIKELY_GROWTH[1]:
        yield (
            f"All demand grows by {exact(rates.min())}% a year or more (growth). That is on top of "
            "the year before: for 103% of it, give 3."
        )


def _in_per_cent(scenario: Scenario, key: str, value: float) -> str:
    return (
        f"{scenario.wording.name(key)} ({key}){_whose(scenario, key, value)} is {exact(value)}%. "
        f"It is in per cent: did you mean {exact(significant(100 * value, 12))}?"
    )


def _whose(scenario: Scenario, key: str, value: float) -> str:
    """Name a row with this value of its own, which changing the common value would not mend."""
    for kind, table in reversed((scenario.tables | {"customer": scenario.streams}).items()):
        for row in np.flatnonzero(table.own(key) == value)[:1]:
            return f' of {kind} "{table.titles[row]}"'
    return ""


def _times(scenario: Scenario) -> Iterator[str]:
    """Yield warnings about times so long that they were probably meant in days."""
    if (period := scenario.wording.period) is None:
        return
    parts = scenario.by_product.values()
    supplies = [part.sourcing.inventory.supply for part in parts]
    for key, years in (("lead_time", 1), ("low_duration", 2)):
        longest = max(part.pair_values(key).max() for part in parts)
        unused = key == "low_duration" and all((each.low == each.high).all() for each in supplies)
        if longest * DAYS_IN[period] >= years * DAYS_IN["year"] and not unused:
            in_days = f' Did you mean "{exact(longest)} days"?'
            yield (
                f"{scenario.wording.name(key)} ({key}){_whose(scenario, key, longest)} is "
                f"{scenario.wording.time(longest)}, since a bare number counts {period}s."
                + (in_days if longest < years * DAYS_IN["year"] else "")
            )


def _money(scenario: Scenario) -> Iterator[str]:
    """Yield warnings about costs that are probably not true money."""
    wording, given = scenario.wording, scenario.parameters
    if (
        wording.period == "year"
        and 0 < given["holding_cost"] < 1
        and not scenario.own_values("holding_cost")
    ):
        yield (
            "The holding cost (holding_cost) is "
            f"{wording.show('holding_cost', given['holding_cost'])}. "
            "If that is a yearly rate, give it with the unit's value, as in "
            f'"{exact(100 * given["holding_cost"])}% of 900".'
        )
    if charges_by_shipment(scenario) and not scenario.uses("shipment_size"):
        yield (
            f"The charges for a shipment are paid on every single {wording.one_unit}, since the "
            "shipment size (shipment_size) is 1. Give what a typical shipment holds."
        )
    if wording.period and given["inventory_weight"] not in (0, 1):
        yield (
            f"The inventory weight (inventory_weight) is {exact(given['inventory_weight'])}, so "
            "holding stock is charged that many times. For true money, set it to 1."
        )


def _idle_inputs(scenario: Scenario) -> Iterator[str]:
    """Yield warnings about inputs that another one overrules."""
    given = scenario.parameters
    if given["dc_count"] is not None and (scenario.uses("min_dcs") or scenario.uses("max_dcs")):
        yield (
            f"min_dcs and max_dcs do nothing while the number of DCs is fixed at "
            f"{given['dc_count']}. Let the solver choose it."
        )
    if scenario.products and (
        idle := [p for p in scenario.products.ids if p not in scenario.buyers]
    ):
        yield f"No customer buys: {listed(idle)}."
    if scenario.uses("carbon_price") and not has_emissions(scenario):
        yield (
            "The carbon price (carbon_price) does nothing without emissions. Give those of "
            "transport (emission_rate), or of a DC (site_emissions)."
        )
    own, has_margin = (
        scenario.streams.own("lost_sale_cost"),
        np.isfinite(scenario.values("lost_margin")),
    )
    if marked := np.count_nonzero(
        scenario.per_customer(np.isinf(own) & has_margin & ~scenario.must_serve)
    ):
        yield (
            f"The margin lost (lost_margin) also applies to {counted(marked, 'customer')} marked "
            "as must-serve, who can now be dropped. Give them a lost_margin of none to keep them."
        )


def _crossings(scenario: Scenario) -> Iterator[str]:
    """Yield warnings about crossings that cannot apply, and places that escape them."""
    if not scenario.crossings:
        return
    if within := [
        each.start for each in scenario.crossings if len(each.zones) == 1 and each.cost != 0
    ]:
        yield f"A crossing needs two different zones, so none is charged within {listed(within)}."
    known = {zone.casefold().strip(): zone for zone in zones_in_use(scenario)}
    if absent := sorted(named_zones(scenario) - zones_in_use(scenario)):
        like = [known[key] for zone in absent if (key := zone.casefold().strip()) in known]
        yield (
            f"Crossings name zones that no place is in, and so do nothing: {listed(absent)}."
            + (f' Did you mean "{like[0]}"?' if like else "")
        )
    tables = filter(None, (scenario.customers, scenario.sites, scenario.suppliers))
    outside = [
        title
        for table in tables
        for id_, title in zip(table.ids, table.titles, strict=True)
        if id_ not in table.fact(ZONE)
    ]
    if outside and known:
        yield f"These have no zone, so they pay no crossing: {listed(outside, 3)}."


def _changes(scenario: Scenario) -> Iterator[str]:
    """Yield warnings about sizes that cannot be used, and about changes from no network."""
    given = scenario.parameters
    if scenario.has_one_off_costs and 0 < given["discount_rate"] < 1:
        yield _in_per_cent(scenario, "discount_rate", given["discount_rate"])
    if scenario.uses("min_volume") and len(unusable := np.flatnonzero(~workable(scenario))):
        names = listed([option_title(scenario, option) for option in unusable.tolist()], 3)
        yield (
            "These cannot open, since their least volume (min_volume) is above their "
            f"capacity{after_the_peak(scenario)}: {names}."
        )
    of_today = [key for key in ("closing_cost", "lease_years") if scenario.uses(key)]
    if of_today and not scenario.todays_sites:
        names = " and ".join(f"{scenario.wording.in_sentence(key)} ({key})" for key in of_today)
        yield f"No site is marked as open today (existing), so nothing is charged for {names}."


def _large_customers(scenario: Scenario) -> Iterator[str]:
    if len(large := oversized(scenario)):
        names = listed([scenario.customers.titles[customer] for customer in large], 3)
        units = "Check that demand and capacity are in the same unit and period."
        yield (
            f"No DC is large enough for {names}: the largest holds "
            f"{scenario.wording.flow(largest_capacity(scenario))}. "
            + (SPLIT_HINT if can_split(scenario) else units)
        )


def _against_dropping(result: Result) -> str:
    """Return advice on how to have fewer customers dropped."""
    scenario = result.scenario
    key = "lost_margin" if scenario.uses("lost_margin") else "lost_sale_cost"
    penalty = "margin lost" if key == "lost_margin" else "lost-sale penalty u"
    penalty = penalty if scenario.inherited(key) else f"{penalty} in the customers' own rows"
    if limits_in_use(scenario):  # serving everyone may be impossible, and a penalty of no use
        return f"Loosen the limits, and if that is not enough, raise the {penalty}."
    everyone = "serve everyone" if scenario.inherited(key) else ""
    parts = scenario.by_product.values()
    reserves = np.concatenate([part.sourcing.reserve_cost.min() * part.demand for part in parts])
    too_dear = np.mean(reserves > scenario.drop_cost) > 0.5 and not has_shortage_price(scenario)
    return advice("hold no reserve" if too_dear else "", f"raise the {penalty}", everyone)


def result_warnings(result: Result) -> list[str]:
    """Return the signs that a design is not what its author meant."""
    evaluation, scenario, warnings = result.evaluation, result.scenario, []
    part, cost = max(result.costs.items(), key=lambda item: item[1])
    paid = sum(max(each, 0) for each in result.costs.values())  # without what a sale brings
    if evaluation.served_share < 0.2 or result.design.served.mean() < 0.1:
        warnings.append(
            f"Nearly everyone is dropped: {evaluation.dropped_count:,} of "
            f"{len(scenario.customers):,} customers. {_against_dropping(result)}"
        )
    elif cost > _SWAMPING * paid:
        warnings.append(
            f'"{PARTS[part].label}" is {percent(cost / paid)} of the cost, so the '
            f"other parts hardly count. Check {_hint(part, result.scenario)}."
        )
    rents = result.costs["fixed"] / (paid or 1)
    if scenario.wording.period == "year" and 0 < rents < _TINY_RENTS:
        warnings.append(
            f"Running the DCs is only {percent(rents)} of the cost. Demand is for a year: "
            "are the rents for a month?"
        )
    if len(idle := np.setdiff1d(result.design.opened, result.design.assigned)) and not (
        scenario.failing or scenario.is_part
    ):
        names = listed([scenario.sites.titles[site] for site in idle])
        warnings.append(
            f"{counted(len(idle), 'DC')} open but serving nobody: {names}. "
            + (IDLE_TO_STAY if scenario.counts_changes else IDLE_BY_RULE)
        )
    return warnings


def _hint(part: str, scenario: Scenario) -> str:
    """Return the inputs to check, with the freight under the name that its field has."""
    return PARTS[part].hint.format(
        freight="freight" if scenario.wording.period else "transport weight β"
    )
