"""A plan as people read it: entries in grids, with what is wrong marked where it happens."""
