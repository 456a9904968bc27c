"""How tied each free variable is to the other free ones, kept up to date as the search moves."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.core.domains import Change, Domains
from cython.cimports.solver.cp.problem import Problem


@cython.final
@cython.cclass
class Degrees:
    """`by_neighbour` counts a variable's free partners over all its constraints.

    Otherwise this is the weighted degree of Boussemart, Hemery, Lecoutre and Sais: a constraint weighs one
    more for each failure that it caused, and counts while it has two free variables.
    """

    def __init__(self, problem: Problem, domains: Domains, by_neighbour: bool) -> None:
        self.problem, self.domains, self.by_neighbour = problem, domains, by_neighbour
        self.weights.assign(problem.constraint_count, 1)

    @cython.cfunc
    def reset(self) -> cython.void:
        """Start from the variables now present. Weights are kept."""
        count = self.problem.variables.count
        self.degrees.assign(count, 0)
        self.open_counts.assign(self.problem.constraint_count, 0)
        self.open_xors.assign(self.problem.constraint_count, 0)
        self.closed.clear()
        self.is_closed.resize(count)
        self.still_closed = self.fixed_seen = 0
        for variable in range(count):
            if not self.domains.is_absent(variable):
                self.reopen(variable)

    @cython.cfunc
    def catch_up(self) -> cython.void:
        while cython.cast(int64_t, self.closed.size()) > self.still_closed:
            self.reopen(self.closed.back())
            self.closed.pop_back()
        if self.fixed_seen < self.domains.fixed_count:
            for entry in range(self.fixed_seen, self.domains.fixed_count):
                if not self.is_closed[self.domains.fixed[entry]]:
                    self.close(self.domains.fixed[entry])
            self.domains.write(cython.address(self.fixed_seen), self.domains.fixed_count)
            self.domains.write(cython.address(self.still_closed), self.closed.size())

    @cython.cfunc
    def retire(self, variable: cython.int) -> cython.void:
        """Below this node, a free variable adds to no other's degree."""
        self.catch_up()
        self.close(variable)
        self.domains.write(cython.address(self.still_closed), self.closed.size())

    @cython.cfunc
    def close(self, variable: cython.int) -> cython.void:
        self.closed.push_back(variable)
        self.is_closed[variable] = True
        for constraint in self.problem.constraints_on[variable]:
            self.open_counts[constraint] -= 1
            self.open_xors[constraint] ^= variable
            if self.open_counts[constraint] == 1:
                self.add(self.open_xors[constraint], -self.weights[constraint])
            elif self.by_neighbour and self.open_counts[constraint] > 1:
                for other in self.problem.scope(constraint)[: self.problem.arity(constraint)]:
                    self.add(other, -1)
                self.domains.clock.work += self.problem.arity(constraint)
        self.domains.clock.work += 2 * self.problem.constraints_on[variable].size()

    @cython.cfunc
    def reopen(self, variable: cython.int) -> cython.void:
        self.is_closed[variable] = False
        degree: int64_t = 0
        for constraint in self.problem.constraints_on[variable]:
            partners = self.open_counts[constraint]
            if partners == 1:
                self.add(self.open_xors[constraint], self.weights[constraint])
            elif self.by_neighbour and partners > 1:
                for other in self.problem.scope(constraint)[: self.problem.arity(constraint)]:
                    self.add(other, 1)
                self.domains.clock.spend(self.problem.arity(constraint))
            if partners:
                degree += partners if self.by_neighbour else self.weights[constraint]
            self.open_counts[constraint] += 1
            self.open_xors[constraint] ^= variable
        self.degrees[variable] = 0
        self.add(variable, degree)
        self.domains.clock.work += 2 * self.problem.constraints_on[variable].size()

    @cython.cfunc
    @cython.inline
    def add(self, variable: cython.int, amount: int64_t) -> cython.void:
        """A degree means something only while its variable is free; `reopen` works it out afresh."""
        self.degrees[variable] += amount
        if self.domains.logging:
            self.domains.changes.push_back(Change(variable, -1, -1))

    @cython.cfunc
    def blame(self, constraint: cython.int) -> cython.void:
        if self.by_neighbour or constraint < 0:
            return
        self.weights[constraint] += 1
        if self.open_counts[constraint] > 1:
            for variable in self.problem.scope(constraint)[: self.problem.arity(constraint)]:
                self.add(variable, 1)

    def blame_of(self, variable: cython.int) -> int:
        """The failures that the variable's constraints have caused."""
        total: int64_t = 0
        for constraint in self.problem.constraints_on[variable]:
            total += self.weights[constraint] - 1
        return total
