"""Decides what each column means."""
