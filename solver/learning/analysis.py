"""Conflict analysis: the minimised clause at the first unique implication point, and cores."""

import cython
from cython.cimports.solver.learning.branching import Branching
from cython.cimports.solver.learning.network import Network
from cython.cimports.solver.learning.trail import BY_CLAUSE, BY_DECISION, Literal, negation, view_of

DEEPEST = cython.declare(cython.int, 30)


@cython.final
@cython.cclass
class Analysis:
    """Each method starts from a conflict in `trail.reason`."""

    def __init__(self, network: Network, branching: Branching) -> None:
        self.trail, self.network, self.branching = network.trail, network, branching

    @cython.cfunc
    def conflict_level(self) -> cython.int:
        """It may lie below the present level, since reasons are weakened and some propagators rest."""
        level: cython.int = 0
        for literal in self.trail.reason:
            level = max(level, self.trail.events[self.trail.event_of(literal)].level)
        return level

    @cython.cfunc
    def begin(self, level: cython.int) -> cython.void:
        if self.notes.size() < self.trail.events.size():
            self.notes.resize(self.trail.events.size(), Note(0, UNSEEN, False))
        self.holders.resize(self.trail.lower.size(), -1)
        self.has_level.assign(self.trail.level + 1, False)
        self.level, self.pending = level, 0
        self.earlier.clear()
        self.learnt.clear()

    @cython.cfunc
    def end(self) -> cython.void:
        for moment in self.noted:
            self.notes[moment] = Note(0, UNSEEN, False)
            self.holders[view_of(self.trail.events[moment].literal)] = -1
        self.noted.clear()

    @cython.cfunc
    def need_reason(self, bumps: cython.bint) -> cython.void:
        self.trail.charge(5 + 4 * self.trail.reason.size())
        for literal in self.trail.reason:
            moment = self.trail.event_of(literal)
            note = self.notes.data() + moment
            if note.is_needed:
                note.needed = max(note.needed, literal)
                continue
            note.needed, note.is_needed = literal, True
            self.noted.push_back(moment)
            if bumps:
                self.branching.bump(literal)
            if self.trail.events[moment].level >= self.level:
                self.pending += 1
            else:
                self.earlier.push_back(moment)
        self.trail.reason.clear()

    @cython.cfunc
    @cython.inline
    def explain(self, moment: cython.int, literal: Literal) -> cython.void:
        self.network.explain(
            literal, self.trail.events[moment].cause, self.trail.events[moment].detail, moment
        )

    @cython.cfunc
    def learn(self, level: cython.int) -> cython.bint:
        """Fill `learnt`. Its first literal is what it asserts at `jump_level`, the level of its second.

        False if the clock stopped first.
        """
        self.begin(level)
        self.need_reason(True)
        moment: cython.int = self.trail.events.size()
        while True:
            moment -= 1
            if not self.notes[moment].is_needed:
                continue
            if self.pending == 1:
                break
            if not self.trail.spend(0):
                self.end()
                return False
            self.pending -= 1
            if self.trail.events[moment].cause == BY_CLAUSE:
                self.network.clauses.bump(self.trail.events[moment].detail)
            self.explain(moment, self.notes[moment].needed)
            self.need_reason(True)
        self.write_clause(moment)
        self.end()
        return True

    @cython.cfunc
    def write_clause(self, pivot: cython.int) -> cython.void:
        view: cython.int
        for moment in self.earlier:
            view = view_of(self.notes[moment].needed)
            self.holders[view] = max(self.holders[view], moment)
            self.has_level[self.trail.events[moment].level] = True
        self.holders[view_of(self.notes[pivot].needed)] = pivot
        kept: cython.size_t = 0
        for position in range(self.earlier.size()):
            moment = self.earlier[position]
            if not self.is_implied(moment, self.notes[moment].needed, 0):
                self.earlier[kept] = moment
                kept += 1
        self.earlier.resize(kept)

        # Of the bounds that are left on one view, the last implies the others.
        for moment in self.noted:
            self.holders[view_of(self.trail.events[moment].literal)] = -1
        for moment in self.earlier:
            view = view_of(self.notes[moment].needed)
            self.holders[view] = max(self.holders[view], moment)
        self.holders[view_of(self.notes[pivot].needed)] = pivot

        self.has_level.assign(self.has_level.size(), False)
        self.learnt.push_back(negation(self.notes[pivot].needed))
        self.glue, self.jump_level = 1, 0
        for moment in self.earlier:
            literal: Literal = self.notes[moment].needed
            if self.holders[view_of(literal)] != moment:
                continue
            level: cython.int = self.trail.events[moment].level
            self.glue += not self.has_level[level]
            self.has_level[level] = True
            self.learnt.push_back(negation(literal))
            if level > self.jump_level:
                self.jump_level = level
                self.learnt[self.learnt.size() - 1] = self.learnt[1]
                self.learnt[1] = negation(literal)

    @cython.cfunc
    def is_implied(self, moment: cython.int, literal: Literal, depth: cython.int) -> cython.bint:
        """Whether needed events before this one imply the literal (Sörensson and Biere's minimisation)."""
        if self.trail.events[moment].cause == BY_DECISION or depth > DEEPEST:
            return False
        first = self.trail.reason.size()
        self.explain(moment, literal)
        end = self.trail.reason.size()
        self.trail.charge(5 + 2 * (end - first))
        implied: cython.bint = True
        for position in range(first, end):
            premise: Literal = self.trail.reason[position]
            holder = self.holders[view_of(premise)]
            if 0 <= holder < moment and self.notes[holder].needed >= premise:
                continue
            source = self.trail.event_of(premise)
            note = self.notes.data() + source
            if note.is_needed and note.needed >= premise:
                continue
            if note.state == UNSEEN and self.has_level[self.trail.events[source].level]:
                self.noted.push_back(source)
                implied = self.is_implied(source, self.trail.events[source].literal, depth + 1)
                note.state = REDUNDANT if implied else ESSENTIAL
            if note.state != REDUNDANT:
                implied = False
                break
        self.trail.reason.resize(first)
        return implied

    @cython.cfunc
    def find_core(self) -> cython.void:
        """Fill `learnt` with the decisions that the conflict follows from, unless the clock stops."""
        self.begin(0)
        self.need_reason(False)
        moment: cython.int = self.trail.events.size()
        while self.pending and self.trail.spend(0):
            moment -= 1
            if not self.notes[moment].is_needed:
                continue
            self.pending -= 1
            if self.trail.events[moment].cause == BY_DECISION:
                self.learnt.push_back(self.trail.events[moment].literal)
            else:
                self.explain(moment, self.notes[moment].needed)
                self.need_reason(False)
        self.end()
