"""The problem and its cost. Imports no other part of the package."""
