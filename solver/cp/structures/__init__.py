"""Data structures that several propagators use."""
