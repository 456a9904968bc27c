"""A consistent partial assignment that grows and shrinks a unit at a time."""
