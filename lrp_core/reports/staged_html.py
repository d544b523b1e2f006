"""Several futures or a plan as one HTML file, whose first page is all that a board has to read."""

import re
from collections.abc import Iterator
from html import escape

import pandas as pd

from lrp_core.io.staged_file import Staged, name_of
from lrp_core.model.inputs.parameters import DISCOUNTING_KEYS
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.model.stages.robust_result import RobustResult
from lrp_core.model.terms.changes import todays_options
from lrp_core.reports import futures_text, tables, years_text
from lrp_core.reports.case_text import KEEP, Headline, changes_text
from lrp_core.reports.html_parts import bullets, cards, chart, paragraph
from lrp_core.reports.html_report import all_inputs, assumptions_list, document, opening
from lrp_core.reports.html_table import html_table, table_by_name
from lrp_core.reports.staged_report import StagedReport, stage_tables
from lrp_core.wording.numbers import counted, exact, significant

_LONG_DECIMAL = re.compile(r"\d{1,3}\.\d{4,}")


def staged_html(result: Staged) -> bytes:
    """Return the report, with its charts, as a file that opens with no network."""
    report = StagedReport(result)
    what = "Plan" if report.is_plan else "One network"
    extent = counted(len(report.stages), report.stage.lower())
    name = name_of(result) if report.is_plan else result.entered.get("name")
    title = f"{what} for {extent}" + (f": {name}" if name else "")
    first = (
        _plan_page(report, result)
        if isinstance(result, PlanResult)
        else _futures_page(report, result)
    )
    page = "".join([opening(title), "<h2>Recommendation</h2>", *first, *_rests_on(report)])
    body = [f'<section class="first">{page}</section>', *_in_detail(report), *_appendix(report)]
    return document(title, body, report.scenarios)


def _plan_page(report: StagedReport, plan: PlanResult) -> Iterator[str]:
    yield from (paragraph(line, "lead") for line in years_text.advice(plan))
    yield _cards(years_text.headlines(plan), plan.quality)
    yield from map(paragraph, report.findings[1:])
    timeline, *halves = _figures(report, on_first_page=True)
    yield f'{timeline}<div class="halves">{"".join(f"<div>{each}</div>" for each in halves)}</div>'


def _futures_page(report: StagedReport, result: RobustResult) -> Iterator[str]:
    base = result.futures[0]
    yield paragraph(report.findings[0], "lead")
    if base.scenario.todays_sites and _share_today(report):
        changes = base.evaluation.changes
        yield paragraph(changes_text(base.scenario, changes) if changes else f"{KEEP}.", "lead")
    yield _cards(futures_text.headlines(result), result.quality) + bullets(report.findings[1:])
    yield html_table(next(iter(report.tables.values())))
    yield from _figures(report, on_first_page=True)


def _cards(headlines: list[Headline], quality: str) -> str:
    """Return the headline figures, with the quality as a note on the first."""
    cost, *others = (each for each in headlines if each.value != quality)
    return cards([(cost.label, cost.value, f"{cost.note}; {quality}"), *others])


def _share_today(report: StagedReport) -> bool:
    """Return whether all futures start from the same DCs at the same sizes."""
    return len({todays_options(each).tobytes() for each in report.scenarios}) == 1


def _figures(report: StagedReport, on_first_page: bool) -> list[str]:
    """Return the charts of the first page, or the maps that follow it."""
    figures, first = list(report.figures.items()), 3 if report.is_plan else 1
    chosen = figures[:first] if on_first_page else figures[first:]
    return [f"<h3>{escape(title)}</h3>{chart(figure)}" for title, figure in chosen]


def _rests_on(report: StagedReport) -> Iterator[str]:
    yield "<h2>What this rests on</h2>"
    yield bullets([*report.caveats, *report.unused], "caveat") or paragraph(
        "The futures and their weights, and the figures listed under Assumptions."
    )


def _in_detail(report: StagedReport) -> Iterator[str]:
    yield "<h2>The figures</h2>"
    for title, table in list(report.tables.items())[0 if report.is_plan else 1 :]:
        yield f"<h3>{escape(title)}</h3>{html_table(table)}"
    yield f"<h2>{report.stage} by {report.stage.lower()}</h2>"
    yield from _figures(report, on_first_page=False)
    for name, stage in zip(report.names, report.stages, strict=True):
        own = (f"<h3>{title}</h3>{table_by_name(t)}" for title, t in stage_tables(stage).items())
        yield f"<details><summary>{escape(name)}: who serves whom</summary>{''.join(own)}</details>"


def _rounded(row: pd.Series) -> pd.Series:
    """Round the long decimals that scaling leaves, unless different ones would then read alike."""
    short = row.map(
        lambda text: exact(significant(float(text), 4)) if _LONG_DECIMAL.fullmatch(text) else text
    )
    return short if short.nunique() == row.nunique() else row


def _appendix(report: StagedReport) -> Iterator[str]:
    first = report.scenarios[0]
    planned = [*DISCOUNTING_KEYS, "growth", *filter(first.uses, ["earliest_year"])]
    several = len(report.scenarios) > 1
    whose = f" of {escape(report.names[0])}" if several else ""
    yield "<h2>Appendix: inputs and solver</h2>" + paragraph(report.search)
    if several:
        differences = tables.differences_table(report.stages).apply(_rounded, axis=1)
        yield "<h3>Inputs that differ</h3>"
        yield html_table(differences) if len(differences) else paragraph("None.")
    yield f"<h3>Assumptions{whose}</h3>{assumptions_list(first, planned if report.is_plan else ())}"
    yield f"<h3>All inputs{whose}</h3>{all_inputs(first)}"
