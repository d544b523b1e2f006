"""Writing a report to a file, in the format that its name asks for."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from pathlib import Path

from lrp_core.io.files import write_output
from lrp_core.io.staged_file import Staged, scenarios_of, staged_to_json
from lrp_core.model.errors import InputError
from lrp_core.model.result import Result
from lrp_core.model.terms.products import check_whole

ENDINGS = (".xlsx", ".html", ".csv", ".json")
CSV_FILES = ("summary.csv", "inputs.csv", "dcs.csv", "customers.csv")


def check_output(path: Path, inputs: Iterable[Path], more_tables: Iterable[str] = ()) -> None:
    """Refuse an unknown ending, and a report of which any file would replace an input."""
    if path.suffix.lower() not in ENDINGS:
        raise InputError(f'The report "{path.name}" must end in one of {", ".join(ENDINGS)}.')
    tables = [_table_path(path, name) for name in (*CSV_FILES, *more_tables)]
    for source, target in product(inputs, tables if path.suffix.lower() == ".csv" else [path]):
        if _same_file(source, target):
            raise InputError(
                f'The report would write "{target}", which is one of the inputs. '
                "Give the report another name."
            )


def check_product_output(path: Path, product: str | None) -> None:
    """Refuse a saved scenario of one product."""
    if product is not None and path.suffix.lower() == ".json":
        raise InputError(
            f'The saved scenario "{path.name}" would hold all products. Write it without naming '
            "one, or write a .html, .xlsx or .csv report."
        )


def write_report(
    results: Result | Sequence[Result] | Staged,
    path: str | Path,
    *,
    student: str = "",
    exercise: str = "",
    product: str | None = None,
) -> list[Path]:
    """Write one result, or a comparison with the first as its baseline, and return the files.

    `.xlsx` is a workbook, `.html` a report with charts, `.csv` one file for each table, and
    `.json` a saved scenario that the dashboard can upload, or hand in under a `student`'s name
    and the title of an `exercise`. Given the id of a `product`, the first three report on
    that alone. What `robust` or `plan` returns is written alone, in any of the four.
    """
    from lrp_core.io.saved_file import saved_to_json
    from lrp_core.reports.csv_tables import csv_files
    from lrp_core.reports.html_report import html_report
    from lrp_core.reports.workbook import report_workbook

    given = [results] if isinstance(results, Result | Staged) else list(results)
    if staged := [each for each in given if isinstance(each, Staged)]:
        check_staged_options(len(given), student or exercise, product)
        return write_staged_report(staged[0], Path(path))
    results, path = [each for each in given if isinstance(each, Result)], Path(path)
    check_output(path, inputs := {file for result in results for file in result.scenario.read_from})
    ending = path.suffix.lower()
    if not results or (ending == ".json" and len(results) > 1):
        raise InputError("A report needs a result, and a saved scenario holds exactly one.")
    check_product_output(path, product)
    for result in results:
        check_whole(result.scenario, "Give its whole result, and name the product as `product`.")
    if ending == ".csv":
        check_output(path, inputs, tables := csv_files(results, product))
        files = {_table_path(path, name): data for name, data in tables.items()}
    elif ending == ".json":
        entered = {**results[0].entered, **({"exercise": exercise} if exercise else {})}
        files = {path: saved_to_json(replace(results[0], entered=entered), student).encode()}
    else:
        files = {path: (report_workbook if ending == ".xlsx" else html_report)(results, product)}
    return _written(files)


def check_staged_options(results: int, hand_in: object, product: str | None) -> None:
    """Refuse what a report on futures or on a plan does not take."""
    if results > 1:
        raise InputError(
            "Futures and plans are reported one at a time, and not beside other results. "
            "Write a report of each."
        )
    if hand_in:
        raise InputError("A hand-in holds one scenario. Leave out the student and the exercise.")
    if product is not None:
        raise InputError(
            "A report on futures or on a plan covers all products. Write it without naming one; "
            "its tables list the stock and the customers by product."
        )


def write_staged_report(result: Staged, path: Path, inputs: Iterable[Path] = ()) -> list[Path]:
    """Write futures or a plan, but over none of the files that they were read from."""
    inputs = {*inputs, *(file for each in scenarios_of(result) for file in each.read_from)}
    check_output(path, inputs)
    if (ending := path.suffix.lower()) == ".json":
        return _written({path: staged_to_json(result).encode()})
    from lrp_core.reports.staged_html import staged_html
    from lrp_core.reports.staged_sheets import staged_csv_files, staged_workbook

    if ending == ".csv":
        check_output(path, inputs, tables := staged_csv_files(result))
        return _written({_table_path(path, name): data for name, data in tables.items()})
    return _written({path: (staged_workbook if ending == ".xlsx" else staged_html)(result)})


def _written(files: dict[Path, bytes]) -> list[Path]:
    for target, content in files.items():
        write_output(target, content)
    return list(files)


def _table_path(path: Path, name: str) -> Path:
    return path.with_name(f"{path.stem}-{name}")


def _same_file(one: Path, other: Path) -> bool:
    """Return whether two paths are one file on any file system, so ignoring the name's case."""
    with suppress(OSError):
        same_name = one.name.casefold() == other.name.casefold()
        return (same_name and one.parent.samefile(other.parent)) or one.samefile(other)
    return False
