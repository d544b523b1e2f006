"""Rewording the importer's messages for the Data page."""

from lrp_ui.widgets.messages import with_labels


def for_page(message: str) -> str:
    """Return a message with the page's controls and labels in place of flags and keys."""
    return with_labels(message.replace("(--encoding)", "under Reading options"))
