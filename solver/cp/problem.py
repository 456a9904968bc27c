"""An instance in the engine's terms."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.core.clock import Clock
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.relation import Relation

from solver.model.instance import Instance


@cython.final
@cython.cclass
class Problem:
    """Each of the instance's constraints is added in turn, by exactly one call, and so keeps its index."""

    def __init__(self, instance: Instance, variables: Variables, clock: Clock, propagation: str) -> None:
        self.instance, self.variables, self.clock, self.propagation = instance, variables, clock, propagation
        self.propagators, self.relations = [], []
        self.contradictions = []  # constraints without variables that are false
        self.shared = {}  # for builders: what equal constraints can use together
        self.differences.resize(variables.count)
        self.arcs.resize(variables.count)
        self.constraints_on.resize(variables.count)
        self.scope_starts.push_back(0)

    @cython.ccall
    def add_difference(self, first: cython.int, second: cython.int, offset: int64_t) -> None:
        """second != first + offset, on two distinct variables."""
        self.differences[first].push_back(Difference(offset, second, self.constraint_count))
        self.differences[second].push_back(Difference(-offset, first, self.constraint_count))
        pair: cython.int[2] = [first, second]
        self.enter(pair, 2)

    @cython.ccall
    def add_relation(self, first: cython.int, second: cython.int, relation: Relation) -> None:
        """A sealed relation on two distinct variables."""
        self.relations.append(relation)
        self.arcs[first].push_back(Arc(relation.forward, second, self.constraint_count))
        self.arcs[second].push_back(Arc(relation.backward, first, self.constraint_count))
        pair: cython.int[2] = [first, second]
        self.enter(pair, 2)

    @cython.ccall
    def add_propagator(self, propagator: Propagator) -> None:
        propagator.constraint = self.constraint_count
        self.propagators.append(propagator)
        self.enter(propagator.scope.data(), propagator.scope.size())

    def add_constant(self, holds: bool) -> None:
        """A constraint without variables."""
        if not holds:
            self.contradictions.append(self.constraint_count)
        self.enter(cython.NULL, 0)

    @cython.cfunc
    def enter(self, scope: cython.pointer[cython.const[cython.int]], count: cython.int) -> cython.void:
        for position in range(count):
            variable: cython.int = scope[position]
            if variable >= self.variables.count:
                continue
            constraints = cython.address(self.constraints_on[variable])
            if constraints.empty() or constraints.back() != self.constraint_count:
                constraints.push_back(self.constraint_count)
                self.scopes.push_back(variable)
        self.scope_starts.push_back(self.scopes.size())
        self.constraint_count += 1

    def variables_of(self, constraint: cython.int) -> list[int]:
        return [self.scope(constraint)[position] for position in range(self.arity(constraint))]

    def constraints_of(self, variable: cython.int) -> list[int]:
        return self.constraints_on[variable]

    def unary_constraints_of(self, variable: cython.int) -> list[int]:
        return [constraint for constraint in self.constraints_on[variable] if self.arity(constraint) == 1]

    def neighbours(self, unit: cython.int) -> list[int]:
        """The units that share a constraint with this one, and itself if it has any."""
        found = {}
        for variable in self.variables.members(unit)[: self.variables.unit_size(unit)]:
            for constraint in self.constraints_on[variable]:
                self.clock.work += 10 * self.arity(constraint)
                for other in self.scope(constraint)[: self.arity(constraint)]:
                    found[self.variables.unit_of[other]] = None
        return list(found)

    def size(self) -> int:
        return self.variables.count + self.scopes.size()

    def values(self) -> int:
        """How many values were declared, over all the variables."""
        return sum([self.variables.scales[variable].count for variable in range(self.variables.count)])
