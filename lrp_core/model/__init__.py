"""The problem and its cost. Of the rest of the package it imports only `wording`."""
