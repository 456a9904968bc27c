"""regular: the values spell a word that an automaton accepts. Arc consistent, on Pesant's layered graph."""

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import set_bit
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.variables import Variables, index_of
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.cp.propagator import Propagator

from solver.model.errors import InputError

MOST_EDGES = cython.declare(cython.size_t, 50_000_000)

Move = cython.struct(value=int64_t, target=cython.int)
Edge = cython.struct(source=cython.int, target=cython.int, index=cython.int)
Layer = cython.struct(live=int64_t, first=cython.int, waiting=cython.bint)  # its live edges come first


@cython.final
@cython.cclass
class Regular(Propagator):
    """Where it binds early, the layer of an absent variable has an edge for every transition."""

    variables: Variables
    moves: vector[vector[Move]]  # by state
    accepting: vector[cython.char]
    states: vector[cython.int]
    next_states: vector[cython.int]
    started: int64_t
    edges: vector[Edge]
    layers: vector[Layer]
    waiting: vector[cython.int]  # layers to revise
    behind: cython.bint  # it slept through some changes
    stamp: int64_t
    entered: vector[int64_t]  # by state: the stamp of the last look that found an edge into it
    left: vector[int64_t]
    reached: vector[uint64_t]

    def __init__(
        self,
        problem: Problem,
        scope: list[int],
        state_count: int,
        accepting: set[int],
        transitions: list[tuple[int, int, int]],
        binds_early: bool,
    ) -> None:
        """State 0 is the start. A transition is (state, value's code, next state)."""
        super().__init__(scope)
        self.incremental, self.idempotent = True, len(set(scope)) == len(scope)
        self.entered.resize(state_count)
        self.left.resize(state_count)
        self.variables, self.binds_early = problem.variables, binds_early
        self.accepting = [state in accepting for state in range(state_count)]
        self.moves.resize(state_count)
        moves = self.moves.data()
        for state, value, target in transitions:
            moves[state].push_back(Move(value, target))
        states: vector[cython.int] = [0]
        for position in range(self.scope.size()):
            scale = cython.address(problem.variables.scales[self.scope[position]])
            first = self.edges.size()
            for source in states:
                for move in moves[source]:
                    index = index_of(scale, move.value)
                    leads_on: cython.bint = position + 1 < self.scope.size() or self.accepting[move.target]
                    if leads_on and (index >= 0 or self.binds_early):
                        self.edges.push_back(Edge(source, move.target, index))
                problem.clock.work += moves[source].size()
            self.layers.push_back(Layer(self.edges.size() - first, first, False))
            self.stamp += 1
            states.clear()
            for place in range(first, self.edges.size()):
                if self.entered[self.edges[place].target] != self.stamp:
                    self.entered[self.edges[place].target] = self.stamp
                    states.push_back(self.edges[place].target)
            problem.clock.spend_or_raise(1)
            if self.edges.size() > MOST_EDGES:
                raise InputError.at(
                    f"/constraints/{problem.constraint_count}",
                    f"unrolled, this automaton has over {MOST_EDGES:,} transitions; split it up",
                )

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        if self.binds_early:
            self.wake(position)
        else:
            self.behind = True

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        self.wake(position)
        self.wants_run = True
        return True

    @cython.cfunc
    def wake(self, position: cython.int) -> cython.void:
        if not self.layers[position].waiting:
            self.layers[position].waiting = True
            self.waiting.push_back(position)

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if self.behind or not self.started:
            self.behind = False
            domains.write(cython.address(self.started), 1)
            for place in range(self.layers.size()):
                self.wake(place)
        while not self.waiting.empty():
            position = self.waiting.back()
            self.waiting.pop_back()
            self.layers[position].waiting = False
            if not self.revise(domains, position):
                return False
        return True

    @cython.cfunc
    def mark(self, position: cython.int, marks: cython.pointer[int64_t], targets: cython.bint) -> cython.int:
        """Stamp the states at one end of a layer's live edges, and count them."""
        edges = self.edges.data() + self.layers[position].first
        count: cython.int = 0
        for place in range(self.layers[position].live):
            state = edges[place].target if targets else edges[place].source
            count += 1 if marks[state] != self.stamp else 0
            marks[state] = self.stamp
        return count

    @cython.cfunc
    def revise(self, domains: Domains, position: cython.int) -> cython.bint:
        """Drop the edges that lost their value or a neighbour, then the values that lost their edges."""
        variable, layer = self.scope[position], cython.address(self.layers[position])
        entered, left = self.entered.data(), self.left.data()
        self.stamp += 1
        sources = self.mark(position - 1, entered, True) if position > 0 else 0
        targets = self.mark(position + 1, left, False) if position + 1 < self.layers.size() else 0
        base = domains.low(variable) >> 6
        absent = domains.is_absent(variable)
        self.reached.assign(0 if absent else (domains.high(variable) >> 6) - base + 1, 0)
        edges = self.edges.data() + layer.first
        live: cython.int = layer.live
        for place in range(live - 1, -1, -1):
            edge = edges[place]
            if (
                (absent or domains.has(variable, edge.index))
                and (sources == 0 or entered[edge.source] == self.stamp)
                and (targets == 0 or left[edge.target] == self.stamp)
            ):
                if not absent:
                    set_bit(self.reached.data() - base, edge.index)
            else:
                live -= 1
                edges[place], edges[live] = edges[live], edge
        if live == 0 or not domains.clock.spend(4 * layer.live):
            return False
        if live != layer.live:
            domains.write(cython.address(layer.live), live)
        self.stamp += 1
        if self.mark(position, left, False) < sources:
            self.wake(position - 1)
        if self.mark(position, entered, True) < targets:
            self.wake(position + 1)
        return absent or domains.keep_words(variable, self.reached.data() - base)

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        self.states.assign(1, 0)
        self.stamp += 1
        self.entered[0] = self.stamp
        is_steady: cython.bint = False  # another blank would lead to the same states
        for variable in self.scope:
            blank: cython.bint = chosen[variable] < 0
            if blank and is_steady:
                continue
            value: int64_t = 0 if blank else self.variables.value_of(variable, chosen[variable])
            self.stamp += 1
            self.next_states.clear()
            is_steady = blank
            for state in self.states:
                for move in self.moves[state]:
                    if (blank or move.value == value) and self.entered[move.target] != self.stamp:
                        is_steady = is_steady and self.entered[move.target] == self.stamp - 1
                        self.entered[move.target] = self.stamp
                        self.next_states.push_back(move.target)
            is_steady = is_steady and self.next_states.size() == self.states.size()
            self.states.swap(self.next_states)
            if self.states.empty():
                return False
        for state in self.states:
            if self.accepting[state]:
                return True
        return False
