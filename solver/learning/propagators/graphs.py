"""Constraints that are filtered on a graph: matching for all_different, and circuit."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.learning.trail import (
    BY_STORED,
    NEVER,
    Literal,
    Propagator,
    Trail,
    negation,
    view_of,
)


@cython.final
@cython.cclass
class Matching(Propagator):
    """all_different by bipartite matching (Régin), with Hall sets as reasons (Downing, Feydy and Stuckey).

    Each variable is a list of (value, literal), with values numbered from 0. While its presence holds,
    a variable takes one of its values, and no two take the same.
    """

    presences: vector[Literal]
    starts: vector[cython.int]
    values: vector[cython.int]
    literals: vector[Literal]
    matched: vector[cython.int]  # for each variable, one of its edges, or -1
    owners: vector[cython.int]  # for each value, a variable, or -1
    reached: vector[cython.int]  # the variables that a search has come to
    through: vector[cython.int]  # for each value that it has come to, the edge; else -1
    sources: vector[cython.int]  # the variable of each edge
    in_hall_set: vector[cython.char]

    def __init__(self, variables: list[list[tuple[int, int]]], presences: list[int]) -> None:
        self.is_slow = self.is_redundant = True
        self.presences = presences
        self.starts.push_back(0)
        for edges in variables:
            for value, literal in edges:
                self.values.push_back(value)
                self.literals.push_back(literal)
                self.sources.push_back(self.starts.size() - 1)
                self.views.push_back(view_of(literal) ^ 1)
            self.starts.push_back(self.values.size())
        for presence in self.presences:
            self.views.push_back(view_of(presence))
        self.matched.assign(self.presences.size(), -1)
        self.owners.assign(cython.cast(cython.size_t, 1 + max(cython.cast(list, self.values), default=0)), -1)

    @cython.cfunc
    def explore(self, trail: Trail, root: cython.int) -> cython.int:
        """A free value at the end of an alternating path; or -1, and those reached are a Hall set."""
        self.through.assign(self.owners.size(), -1)
        self.reached.assign(1, root)
        if self.matched[root] >= 0:
            self.through[self.values[self.matched[root]]] = self.matched[root]
        position: cython.size_t = 0
        while position < self.reached.size():
            variable = self.reached[position]
            position += 1
            trail.charge(self.starts[variable + 1] - self.starts[variable])
            for edge in range(self.starts[variable], self.starts[variable + 1]):
                value = self.values[edge]
                if self.through[value] < 0 and not trail.fails(self.literals[edge]):
                    self.through[value] = edge
                    if self.owners[value] < 0:
                        return value
                    self.reached.push_back(self.owners[value])
        return -1

    @cython.cfunc
    def blame_reached(self, trail: Trail) -> cython.void:
        trail.reason.clear()
        for variable in self.reached:
            trail.because(self.presences[variable])
            for edge in range(self.starts[variable], self.starts[variable + 1]):
                if self.through[self.values[edge]] < 0:
                    trail.because(negation(self.literals[edge]))

    @cython.cfunc
    def propagate(self, trail: Trail) -> cython.bint:
        count: cython.int = self.presences.size()
        for variable in range(count):
            edge: cython.int = self.matched[variable]
            if edge >= 0 and (trail.fails(self.literals[edge]) or not trail.holds(self.presences[variable])):
                self.owners[self.values[edge]] = self.matched[variable] = -1
        trail.charge(2 * count)
        for variable in range(count):
            if self.matched[variable] >= 0 or not trail.holds(self.presences[variable]):
                continue
            value = self.explore(trail, variable)
            if value < 0:
                self.blame_reached(trail)
                return trail.post_with_reason(NEVER)
            while value >= 0:
                edge = self.through[value]
                taker = self.sources[edge]
                freed: cython.int = self.values[self.matched[taker]] if self.matched[taker] >= 0 else -1
                self.matched[taker], self.owners[value] = edge, taker
                value = freed
        return self.prune(trail)

    @cython.cfunc
    def prune(self, trail: Trail) -> cython.bint:
        """Keep the other variables out of each Hall set. One of a single variable is left to the sums."""
        self.in_hall_set.assign(self.presences.size(), False)
        for root in range(self.presences.size()):
            if (
                self.matched[root] < 0
                or self.in_hall_set[root]
                or trail.holds(self.literals[self.matched[root]])
            ):
                continue
            if not trail.spend(self.owners.size() // 4):
                break
            if self.explore(trail, root) >= 0:
                continue
            # Those reached lie in this Hall set. Smaller ones inside it are found in a later run, if at all.
            for variable in self.reached:
                self.in_hall_set[variable] = True
            reason: int64_t = -1
            trail.charge(self.values.size())
            for edge in range(self.values.size()):
                own = self.matched[self.sources[edge]]
                if self.through[self.values[edge]] < 0 or (own >= 0 and self.through[self.values[own]] >= 0):
                    continue
                if trail.fails(self.literals[edge]):
                    continue
                if reason < 0:
                    self.blame_reached(trail)
                    reason = trail.stored.size()
                    if not trail.post_with_reason(negation(self.literals[edge])):
                        return False
                elif not trail.post(negation(self.literals[edge]), BY_STORED, reason):
                    return False
        return True


@cython.final
@cython.cclass
class Circuit(Propagator):
    """condition -> there is no cycle that leaves out a node, unless that node points at itself."""

    condition: Literal
    count: cython.int
    arcs: vector[Literal]
    successors: vector[cython.int]
    is_entered: vector[cython.char]
    chains: vector[cython.int]  # for each node, the first of its chain, or -1

    def __init__(self, arcs: list[list[int]], condition: int) -> None:
        self.condition, self.count = condition, len(arcs)
        self.arcs = [literal for row in arcs for literal in row]
        self.views.push_back(view_of(self.condition))
        for literal in self.arcs:
            self.views.push_back(view_of(literal))
        for node in range(self.count):
            self.views.push_back(view_of(self.arc(node, node)) ^ 1)
        self.successors.assign(self.count, -1)

    @cython.cfunc
    def arc(self, source: cython.int, target: cython.int) -> Literal:
        return self.arcs[source * self.count + target]

    @cython.cfunc
    def propagate(self, trail: Trail) -> cython.bint:
        if not trail.holds(self.condition):
            return True
        self.is_entered.assign(self.count, False)
        self.chains.assign(self.count, -1)
        target: cython.int
        for node in range(self.count):
            if self.successors[node] < 0 or not trail.holds(self.arc(node, self.successors[node])):
                self.successors[node] = -1
                trail.charge(self.count // 2)
                for target in range(self.count):
                    if target != node and trail.holds(self.arc(node, target)):
                        self.successors[node] = target
            if self.successors[node] >= 0:
                self.is_entered[self.successors[node]] = True
        for is_cycle in range(2):  # once the open chains are marked, only cycles are left
            for node in range(self.count):
                is_first: cython.bint = self.chains[node] < 0 and (is_cycle or not self.is_entered[node])
                if is_first and self.successors[node] >= 0 and not self.follow(trail, node):
                    return False
        return True

    @cython.cfunc
    def follow(self, trail: Trail, first: cython.int) -> cython.bint:
        """A chain may close only if all the other nodes point at themselves."""
        trail.reason.clear()
        trail.because(self.condition)
        trail.charge(self.count)
        last: cython.int = first
        self.chains[first] = first
        while self.successors[last] >= 0 and self.chains[self.successors[last]] < 0:
            trail.because(self.arc(last, self.successors[last]))
            last = self.successors[last]
            self.chains[last] = first
        closing = self.arc(last, first)
        if last == first or trail.fails(closing):
            return True
        is_closed: cython.bint = trail.holds(closing)
        if is_closed:
            trail.because(closing)
        for node in range(self.count):
            loop = self.arc(node, node)
            if self.chains[node] == first or trail.holds(loop):
                continue
            if is_closed and not trail.post_with_reason(loop):
                return False
            if not is_closed and trail.fails(loop):
                trail.because(negation(loop))
                return trail.post_with_reason(negation(closing))
        return True
