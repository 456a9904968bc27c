"""What a plan expects of a constraint, and the rule for those that bind only once they are fully assigned."""

import cython
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.cp.propagator import Propagator


@cython.cclass
class Rule:
    """A slot is a place in `scope`, which holds each variable once and no constants.

    A value is written on the board, then asked about with `clashes`, and only then `put`. It is still on the
    board during `take`.
    """

    def __init__(self, problem: Problem, constraint: int) -> None:
        self.constraint = constraint
        self.scope = problem.variables_of(constraint)

    def slots(self) -> dict[int, int]:
        return {variable: slot for slot, variable in enumerate(cython.cast(list, self.scope))}

    @cython.cfunc
    def attach(self, board: cython.pointer[Board]) -> cython.void:
        self.board = board

    @cython.cfunc
    def put(self, slot: cython.int) -> cython.void:
        pass

    @cython.cfunc
    def take(self, slot: cython.int) -> cython.void:
        pass

    @cython.cfunc
    def clashes(self, slot: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        """Whether the value breaks the constraint.

        If so, adds the variables that share the blame: EVERY one, or SOME, any of which it would help to
        unassign. If there are none, the value can never be used. There may be repeats.
        """
        return False


@cython.final
@cython.cclass
class WhenWhole(Rule):
    propagator: Propagator
    unassigned: cython.int

    def __init__(self, problem: Problem, propagator: Propagator) -> None:
        super().__init__(problem, propagator.constraint)
        self.propagator = propagator
        self.unassigned = self.scope.size()

    @cython.cfunc
    def put(self, slot: cython.int) -> cython.void:
        self.unassigned -= 1

    @cython.cfunc
    def take(self, slot: cython.int) -> cython.void:
        self.unassigned += 1

    @cython.cfunc
    def clashes(self, slot: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        if self.unassigned > 1:
            return False
        self.board.work += 16 * self.scope.size()
        if self.propagator.accepts(self.board.chosen):
            return False
        for variable in self.scope:
            culprits.push_back(variable)
        return True
