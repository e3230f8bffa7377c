"""Stands in for Popper: the names that hotpack.popper uses, and a search that just tries all short rules."""
