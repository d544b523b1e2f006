"""Turns users' tables into a scenario, in three stages: cells, reading and building."""
