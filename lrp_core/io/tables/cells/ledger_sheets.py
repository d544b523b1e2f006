"""The sheets of an exported workbook that hold the ledger and the marks on fitted figures."""

from typing import Any

from lrp_core.io import sheet_names
from lrp_core.io.tables.cells.grid import Cell, Grid, as_text
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.ledger import BilledLane, Ledger
from lrp_core.model.inputs.validation import valid_fitted
from lrp_core.model.scenario import Scenario

_FITTED, _SET_ASIDE, _MONTHS = "fitted", "set aside", "months"
_TEXTS = ("site", "customer", "country", "product")


def ledger_sheets(scenario: Scenario) -> dict[str, list[list[Any]]]:
    """Return the rows of these sheets, by their names; none for a scenario that needs neither."""
    fit: list[list[Any]] = [[_FITTED, key, value] for key, value in scenario.fitted.items()]
    sheets: dict[str, list[list[Any]]] = {}
    if ledger := scenario.ledger:
        keys = ledger.lane_keys
        sheets[sheet_names.LEDGER] = [list(row[: len(keys)]) for row in (keys, *ledger.lanes)]
        fit += [[_SET_ASIDE, why, *figures] for why, figures in ledger.set_aside.items()]
        fit.append([_MONTHS, ledger.busiest_month, ledger.months])
    return sheets | ({sheet_names.FIT: [["kind", "key", "value", "billed"], *fit]} if fit else {})


def read_ledger_sheets(grids: list[Grid]) -> tuple[Ledger | None, dict[str, float | None]]:
    """Return the ledger and the fitted values that a workbook holds."""
    rows = {grid.sheet: grid.rows[1:] for grid in grids}
    fit = [_padded(row, 4) for row in rows.get(sheet_names.FIT, ())]
    lanes = [
        {
            key: as_text(cell) if key in _TEXTS else cell
            for key, cell in zip(BilledLane._fields, _padded(row, 8), strict=True)
            if key != "peak" or cell not in ("", None)
        }
        for row in rows.get(sheet_names.LEDGER, ())
    ]
    ledger = {
        "lanes": lanes,
        "set_aside": {r[1]: {"shipments": r[2], "billed": r[3]} for r in fit if r[0] == _SET_ASIDE},
        "months": next((row[2] for row in fit if row[0] == _MONTHS), 0),
        "busiest_month": next((as_text(row[1]) for row in fit if row[0] == _MONTHS), ""),
    }
    fitted = {row[1]: row[2] for row in fit if row[0] == _FITTED}
    numbers = {key: float(v) if isinstance(v, float) else v or None for key, v in fitted.items()}
    try:
        return Ledger.from_dict(ledger) if lanes else None, valid_fitted(numbers)
    except InputError as error:
        sheets = f'the sheets "{sheet_names.LEDGER}" and "{sheet_names.FIT}"'
        raise InputError(f"{grids[0].file}: {error} Mend that, or delete {sheets}.") from None


def _padded(row: list[Cell], width: int) -> list[Cell]:
    return [*row, *[""] * width][:width]
