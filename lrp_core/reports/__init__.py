"""Results as tables, workbooks, text and HTML."""
