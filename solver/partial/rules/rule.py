"""What a partial assignment expects of a constraint, and the two rules that ask its propagator."""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.cp.propagator import Propagator


@cython.cclass
class Rule:
    """A slot is a place in `scope`, which holds each variable once and no constants.

    A value is written to the workspace, then asked about with `clashes`, and only then `put`. It is still
    there during `take`.
    """

    def __init__(self, problem: Problem, constraint: cython.int) -> None:
        self.constraint = constraint
        self.scope.assign(problem.scope(constraint), problem.scope(constraint) + problem.arity(constraint))

    def slots(self) -> dict[int, int]:
        return {variable: slot for slot, variable in enumerate(cython.cast(list, self.scope))}

    def bulks(self) -> list[float] | None:
        """For each slot, how much room its variable takes up at least. None is 1 each."""
        return None

    def next_to_try(self, slot: cython.int) -> int | None:
        """After `clashes` refused a value: all from there up to this one would clash too."""
        return None

    @cython.cfunc
    def attach(self, workspace: cython.pointer[Workspace]) -> cython.void:
        self.workspace = workspace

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
    """For a constraint that binds only once all its variables are assigned."""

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
        self.workspace.work += 16 * self.scope.size()
        if self.propagator.accepts(self.workspace.chosen):
            return False
        for variable in self.scope:
            culprits.push_back(variable)
        return True


@cython.final
@cython.cclass
class WhenEarly(Rule):
    """For a constraint whose propagator can judge a partial assignment. Its culprits are a minimal nogood."""

    propagator: Propagator
    others: vector[cython.int]  # the other assigned variables, and their indices
    indices: vector[cython.int]

    def __init__(self, problem: Problem, propagator: Propagator) -> None:
        super().__init__(problem, propagator.constraint)
        self.propagator = propagator

    @cython.cfunc
    def holds(self) -> cython.bint:
        self.workspace.work += 16 * self.scope.size()
        return self.propagator.accepts(self.workspace.chosen)

    @cython.cfunc
    def clashes(self, slot: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        if self.holds():
            return False
        if wanted == NONE:
            return True
        chosen = self.workspace.chosen
        self.others.clear()
        self.indices.clear()
        for variable in self.scope:
            if variable != self.scope[slot] and chosen[variable] >= 0:
                self.others.push_back(variable)
                self.indices.push_back(chosen[variable])
        self.unassign_the_innocent(0, self.others.size())
        for place in range(self.others.size()):
            if chosen[self.others[place]] >= 0:
                culprits.push_back(self.others[place])
            chosen[self.others[place]] = self.indices[place]
        return True

    @cython.cfunc
    def unassign_the_innocent(self, first: cython.int, end: cython.int) -> cython.void:
        """Unassign those of these others that the constraint stays broken without. Found by halving."""
        for place in range(first, end):
            self.workspace.chosen[self.others[place]] = -1
        if first == end or not self.holds():
            return
        for place in range(first, end):
            self.workspace.chosen[self.others[place]] = self.indices[place]
        if end - first > 1:
            self.unassign_the_innocent(first, (first + end) >> 1)
            self.unassign_the_innocent((first + end) >> 1, end)
