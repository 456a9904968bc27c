"""Exact searches that decide a set of units, or a part of the instance."""
