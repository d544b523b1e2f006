"""A plan over the years, and today's network if nothing is done in them."""
