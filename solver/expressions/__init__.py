"""Compiled expressions: exact evaluation, interval arithmetic and narrowing."""
