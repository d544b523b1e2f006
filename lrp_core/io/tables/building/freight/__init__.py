"""Builds the zones, crossings, quoted rates and fitted tariff of a reading."""
