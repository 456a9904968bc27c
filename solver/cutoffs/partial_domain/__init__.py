"""Partial-domain backtracking, and the local search that Sharon compares it with."""
