"""Compiles the engine for setup.py. Not part of the installed program."""
