"""Each constraint in incremental form, as a `Term`. Those on a pair, and sums, need none."""
