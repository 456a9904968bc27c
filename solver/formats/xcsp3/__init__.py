"""XCSP3-core satisfaction and optimisation problems, translated without adding any variable."""
