"""Node consistency: the values that are left to each variable by its pin and its own constraints."""

from solver.cp.problem import Problem
from solver.model.base import Values

MOST_VALUES = 2_000
MOST_CHECKS = 50_000
WORK_PER_CHECK = 1_000


class UnaryDomains:
    """Unlike what propagation leaves, these domains hold in every consistent partial assignment."""

    def __init__(self, problem: Problem, pins: dict[int, int]) -> None:
        self.problem, self.pins = problem, pins
        self.reasons: dict[int, list[int]] = {}  # the constraints that narrowed each variable asked for
        self._known: dict[int, Values] = {}
        self._checks_left = MOST_CHECKS

    def of(self, variable: int) -> Values:
        if variable not in self._known:
            self._known[variable] = self._narrowed(variable)
        return self._known[variable]

    def _narrowed(self, variable: int) -> Values:
        problem, instance = self.problem, self.problem.instance
        if variable in self.pins:
            return (problem.variables.value(variable, self.pins[variable]),)
        name, values = problem.variables.names[variable], instance.variables[variable].values
        for number in problem.unary_constraints_of(variable):
            if len(values) > min(MOST_VALUES, self._checks_left):
                break
            self._checks_left -= len(values)
            problem.clock.try_spend(WORK_PER_CHECK * len(values))
            breach = instance.constraints[number].find_breach
            kept = tuple(value for value in values if breach({name: value}, instance.domains) is None)
            if len(kept) < len(values):
                values = kept
                self.reasons.setdefault(variable, []).append(number)
        return values
