"""Chooses decisions: the literal most active in recent conflicts (VSIDS), on the side of its phase."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.learning.trail import (
    ALWAYS,
    Literal,
    Trail,
    at_least,
    bound_of,
    negation,
    view_of,
)

MOST_CANDIDATES = cython.declare(cython.int, 512)


@cython.final
@cython.cclass
class Branching:
    """When no active literal is open, it fixes the first `leading` variables, the starts, and then the rest.

    The phase is the variable's last value, or its target while the search `is_guided` (Demirović, Chu and
    Stuckey). While it `shifts_left`, starts are fixed as early as they can be, in order of time. While it
    `prefers_orders`, it branches on the order of tasks, where literals give that, and not on their times.
    """

    def __init__(self, trail: Trail, seed: int) -> None:
        self.trail, self.increment, self.decay, self.shifts_left = trail, 1.0, 0.95, True
        self.prefers_orders = True
        self.random.state = seed % 2**64

    def prefer(self, view: cython.int, value: int64_t) -> None:
        variable = self.variables.data() + (view >> 1)
        variable.saved = variable.target = -value if view & 1 else value

    def prefer_low(self, view: cython.int) -> None:
        """For a view that only costs, and that nothing else need pull down."""
        self.variables[view >> 1].side = 1 if view & 1 else -1

    def keep_quiet(self, view: cython.int) -> None:
        self.variables[view >> 1].is_quiet = True

    def add_start(self, view: cython.int, last: int64_t, is_ordered: cython.bint) -> None:
        """The start of a task, which is left out if it goes past `last`."""
        variable = self.variables.data() + (view >> 1)
        variable.is_ordered = is_ordered and (variable.is_ordered or not variable.is_start)
        if not variable.is_start:
            variable.is_start = True
            self.starts.push_back(view >> 1)
            self.last_starts.push_back(last)

    def forget(self) -> None:
        """Let the next conflicts outweigh all earlier ones."""
        for candidate in range(self.candidates.size()):
            self.candidates[candidate].activity *= 1e-3 / self.increment
        self.increment = 1
        self.trail.charge(self.candidates.size())

    @cython.cfunc
    def add_variable(self, low: int64_t, high: int64_t) -> cython.void:
        shift: cython.int = 0
        while (high - low - 1) >> shift >= MOST_CANDIDATES:
            shift += 1
        count: cython.int = ((high - low - 1) >> shift) + 1
        self.variables.push_back(Variable(low, low, low + 1, -1, count, shift, 0, False, False, False))

    @cython.cfunc
    def bump(self, literal: Literal) -> cython.void:
        variable = self.variables.data() + (view_of(literal) >> 1)
        if variable.is_quiet or (variable.is_ordered and self.prefers_orders):
            return
        if view_of(literal) & 1:
            literal = negation(literal)
        if variable.first < 0:
            variable.first = self.candidates.size()
            self.candidates.resize(variable.first + variable.count, Candidate(ALWAYS, 0, UNUSED))
        number: cython.int = variable.first + ((bound_of(literal) - variable.origin) >> variable.shift)
        candidate = self.candidates.data() + number
        candidate.literal = literal
        candidate.activity += self.increment
        if candidate.place == UNUSED:
            self.heap.push_back(number)
            candidate.place = self.heap.size() - 1
        if candidate.place >= 0:
            self.rise(number, candidate.place)

    @cython.cfunc
    def fade(self) -> cython.void:
        self.increment /= self.decay
        if self.increment > 1e100:
            self.increment *= 1e-100
            for candidate in range(self.candidates.size()):
                self.candidates[candidate].activity *= 1e-100

    @cython.cfunc
    def rise(self, candidate: cython.int, place: cython.int) -> cython.void:
        activity = self.candidates[candidate].activity
        while place and self.candidates[self.heap[(place - 1) >> 1]].activity < activity:
            self.heap[place] = self.heap[(place - 1) >> 1]
            self.candidates[self.heap[place]].place = place
            place = (place - 1) >> 1
        self.heap[place], self.candidates[candidate].place = candidate, place

    @cython.cfunc
    def pop(self) -> cython.void:
        self.candidates[self.heap[0]].place = SET_ASIDE
        self.set_aside.push_back(self.heap[0])
        last: cython.int = self.heap.back()
        self.heap.pop_back()
        size: cython.int = self.heap.size()
        place: cython.int = 0
        while 2 * place + 1 < size:
            child: cython.int = 2 * place + 1
            if child + 1 < size:
                child += (
                    self.candidates[self.heap[child + 1]].activity
                    > self.candidates[self.heap[child]].activity
                )
            self.heap[place] = self.heap[child]
            self.candidates[self.heap[place]].place = place
            place = child
        if size:
            self.rise(last, place)
        self.trail.charge(20)

    @cython.cfunc
    def open_level(self) -> cython.void:
        self.marks.push_back(Mark(self.set_aside.size(), self.cursor))

    @cython.cfunc
    def backtrack(self, level: cython.int) -> cython.void:
        """Call it before the trail is undone."""
        if not self.is_guided:
            for moment in range(self.trail.levels[level].events, self.trail.events.size()):
                literal: Literal = self.trail.events[moment].literal
                variable = self.variables.data() + (view_of(literal) >> 1)
                if view_of(literal) & 1:
                    variable.saved = min(variable.saved, -bound_of(literal))
                else:
                    variable.saved = max(variable.saved, bound_of(literal))
        while cython.cast(cython.int, self.set_aside.size()) > self.marks[level].set_aside:
            self.heap.push_back(self.set_aside.back())
            self.rise(self.set_aside.back(), self.heap.size() - 1)
            self.set_aside.pop_back()
        self.cursor = self.marks[level].cursor
        self.marks.resize(level)

    @cython.cfunc
    def choose(self) -> Literal:
        """ALWAYS when every variable is fixed."""
        literal: Literal
        while not self.heap.empty():
            literal = self.candidates[self.heap[0]].literal
            if not self.trail.holds(literal) and not self.trail.fails(literal):
                return (
                    literal if self.phase(view_of(literal) >> 1) >= bound_of(literal) else negation(literal)
                )
            self.pop()
        while self.cursor < cython.cast(cython.int, self.variables.size()):
            if self.cursor == self.leading:
                literal = self.choose_start()
                if literal != ALWAYS:
                    return literal
            waits: cython.bint = self.cursor < self.leading and self.variables[self.cursor].is_start
            if not waits and not self.is_fixed(self.cursor):
                return self.fix(self.cursor)
            self.cursor += 1
            self.trail.charge(1)
        return self.choose_start() if self.cursor <= self.leading else ALWAYS

    @cython.cfunc
    def choose_start(self) -> Literal:
        """The earliest start that is open; of those, the most urgent."""
        best: cython.int = -1
        best_time: int64_t = 0
        best_room: int64_t = 0
        self.trail.charge(self.starts.size())
        for position in range(self.starts.size()):
            variable = self.starts[position]
            if self.is_fixed(variable):
                continue
            time: int64_t = (
                self.variables[variable].target if self.is_guided else self.trail.lower[2 * variable]
            )
            room: int64_t = -self.trail.lower[2 * variable + 1]
            if best < 0 or time < best_time or (time == best_time and room < best_room):
                best, best_time, best_room = position, time, room
        if best < 0:
            return ALWAYS
        variable = self.starts[best]
        is_left_out: cython.bint = self.phase(variable) > self.last_starts[best]
        if not self.shifts_left or (is_left_out and random_below(cython.address(self.random), 2)):
            return self.fix(variable)
        return at_least(2 * variable + 1, -self.trail.lower[2 * variable])

    @cython.cfunc
    def fix(self, variable: cython.int) -> Literal:
        """A step towards the variable's preferred value."""
        low, high = self.trail.lower[2 * variable], -self.trail.lower[2 * variable + 1]
        side = self.variables[variable].side
        value: int64_t = low if side < 0 else high if side > 0 else self.phase(variable)
        if value <= low:
            return at_least(2 * variable + 1, -low)
        return at_least(2 * variable, min(value, high))
