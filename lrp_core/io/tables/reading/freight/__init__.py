"""Reads what the files say of freight: a history, a rate card, crossings and key accounts."""
