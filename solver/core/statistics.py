"""The steps that a run has taken, and how many it may take."""

import cython


@cython.final
@cython.cclass
class Statistics:
    """A step is a decision tried, or a move of local search; `nodes` counts those that held."""

    if not cython.compiled:  # for mypy, which cannot read the .pxd
        nodes: int
        failures: int
        backtracks: int
        restarts: int
        max_depth: int
        checks: int

    def __init__(self, limit: int | None = None) -> None:
        self.limit = 2**63 - 1 if limit is None else limit

    def at_limit(self) -> bool:
        return self.used_up()
