"""Delivery routes for a design, and DCs placed for them. Only `tours` knows PyVRP."""
