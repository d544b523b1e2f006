"""The parts of the pages that study a scenario."""
