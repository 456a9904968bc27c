"""Best-first search, and the techniques that Mann and Szép combine with it."""
