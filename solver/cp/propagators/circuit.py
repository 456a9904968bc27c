"""circuit: each variable names its successor. Those that do not name themselves form one cycle."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.propagator import Propagator

MOST_ARCS = cython.declare(
    cython.int, 20_000
)  # a graph with more is rarely cut, and dear to walk at every node


@cython.final
@cython.cclass
class Circuit(Propagator):
    variables: Variables
    offset: int64_t
    count: cython.int
    spread: vector[int64_t]  # whether a node's successor has left the other nodes
    marks: vector[cython.char]
    reached: vector[cython.int]
    successors: vector[vector[cython.int]]
    predecessors: vector[vector[cython.int]]

    def __init__(self, variables: Variables, scope: list[int], offset: int) -> None:
        super().__init__(scope)
        self.variables, self.offset, self.count, self.slow = variables, offset, len(scope), True
        self.spread.resize(self.count)
        self.successors.resize(self.count)
        self.predecessors.resize(self.count)

    @cython.cfunc
    @cython.inline
    def successor(self, domains: Domains, node: cython.int) -> cython.int:
        """-1 while it is open."""
        return domains.minimum(self.scope[node]) - self.offset if self.spread[node] else -1

    @cython.cfunc
    @cython.inline
    def is_required(self, domains: Domains, node: cython.int) -> cython.bint:
        return not domains.has_value(self.scope[node], node + self.offset)

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        arcs: int64_t = 0
        loops: cython.int = 0
        for variable in self.scope:
            if not domains.at_least(variable, self.offset) or not domains.at_most(
                variable, self.offset + self.count - 1
            ):
                return False
        for node in range(self.count):
            if (
                not self.spread[node]
                and domains.size(self.scope[node]) == 1
                and not self.claim(domains, node)
            ):
                return False
            arcs += domains.size(self.scope[node])
            loops += 1 if self.successor(domains, node) == node else 0
        if (
            self.count - loops < 2
            or not domains.clock.spend(8 * self.count)
            or not self.follow_paths(domains)
        ):
            return False
        return arcs > MOST_ARCS + 4 * self.count or self.connect(domains)

    @cython.cfunc
    def claim(self, domains: Domains, node: cython.int) -> cython.bint:
        domains.write(cython.address(self.spread[node]), 1)
        value = domains.minimum(self.scope[node])
        for other in range(self.count):
            if other != node and not domains.remove_value(self.scope[other], value):
                return False
        return domains.clock.spend(self.count)

    @cython.cfunc
    def follow_paths(self, domains: Domains) -> cython.bint:
        """A path may not close while it misses a required node. A closed one leaves the rest off."""
        self.marks.assign(self.count, 0)  # 1: has a predecessor; 2: lies on a path
        required: cython.int = 0
        for node in range(self.count):
            required += 1 if self.is_required(domains, node) else 0
            if self.spread[node]:
                self.marks[self.successor(domains, node)] = 1
        for start in range(self.count):
            if self.marks[start] or not self.spread[start]:
                continue
            node, length = start, 1
            while self.spread[node]:
                node, length = self.successor(domains, node), length + 1
                self.marks[node] = 2
            if length < required and not domains.remove_value(self.scope[node], start + self.offset):
                return False
        for start in range(self.count):
            if self.marks[start] == 1 and self.successor(domains, start) != start:
                self.marks.assign(self.count, 0)
                node = start
                while not self.marks[node]:
                    self.marks[node] = 1
                    node = self.successor(domains, node)
                return self.leave_unmarked(domains)
        return True

    @cython.cfunc
    def leave_unmarked(self, domains: Domains) -> cython.bint:
        for node in range(self.count):
            if not self.marks[node] and not domains.assign_value(self.scope[node], node + self.offset):
                return False
        return True

    @cython.cfunc
    def connect(self, domains: Domains) -> cython.bint:
        """Every node needs a predecessor, and to be on the circuit, a way to a required node and back."""
        root: cython.int = -1
        for node in range(self.count):
            self.successors[node].clear()
            self.predecessors[node].clear()
        for node in range(self.count):
            variable = self.scope[node]
            root = node if self.is_required(domains, node) else root
            domains.clock.work += 4 * domains.size(variable)
            index = domains.low(variable)
            while index >= 0:
                self.successors[node].push_back(self.variables.value_of(variable, index) - self.offset)
                self.predecessors[self.successors[node].back()].push_back(node)
                index = domains.after(variable, index)
        for node in range(self.count):
            sources = cython.address(self.predecessors[node])
            if sources.empty() or (
                sources.size() == 1
                and not domains.assign_value(self.scope[sources.front()], node + self.offset)
            ):
                return False
        return root < 0 or (
            self.reach(domains, root, self.successors.data())
            and self.reach(domains, root, self.predecessors.data())
        )

    @cython.cfunc
    def reach(
        self, domains: Domains, root: cython.int, arcs: cython.pointer[vector[cython.int]]
    ) -> cython.bint:
        self.marks.assign(self.count, 0)
        self.marks[root] = 1
        self.reached.assign(1, root)
        while not self.reached.empty():
            node = self.reached.back()
            self.reached.pop_back()
            for other in arcs[node]:
                if not self.marks[other]:
                    self.marks[other] = 1
                    self.reached.push_back(other)
        return self.leave_unmarked(domains)

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        start: int64_t = -1
        moving: cython.int = 0
        for place in range(self.count):
            node = self.variables.chosen_value(self.scope[place], chosen) - self.offset
            if not 0 <= node < self.count:
                return False
            if node != place:
                start, moving = place, moving + 1
        node = start
        for step in range(moving):
            node = self.variables.chosen_value(self.scope[node], chosen) - self.offset
            if node == start:
                return step == moving - 1
        return False
