"""The report's first page, which is all that a manager has to read."""

from collections.abc import Iterator, Sequence
from html import escape

from lrp_core.analysis.compare import network_change
from lrp_core.analysis.today import Baseline
from lrp_core.calibration.reconciliation import freight_verdict
from lrp_core.figures import costs, maps
from lrp_core.figures.basemap import WIDE_ASPECT
from lrp_core.figures.canvas import view_of
from lrp_core.figures.cash import cumulative_cash
from lrp_core.model.result import GIVEN, Result
from lrp_core.reports import briefing, case_text, tables
from lrp_core.reports.breakdown import breakdown_text, volume_moved
from lrp_core.reports.caveats import all_warnings, not_used
from lrp_core.reports.html_parts import bullets, cards, chart, paragraph
from lrp_core.reports.html_table import html_table
from lrp_core.reports.rules_kept import rules_kept
from lrp_core.reports.stocking_text import several_dcs
from lrp_core.wording.numbers import amount, percent

_WIDTH = 960
_MOST_UNUSED = 15  # the others follow under Assumptions


def first_page(result: Result, baseline: Baseline, compared: Sequence[Result]) -> Iterator[str]:
    """Yield the page's parts. `compared` is the result, after today's network if any."""
    today = baseline.result
    yield f"<h2>{'The given network' if result.method == GIVEN else 'Recommendation'}</h2>"
    yield paragraph(briefing.recommendation(result, baseline), "lead")
    yield _headline(result, baseline)
    table, total = breakdown_text(compared)
    if today is None:
        table.columns = [table.columns[0], ""]
    left, right = [html_table(table, True, total)], list(_in_words(result, baseline))
    # The chart of the cash leaves more room under the table than beside it.
    under_table = (
        case_text.leading_case(result, baseline) and not result.scenario.has_several_products
    )
    shorter = left if under_table else right
    shorter += map(paragraph, (briefing.sourcing(result), briefing.service_kept(result)))
    shorter.append(paragraph(several_dcs(result.evaluation, today.evaluation if today else None)))
    yield f'<div class="halves"><div>{"".join(left)}</div><div>{"".join(right)}</div></div>'
    yield _checks(result)
    yield from compared_maps(compared)
    yield "<h2>What this rests on</h2>"
    caveats = [*briefing.about_today(baseline), *all_warnings(result)]
    if flat := case_text.growth_text(result.scenario):
        caveats.append(f"{flat} A plan over the years counts it: see the Plan page, or lrp plan.")
    elif result.scenario.has_several_products and case_text.leading_case(result, baseline):
        caveats.append("The net present value takes demand and prices as flat over the horizon.")
    if unused := not_used(result.scenario, _MOST_UNUSED):
        caveats.append(unused)
    yield bullets(caveats, "caveat") or paragraph(
        "The figures listed under Assumptions. None of them is a placeholder."
    )


def _checks(result: Result) -> str:
    """Return the list of what is checked, for a result with several products."""
    if not result.scenario.has_several_products:
        return ""
    freight = freight_verdict(result.scenario)
    agrees = [] if freight.is_doubtful or not freight.text else [freight.text]
    return bullets([*agrees, *rules_kept(result)], "checks")


def _headline(result: Result, baseline: Baseline) -> str:
    scenario, wording = result.scenario, result.scenario.wording
    figures = [("Total cost", wording.round_cost(result.total_cost), result.quality)]
    if case := case_text.leading_case(result, baseline):
        return cards([*case_text.headlines(case), *figures])
    if (today := baseline.result) is not None:
        note = "before one-off costs" if result.evaluation.changes else "with the same sites"
        note = "today's network breaks rules" if baseline.breaches else note
        gain = today.total_cost - result.evaluation.running_cost
        label = "Saving against today" if gain >= 0 else "Extra cost against today"
        figures.insert(0, (label, wording.round_cost(abs(gain)), note))
    served, distance = result.evaluation.served_share, result.evaluation.mean_distance
    reach = "" if distance is None else f"from {amount(distance)} {scenario.unit} on average"
    figures.append(("Demand served", percent(served), reach))
    if (fill_rate := result.evaluation.fill_rate) is not None:
        figures.append(("Fill rate", percent(fill_rate), "after shortages"))
    if result.emissions is not None:
        before = f"today {amount(today.emissions)} t" if today else ""
        note = "; ".join(filter(None, [f"CO2e {wording.each_period}".strip(), before]))
        figures.append(("Emissions", f"{amount(result.emissions)} t", note))
    return cards(figures)


def _in_words(result: Result, baseline: Baseline) -> Iterator[str]:
    if (today := baseline.result) is None:
        yield chart(costs.cost_parts(result))
    else:
        if case := case_text.leading_case(result, baseline):
            yield chart(cumulative_cash(case, 190))
            yield paragraph(f"{briefing.saving(result, today)} {case_text.provisos(case, today)}")
        else:
            yield paragraph(briefing.saving_and_worth(result, today))
        yield paragraph(case_text.BREAKS_RULES if baseline.breaches else "")
        moved = volume_moved(network_change(today, result))
        yield paragraph(f"Volume moved to another DC: {moved}.")
    checked = freight_verdict(result.scenario)
    if not (checked.is_doubtful or result.scenario.has_several_products):  # else it is said below
        yield paragraph(checked.text)


def compared_maps(compared: Sequence[Result], product: str | None = None) -> Iterator[str]:
    """Yield the results' maps, two in a row, for one product or all."""
    if not all(result.scenario.located for result in compared):
        return
    if len(compared) == 1:
        yield chart(maps.design_map(compared[0].evaluation, 440, _WIDTH, product=product))
        return
    designs = [result.evaluation for result in compared]
    scenario = compared[0].scenario
    has_checks = scenario.has_several_products and product is None  # which take some of the page
    height = 430 if view_of(scenario).aspect < WIDE_ASPECT and not has_checks else 340
    yield '<div class="halves">'
    for design, name in zip(designs, tables.distinct_names(compared), strict=True):
        figure = maps.design_map(design, height, _WIDTH // 2, designs[::-1], product=product)
        yield f"<div><h3>{escape(name)}</h3>{chart(figure)}</div>"
    yield "</div>"
