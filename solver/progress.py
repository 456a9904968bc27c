"""What a watcher can see of a run that is still going."""

from typing import NamedTuple

from solver.context import Context
from solver.core.clock import Clock
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.result import Result
from solver.report import report, report_unbuilt


class Improvement(NamedTuple):
    seconds: float
    score: int
    assigned: int
    cost: int = 0


class Progress:
    """Read it inside the watcher's call, or after the run."""

    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        self._instance, self._options, self._clock = instance, options, clock
        self.context: Context | None = None  # None while the problem is being built
        self.total = len(instance.variables) - len(instance.followers)

    @property
    def seconds(self) -> float:
        return float(self._clock.seconds())

    @property
    def score(self) -> int:
        return self.context.incumbent.score if self.context else 0

    @property
    def cost(self) -> int:
        return self.context.incumbent.cost if self.context else 0

    @property
    def assigned(self) -> int:
        return self._counted(self.score, self.context.incumbent.merit["assigned"]) if self.context else 0

    def _counted(self, score: int, assigned: int) -> int:
        """The engine also counts followers. Where the other weights are 1, the score is the true count."""
        return min(score, assigned, self.total)

    @property
    def infeasible(self) -> bool:
        return self.context is not None and self.context.infeasible

    @property
    def nodes(self) -> int:
        return self.context.statistics.nodes if self.context else 0

    @property
    def improvements(self) -> list[Improvement]:
        """Each rise of the score or fall of the cost so far. Later readings only add to the list."""
        steps = self.context.incumbent.milestones() if self.context else []
        return [Improvement(at, score, self._counted(score, n), cost) for at, score, n, cost in steps]

    def result(self) -> Result:
        """The best so far, checked, without an explanation."""
        if self.context is None:
            return report_unbuilt(self._instance, self._options, None, self.seconds)
        return report(self.context, None)
