"""The Plan page: which site changes in which year."""
