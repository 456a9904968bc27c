"""Spreadsheets as rows of text, as a person sees them. Nothing here knows what the cells stand for."""
