"""From users' tables to a scenario, in three stages: cells, reading, building."""
