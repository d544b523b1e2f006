"""The terms of the model, a module for each."""
