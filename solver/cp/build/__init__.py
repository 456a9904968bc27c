"""Builds the propagators of an instance's constraints."""
