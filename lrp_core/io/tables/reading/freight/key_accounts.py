"""Finds the column that marks the key accounts."""

from lrp_core.io.tables.reading.choices import COLUMN, flag_text
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.roles import KEY_ACCOUNT
from lrp_core.io.tables.reading.interpretation import PlaceTable
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.cell_words import YES
from lrp_core.io.tables.reading.language.words import Words
from lrp_core.io.tables.reading.log import Log, quoted_list

_MARKS = YES | Words("key, high")
_DENIALS = Words("no, non, not, low, medium, normal, standard")


def choose_key_accounts(customers: PlaceTable, columns: Columns, log: Log) -> None:
    """Set which customers are key accounts, by a column of yes and no or else one of classes."""
    chosen = KEY_ACCOUNT in columns.user_roles
    free = [*filter(None, [customers.columns.get(KEY_ACCOUNT)])] if chosen else columns.unassigned
    named = [header for header in free if chosen or vocabulary.KEY_ACCOUNT.within(header)]
    for header in dict.fromkeys([*sorted(named, key=lambda h: "key" not in h.lower()), *free]):
        labels = columns.profiles[header].categories
        keys = [
            it for it in labels if vocabulary.KEY_ACCOUNT.within(it) and not _DENIALS.within(it)
        ]
        if header in named and "2" not in labels:  # in a ranking, 1 is no yes
            keys += [label for label in labels if label in _MARKS]
        if not keys:
            continue
        customers.columns[KEY_ACCOUNT] = columns.roles[KEY_ACCOUNT] = header
        customers.key_accounts = [text in keys for text in customers.texts(KEY_ACCOUNT)]
        if not chosen and (header not in named or all(customers.key_accounts)):
            text = f'those with {quoted_list(keys)} in "{header}" were taken as the key accounts'
            log.doubt(
                f"{columns.table.location}: {text}.", flag_text(COLUMN, KEY_ACCOUNT, "HEADER")
            )
        return
