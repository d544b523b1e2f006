"""Reports the user's choices that the import did not use."""

from collections.abc import Mapping

from lrp_core.io.tables.reading.choices import ANSWER, ANSWER_PREFIXES, COLUMN, QUESTIONS, ROWS
from lrp_core.io.tables.reading.columns.roles import ROLES
from lrp_core.io.tables.reading.log import Log
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.errors import unknown


def check_all_was_used(log: Log, tables: Mapping[str, Table]) -> None:
    headers = [header for table in tables.values() for header in table.headers[:200]]
    roles = [role for kind in tables for role in ROLES[kind]]
    location = tables["customers"].location
    for key in (key for key in log.choices.columns if (COLUMN, key) not in log.used):
        prefix, _, role = key.rpartition(".")
        if prefix and prefix not in tables:
            log.refuse(unknown("table", prefix, tables))
        elif role not in (ROLES[prefix] if prefix else roles):
            log.refuse(unknown("column key", role, ROLES[prefix] if prefix else roles))
        else:
            log.refuse(f"{location}: {unknown('column', log.choices.columns[key], headers)}")
    for key in (key for key in log.choices.rows if (ROWS, key) not in log.used):
        log.refuse(f"{location}: {unknown('column', key, headers)}")
    for key in _unused_answers(log):
        if not (key in QUESTIONS or key.startswith(ANSWER_PREFIXES)):
            log.refuse(unknown("question", key, QUESTIONS))


def note_needless_answers(log: Log) -> None:
    """Note the answers to questions that were not asked, once building has asked its own."""
    for key in _unused_answers(log):
        if key in QUESTIONS or key.startswith(ANSWER_PREFIXES):
            log.note(f'The answer to "{key}" was not needed.')


def _unused_answers(log: Log) -> list[str]:
    return [key for key in log.choices.answers if (ANSWER, key) not in log.used]
