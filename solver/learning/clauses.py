"""The clause database: unit propagation with two watched literals, and clause deletion."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.learning.trail import (
    BY_CLAUSE,
    BY_LITERAL,
    Literal,
    Trail,
    at_least,
    bound_of,
    negation,
    view_of,
)

MOST_BUCKETS = cython.declare(cython.int, 64)
LASTING_GLUE = cython.declare(cython.int, 2)


@cython.cfunc
def bucket_shift(span: int64_t, buckets: cython.int) -> cython.int:
    shift: cython.int = 0
    while (span - 1) >> shift >= buckets:
        shift += 1
    return shift


@cython.final
@cython.cclass
class Clauses:
    """A clause has at most one literal on each view, and watches its first two."""

    def __init__(self, trail: Trail) -> None:
        self.trail, self.increment = trail, 1.0

    @cython.cfunc
    def add_view(self, view: cython.int) -> cython.void:
        span: int64_t = max(1, -self.trail.lower[view ^ 1] - self.trail.lower[view])
        # An offset has 31 bits, so the widest variables need more buckets.
        shift: cython.int = min(31, bucket_shift(span, MOST_BUCKETS))
        count: cython.int = ((span - 1) >> shift) + 1
        self.buckets.push_back(Buckets(self.trail.lower[view] + 1, self.watches.size(), count, shift))
        self.watches.resize(self.watches.size() + count)

    @cython.cfunc
    def watches_of(self, literal: Literal) -> cython.pointer[vector[Watch]]:
        buckets = self.buckets[view_of(literal) ^ 1]
        return (
            self.watches.data() + buckets.first + ((1 - bound_of(literal) - buckets.origin) >> buckets.shift)
        )

    @cython.cfunc
    def watch(self, literal: Literal, blocker: Literal, clause: cython.int) -> cython.void:
        buckets = self.buckets[view_of(literal) ^ 1]
        distance: int64_t = 1 - bound_of(literal) - buckets.origin
        bucket: int64_t = distance >> buckets.shift
        self.watches[buckets.first + bucket].push_back(
            Watch(blocker, distance - (bucket << buckets.shift), clause)
        )

    @cython.cfunc
    def add(
        self,
        literals: cython.pointer[cython.const[Literal]],
        size: cython.int,
        glue: cython.int,
        is_temporary: cython.bint,
    ) -> cython.int:
        """Two or more literals, none settled by the facts. Returns its place, or -1 if it needs none."""
        place: cython.int = -1
        if size > 2 or is_temporary:
            place = self.arena.size()
            self.arena.resize(place + 2 + size)
            self.header(place)[0] = Clause(size, glue, 2, self.increment)
            for position in range(size):
                self.literals(place)[position] = literals[position]
            self.learnt_count += glue > LASTING_GLUE
        if glue:
            self.increment = min(self.increment * 1.001, 1e30)
        self.watch(literals[0], literals[1], place)
        self.watch(literals[1], literals[0], place)
        return place

    @cython.cfunc
    def propagate(self, view: cython.int, old_bound: int64_t, bound: int64_t) -> cython.bint:
        buckets = self.buckets[view]
        bucket: int64_t = (old_bound + 1 - buckets.origin) >> buckets.shift
        last: int64_t = (bound - buckets.origin) >> buckets.shift
        while bucket <= last:
            watches = self.watches.data() + buckets.first + bucket
            if not watches.empty():
                start: int64_t = buckets.origin + (bucket << buckets.shift)
                if not self.visit(watches, view, start, old_bound + 1 - start, bound - start):
                    return False
            bucket += 1
        return True

    @cython.cfunc
    def visit(
        self,
        watches: cython.pointer[vector[Watch]],
        view: cython.int,
        start: int64_t,
        least: int64_t,
        most: int64_t,
    ) -> cython.bint:
        """Wake the watches of a bucket whose offsets lie from `least` to `most`."""
        lower = self.trail.lower.data()
        kept = watches.data()
        following = kept
        end = kept + watches.size()
        work: int64_t = 2 + watches.size()
        is_consistent: cython.bint = True
        while following != end and is_consistent:
            watch: Watch = following[0]
            following += 1
            kept[0] = watch
            kept += 1
            if not least <= watch.offset <= most or lower[view_of(watch.blocker)] >= bound_of(watch.blocker):
                continue
            waker: Literal = at_least(view, start + watch.offset)
            if watch.clause < 0:
                is_consistent = self.trail.post(watch.blocker, BY_LITERAL, waker)
                continue
            clause, literals = self.header(watch.clause), self.literals(watch.clause)
            falsified: Literal = negation(waker)
            other: Literal = literals[0] ^ literals[1] ^ falsified
            kept[-1].blocker = other
            work += 5
            if lower[view_of(other)] >= bound_of(other):
                continue
            literals[0], literals[1] = other, falsified
            position: cython.int = clause.resume
            untried: cython.int = clause.size - 2
            while untried and lower[view_of(literals[position]) ^ 1] + bound_of(literals[position]) > 0:
                position = position + 1 if position + 1 < clause.size else 2
                untried -= 1
            work += (clause.size - untried) >> 1
            if untried:
                clause.resume = position
                literals[1], literals[position] = literals[position], falsified
                self.watch(literals[1], other, watch.clause)
                kept -= 1
            else:
                is_consistent = self.trail.post(other, BY_CLAUSE, watch.clause)
        while following != end:
            kept[0] = following[0]
            kept += 1
            following += 1
        if kept != end:
            watches.resize(kept - watches.data())
        self.trail.charge(work)
        return is_consistent

    @cython.cfunc
    def bump(self, place: cython.int) -> cython.void:
        self.header(place).activity += self.increment

    @cython.cfunc
    def drop_from(self, place: cython.int) -> cython.void:
        """Delete the clauses from this place on."""
        clause: cython.size_t = place
        while clause < self.arena.size():
            for side in range(2):
                watches = self.watches_of(self.literals(clause)[side])
                self.trail.charge(2 + watches.size())
                kept: cython.size_t = 0
                for position in range(watches.size()):
                    if watches[0][position].clause < place:
                        watches[0][kept] = watches[0][position]
                        kept += 1
                watches.resize(kept)
            self.learnt_count -= self.header(clause).glue > LASTING_GLUE
            clause += 2 + self.header(clause).size
        self.arena.resize(place)
        self.increment = 1

    @cython.cfunc
    def reduce(self) -> cython.void:
        """At the root, after propagation: delete the less active half of the learnt clauses, and simplify."""
        activities: vector[cython.float]
        place: cython.size_t = 0
        while place < self.arena.size():
            if self.header(place).glue > LASTING_GLUE:
                activities.push_back(self.header(place).activity)
            place += 2 + self.header(place).size
        sort(activities.begin(), activities.end())
        median: cython.float = 0 if activities.empty() else activities[activities.size() // 2]
        for view in range(self.buckets.size()):
            self.keep_binary_watches(view)

        old: vector[int64_t]
        old.swap(self.arena)
        self.arena.reserve(old.size())
        self.trail.charge(2 * old.size() + 3 * self.watches.size())
        scale: cython.float = 1 / self.increment
        self.learnt_count = place = 0
        while place < old.size():
            clause: Clause = cython.cast(cython.pointer[Clause], old.data() + place)[0]
            literals = old.data() + place + 2
            place += 2 + clause.size
            if clause.glue > LASTING_GLUE and clause.activity <= median:
                continue
            size: cython.int = 0
            for position in range(clause.size):
                if self.trail.holds(literals[position]):
                    break
                if not self.trail.fails(literals[position]):
                    literals[size] = literals[position]
                    size += 1
            else:
                self.increment = clause.activity * scale
                self.add(literals, size, clause.glue, False)
        self.increment = 1

    @cython.cfunc
    def keep_binary_watches(self, view: cython.int) -> cython.void:
        """Drop all other watches, and spread the buckets over what is left of the view's range."""
        old = self.buckets[view]
        origin: int64_t = self.trail.lower[view] + 1
        shift: cython.int = bucket_shift(max(1, 1 - self.trail.lower[view ^ 1] - origin), old.count)
        moved: vector[Literal]  # pairs of a watched literal and its blocker
        for bucket in range(cython.cast(int64_t, old.count)):
            watches = self.watches.data() + old.first + bucket
            self.trail.charge(watches.size())
            kept: cython.size_t = 0
            for position in range(watches.size()):
                watch: Watch = watches[0][position]
                if watch.clause >= 0 or self.trail.holds(watch.blocker):
                    continue
                waker: Literal = at_least(view, old.origin + (bucket << old.shift) + watch.offset)
                if shift == old.shift:
                    watches[0][kept] = watch
                    kept += 1
                elif not self.trail.holds(waker) and not self.trail.fails(waker):
                    moved.push_back(negation(waker))
                    moved.push_back(watch.blocker)
            watches.resize(kept)
        if shift != old.shift:
            self.buckets[view] = Buckets(origin, old.first, old.count, shift)
            for position in range(moved.size() // 2):
                self.watch(moved[2 * position], moved[2 * position + 1], -1)
