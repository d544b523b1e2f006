"""The report's tables as CSV files."""

import io
import zipfile
from collections.abc import Sequence
from typing import Any

import pandas as pd

from lrp_core.calibration.reconciliation import reconcile
from lrp_core.io.tables.cells.grid import marked_as_text
from lrp_core.model.inputs.validation import MAX_SITES
from lrp_core.model.result import Result
from lrp_core.reports import tables
from lrp_core.reports.breakdown import cost_breakdown, with_today
from lrp_core.reports.briefing import baseline_of
from lrp_core.reports.case_tables import cash_table
from lrp_core.reports.case_text import leading_case
from lrp_core.reports.customer_tables import customer_table
from lrp_core.reports.ledger_tables import all_totals, lane_table
from lrp_core.reports.one_product import ProductReport
from lrp_core.reports.product_tables import stocking_grid
from lrp_core.reports.workbook import findings, inputs_sheet


def csv_bytes(table: pd.DataFrame) -> bytes:
    """Return a table as UTF-8 CSV with a byte-order mark, without which Excel misreads accents."""
    inert = table.map(_inert).rename(columns=_inert)
    return inert.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def csv_files(results: Sequence[Result], product: str | None = None) -> dict[str, bytes]:
    """Return each table of the report on one product or all, by its file name."""
    header, rows = inputs_sheet(results)
    if product is not None:
        report = ProductReport(results, product)
        named = {"summary": report.summary(), "inputs": pd.DataFrame(rows, columns=header)}
        return named_files(named | report.details())
    summary = tables.summary_table(results).astype(object)
    baselines = [baseline_of(result) for result in results]
    for row in findings(results, baselines):
        summary.loc[len(summary)] = row + [""] * (len(summary.columns) - len(row))
    named = {
        "summary": summary,
        "inputs": pd.DataFrame(rows, columns=header),
        "dcs": tables.stacked(results, [tables.dc_table(result) for result in results]),
        "customers": tables.stacked(results, [customer_table(result) for result in results]),
    }
    if len(results) > 1:
        named["differences"] = tables.differences_table(results, MAX_SITES)
        named["changes"] = tables.changes_table(results)
    elif len(pair := with_today(results, baselines)) > 1:
        named["against-today"] = cost_breakdown(pair)
        named["changes"] = tables.changes_table(pair)
    if case := leading_case(results[0], baselines[0]):
        named["cash"] = cash_table(case)
    if (suppliers := tables.all_suppliers(results)) is not None:
        named["suppliers"] = suppliers
    if results[0].scenario.has_several_products:
        named["stocked-where"] = stocking_grid(results[0])
    named |= tables.all_products(results) | tables.all_shortages(results)
    if (routes := tables.all_routes(results)) is not None:
        named["routes"] = routes
    if (check := reconcile(results[0].scenario)) is not None:
        named |= {"ledger": all_totals(check), "ledger-by-lane": lane_table(check)}
    return named_files(named)


def csv_archive(results: Sequence[Result], product: str | None = None) -> bytes:
    """Return the report's CSV files as one ZIP file."""
    return zipped(csv_files(results, product))


def zipped(files: dict[str, bytes]) -> bytes:
    """Return some files as one ZIP file."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def named_files(named: dict[str, pd.DataFrame]) -> dict[str, bytes]:
    """Return tables as CSV files that are named after their titles."""
    return {f"{name.lower().replace(' ', '-')}.csv": csv_bytes(named[name]) for name in named}


def _inert(cell: Any) -> Any:
    """Mark text so that a spreadsheet does not run it as a formula."""
    return marked_as_text(cell) if isinstance(cell, str) else cell
