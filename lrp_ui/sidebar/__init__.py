"""The form for the current scenario, shown beside every page that uses it."""
