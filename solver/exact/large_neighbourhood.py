"""Large neighbourhood search: free the units around one that is left out, and solve them exactly."""

from random import Random

from solver.context import Context
from solver.exact.prover import Prover

WORK_PER_UNIT = 15_000


class LargeNeighbourhoodSearch:
    """Where the unit cannot be added, it may take the place of another, so that the search can wander."""

    def __init__(self, context: Context, prover: Prover) -> None:
        self.context, self.prover = context, prover
        self.random = Random(context.options.seed).random  # the one method whose numbers never change
        self.values: list[int] = []
        self.left_out: list[int] = []
        self.score = -1
        self.size = 10.0
        self.neighbours: dict[int, list[int]] = {}

    def run(self, work: int) -> bool:
        context = self.context
        if context.incumbent.score > self.score:
            self.values, self.score = context.incumbent.best_values(), context.incumbent.score
            units = {
                context.variables.unit(variable) for variable, index in enumerate(self.values) if index < 0
            }
            self.left_out = sorted(units)
        until = context.clock.work + work
        while self.left_out and context.clock.work < until and not context.is_over():
            self._try_to_add(self._pick(self.left_out))
        return bool(self.left_out)

    def _pick(self, units: list[int]) -> int:
        return units[int(self.random() * len(units))]

    def _try_to_add(self, unit: int) -> None:
        weight = self.context.variables.weight
        self.context.statistics.nodes += 1  # propagation alone may settle it, and it is a step all the same
        free, border = self._surroundings(unit)
        verdict = self._solve(free, border)
        if verdict is not True:
            self.size = (
                min(self.size * 1.1 + 1, len(self.values)) if verdict is False else max(self.size * 0.8, 4)
            )
        victim = None
        if verdict is not True:
            near = [
                other
                for other in free[1:]
                if other not in self.context.pinned_units and weight(other) <= weight(unit)
            ]
            if not near:
                return
            victim = max((self._pick(near) for _ in range(3)), key=self.prover.blame)
            free.remove(victim)
            if not self._solve(free, border):
                return
        self._accept(free, unit, victim)

    def _surroundings(self, unit: int) -> tuple[list[int], list[int]]:
        """The unit with a random connected set of assigned ones, and the assigned ones next to those."""
        free, border, reached = [unit], [], {unit, *self.left_out}
        while True:
            neighbours = self._neighbours(free[-1])
            self.context.clock.try_spend(20 * len(neighbours) + 200)
            fresh = [other for other in neighbours if other not in reached]
            reached.update(fresh)
            border += fresh
            if not border or len(free) >= self.size:
                return free, border
            # Mostly those reached first, which keeps the set compact.
            free.append(border.pop(int(self.random() ** 2 * len(border))))

    def _neighbours(self, unit: int) -> list[int]:
        if unit not in self.neighbours:
            self.neighbours[unit] = self.context.problem.neighbours(unit)
        return self.neighbours[unit]

    def _solve(self, free: list[int], border: list[int]) -> bool | None:
        context, fixed = self.context, self.values.copy()
        for variable in context.variables.variables_in(free):
            fixed[variable] = context.pins.get(variable, -1)
        context.clock.try_spend(30 * len(fixed))
        self.prover.values.hints = self.values
        return self.prover.decide(free + border, WORK_PER_UNIT * len(free), fixed)

    def _accept(self, free: list[int], added: int, victim: int | None) -> None:
        variables = self.context.variables
        for variable in variables.variables_in(free):
            self.values[variable] = self.prover.solution[variable]
        self.left_out.remove(added)
        self.score += variables.weight(added)
        if victim is not None:
            for variable in variables.variables_in([victim]):
                self.values[variable] = -1
            self.left_out.append(victim)
            self.score -= variables.weight(victim)
        self.context.incumbent.offer(self.values)
