"""Writes an instance as the clauses, sums and propagators of the learning engine."""
