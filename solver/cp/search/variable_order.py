"""Which variable to branch on next."""

from collections.abc import Iterable

import cython
from cython.cimports.solver.core.domains import Change
from cython.cimports.solver.core.random import random_fraction, shuffle
from cython.cimports.solver.cp.network import Network
from cython.cimports.solver.cp.search.degrees import Degrees

KINDS = ("input", "first_fail", "first_fail_degree", "dom_wdeg", "random")
INPUT = cython.declare(cython.int, 0)
FIRST_FAIL = cython.declare(cython.int, 1)
FIRST_FAIL_DEGREE = cython.declare(cython.int, 2)
DOM_WDEG = cython.declare(cython.int, 3)

# Up to here a scan per node is quicker than keeping a tournament tree up to date.
MOST_TO_SCAN = cython.declare(cython.size_t, 1000)


@cython.cfunc
@cython.inline
def precedes(one: Entry, other: Entry) -> cython.bint:
    if one.tier != other.tier:
        return one.tier > other.tier
    return one.measure < other.measure or (one.measure == other.measure and one.place < other.place)


@cython.final
@cython.cclass
class VariableOrder:
    """A higher tier goes first; within a tier the named order decides, then the earliest variable.

    A group counts only when it is whole, so one that has been begun is finished first.
    `random_ties` settles ties by a shuffle made at each reset. `follows_conflicts` stays with a variable
    until one of its values holds (the last-conflict reasoning of Lecoutre, Sais, Tabary and Vidal).
    """

    def __init__(self, network: Network, name: str, seed: int) -> None:
        self.domains = network.domains
        self.kind = KINDS.index(name)
        self.random.state = seed
        if self.kind in (FIRST_FAIL_DEGREE, DOM_WDEG):
            self.degrees = Degrees(network.problem, network.domains, self.kind == FIRST_FAIL_DEGREE)
        self.tiers.resize(self.domains.variables.count)

    @cython.ccall
    def set_tier(self, variable: cython.int, tier: cython.int) -> cython.void:
        self.tiers[variable] = tier
        self.tiered = True
        if self.domains.logging:
            self.domains.changes.push_back(Change(variable, -1, -1))

    def raise_to(self, variables: Iterable[int], tier: cython.int) -> None:
        """Put these variables in the tier, unless they are in a higher one."""
        variable: cython.int
        for variable in variables:
            self.set_tier(variable, max(self.tiers[variable], tier))

    @cython.cfunc
    def reset(self) -> cython.void:
        """Begin at the root of a search."""
        domains = self.domains
        domains.logging = False
        self.candidates.clear()
        for variable in range(domains.variables.count):
            if domains.size(variable) > 1 and not domains.is_absent(variable):
                self.candidates.push_back(variable)
        domains.clock.work += 4 * domains.variables.count
        if self.random_ties:
            shuffle(cython.address(self.random), self.candidates.data(), self.candidates.size())
        if self.degrees is not None:
            self.degrees.reset()
        self.first_free = self.leaves = 0
        self.last_failed = -1
        domains.changes.clear()
        if self.candidates.size() > MOST_TO_SCAN:
            self.leaves = self.candidates.size()
            self.tournament.assign(2 * self.leaves, Entry(0, NEVER, 0))
            self.places.assign(domains.variables.count, -1)
            domains.logging = True
            for place in range(self.leaves):
                self.places[self.candidates[place]] = place
                domains.changes.push_back(Change(self.candidates[place], -1, -1))

    @cython.cfunc
    def choose(self, previous: cython.int) -> cython.int:
        """A free variable, or -1. `previous` is the one branched on just above, or -1."""
        if self.degrees is not None:
            self.degrees.catch_up()
        if self.last_failed >= 0:
            if self.domains.size(self.last_failed) > 1:
                return self.last_failed
            self.last_failed = -1
        if previous >= 0 and self.domains.variables.unit_count < self.domains.variables.count:
            mate = self.groupmate(previous)
            if mate >= 0:
                return mate
        if self.leaves:
            return self.replay_tournament()
        first = self.first_free
        while (
            first < cython.cast(cython.int, self.candidates.size())
            and self.domains.size(self.candidates[first]) == 1
        ):
            first += 1
        if first != self.first_free:
            self.domains.write(cython.address(self.first_free), first)
        if first == cython.cast(cython.int, self.candidates.size()):
            return -1
        if self.tiered or self.kind > FIRST_FAIL:
            return self.scan()
        return self.candidates[first] if self.kind == INPUT else self.smallest_domain()

    @cython.cfunc
    def failed(self, variable: cython.int, constraint: cython.int) -> cython.void:
        if self.degrees is not None:
            self.degrees.blame(constraint)
        if self.follows_conflicts and self.last_failed < 0:
            self.last_failed = variable

    @cython.cfunc
    @cython.inline
    def entry(self, variable: cython.int, place: cython.int) -> Entry:
        size = self.domains.size(variable)
        measure: cython.double = size
        if size == 1 or self.tiers[variable] == NEVER:
            return Entry(0, NEVER, 0)
        if self.kind == DOM_WDEG:
            measure = size / (self.degrees.degrees[variable] + 1e-3)
        elif self.kind == FIRST_FAIL_DEGREE:
            measure = size + 1.0 / (self.degrees.degrees[variable] + 2)
        elif self.kind != FIRST_FAIL:
            measure = 0 if self.kind == INPUT else random_fraction(cython.address(self.random))
        return Entry(measure, self.tiers[variable], place)

    @cython.cfunc
    def groupmate(self, previous: cython.int) -> cython.int:
        variables = self.domains.variables
        unit = variables.unit_of[previous]
        best: Entry = Entry(0, NEVER, -1)
        for member in variables.members(unit)[: variables.unit_size(unit)]:
            entry = self.entry(member, member)
            if precedes(entry, best) and not self.domains.is_absent(member):
                best = entry
        self.domains.clock.work += variables.unit_size(unit)
        return best.place

    @cython.cfunc
    def smallest_domain(self) -> cython.int:
        best: cython.int = -1
        # Less two and unsigned, a fixed variable's size is the largest of all.
        least: cython.uint = 0xFFFFFFFF
        for place in range(self.first_free, self.candidates.size()):
            variable = self.candidates[place]
            size: cython.uint = self.domains.size(variable) - 2
            if size < least:
                best, least = variable, size
                if size == 0:
                    break
        self.domains.clock.work += self.candidates.size() - self.first_free
        return best

    @cython.cfunc
    def scan(self) -> cython.int:
        best: Entry = Entry(0, NEVER, -1)
        for place in range(self.first_free, self.candidates.size()):
            entry = self.entry(self.candidates[place], place)
            if precedes(entry, best):
                best = entry
        self.domains.clock.work += self.candidates.size() - self.first_free
        return self.candidates[best.place] if best.place >= 0 else -1

    @cython.cfunc
    def replay_tournament(self) -> cython.int:
        """Replay the matches of the variables that changed since the last choice."""
        tree = self.tournament.data()
        for change in self.domains.changes:
            place = self.places[change.variable]
            if place < 0:
                continue
            node = self.leaves + place
            winner = self.entry(change.variable, place)
            while precedes(winner, tree[node]) or precedes(tree[node], winner):
                tree[node] = winner
                if node == 1:
                    break
                if precedes(tree[node ^ 1], winner):
                    winner = tree[node ^ 1]
                node >>= 1
        self.domains.clock.work += 8 * self.domains.changes.size()
        self.domains.changes.clear()
        return self.candidates[tree[1].place] if tree[1].tier != NEVER else -1
