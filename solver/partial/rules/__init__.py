"""Each constraint's rule for partial assignments, in incremental form."""
