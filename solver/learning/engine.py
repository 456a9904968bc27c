"""The clause-learning search, and the calls by which Python code gives it a model."""

from collections.abc import Iterable

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.clock import Clock
from cython.cimports.solver.core.statistics import Statistics
from cython.cimports.solver.learning.acceleration import Accelerator
from cython.cimports.solver.learning.analysis import Analysis
from cython.cimports.solver.learning.branching import Branching
from cython.cimports.solver.learning.network import Edge, Network, Term
from cython.cimports.solver.learning.trail import (
    ALWAYS,
    BY_CLAUSE,
    BY_DECISION,
    BY_LITERAL,
    Literal,
    Propagator,
    Trail,
    at_least,
    bound_of,
    negation,
    view_of,
)

from solver.learning.literals import LARGEST_BOUND, TooLargeError

MOST_BYTES = cython.declare(int64_t, 400_000_000)  # for the model, roughly
WORK_PER_CALL = cython.declare(cython.int, 700)  # stands for the Python code that makes the call
LONGEST_SHARED = cython.declare(cython.size_t, 3)
MOST_SHARED = cython.declare(cython.size_t, 1000)


@cython.final
@cython.cclass
class Engine:
    """Conflict-driven search over bounds, with restarts and assumptions.

    The model may grow between searches. Between `confine` and `release`, what is added and learnt is
    temporary, and only `add_fact` and `add_difference` may add.
    """

    clock = cython.declare(Clock, visibility="readonly")
    statistics: Statistics
    trail: Trail
    network: Network
    accelerator = cython.declare(Accelerator, visibility="readonly")
    analysis: Analysis
    branching = cython.declare(Branching, visibility="readonly")
    is_refuted = cython.declare(cython.bint, visibility="readonly")  # without any assumption
    conflicts = cython.declare(int64_t, visibility="readonly")
    core = cython.declare(vector[Literal], visibility="readonly")
    restart_unit = cython.declare(cython.int, visibility="public")
    learnt_limit = cython.declare(cython.int, visibility="public")
    solution: vector[int64_t]
    assumptions: vector[Literal]
    short_clauses: vector[vector[Literal]]
    places: vector[cython.int]  # by view, for merging the literals of a new clause
    size: int64_t
    floor: cython.int  # the level of the facts: 1 while confined
    settled: cython.size_t  # the events before this one are facts
    lasting_clauses: cython.int
    lasting_edges: cython.int
    restart_at: int64_t
    luby_round: int64_t
    luby_term: int64_t

    def __init__(self, clock: Clock, statistics: Statistics, seed: int = 0) -> None:
        self.clock, self.statistics, self.trail = clock, statistics, Trail(clock)
        self.network, self.branching = Network(self.trail), Branching(self.trail, seed)
        self.analysis, self.accelerator = Analysis(self.network, self.branching), Accelerator(self.network)
        self.restart_unit, self.learnt_limit, self.luby_round, self.luby_term = 50, 3000, 1, 1
        self.new_variable(0, 0)

    def grow(self, size: int64_t) -> None:
        """Account for so many bytes of model. Raises TooLargeError or OutOfTimeError."""
        self.backtrack(self.floor)
        self.size += 0 if self.floor else size
        if self.size > MOST_BYTES:
            raise TooLargeError
        if not self.clock.spend(WORK_PER_CALL + size // 2) and not self.floor:
            self.clock.spend_or_raise(0)

    def new_variable(self, low: int, high: int) -> int:
        """Returns its view."""
        if not -LARGEST_BOUND <= low <= high <= LARGEST_BOUND:
            raise TooLargeError
        self.grow(300 + 48 * min(high - low, 64))
        self.branching.add_variable(low, high)
        self.places.resize(self.places.size() + 2, -1)
        return self.network.add_variable(low, high)

    def new_equality(self, view: cython.int, value: int64_t) -> int:
        """A literal for view == value."""
        equal: Literal = at_least(self.new_variable(0, 1), 1)
        above, below = at_least(view, value), at_least(view ^ 1, -value)
        self.add_clause((negation(equal), above))
        self.add_clause((negation(equal), below))
        self.add_clause((equal, negation(above), negation(below)))
        return equal

    def add_clause(self, literals: vector[Literal]) -> None:
        self.add(literals)
        if self.size > MOST_BYTES or not self.clock.spend(200 + 30 * literals.size()):
            self.grow(0)

    @cython.cfunc
    def add(self, literals: vector[Literal]) -> cython.void:
        self.backtrack(0)
        self.size += 40 + 8 * literals.size()
        self.clock.work += 50 + 10 * literals.size()
        for literal in literals:
            if self.trail.holds(literal):
                return
        size: cython.int = 0
        for position in range(literals.size()):
            literal = literals[position]
            place = self.places[view_of(literal)]
            if place >= 0:
                literals[place] = min(literals[place], literal)
            elif not self.trail.fails(literal):
                self.places[view_of(literal)], literals[size] = size, literal
                size += 1
        for position in range(size):
            self.places[view_of(literals[position])] = -1
        if size > 1:
            self.network.clauses.add(literals.data(), size, 0, False)
        elif size == 0 or not self.trail.post(literals[0], BY_DECISION, 0):
            self.is_refuted = True

    def link_values(
        self, first: dict[int, int], second: dict[int, int], when: Literal, must: cython.bint
    ) -> None:
        """Of two variables' literals by value: the second must take the first's value, or must not."""
        self.grow(0)
        clause: vector[Literal]
        clause.assign(3, negation(when))
        for value, literal in first.items():
            other: Literal = second.get(value, negation(ALWAYS))
            clause[0], clause[1] = negation(literal), other if must else negation(other)
            self.add(clause)

    def add_fact(self, literal: Literal) -> None:
        self.backtrack(self.floor)
        if not self.trail.post(literal, BY_DECISION, 0):
            self.is_refuted = True

    def add_difference(
        self, source: cython.int, offset: int64_t, target: cython.int, condition: Literal = ALWAYS
    ) -> None:
        """condition -> source + offset <= target, on views of different variables."""
        self.grow(200)
        if not self.network.add_edge(Edge(condition, offset, source, target)):
            self.is_refuted = True
        if not self.network.add_edge(Edge(condition, offset, target ^ 1, source ^ 1)):
            self.is_refuted = True

    def add_sum(self, terms: Iterable[tuple[int, int]], limit: int, condition: Literal = ALWAYS) -> None:
        """condition -> the sum of coefficient * view is at most `limit`. Coefficients are positive."""
        self.backtrack(0)
        rows = []
        magnitude = abs(limit)
        view: cython.int
        for coefficient, view in terms:
            low: int = self.trail.lower_before(view, self.network.head)
            high: int = -self.trail.lower_before(view ^ 1, self.network.head)
            rows.append((-coefficient * (high - low), view, coefficient))
            magnitude += coefficient * max(-low, high, 1)
        if magnitude >= 2**62:
            raise TooLargeError
        self.grow(100 + 200 * len(rows))
        rows.sort()
        ordered: vector[Term]
        for reach, view, coefficient in rows:
            ordered.push_back(Term(coefficient, -reach, view))
        self.network.add_sum(ordered, limit, condition)

    def add_propagator(self, propagator: Propagator) -> None:
        self.grow(300 + 200 * propagator.views.size())
        self.network.add_propagator(propagator)

    def low(self, view: cython.int) -> int:
        """The least value that the facts allow."""
        self.backtrack(self.floor)
        return self.trail.lower[view]

    def high(self, view: cython.int) -> int:
        self.backtrack(self.floor)
        return -self.trail.lower[view ^ 1]

    def bounds(self, terms: dict[int, int], constant: int) -> tuple[int, int]:
        """Those of a sum, given a coefficient for each view."""
        self.backtrack(self.floor)
        self.clock.work += WORK_PER_CALL + 50 * len(terms)
        low = high = constant
        view: cython.int
        for view, coefficient in terms.items():
            side: cython.int = coefficient < 0
            size = abs(coefficient)
            low += size * self.trail.lower[view ^ side]
            high -= size * self.trail.lower[view ^ side ^ 1]
        return low, high

    def is_fact(self, literal: Literal) -> bool:
        self.backtrack(self.floor)
        return self.trail.holds(literal)

    def value(self, view: cython.int) -> int:
        """In the last solution."""
        return -self.solution.at(view >> 1) if view & 1 else self.solution.at(view >> 1)

    def held(self, literal: Literal) -> bool:
        """In the last solution."""
        return self.value(view_of(literal)) >= bound_of(literal)

    def values(self, count: cython.size_t) -> list[int]:
        """Those of the first variables."""
        return [self.solution.at(variable) for variable in range(count)]

    def follow_solution(self) -> None:
        """Let the last solution guide the search."""
        for variable in range(self.solution.size()):
            self.branching.variables[variable].target = self.solution[variable]
            self.branching.variables[variable].saved = self.solution[variable]
        self.branching.is_guided = True

    def take_short_clauses(self) -> list[list[int]]:
        """Those learnt since the last call."""
        clauses: list[list[int]] = self.short_clauses
        self.short_clauses.clear()
        return clauses

    @property
    def is_stalled(self) -> bool:
        return self.accelerator.is_stalled

    def propagate(self) -> bool:
        """Draw the consequences of the facts. False if they contradict each other."""
        self.backtrack(self.floor)
        self.is_refuted = self.is_refuted or not self.accelerator.propagate()
        if not self.is_refuted and not self.is_interrupted():
            self.settle()
        return not self.is_refuted

    def confine(self, literals: vector[Literal]) -> bool:
        """Take these as facts until `release`. False, and nothing to release, if no search is possible."""
        if not self.propagate() or self.is_interrupted():
            return False
        self.open_level()
        self.floor = 1
        self.lasting_clauses, self.lasting_edges = (
            self.network.clauses.arena.size(),
            self.network.edges.size(),
        )
        self.luby_round = self.luby_term = 1
        self.restart_at = self.conflicts + self.restart_unit
        for literal in literals:
            self.is_refuted = self.is_refuted or not self.trail.post(literal, BY_DECISION, 0)
        return True

    def release(self) -> None:
        self.backtrack(1)
        for moment in range(cython.cast(cython.int, self.trail.events.size()) - 1, -1, -1):
            self.trail.facts[view_of(self.trail.events[moment].literal)] = self.trail.events[moment].old_bound
        self.floor = self.settled = 0
        self.is_refuted = False
        self.backtrack(0)
        self.network.clauses.drop_from(self.lasting_clauses)
        self.network.drop_edges_from(self.lasting_edges)

    def solve(self, assumptions: vector[Literal], work: int64_t, conflicts: int64_t = 2**60) -> bool | None:
        """True with a solution; False with a `core` of the assumptions; None when a budget ran out first.

        After None, a call with the same assumptions goes on where this one stopped.
        """
        if assumptions != self.assumptions:
            self.backtrack(self.floor)
            self.assumptions = assumptions
        self.core.clear()
        verdict = self.search(self.clock.work + work, self.conflicts + conflicts)
        if verdict < 0:
            return None
        self.backtrack(self.floor)
        return verdict > 0

    @cython.cfunc
    def is_interrupted(self) -> cython.bint:
        return self.clock.stopped or self.accelerator.is_stalled

    @cython.cfunc
    def search(self, until: int64_t, last_conflict: int64_t) -> cython.int:
        base: cython.int = self.floor + (not self.assumptions.empty())
        while not self.is_refuted:
            if not self.accelerator.propagate():
                if not self.resolve(base):
                    return 0
                continue
            if self.is_interrupted():
                return -1
            if self.trail.level == self.floor:
                self.settle()
            if self.clock.work >= until or self.conflicts >= last_conflict or self.statistics.used_up():
                return -1
            if self.conflicts >= self.restart_at:
                self.restart(base)
            elif self.trail.level < base:
                if not self.assume():
                    return 0
            elif not self.decide():
                return 1
        return 0

    @cython.cfunc
    def decide(self) -> cython.bint:
        """False when there is nothing left to decide, and so a solution."""
        decision = self.branching.choose()
        if decision == ALWAYS:
            self.solution.resize(self.trail.lower.size() // 2)
            for variable in range(self.solution.size()):
                self.solution[variable] = self.trail.lower[2 * variable]
            self.clock.work += self.solution.size()
            return False
        self.open_level()
        self.statistics.nodes += 1
        self.statistics.max_depth = max(self.statistics.max_depth, self.trail.level)
        return self.trail.post(decision, BY_DECISION, 0)

    @cython.cfunc
    def assume(self) -> cython.bint:
        """All assumptions share one level, which restarts keep (Hickey and Bacchus)."""
        self.open_level()
        for literal in self.assumptions:
            if not self.trail.post(literal, BY_DECISION, 0):
                self.trail.reason.clear()
                self.trail.because(negation(literal))
                self.find_core()
                if not self.clock.stopped:
                    self.core.push_back(literal)
                return False
        return True

    @cython.cfunc
    def find_core(self) -> cython.void:
        """When the clock cuts the analysis short, all the assumptions are still a core."""
        self.analysis.find_core()
        self.core = self.assumptions if self.clock.stopped else self.analysis.learnt

    @cython.cfunc
    def resolve(self, base: cython.int) -> cython.bint:
        """Learn from the conflict and jump back. False if it needs no decision."""
        self.conflicts += 1
        self.statistics.failures += 1
        level: cython.int = self.floor
        if self.trail.level > self.floor:
            self.network.explain_failure()
            level = self.analysis.conflict_level()
        if level <= self.floor:
            self.is_refuted = True
            return False
        if level <= base:
            self.find_core()
            return False
        if not self.analysis.learn(level):
            self.backtrack(self.floor)
            return True
        self.branching.fade()
        self.statistics.backtracks += 1
        self.backtrack(max(self.floor, self.analysis.jump_level))
        learnt = cython.address(self.analysis.learnt)
        if learnt.size() == 1:
            return self.trail.post(learnt.front(), BY_DECISION, 0)
        if not self.floor and learnt.size() <= LONGEST_SHARED and self.short_clauses.size() < MOST_SHARED:
            self.short_clauses.push_back(learnt[0])
        place = self.network.clauses.add(learnt.data(), learnt.size(), self.analysis.glue, self.floor)
        if place < 0:
            return self.trail.post(learnt.front(), BY_LITERAL, negation(learnt.back()))
        return self.trail.post(learnt.front(), BY_CLAUSE, place)

    @cython.cfunc
    def restart(self, base: cython.int) -> cython.void:
        """After numbers of conflicts that follow Luby's sequence, here by Knuth's reluctant doubling."""
        if self.luby_round & -self.luby_round == self.luby_term:
            self.luby_round, self.luby_term = self.luby_round + 1, 1
        else:
            self.luby_term *= 2
        self.restart_at = self.conflicts + self.restart_unit * self.luby_term
        self.statistics.restarts += self.trail.level > base
        self.backtrack(base)
        if not self.floor and self.network.clauses.learnt_count >= self.learnt_limit:
            self.backtrack(0)
            self.settle()
            self.network.clauses.reduce()
            self.learnt_limit += 100

    @cython.cfunc
    def settle(self) -> cython.void:
        """At the floor, after propagation: the events become facts."""
        for moment in range(self.settled, self.trail.events.size()):
            literal: Literal = self.trail.events[moment].literal
            self.trail.facts[view_of(literal)] = bound_of(literal)
            if not self.floor:
                self.trail.latest[view_of(literal)] = -1
        if not self.floor:
            self.trail.events.clear()
            self.trail.stored.clear()
            self.network.head = 0
        self.settled = self.trail.events.size()

    @cython.cfunc
    def open_level(self) -> cython.void:
        self.trail.open_level()
        self.branching.open_level()

    @cython.cfunc
    def backtrack(self, level: cython.int) -> cython.void:
        if self.trail.level > level:
            self.branching.backtrack(level)
            self.network.backtrack(level)

    def inferences(self, decisions: vector[Literal]) -> list[tuple[int, list[int]]]:
        """For tests: each bound that these decisions lead to, with its reason. A conflict is FALSE."""
        found = []
        is_consistent: cython.bint = self.propagate()
        for decision in decisions:
            if is_consistent and not self.trail.fails(decision):
                self.open_level()
                is_consistent = self.trail.post(decision, BY_DECISION, 0) and self.accelerator.propagate()
        if self.is_refuted:
            return [(negation(ALWAYS), [])]
        for moment in range(self.trail.events.size()):
            event = self.trail.events[moment]
            if event.cause == BY_DECISION:
                continue
            for bound in range(event.old_bound + 1, bound_of(event.literal) + 1):
                self.trail.reason.clear()
                self.network.explain(
                    at_least(view_of(event.literal), bound), event.cause, event.detail, moment
                )
                for literal in self.trail.reason:
                    if not self.trail.held_before(literal, moment):
                        raise AssertionError("a reason did not hold before its inference")
                found.append((at_least(view_of(event.literal), bound), self.trail.reason))
        if not is_consistent:
            self.network.explain_failure()
            found.append((negation(ALWAYS), self.trail.reason))
        self.backtrack(0)
        return found
