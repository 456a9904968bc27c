"""A small part of an infeasible instance that has no solution on its own: a minimal unsatisfiable subset."""

from collections.abc import Generator, Iterator
from itertools import islice

from solver.context import Context
from solver.core.clock import OutOfTimeError
from solver.explain.refuters import ConstraintRefuter, PartRefuter, UnitRefuter, context_of_part
from solver.learning.shrinking import Shrinker
from solver.model.result import Conflict

FIRST_EFFORT = 1_000_000  # for one question
PATIENCE = 300_000_000
PATIENCE_AFTER_COUNTING = 20_000_000  # what counting refuted, search may never manage to
FEW = 100  # constraints; more are first narrowed down, and encoded afresh when most have gone
WORK_PER_MEMBER = 30


class ConflictSearch:
    """Narrows down the constraints, and then the variables that cannot all be assigned under them.

    It goes on while it gains. It waits once its fruitless work outweighs the rest of the run, plus some
    patience. Whenever it stops, `conflict` is true.
    """

    def __init__(self, context: Context) -> None:
        self.context = context
        self.constraints: list[int] | None = None
        self.core: set[int] | None = None  # variables; None for all those of the constraints
        self.is_minimal = False
        self._fruitless = 0  # work since the last gain
        self._steps: Iterator[None] = iter(())

    def run(self, work: int) -> bool:
        """It has nothing to do until the instance is known to be infeasible."""
        clock = self.context.clock
        until = clock.work + work
        if not self.context.infeasible:
            return not self.context.is_solved()
        self._take_known_conflict()
        while self._has_patience() and clock.work < until and not clock.stopped:
            began = clock.work
            if next(self._steps, self) is self:
                return False
            self._fruitless += clock.work - began
        return self._has_patience() or self.context.incumbent.score < self.context.bound

    def conflict(self) -> Conflict:
        """This ends the search."""
        variables, problem = self.context.variables, self.context.problem
        if problem.contradictions:
            return Conflict(variables=[], constraints=problem.contradictions[:1], core=[], minimal=True)
        if (empty := self._empty_variable()) is not None:
            name = variables.names[empty]
            return Conflict(variables=[name], constraints=[], core=[name], minimal=True)
        constraints = sorted(self._take_known_conflict())
        self._steps = iter(())  # it refers to `self`, and the cycle would keep the engines' memory
        scope = sorted({variable for number in constraints for variable in problem.variables_of(number)})
        return Conflict(
            variables=[variables.names[variable] for variable in scope],
            constraints=constraints,
            core=[variables.names[v] for v in scope if self.core is None or v in self.core],
            minimal=self.is_minimal or len(constraints) == 1,
        )

    def _empty_variable(self) -> int | None:
        variables = self.context.variables
        return next((variable for variable in range(variables.count) if not variables.size(variable)), None)

    def _take_known_conflict(self) -> list[int]:
        """Begin, or begin again, with the smallest conflict that the other searches know of."""
        context = self.context
        known: list[tuple[list[int], set[int] | None]] = [
            (shortage.constraints, set(context.variables.numbers(shortage.variables)))
            for shortage in context.shortages
        ]
        if self.constraints is None and context.core:
            core = set(context.variables.variables_in(context.core))
            known.append((_binding(context, core), core))
        elif self.constraints is None and not known:
            numbers = range(context.problem.constraint_count)
            known.append(([number for number in numbers if context.problem.variables_of(number)], None))
        for constraints, variables in known:
            if self.constraints is None or len(constraints) < len(self.constraints):
                self.constraints, self.core, self.is_minimal = constraints, variables, False
                self._steps, self._fruitless = self._search(), 0
        return self.constraints or []

    def _narrow_to(self, constraints: list[int]) -> None:
        if len(constraints) < len(self.constraints or ()):
            self.constraints, self.core, self._fruitless = constraints, None, 0

    def _has_patience(self) -> bool:
        patience = PATIENCE_AFTER_COUNTING if self.context.shortages else PATIENCE
        return bool(2 * self._fruitless < patience + self.context.clock.work)

    def _search(self) -> Iterator[None]:
        if self.context.problem.contradictions or self._empty_variable() is not None:
            return
        try:
            yield from self._look_around_the_failure()
            while (yield from self._shrink_constraints()):
                pass
            self._fruitless = 0
            yield from self._shrink_variables()
        except OutOfTimeError:
            return

    def _look_around_the_failure(self) -> Iterator[None]:
        """Where propagation fails, the conflict is likely to be near, and the rest need not be encoded."""
        context, constraints = self.context, self.constraints or []
        if len(constraints) <= FEW or self.core is not None:
            return
        if context.admit_only(range(context.variables.unit_count)) or context.network.culprit < 0:
            return
        culprit, size = context.network.culprit, FEW // 4
        while size < len(constraints) // 2:
            near = list(islice(_spread(context, culprit), size))
            if PartRefuter(context).solve(near, FIRST_EFFORT) is False:
                self._narrow_to(near)
                return
            size *= 4
            yield

    def _shrink_constraints(self) -> Generator[None, None, bool]:
        """True when so many have gone that the rest should be encoded afresh."""
        context, constraints = self.context, self.constraints or []
        if len(constraints) < 2:
            return False
        # Those with the fewest variables are tried first, since one wide constraint may stand in for many.
        constraints = sorted(constraints, key=lambda number: -len(context.problem.variables_of(number)))
        learner = ConstraintRefuter(context, constraints)
        while not learner.build(FIRST_EFFORT) and learner.encoding.is_usable:
            self._fruitless = 0
            yield
        shrinker = Shrinker(learner if learner.encoding.is_usable else PartRefuter(context), constraints)
        if not context.shortages and len(constraints) > FEW:
            yield from self._refute(shrinker)
        for _ in self._shrink(shrinker):
            self._narrow_to(shrinker.core)
            if len(constraints) > max(FEW, 4 * len(shrinker.core)):
                return True
            yield
        self.is_minimal = shrinker.is_minimal
        return False

    def _refute(self, shrinker: Shrinker) -> Iterator[None]:
        """Refute all that is in the core, and keep what that needed."""
        refuter, effort = shrinker.refuter, FIRST_EFFORT
        while refuter.solve(shrinker.core, effort) is None:
            effort += effort // 4
            yield
        shrinker.refine()

    def _shrink(self, shrinker: Shrinker) -> Iterator[None]:
        effort = FIRST_EFFORT
        yield
        while not shrinker.is_minimal:
            for is_decided in shrinker.attempts(effort):
                self.context.clock.try_spend(WORK_PER_MEMBER * len(shrinker.core))
                if is_decided:
                    self._fruitless = 0
                yield
            effort *= 3

    def _shrink_variables(self) -> Iterator[None]:
        if self.core is not None and self.context.shortages:
            return
        part = context_of_part(self.context, self.constraints or [])
        learner = UnitRefuter(part)
        while not learner.build(FIRST_EFFORT):
            if not learner.encoding.is_usable:
                return
            yield
        shrinker = Shrinker(learner, list(range(part.variables.unit_count)))
        yield from self._refute(shrinker)
        for _ in self._shrink(shrinker):
            if self.core is None or len(part.variables.variables_in(shrinker.core)) < len(self.core):
                names = map(part.variables.names.__getitem__, part.variables.variables_in(shrinker.core))
                self.core = set(self.context.variables.numbers(names))
            yield


def _binding(context: Context, core: set[int]) -> list[int]:
    """The constraints that can bind while only these variables are assigned."""
    problem = context.problem
    early = {propagator.constraint for propagator in problem.propagators if propagator.binds_early}
    touched = {number for variable in core for number in problem.constraints_of(variable)}
    return sorted(
        number for number in touched if number in early or core.issuperset(problem.variables_of(number))
    )


def _spread(context: Context, first: int) -> Iterator[int]:
    """The constraints that share variables with the first, and so on, breadth first."""
    problem = context.problem
    queue, reached, crossed = [first], {first}, set()
    for number in queue:
        yield number
        for variable in problem.variables_of(number):
            if variable not in crossed:
                crossed.add(variable)
                queue += [other for other in problem.constraints_of(variable) if other not in reached]
                reached.update(problem.constraints_of(variable))
