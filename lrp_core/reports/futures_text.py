"""One network for several futures, and the table of networks by futures, in sentences."""

from collections.abc import Iterator, Sequence

from lrp_core.analysis.futures.bets import SiteSupport, support_by_site
from lrp_core.analysis.futures.variations import grows
from lrp_core.model.result import OPTIMAL_GAP, Result, excess
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.futures import shares_of
from lrp_core.model.stages.robust_result import STOPPED, NetworkRow, RegretTable, RobustResult
from lrp_core.reports.case_text import Headline, sized_names
from lrp_core.wording.numbers import amount, counted, listed, percent, rounded_down, with_and

_MOST_DCS = 12
_NEGLIGIBLE_GAP = 1e-4


def findings(result: RobustResult) -> list[str]:
    """Return what the one network costs, which DCs are bets, and what it gains."""
    return [headline(result), *about_the_dcs(result), *about_the_costs(result), *doubts(result)]


def headline(result: RobustResult) -> str:
    """Return the expected cost with its quality and its bound."""
    wording, dcs = result.futures[0].scenario.wording, counted(len(result.open_sites), "DC")
    said = (
        f"One network for {counted(len(result.futures), 'future')}: {dcs} at an expected cost of "
        f"{wording.cost(result.expected_cost)}, {result.quality}."
    )
    if result.status == "optimal" or result.lower_bound <= 0:
        return said
    return f"{said} No network can cost less than {wording.cost(rounded_down(result.lower_bound))}."


def headlines(result: RobustResult) -> list[Headline]:
    """Return the figures that the page and the report lead with."""
    wording, table = result.futures[0].scenario.wording, result.table
    figures = [
        Headline("Expected cost", wording.round_cost(result.expected_cost), "over all futures"),
        Headline("DCs", f"{len(result.open_sites):,}", "the same in every future"),
        Headline("Quality", result.quality, "by a lower bound on the cost of every network"),
    ]
    if len(result.futures) == 1:
        return figures
    regret = wording.round_money(result.regret_at_most if table.is_rough else max(result.regrets))
    against = "against a future's own best" + (" found so far" if table_doubts(table) else "")
    unproven = any(not cell.proven for cell in table.cells[0])
    note = "its costs are not all proven" if unproven else "in expected cost"
    return [
        *figures,
        Headline("Worst regret", f"up to {regret}" if table.is_rough else regret, against),
        Headline("Gain over the base case's network", _gain(result), note),
    ]


def _gain(result: RobustResult) -> str:
    if (gain := gain_over_the_base(result)) is None:
        return "that one fails" if any(c.fails for c in result.table.cells[0]) else "not known"
    if result.row.best_in[:1] == (0,) and not result.table.is_rough:
        return "it is the same"
    if is_within_the_gaps(result, gain):
        return "within the gaps"
    return result.futures[0].scenario.wording.round_money(max(gain, 0))


def about_the_dcs(result: RobustResult) -> list[str]:
    """Return a sentence for each group of DCs that the same futures want."""
    groups: dict[str, list[str]] = {}
    for support in support_by_site(result):
        if support.is_open:
            groups.setdefault(verdict(support, result.table), []).append(support.site)
    return [
        f"{said}: {listed(sized_names(result.futures[0], dcs), _MOST_DCS)}."
        for said, dcs in groups.items()
    ]


def verdict(support: SiteSupport, table: RegretTable) -> str:
    """Return whether a site is wanted in every future, or is a bet, and on which."""
    futures = table.names
    if not support.is_open:
        return "Left out"
    if table.is_rough:
        return "Not yet known to be safe or a bet"
    if not support.wanted_in:
        return "A compromise that no future picks by itself"
    if len(support.wanted_in) < len(futures):
        verb = "A bet, wanted in" if _are_most(futures, support.wanted_in) else "A bet on"
        return f"{verb} {_some(futures, support.wanted_in)}"
    if len(support.at_this_size) == len(futures):
        return "Wanted in every future"
    if not support.at_this_size:
        return "Wanted in every future, at a size that is a compromise"
    verb = "suits" if _are_most(futures, support.at_this_size) else "is a bet on"
    return f"Wanted in every future, at a size that {verb} {_some(futures, support.at_this_size)}"


def about_the_costs(result: RobustResult) -> list[str]:
    """Return the worst regret, and the gain over designing for the base case alone."""
    if len(result.futures) == 1:
        return []
    return [_worst_regret(result), _against_the_base(result)]


def gain_over_the_base(result: RobustResult) -> float | None:
    """Return how much less it is expected to cost than the base case's network, if that works."""
    base = result.table.rows[0].expected_cost(result.weights)
    return None if base is None else base - result.expected_cost


def is_within_the_gaps(result: RobustResult, gain: float) -> bool:
    """Return whether unfinished searches could explain all of a gain over the base case."""
    base = result.table.best[0]
    doubt = result.expected_cost - result.lower_bound + base.total_cost - base.lower_bound
    return (result.status, base.status) != ("optimal", "optimal") and gain <= doubt


def doubts(result: RobustResult) -> list[str]:
    """Return what limits the trust in the figures."""
    growth = growth_left_out([each.scenario for each in result.futures])
    said = [f"{growth} The Plan page and `lrp plan` price every year."] if growth else []
    return [*said, *search_warnings(result), *table_doubts(result.table)]


def growth_left_out(futures: Sequence[Scenario]) -> str:
    """Return which futures have a yearly growth that this study does not follow, or ""."""
    if not (growing := [at for at, future in enumerate(futures) if grows(future)]):
        return ""
    names = _some([future.name for future in futures], growing) if futures[len(growing) :] else ""
    which = f"{names[0].upper()}{names[1:]} {'are' if growing[1:] else 'is'}" if names else ""
    return f"{which or 'Futures are'} priced at year 1's demand, without the yearly growth."


def search_warnings(result: RobustResult) -> list[str]:
    """Return the run's notices, and what the time limit cut short unless that hardly matters."""
    if not result.cut_short or STOPPED in result.notices:
        return list(result.notices)
    table, limit = result.table, result.entered.get("time_limit")
    own = any(each.cut_short and _excess(each) > _NEGLIGIBLE_GAP for each in table.best)
    unpriced = any(cell.cost is None and not cell.proven for row in table.cells for cell in row)
    steps = {
        "the futures' own designs": own and len(table.best) > 1,
        "the pricing of their networks": unpriced,
        "the search for the one network": result.gap > _NEGLIGIBLE_GAP,
    }
    if not (cut := [step for step, matters in steps.items() if matters]):
        return list(result.notices)
    seconds = f" of {amount(limit)} s" if isinstance(limit, int | float) else ""
    return [
        *result.notices,
        f"The time limit{seconds}, of which each step gets a share, cut short {with_and(cut)}. "
        "Raise it on the Assumptions page, or with --time-limit.",
    ]


def table_findings(table: RegretTable, weights: Sequence[float] | None = None) -> list[str]:
    """Return what the futures' own best networks show, before any search for one network."""
    rows, shares = table.rows, shares_of(weights, len(table.best))
    if table.is_rough:
        return table_doubts(table)
    if not rows[1:]:
        return ["The same network is the best found in every future.", *table_doubts(table)]
    said = [f"The {len(table.best):,} futures have {len(rows):,} different best networks."]
    working = [(cost, row) for row in rows if (cost := row.expected_cost(shares)) is not None]
    if working:
        cost, row = min(working, key=lambda pair: pair[0])
        among = "Of those known to work in all, the" if len(working) < len(rows) else "The"
        said.append(
            f"{among} one for {_some(table.names, row.best_in)} has the least expected cost, "
            f"{table.best[0].scenario.wording.cost(cost)}. A compromise may cost less."
        )
    elif all(any(cell.fails for cell in row.cells) for row in rows):
        said.append("None of them works in every future.")
    else:
        said.append("None of them is known to work in every future.")
    return [*said, *table_doubts(table)]


def table_doubts(table: RegretTable) -> list[str]:
    """Return which futures' own best designs are not proven, since every regret rests on them."""
    unproven = [at for at, own in enumerate(table.best) if own.status != "optimal"]
    if not unproven:
        return []
    worst = max((table.best[at] for at in unproven), key=_excess)
    whose = "each future" if len(unproven) == len(table.best) else _quoted(table.names, unproven)
    furthest = f"at worst {worst.quality}" if unproven[1:] else worst.quality
    return [
        f"The own best design of {whose} is not proven optimal ({furthest}), so the regrets and "
        "the DCs that are wanted may differ."
    ]


def failures(table: RegretTable, row: NetworkRow) -> Iterator[tuple[str, str]]:
    """Yield each future in which a network has no cost, with the reason."""
    for name, cell in zip(table.names, row.cells, strict=True):
        if cell.cost is None:
            yield name, cell.failure


def _excess(result: Result) -> float:
    return excess(result.total_cost, result.lower_bound)


def _worst_regret(result: RobustResult) -> str:
    regret = max(result.regrets)
    own = result.table.best[result.regrets.index(regret)]
    if result.table.is_rough:
        most, found = map(own.scenario.wording.cost, (result.regret_at_most, regret))
        return f"Its worst regret is at most {most}, and {found} against the best designs found."
    if regret <= OPTIMAL_GAP * abs(own.total_cost):
        return "It has no regret: no cheaper network was found for any future."
    share = f" ({percent(regret / own.total_cost)})" if own.total_cost > 0 else ""
    return (
        f'Its worst regret is in "{own.scenario.name}", where it costs '
        f"{own.scenario.wording.cost(regret)}{share} more than that future's own best."
    )


def _against_the_base(result: RobustResult) -> str:
    table, base = result.table, result.table.rows[0]
    alone = f'the network designed for "{table.names[0]}" alone'
    if base.network == result.row.network:
        return f'It is also the best network found for "{table.names[0]}" alone.'
    if failing := [at for at, cell in enumerate(base.cells) if cell.fails]:
        where = f'In "{table.names[failing[0]]}": ' if failing[1:] else ""
        return (
            f'The network designed for "{table.names[0]}" alone fails in '
            f"{_quoted(table.names, failing)}. "
            f"{where}{base.cells[failing[0]].failure}"
        )
    if (gain := gain_over_the_base(result)) is None:
        unknown = [at for at, cell in enumerate(base.cells) if cell.cost is None]
        where = _quoted(table.names, unknown)
        return f"Its gain over {alone} is not known, since that was not priced in {where}."
    cost = result.expected_cost + gain
    if gain <= OPTIMAL_GAP * abs(cost):
        return f"Its expected cost is the same as that of {alone}."
    share = f" ({percent(gain / cost)})" if cost > 0 else ""
    wording = result.futures[0].scenario.wording
    said = f"It is expected to cost {wording.cost(gain)}{share} less than {alone}."
    if is_within_the_gaps(result, gain):
        return f"{said} That is smaller than the gaps, so it may be search noise."
    if not all(cell.proven for cell in base.cells):
        return f"{said} The gain may be smaller, since that network's costs are not all proven."
    return said


def _some(futures: Sequence[str], chosen: Sequence[int]) -> str:
    """Name some of the futures, or the others if those are far fewer."""
    if not _are_most(futures, chosen):
        return _quoted(futures, chosen)
    others = [at for at in range(len(futures)) if at not in chosen]
    return f"all futures except {_quoted(futures, others)}"


def _are_most(futures: Sequence[str], chosen: Sequence[int]) -> bool:
    return len(chosen) > 2 * (len(futures) - len(chosen))


def _quoted(futures: Sequence[str], chosen: Sequence[int]) -> str:
    return with_and([f'"{futures[at]}"' for at in chosen])
