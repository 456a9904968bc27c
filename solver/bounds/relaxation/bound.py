"""Bounds the score by linear programming, a slice of work at a time."""

from collections.abc import Iterator
from math import ceil, gcd

from solver.bounds.components import Components
from solver.bounds.relaxation.clique_cuts import CliqueCuts
from solver.bounds.relaxation.energy import EnergyRows
from solver.bounds.relaxation.program import Program
from solver.bounds.relaxation.regions import build_region_rows
from solver.bounds.relaxation.shortages import find_shortages
from solver.bounds.relaxation.values import ValueRows
from solver.context import Context
from solver.core.clock import OutOfTimeError
from solver.model.collector import collector_paused
from solver.presolve.graph import Graph

LARGEST_PROBLEM = 500_000
WORK_PER_TURN = 500_000
MOST_STEPS = 10_000
STEPS_BETWEEN_CUTS = 200
FRUITLESS_ROUNDS = 3
HIGHEST_PRIOR = 2.0
FIRST_PRIOR, FIRST_WORK = 8.0, 80_000_000  # enough to build and solve that of a school's week
PATIENCE = 30_000_000
END = object()


class RelaxationBound:
    """Proves losses to `components`, and leaves the shortages behind them in `context.shortages`."""

    def __init__(self, context: Context, graph: Graph, components: Components) -> None:
        self.context, self.graph, self.components = context, graph, components
        self.program = Program(context, components.part_of, len(components.parts))
        self.loss = 0
        self._explained = 0  # the loss at which the shortages were last looked for
        self._keeps_shortages = False
        self._work = 0
        self._fruitless_work = 0  # since the rows were built or the bound last fell
        self._steps = self._solve()

    @property
    def has_begun(self) -> bool:
        return self._work > 0

    def prior(self) -> float:
        """Its share of the time: most at first, since half a program proves nothing; then while it gains."""
        if self._work < FIRST_WORK:
            return FIRST_PRIOR
        return HIGHEST_PRIOR / (1 + self._fruitless_work / PATIENCE)

    def run(self, work: int) -> bool:
        """False when the bound can get no better."""
        try:
            with collector_paused():
                return self._run(work)
        except OutOfTimeError:
            return False

    def _run(self, work: int) -> bool:
        context = self.context
        until, goes_on = context.clock.work + work, not context.is_solved()
        while goes_on and context.clock.work < until and not context.clock.stopped:
            began = context.clock.work
            goes_on = next(self._steps, END) is not END
            self._work += context.clock.work - began
            self._fruitless_work += context.clock.work - began
        # This costs as much as many steps, so it is not done at every gain.
        self._explain(0 if not goes_on or context.is_over() else 2 * self._explained)
        return goes_on

    def _explain(self, above: int) -> None:
        if self.loss > above and not self._keeps_shortages:
            self._explained = self.loss
            self.context.shortages = find_shortages(self.program, self.graph) or self.context.shortages

    def _solve(self) -> Iterator[None]:
        if self.context.problem.size() > LARGEST_PROBLEM:
            return
        values = ValueRows(self.program)
        cuts = CliqueCuts(values, self.graph)
        yield from values.build(cuts.members)
        yield from build_region_rows(values)
        yield from EnergyRows(values).build()
        self._fruitless_work = fruitless = 0
        while fruitless < FRUITLESS_ROUNDS and cuts.members:
            yield from self._iterate(STEPS_BETWEEN_CUTS)
            rows = len(self.program.rows)
            yield from cuts.separate()
            fruitless = 0 if len(self.program.rows) > rows else fruitless + 1
        yield from self._iterate(MOST_STEPS)
        if values.rounded_rows:
            self._explain(0)
            # These are in the instance's own figures, which rounding would change.
            self._keeps_shortages = bool(self.context.shortages)
            for row in values.rounded_rows:
                if self.program.reserve(len(row.options)):
                    self.program.add_row(row)
            yield from self._iterate(MOST_STEPS)

    def _iterate(self, steps: int) -> Iterator[None]:
        program, weight = self.program, self.context.variables.weight
        # A component's loss is a sum of its units' weights, so it is a multiple of their common divisor.
        divisors: dict[int, int] = {}
        for unit in program.paced(program.unit_columns, 100):
            component = program.component_of[unit]
            divisors[component] = gcd(divisors.get(component, 0), weight(unit))
        least_tolerance = max(0.1 * min(divisors.values(), default=1), 0.01 * program.typical_weight)
        is_solved, slack = not program.rows, 0.0
        while not is_solved and program.solver.steps_on_these_rows() < steps:
            is_solved = program.solver.run(WORK_PER_TURN, max(least_tolerance, slack))
            slack = self._prove(divisors)
            yield

    def _prove(self, divisors: dict[int, int]) -> float:
        """Returns how much any relaxed loss could still grow without changing what it proves."""
        relaxed = self.program.solver.losses()
        self.context.clock.try_spend(100 * len(relaxed))
        losses = {number: ceil(relaxed[number] / divisor) * divisor for number, divisor in divisors.items()}
        if sum(losses.values()) > self.loss:
            self.loss, self._fruitless_work = sum(losses.values()), 0
            self.components.prove((self.components.parts[number][0], loss) for number, loss in losses.items())
        return min(loss - relaxed[number] for number, loss in losses.items())
