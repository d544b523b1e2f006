"""The reader's messages name flags of the command; on the page they name its controls."""

import re

from lrp_ui.widgets.messages import with_labels

_CONTROLS = (
    (r", for example with --column .*", " under Columns."),
    (r"; or try --geocode-online or --exclude-unplaced", "; or use one of the choices below"),
    (r"Name it with --column \S+", "Choose it under Columns."),
    (r": --column latitude=.* --column longitude=.*", ", under Columns."),
    (r", with --column latitude=none --column longitude=none", " and unset both under Columns"),
    (r"--column latitude=… and longitude=… change it", "change it under Columns"),
    (r"\(--decimal point or --decimal comma\)", "under Reading options"),
    (r"\(--decimal changes it\)", "(see Reading options)"),
    (r"\(--encoding\)|with --sheet \S+NAME", "under Reading options"),
)


def for_page(message: str) -> str:
    for flag, control in _CONTROLS:
        message = re.sub(flag, control, message)
    return with_labels(message)
