"""From the plain instance to the state and the moves of a local search."""
