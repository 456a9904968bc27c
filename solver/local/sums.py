"""Sums of functions of one variable each: counts, loads, hours and linear constraints on small domains."""

from collections.abc import Sequence

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.local.term import ANY, Signals, Suggestion

MOST_LOOKS = cython.declare(cython.int, 200)


@cython.final
@cython.cclass
class Sums:
    """Each value of each variable lists the sums that it adds to.

    So a nurse who changes shift touches the cover of those two shifts, and not that of the other thirty.
    """

    def __init__(self, signals: Signals) -> None:
        self.signals = signals

    def profile(self, sizes: Sequence[int], blank_low: int, blank_high: int) -> int:
        """Number a function of a variable's index. A blank may count for anything from low to high."""
        first_hit = self.hits.size()
        start = self.sizes.size()
        for index, size in enumerate(sizes):
            self.sizes.push_back(size)
            if size:
                self.hits.push_back(index)
        for index in sorted(range(len(sizes)), key=sizes.__getitem__):
            self.ranked.push_back(index)
        self.profiles.push_back(
            Profile(start, len(sizes), first_hit, self.hits.size(), blank_low, blank_high)
        )
        return self.profiles.size() - 1

    def add(
        self,
        variables: vector[cython.int],
        profiles: vector[cython.int],
        factors: vector[int64_t],
        constant: int64_t,
        reading: Reading,
        low: int64_t,
        high: int64_t,
        sleeps_at: cython.int,
    ) -> int:
        """Without `factors`, each is 1. With `sleeps_at` blanks it asks nothing, and has no output."""
        self.sums.emplace_back()
        total = cython.address(self.sums.back())
        total.total, total.reading, total.low, total.high = constant, reading, low, high
        total.sleeps_at, total.first_member = sleeps_at, self.members.size()
        for place in range(variables.size()):
            self.members.push_back(
                Member(variables[place], profiles[place], 1 if factors.empty() else factors[place])
            )
        total.end_member = self.members.size()
        return self.sums.size() - 1

    def typical_step(self, number: cython.int) -> float:
        """The mean size of the terms that are not 0."""
        total: cython.double = 0
        count: cython.int = 0
        for member in self.members.data()[self.sums[number].first_member : self.sums[number].end_member]:
            profile = self.profiles[member.profile]
            if profile.count:
                sizes, ranked = self.sizes.data() + profile.start, self.ranked.data() + profile.start
                step: cython.double = sizes[ranked[profile.count - 1]] - sizes[ranked[0]]
                for place in range(1, profile.count):
                    if sizes[ranked[place]] != sizes[ranked[0]]:
                        step = sizes[ranked[place]] - sizes[ranked[0]]
                        break
                if step and member.factor:
                    total, count = total + abs(step * member.factor), count + 1
        return total / count if count else 1.0

    def seal(self) -> None:
        self.bases.assign(self.signals.variables.count, -1)
        self.spares.resize(self.signals.variables.count)
        self.touched.resize(self.sums.size())
        places: cython.int = 0
        for member in self.members:
            if self.bases[member.variable] < 0:
                self.bases[member.variable] = places + 1
                places += self.signals.scales[member.variable].count + 1
        # Count the entries of each value, then file them from the end of its stretch to the start.
        self.starts.resize(places + 1)
        for counting in (True, False):
            for number in range(self.sums.size()):
                for member in self.members.data()[
                    self.sums[number].first_member : self.sums[number].end_member
                ]:
                    self.file(number, member, counting)
            if counting:
                for place in range(places):
                    self.starts[place + 1] += self.starts[place]
                self.entries.resize(self.starts[places])

    @cython.cfunc
    def file(self, number: cython.int, member: Member, counting: cython.bint) -> cython.void:
        profile = self.profiles[member.profile]
        starts = self.starts.data() + self.bases[member.variable]
        least: int64_t = 0
        # Every state begins blank, and an output must not show others the total of its blanks.
        if self.signals.has_blanks or self.sums[number].reading == OUTPUT:
            least = member.factor * (profile.blank_low if member.factor > 0 else profile.blank_high)
            if counting:
                spare = abs(member.factor) * (profile.blank_high - profile.blank_low)
                self.spares[member.variable].push_back(Entry(spare, number))
                self.sums[number].total += least
                self.sums[number].spare += spare
                self.sums[number].blanks += 1
        for place in range(profile.first_hit - (1 if least else 0), profile.end_hit):
            index = self.hits[place] if place >= profile.first_hit else -1
            if counting:
                starts[index] += 1
            else:
                starts[index] -= 1
                size = least if index < 0 else member.factor * self.sizes[profile.start + index]
                self.entries[starts[index]] = Entry(size, number)

    @cython.cfunc
    @cython.inline
    def touch(self, number: cython.int, stamp: int64_t) -> cython.pointer[Sum]:
        total = self.sums.data() + number
        if total.stamp != stamp:
            total.stamp = stamp
            self.signals.write(cython.address(total.total), total.total)
            self.touched[self.touched_count] = total
            self.touched_count += 1
        return total

    @cython.cfunc
    def shift(self, stamp: int64_t) -> cython.void:
        """Bring the totals up to date with the move in hand, and list those that it touches."""
        self.touched_count = 0
        entries = self.entries.data()
        for change in self.signals.changes.data()[: self.signals.change_count]:
            if self.bases[change.variable] < 0:
                continue
            starts = self.starts.data() + self.bases[change.variable]
            new = self.signals.indices[change.variable]
            for place in range(starts[change.old], starts[change.old + 1]):
                total = self.touch(entries[place].sum, stamp)
                total.total -= entries[place].size
            for place in range(starts[new], starts[new + 1]):
                total = self.touch(entries[place].sum, stamp)
                total.total += entries[place].size
            if new < 0 or change.old < 0:
                sign: cython.int = 1 if new < 0 else -1
                for entry in self.spares[change.variable]:
                    total = self.touch(entry.sum, stamp)
                    self.signals.add(cython.address(total.spare), sign * entry.size)
                    self.signals.add(cython.address(total.blanks), sign)
        self.signals.work += 3 * self.touched_count

    @cython.cfunc
    def mend(self, number: cython.int) -> Suggestion:
        """A variable that the move has not changed, and a value that brings the sum towards its range."""
        random = cython.address(self.signals.random)
        total = self.sums.data() + number
        count: cython.int = total.end_member - total.first_member
        rises: cython.bint = total.total + total.spare < total.low
        if total.reading == OUTPUT or total.reading == EQUALS:
            rises = random_below(random, 2)
        for _ in range(min(3 * count, MOST_LOOKS)):
            self.signals.work += 2
            member = self.members[total.first_member + random_below(random, count)]
            index = self.signals.indices[member.variable]
            if index < 0 or self.signals.order[member.variable] or not member.factor:
                continue
            profile = self.profiles[member.profile]
            sizes, ranked = self.sizes.data() + profile.start, self.ranked.data() + profile.start
            step: cython.int = 1
            if rises == (member.factor > 0):
                ranked, step = ranked + profile.count - 1, -1
            better: cython.int = 0
            while sizes[ranked[better * step]] != sizes[index]:
                better += 1
            if better:
                return Suggestion(member.variable, ranked[random_below(random, better) * step])
        # No other value helps, but leaving a variable out may.
        return Suggestion(self.members[total.first_member + random_below(random, count)].variable, ANY)
