"""A few of the reader's sentences name flags of the command; on the page they name its controls."""

from lrp_ui.widgets.messages import with_labels


def for_page(message: str) -> str:
    return with_labels(message.replace("(--encoding)", "under Reading options"))
