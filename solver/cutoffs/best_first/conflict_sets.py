"""Traces a dead end back to the decisions that led to it."""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.solver.cp.network import Network

# A longer conflict set keeps its deepest decisions and takes in all above, so memory stays linear in depth.
MOST_DEPTHS = cython.declare(cython.int, 256)


@cython.final
@cython.cclass
class ConflictSets:
    """Keeps the changes on the current path with their causes, and works out conflict sets on demand."""

    def __init__(self, network: Network) -> None:
        self.read = 0
        self.problem, self.domains = network.problem, network.domains
        self.latest.assign(self.problem.variables.count, -1)
        for constraint in self.problem.instance.constraints:
            self.pairwise.push_back(constraint.type == "all_different")

    @cython.cfunc
    def forget(self, count: cython.int) -> cython.void:
        """Keep only the first `count` events."""
        while cython.cast(cython.int, self.events.size()) > count:
            self.latest[self.events.back().variable] = self.events.back().previous
            self.events.pop_back()

    @cython.cfunc
    def add(self, variable: cython.int, constraint: cython.int, source: cython.int) -> cython.void:
        self.events.push_back(Event(variable, constraint, source, self.latest[variable], 0))
        self.latest[variable] = self.events.size() - 1

    @cython.cfunc
    def read_log(self) -> cython.void:
        """Take in what propagation did. The entries stay for the variable order, as plain changes."""
        for entry in range(self.read, self.domains.changes.size()):
            change = cython.address(self.domains.changes[entry])
            if change.constraint >= 0:
                self.add(
                    change.variable,
                    change.constraint,
                    change.source if self.pairwise[change.constraint] else -1,
                )
                change.constraint = -1
        self.read = self.domains.changes.size()

    @cython.cfunc
    def blame_variable(self, variable: cython.int, conflict: cython.pointer[Conflict]) -> cython.void:
        """Add the decisions behind the values that the variable has lost. Call `tidy` next."""
        self.visit += 1
        self.follow(variable, self.events.size())
        self.trace(conflict)

    @cython.cfunc
    def blame_constraint(self, constraint: cython.int, conflict: cython.pointer[Conflict]) -> cython.void:
        """Add the decisions behind the constraint's failure. Call `tidy` next."""
        self.visit += 1
        for variable in self.problem.scope(constraint)[: self.problem.arity(constraint)]:
            self.follow(variable, self.events.size())
        self.trace(conflict)

    @cython.cfunc
    def follow(self, variable: cython.int, before: cython.int) -> cython.void:
        """Queue the events that had shaped the variable's domain by then."""
        number = self.latest[variable]
        self.domains.clock.work += 2
        while number >= 0:
            event = cython.address(self.events[number])
            self.domains.clock.work += 1
            if number < before:
                if event.visit == self.visit:
                    return
                event.visit = self.visit
                self.pending.push_back(number)
                if event.constraint == ASSIGNED:
                    return
            number = event.previous

    @cython.cfunc
    def trace(self, conflict: cython.pointer[Conflict]) -> cython.void:
        while not self.pending.empty():
            number = self.pending.back()
            self.pending.pop_back()
            event: Event = self.events[number]
            if not self.domains.clock.spend(4):
                conflict.floor = self.domains.level
                self.pending.clear()
            elif event.constraint < 0:
                conflict.depths.push_back(event.source)
            elif event.source >= 0:
                self.follow(event.source, number)
            else:
                for variable in self.problem.scope(event.constraint)[: self.problem.arity(event.constraint)]:
                    self.follow(variable, number)

    @cython.cfunc
    def tidy(self, conflict: cython.pointer[Conflict], depth: cython.int) -> cython.void:
        """Sort the set, and keep only the decisions above this depth."""
        sort(conflict.depths.begin(), conflict.depths.end())
        self.domains.clock.work += 4 * conflict.depths.size()
        conflict.floor = min(conflict.floor, depth)
        kept: cython.int = 0
        for member in conflict.depths:
            if conflict.floor <= member < depth and (kept == 0 or conflict.depths[kept - 1] != member):
                conflict.depths[kept] = member
                kept += 1
        conflict.depths.resize(kept)
        if kept > MOST_DEPTHS:
            conflict.depths.erase(conflict.depths.begin(), conflict.depths.end() - MOST_DEPTHS)
            conflict.floor = conflict.depths[0]
