"""The currency, unit and period of a user's files, and their figures in those terms."""
