"""The propagators, one constraint to a file."""
