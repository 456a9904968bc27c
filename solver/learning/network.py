"""Propagation to a fixpoint, and the reason for any event. Differences and linear sums are built in."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.learning.clauses import Clauses
from cython.cimports.solver.learning.trail import (
    ALWAYS,
    BY_CLAUSE,
    BY_DIFFERENCE,
    BY_LITERAL,
    BY_STORED,
    BY_SUM,
    NEVER,
    Event,
    Literal,
    Propagator,
    Trail,
    at_least,
    bound_of,
    negation,
    view_of,
)

FIRST_CYCLE_CHECK = cython.declare(cython.int, 8)
IDLE_RUNS_PER_REST = cython.declare(cython.int, 4)
LONGEST_REST = cython.declare(cython.int, 100)


@cython.final
@cython.cclass
class Network:
    def __init__(self, trail: Trail) -> None:
        self.trail, self.clauses, self.propagators = trail, Clauses(trail), []

    @cython.cfunc
    def add_variable(self, low: int64_t, high: int64_t) -> cython.int:
        view = self.trail.add_variable(low, high)
        self.clauses.add_view(view)
        self.clauses.add_view(view + 1)
        self.listener_places.resize(view + 2, -1)
        return view

    @cython.cfunc
    def listen(self, view: cython.int) -> cython.pointer[Listeners]:
        if self.listener_places[view] < 0:
            self.listener_places[view] = self.listeners.size()
            self.listeners.resize(self.listeners.size() + 1)
        return self.listeners.data() + self.listener_places[view]

    @cython.cfunc
    def add_edge(self, edge: Edge) -> cython.bint:
        number: cython.int = self.edges.size()
        self.edges.push_back(edge)
        self.listen(edge.source).arcs.push_back(Arc(edge.condition, edge.offset, edge.target, number))
        if edge.condition != ALWAYS:
            self.listen(view_of(edge.condition)).conditioned.push_back(number)
        return self.relax(number)

    @cython.cfunc
    def drop_edges_from(self, first: cython.int) -> cython.void:
        while cython.cast(cython.int, self.edges.size()) > first:
            self.listen(self.edges.back().source).arcs.pop_back()
            if self.edges.back().condition != ALWAYS:
                self.listen(view_of(self.edges.back().condition)).conditioned.pop_back()
            self.edges.pop_back()

    @cython.cfunc
    def add_sum(self, terms: vector[Term], limit: int64_t, condition: Literal) -> cython.void:
        """The terms are on different variables, and come in falling order of reach."""
        number: cython.int = self.sums.size()
        slack: int64_t = limit
        for term in terms:
            slack -= term.coefficient * self.trail.lower_before(term.view, self.head)
            self.listen(term.view).uses.push_back(Use(term.coefficient, number))
            self.terms.push_back(term)
        if condition != ALWAYS:
            self.listen(view_of(condition)).uses.push_back(Use(0, number))
        end: cython.int = self.terms.size()
        self.sums.push_back(Sum(slack, terms[0].reach, condition, limit, end - terms.size(), end, True))
        self.sum_queue.push_back(number)

    @cython.cfunc
    def add_propagator(self, propagator: Propagator) -> cython.void:
        propagator.number = self.pointers.size()
        self.propagators.append(propagator)
        self.pointers.push_back(cython.cast(cython.p_void, propagator))
        for view in propagator.views:
            listening = cython.address(self.listen(view).propagators)
            if listening.empty() or listening.back() != propagator.number:
                listening.push_back(propagator.number)
        self.enqueue(propagator.number)

    @cython.cfunc
    @cython.inline
    def enqueue(self, number: cython.int) -> cython.void:
        if not cython.cast(Propagator, self.pointers[number]).is_queued:
            cython.cast(Propagator, self.pointers[number]).is_queued = True
            if cython.cast(Propagator, self.pointers[number]).is_slow:
                self.slow_queue.push_back(number)
            else:
                self.quick_queue.push_back(number)

    @cython.cfunc
    def propagate(self, pause: cython.int) -> cython.bint:
        """False at a conflict. It returns True early if the clock stops, or before the event `pause`."""
        number: cython.int
        while self.trail.spend(4):
            if self.head < cython.cast(cython.int, self.trail.events.size()):
                if self.head >= pause:
                    break
                self.head += 1
                if not self.pass_on(self.head - 1):
                    return False
            elif not self.sum_queue.empty():
                number = self.sum_queue.front()
                self.sum_queue.pop_front()
                if not self.propagate_sum(number):
                    return False
            elif not self.quick_queue.empty():
                number = self.quick_queue.front()
                self.quick_queue.pop_front()
                if not self.run(number):
                    return False
            elif not self.slow_queue.empty():
                number = self.slow_queue.front()
                self.slow_queue.pop_front()
                if not self.run(number):
                    return False
            else:
                break
        return True

    @cython.cfunc
    def pass_on(self, moment: cython.int) -> cython.bint:
        """Tell those who listen of an event."""
        literal: Literal = self.trail.events[moment].literal
        old_bound: int64_t = self.trail.events[moment].old_bound
        view, bound = view_of(literal), bound_of(literal)
        if self.listener_places[view] < 0:
            return self.clauses.propagate(view, old_bound, bound)
        listeners = self.listeners.data() + self.listener_places[view]
        self.trail.charge(3 + 2 * listeners.uses.size())
        for use in listeners.uses:
            total = self.sums.data() + use.sum
            total.slack -= use.coefficient * (bound - old_bound)
            if total.slack >= total.widest or total.is_queued:
                continue
            if self.trail.holds(total.condition) or (
                total.slack < 0 and not self.trail.fails(total.condition)
            ):
                total.is_queued = True
                self.sum_queue.push_back(use.sum)
        if not self.clauses.propagate(view, old_bound, bound):
            return False
        for number in listeners.conditioned:
            if old_bound < bound_of(self.edges[number].condition) <= bound and not self.relax(number):
                return False
        if self.trail.latest[view] != moment:  # a later event will do the rest
            return True
        for number in listeners.propagators:
            self.enqueue(number)
        lower = self.trail.lower.data()
        self.trail.charge(listeners.arcs.size())
        for position in range(listeners.arcs.size()):
            arc = listeners.arcs.data() + position
            reached: int64_t = bound + arc.offset
            # Without branches, since none of these tests is predictable.
            is_active: cython.int = lower[view_of(arc.condition)] >= bound_of(arc.condition)
            is_open: cython.int = lower[view_of(arc.condition) ^ 1] + bound_of(arc.condition) <= 0
            pushes: cython.int = reached > lower[arc.target]
            overshoots: cython.int = reached + lower[arc.target ^ 1] > 0
            if (is_active & pushes) | (is_open & overshoots) and not self.relax(arc.edge):
                return False
        return True

    @cython.cfunc
    def relax(self, number: cython.int) -> cython.bint:
        edge = self.edges.data() + number
        bound: int64_t = self.trail.lower[edge.source] + edge.offset
        if bound <= self.trail.lower[edge.target]:
            return True
        self.trail.charge(3)
        if not self.trail.holds(edge.condition):
            if bound + self.trail.lower[edge.target ^ 1] <= 0:
                return True
            return self.trail.post(negation(edge.condition), BY_DIFFERENCE, 2 * number + 1)
        parent = self.trail.latest[edge.source]
        hops: cython.int = self.trail.events[parent].hops + 1 if parent >= 0 else 1
        if hops >= FIRST_CYCLE_CHECK and not hops & (hops - 1) and self.closes_cycle(number, hops):
            return self.trail.post_with_reason(NEVER)
        if not self.trail.post(at_least(edge.target, bound), BY_DIFFERENCE, 2 * number):
            return False
        self.trail.events[self.trail.events.size() - 1].hops = hops
        return True

    @cython.cfunc
    def closes_cycle(self, number: cython.int, hops: cython.int) -> cython.bint:
        """Whether the edges that led to this one form a positive cycle. `reason` gets their conditions."""
        target = self.edges[number].target
        if (
            self.trail.latest[target] < 0
            or self.trail.events[self.trail.latest[target]].level < self.trail.level
        ):
            return False
        self.trail.reason.clear()
        self.trail.charge(2 * hops)
        length: int64_t = 0
        for _ in range(hops):
            edge = self.edges.data() + number
            self.trail.because(edge.condition)
            length += edge.offset
            if edge.source == target:
                return length > 0
            parent = self.trail.latest[edge.source]
            if parent < 0 or not self.trail.events[parent].hops:
                break
            number = self.trail.events[parent].detail >> 1
        return False

    @cython.cfunc
    def propagate_sum(self, number: cython.int) -> cython.bint:
        total = self.sums.data() + number
        total.is_queued = False
        detail: int64_t = cython.cast(int64_t, number) << 32
        if total.slack < 0:
            return self.trail.post(negation(total.condition), BY_SUM, detail)
        if not self.trail.holds(total.condition):
            return True
        lower = self.trail.lower.data()
        position: cython.int = total.first
        while position < total.end and self.terms[position].reach > total.slack:
            term = self.terms.data() + position
            position += 1
            if term.coefficient * (-lower[term.view ^ 1] - lower[term.view]) > total.slack:
                most: int64_t = lower[term.view] + total.slack // term.coefficient
                self.trail.post(at_least(term.view ^ 1, -most), BY_SUM, detail + position)
        self.trail.charge(position - total.first)
        return True

    @cython.cfunc
    def run(self, number: cython.int) -> cython.bint:
        propagator = cython.cast(Propagator, self.pointers[number])
        propagator.is_queued = False
        if propagator.is_redundant and self.skips_redundant:
            return True
        if not propagator.is_redundant or self.trail.level == 0:
            return propagator.propagate(self.trail)
        if propagator.rest:
            propagator.rest -= 1
            return True
        if not propagator.propagate(self.trail):
            propagator.idle_runs = 0
            return False
        if self.head < cython.cast(cython.int, self.trail.events.size()):
            propagator.idle_runs -= propagator.idle_runs > 0
        elif propagator.idle_runs < IDLE_RUNS_PER_REST * LONGEST_REST:
            propagator.idle_runs += 1
        propagator.rest = propagator.idle_runs // IDLE_RUNS_PER_REST
        return True

    @cython.cfunc
    def backtrack(self, level: cython.int) -> cython.void:
        """To a level below the present one."""
        kept = self.trail.levels[level]
        moment: cython.int = self.trail.events.size()
        self.trail.charge(2 * (moment - kept.events))
        while moment > kept.events:
            moment -= 1
            event = self.trail.events.data() + moment
            view = view_of(event.literal)
            self.trail.lower[view], self.trail.latest[view] = event.old_bound, event.previous
            if moment < self.head and self.listener_places[view] >= 0:
                for use in self.listeners[self.listener_places[view]].uses:
                    self.sums[use.sum].slack += use.coefficient * (bound_of(event.literal) - event.old_bound)
        self.trail.events.resize(kept.events)
        self.trail.stored.resize(kept.stored)
        self.trail.levels.resize(level)
        self.trail.level, self.head = level, kept.events
        for number in self.sum_queue:
            self.sums[number].is_queued = False
        for number in self.quick_queue:
            cython.cast(Propagator, self.pointers[number]).is_queued = False
        for number in self.slow_queue:
            cython.cast(Propagator, self.pointers[number]).is_queued = False
        self.sum_queue.clear()
        self.quick_queue.clear()
        self.slow_queue.clear()

    @cython.cfunc
    def explain(
        self, literal: Literal, cause: cython.int, detail: int64_t, moment: cython.int
    ) -> cython.void:
        """Add to `trail.reason` why an event made this literal hold. It may be weaker than was posted."""
        if cause == BY_LITERAL:
            self.trail.because(detail)
        elif cause == BY_CLAUSE:
            literals = self.clauses.literals(detail)
            for position in range(1, self.clauses.header(detail).size):
                self.trail.because(negation(literals[position]))
        elif cause == BY_DIFFERENCE:
            edge = self.edges.data() + (detail >> 1)
            bound: int64_t = bound_of(literal)
            if detail & 1:
                bound = 1 - self.trail.lower_before(edge.target ^ 1, moment)
                self.trail.because(negation(at_least(edge.target, bound)))
            else:
                self.trail.because(edge.condition)
            self.trail.because(at_least(edge.source, bound - edge.offset))
        elif cause == BY_SUM:
            self.explain_sum(literal, detail, moment)
        elif cause == BY_STORED:
            for position in range(self.trail.stored[detail]):
                self.trail.because(self.trail.stored[detail + 1 + position])
        else:
            cython.cast(Propagator, self.pointers[cause]).explain(self.trail, literal, detail, moment)

    @cython.cfunc
    def explain_sum(self, literal: Literal, detail: int64_t, moment: cython.int) -> cython.void:
        total = self.sums.data() + (detail >> 32)
        pushed: cython.int = cython.cast(cython.int, detail) - 1
        spare: int64_t = -total.limit - 1  # by how much the bounds in the reason may fall
        self.raised.clear()
        self.trail.charge(total.end - total.first)
        for position in range(total.first, total.end):
            term: Term = self.terms[position]
            if position == pushed:
                spare += term.coefficient * (1 - bound_of(literal))
                self.trail.because(total.condition)
                continue
            bound: int64_t = self.trail.lower_before(term.view, moment)
            spare += term.coefficient * bound
            if bound > self.trail.facts[term.view]:
                term.reach = bound - self.trail.facts[term.view]
                self.raised.push_back(term)
        for position in range(cython.cast(cython.int, self.raised.size()) - 1, -1, -1):
            if self.raised[position].coefficient * self.raised[position].reach <= spare:
                spare -= self.raised[position].coefficient * self.raised[position].reach
                self.raised[position].reach = 0
        for term in self.raised:
            if term.reach:
                fall: int64_t = spare // term.coefficient if spare >= term.coefficient else 0
                spare -= fall * term.coefficient
                self.trail.because(at_least(term.view, self.trail.facts[term.view] + term.reach - fall))

    @cython.cfunc
    def explain_failure(self) -> cython.void:
        """Fill `trail.reason` with literals that hold, and cannot all."""
        failure: Event = self.trail.failure
        view = view_of(failure.literal)
        if failure.cause == BY_DIFFERENCE and not failure.detail & 1:
            failure.literal = at_least(view, 1 - self.trail.lower[view ^ 1])
        self.trail.reason.clear()
        self.explain(failure.literal, failure.cause, failure.detail, self.trail.events.size())
        self.trail.because(negation(failure.literal))
