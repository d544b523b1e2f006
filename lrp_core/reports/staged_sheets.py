"""Several futures or a plan as a workbook, and as CSV files."""

import pandas as pd

from lrp_core.io import sheet_names
from lrp_core.io.scenario_file import as_written
from lrp_core.io.staged_file import Staged
from lrp_core.model.inputs.validation import MAX_SITES
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.reports import tables
from lrp_core.reports.book import Book
from lrp_core.reports.csv_tables import named_files
from lrp_core.reports.staged_report import StagedReport
from lrp_core.reports.workbook import add_input_tables, inputs_sheet


def staged_workbook(result: Staged) -> bytes:
    """Return the workbook, from which the plan's scenario or the first future can be read back."""
    book, report = Book(), StagedReport(result)
    summary = report.summary()
    rows = summary.to_numpy().tolist()
    book.add("Summary", list(summary), rows, lambda row, _: min(4, tables.decimals(rows[row][1:])))
    for title, table in _tables(report).items():
        book.add_table(title, table)
    book.add(sheet_names.PARAMETERS, *_inputs(result))
    add_input_tables(book, as_written(report.scenarios[0]))
    return book.content()


def staged_csv_files(result: Staged) -> dict[str, bytes]:
    """Return each table of the report by its file name."""
    report, (header, rows) = StagedReport(result), _inputs(result)
    inputs = pd.DataFrame(rows, columns=header)
    return named_files({"summary": report.summary(), **_tables(report), "inputs": inputs})


def _tables(report: StagedReport) -> dict[str, pd.DataFrame]:
    found = report.tables | report.details()
    if len(report.scenarios) > 1:
        found["Differences"] = tables.differences_table(report.stages, MAX_SITES)
    return found


def _inputs(result: Staged) -> tuple[list[str], list[list[object]]]:
    return inputs_sheet([result] if isinstance(result, PlanResult) else result.futures)
