"""Propagators that give a reason for each inference."""
