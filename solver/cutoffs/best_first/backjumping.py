"""Exact search with the techniques of Mann and Szép, section 3."""

from typing import Any

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.algorithm import lower_bound
from cython.cimports.solver.cp.search.driver import Search
from cython.cimports.solver.cp.search.policy import Frame, Policy
from cython.cimports.solver.cutoffs.best_first.conflict_sets import ASSIGNED, EXCLUDED, ConflictSets
from cython.cimports.solver.cutoffs.best_first.unimportant import Unimportant


@cython.cclass
class Backjumping(Policy):
    """Wraps a policy that cuts nothing off within a round. Without `causes` there is no backjumping."""

    def __init__(
        self, search: Search, inner: Policy, causes: ConflictSets | None, unimportant: Unimportant | None
    ) -> None:
        self.search, self.domains, self.inner = search, search.domains, inner
        self.causes, self.unimportant = causes, unimportant
        self.binary, self.repeats = inner.binary, inner.repeats

    def break_symmetry(self, classes: dict[int, int], variables: list[int]) -> None:
        """At these variables, try one unused value of each class. `classes` is by the values' codes."""
        self.codes = sorted(classes)
        numbers: dict[int, int] = {}
        self.classes = [numbers.setdefault(classes[code], len(numbers)) for code in sorted(classes)]
        self.uses.resize(self.codes.size())
        self.class_met_at.resize(len(numbers))
        self.breaks_symmetry.resize(self.domains.variables.count)
        for variable in variables:
            self.breaks_symmetry[variable] = True

    def next_round(self, search: Any) -> bool:
        return self.inner.next_round(search)

    @cython.cfunc
    def begin(self) -> int64_t:
        if self.causes is not None:
            self.domains.logging = True
            self.causes.forget(0)
        if self.unimportant is not None:
            self.unimportant.begin()
        return self.inner.begin()

    @cython.cfunc
    def open(self, frame: cython.pointer[Frame]) -> cython.void:
        self.note_frame(frame.variable)
        prunes: cython.bint = not self.codes.empty() and self.breaks_symmetry[frame.variable]
        if not prunes and not self.lists_values:
            return
        self.values.clear()
        self.frames_opened += 1
        while frame.tried < frame.size:
            index = self.search.value_order.next(frame)
            frame.tried += 1
            place = self.place_of(frame.variable, index) if prunes else -1
            if place >= 0 and not self.uses[place]:
                if self.class_met_at[self.classes[place]] == self.frames_opened:
                    continue
                self.class_met_at[self.classes[place]] = self.frames_opened
            self.values.push_back(index)
        self.domains.clock.work += 4 * frame.size
        frame.tried = 0
        self.search.value_order.settle(frame, cython.address(self.values))

    @cython.cfunc
    def note_frame(self, variable: cython.int) -> cython.void:
        """A frame is about to be added to the search's."""
        depth = self.search.frames.size()
        if self.notes.size() <= depth:
            self.notes.resize(depth + 1)
        note = cython.address(self.notes[depth])
        note.variable = variable
        note.conflict.depths.clear()
        note.conflict.floor = depth if self.causes is None else 0
        note.jumped = note.explained = note.has_child = False
        if depth:
            self.notes[depth - 1].has_child = True
        if self.causes is not None:
            self.causes.read = 0  # the variable order may have cleared the log
            self.causes.read_log()
            note.events = self.causes.events.size()

    @cython.cfunc
    def place_of(self, variable: cython.int, index: cython.int) -> cython.int:
        """Where the value stands among those that have a like, or -1."""
        code: int64_t = self.domains.variables.value_of(variable, index)
        place: cython.size_t = lower_bound(self.codes.begin(), self.codes.end(), code) - self.codes.begin()
        return place if place < self.codes.size() and self.codes[place] == code else -1

    @cython.cfunc
    def descend(self, frame: cython.pointer[Frame]) -> int64_t:
        self.notes[self.search.frames.size() - 1].has_child = False
        if self.causes is not None:
            self.log_decision(frame)
        place = self.place_of(frame.variable, frame.index)
        if place >= 0 and not self.uses[place]:
            self.domains.write(cython.address(self.uses[place]), True)
        if self.unimportant is not None:
            self.unimportant.catch_up()
        return 0

    @cython.cfunc
    def log_decision(self, frame: cython.pointer[Frame]) -> cython.void:
        causes: ConflictSets = self.causes
        causes.add(
            frame.variable,
            EXCLUDED if self.binary and frame.tried else ASSIGNED,
            self.search.frames.size() - 1,
        )
        causes.read_log()
        if not self.search.variable_order.leaves:
            self.domains.changes.clear()
            causes.read = 0

    @cython.cfunc
    def failed(self, frame: cython.pointer[Frame]) -> cython.void:
        self.inner.failed(frame)
        self.round_over = self.inner.round_over
        if self.causes is None:
            return
        depth: cython.int = self.search.frames.size() - 1
        conflict = cython.address(self.notes[depth].conflict)
        self.log_decision(frame)
        if self.search.network.culprit < 0 or not self.domains.has(frame.variable, frame.index):
            conflict.floor = depth
        else:
            self.causes.blame_constraint(self.search.network.culprit, conflict)
        self.causes.tidy(conflict, depth)
        self.causes.forget(self.notes[depth].events)

    @cython.cfunc
    def retreat(self, frame: cython.pointer[Frame]) -> cython.void:
        """Merge the conflict set of the subtree just searched, or jump on if this decision is not in it."""
        if self.causes is None:
            return
        depth: cython.int = self.search.frames.size() - 1
        note = cython.address(self.notes[depth])
        if not note.has_child:  # a solution
            note.conflict.floor = depth
        else:
            self.explain_domain(depth + 1)
            below = cython.address(self.notes[depth + 1].conflict)
            if below.floor <= depth and (below.depths.empty() or below.depths.back() != depth):
                note.conflict.depths.clear()
                note.conflict.floor = 0
                note.jumped = note.explained = True
                frame.tried = frame.size
            note.conflict.floor = max(note.conflict.floor, below.floor)
            for member in below.depths:
                note.conflict.depths.push_back(member)
        self.causes.tidy(cython.address(note.conflict), depth)
        self.causes.forget(note.events)

    @cython.cfunc
    def explain_domain(self, depth: cython.int) -> cython.void:
        """Add to a frame's conflict set why it had no other values. Forgets the events below it."""
        note = cython.address(self.notes[depth])
        if self.causes is not None and not note.explained:
            self.causes.forget(note.events)
            self.causes.blame_variable(note.variable, cython.address(note.conflict))
            self.causes.tidy(cython.address(note.conflict), depth)
            note.explained = True
