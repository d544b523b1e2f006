"""Writing a report to a file, in the format that its name asks for."""

from collections.abc import Sequence
from pathlib import Path

from lrp_core.io.files import write_atomically
from lrp_core.model.errors import InputError
from lrp_core.model.result import Result

ENDINGS = (".xlsx", ".html", ".csv", ".json")


def check_ending(path: Path) -> None:
    if path.suffix.lower() not in ENDINGS:
        raise InputError(f'The report "{path.name}" must end in one of {", ".join(ENDINGS)}.')


def write_report(results: Result | Sequence[Result], path: str | Path) -> list[Path]:
    """Write one result, or a comparison with the first as its baseline. Returns the files.

    `.xlsx` is a workbook, `.html` a report with charts, `.csv` one file for each table, and
    `.json` a saved scenario that the dashboard can upload.
    """
    from lrp_core.io.saved_file import saved_to_json
    from lrp_core.reports.csv_tables import csv_files
    from lrp_core.reports.html_report import html_report
    from lrp_core.reports.workbook import report_workbook

    results, path = [results] if isinstance(results, Result) else list(results), Path(path)
    check_ending(path)
    ending = path.suffix.lower()
    if not results or (ending == ".json" and len(results) > 1):
        raise InputError("A report needs a result, and a saved scenario holds exactly one.")
    if ending == ".csv":
        files = {
            path.with_name(f"{path.stem}-{name}"): data for name, data in csv_files(results).items()
        }
    elif ending == ".json":
        files = {path: saved_to_json(results[0]).encode()}
    else:
        files = {path: (report_workbook if ending == ".xlsx" else html_report)(results)}
    for target, content in files.items():
        try:
            write_atomically(target, content)
        except OSError as error:
            raise InputError(f'Cannot write "{target}": {error.strerror}.') from None
    return list(files)
