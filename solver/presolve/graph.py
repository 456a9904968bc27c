"""The constraint graph: which variables must differ, and its connected components."""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.cp.problem import Difference, Problem

from solver.presolve.cliques import is_plain_all_different

LARGEST_CLIQUE = 500


@cython.final
@cython.cclass
class Graph:
    """`covered` holds the all_different constraints that are read as differences, without being expanded."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.covered = problem, set()
        self.memberships.resize(problem.variables.count)
        for propagator in problem.propagators:
            number = propagator.constraint
            constraint = problem.instance.constraints[number]
            if not is_plain_all_different(constraint, allow_offsets=True):
                continue
            size = len(constraint.variables)
            if size > LARGEST_CLIQUE:
                continue
            self.covered.add(number)
            self.cliques.emplace_back()
            members = problem.variables.numbers(constraint.variables)
            for variable, offset in zip(members, constraint.offsets or [0] * size, strict=True):
                self.cliques.back().push_back(Difference(offset, variable, number))
                self.memberships[variable].push_back(Membership(self.cliques.size() - 1, offset))

    @cython.cfunc
    def find_differences(self, variable: cython.int) -> cython.void:
        """Fill `found`. A neighbour is there once for each constraint that says so."""
        self.found = self.problem.differences[variable]
        for membership in self.memberships[variable]:
            for peer in self.cliques[membership.clique]:
                if peer.target != variable:
                    self.found.push_back(
                        Difference(membership.offset - peer.offset, peer.target, peer.constraint)
                    )
        self.problem.clock.work += 2 * self.found.size()

    def differing(self, variable: cython.int) -> set[int]:
        """The variables that cannot share a value with this one."""
        self.find_differences(variable)
        targets = set()
        for difference in self.found:
            if difference.offset == 0:
                targets.add(difference.target)
        return targets

    def differences_of(self, variable: cython.int) -> list[tuple[int, int]]:
        """Each variable that cannot share a value with this one, with a constraint that says so."""
        self.find_differences(variable)
        return [(other.target, other.constraint) for other in self.found if other.offset == 0]

    def degrees(self) -> list[int]:
        """How many differences each variable is in, repeats included."""
        degrees = []
        for variable in range(self.problem.variables.count):
            degree = self.problem.differences[variable].size()
            for membership in self.memberships[variable]:
                degree += self.cliques[membership.clique].size() - 1
            degrees.append(degree)
        return degrees

    def components(self) -> list[list[int]]:
        """The units of each connected component, in breadth-first order. Only hard constraints connect."""
        problem, variables = self.problem, self.problem.variables
        reached = cython.declare(vector[cython.char])
        crossed = cython.declare(vector[cython.char])
        reached.resize(variables.unit_count)
        crossed.resize(problem.constraint_count)
        parts = []
        unit: cython.int
        for first in range(variables.unit_count):
            if reached[first]:
                continue
            reached[first] = True
            part = [first]
            for unit in part:
                for variable in variables.members(unit)[: variables.unit_size(unit)]:
                    for constraint in problem.constraints_on[variable]:
                        if crossed[constraint]:
                            continue
                        crossed[constraint] = True
                        for other in problem.scope(constraint)[: problem.arity(constraint)]:
                            if not reached[variables.unit_of[other]]:
                                reached[variables.unit_of[other]] = True
                                part.append(variables.unit_of[other])
            parts.append(part)
        return parts
