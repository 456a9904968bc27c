"""In which order to try a variable's values."""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import FIXED
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.core.variables import value_at
from cython.cimports.solver.cp.network import Network
from cython.cimports.solver.cp.search.policy import Frame

from solver.model.constraints import AllDifferent

KINDS = ("min", "max", "random", "middle", "least_constraining", "min_domain_sum")
MIN = cython.declare(cython.int, 0)
MAX = cython.declare(cython.int, 1)
RANDOM = cython.declare(cython.int, 2)
MIDDLE = cython.declare(cython.int, 3)
LEAST_CONSTRAINING = cython.declare(cython.int, 4)
MIN_DOMAIN_SUM = cython.declare(cython.int, 5)


@cython.final
@cython.cclass
class ValueOrder:
    """Strings go in the order listed. A variable's entry in `hints`, if any, is tried first."""

    if not cython.compiled:  # for mypy, which cannot read the .pxd
        hints: list[int]

    def __init__(self, network: Network, name: str, seed: int) -> None:
        self.network, self.domains = network, network.domains
        self.kind = KINDS.index(name)
        self.random.state = seed ^ 0x5EED
        if self.kind == MIN_DOMAIN_SUM:
            self._find_all_differents()

    def _find_all_differents(self) -> None:
        variables = self.domains.variables
        self.memberships.resize(variables.count)
        for constraint in self.network.problem.instance.constraints:
            if isinstance(constraint, AllDifferent):
                self.all_differents.emplace_back()
                offsets = constraint.offsets or [0] * len(constraint.variables)
                for variable, offset in zip(variables.numbers(constraint.variables), offsets, strict=True):
                    self.all_differents.back().push_back(Peer(variable, -offset))
                    self.memberships[variable].push_back(Peer(self.all_differents.size() - 1, offset))

    @cython.cfunc
    def open(self, frame: cython.pointer[Frame]) -> cython.void:
        """Prepare the values of a new frame, whose `listed_from` is the `listed_to` of its parent."""
        self.listed.resize(frame.listed_from)
        frame.hint = frame.cursor = -1
        if not self.hints.empty() and self.domains.has(frame.variable, self.hints[frame.variable]):
            frame.hint = self.hints[frame.variable]
        if self.kind > MAX or self.domains.scales[frame.variable].listed != cython.NULL:
            self.list_values(frame.variable)
            frame.cursor = frame.listed_from
        frame.listed_to = self.listed.size()

    @cython.cfunc
    def next(self, frame: cython.pointer[Frame]) -> cython.int:
        """The frame's next value, of which there must be one. The domain is as when the frame opened."""
        if frame.tried == 0 and frame.hint >= 0:
            return frame.hint
        while True:
            if frame.listed_to > frame.listed_from:
                values = self.listed.data() + frame.cursor
                if self.kind == RANDOM and frame.hint != SETTLED:
                    other = random_below(cython.address(self.random), frame.listed_to - frame.cursor)
                    values[0], values[other] = values[other], values[0]
                index = values[0]
                frame.cursor += 1
            elif self.kind == MIN:
                index = frame.cursor = self.domains.after(frame.variable, frame.cursor)
            elif frame.cursor < 0:
                index = frame.cursor = self.domains.high(frame.variable)
            else:
                index = frame.cursor = self.domains.before(frame.variable, frame.cursor)
            if index != frame.hint:
                return index

    @cython.cfunc
    def settle(self, frame: cython.pointer[Frame], values: cython.pointer[vector[cython.int]]) -> cython.void:
        """Make these, in this order, the values that the deepest frame has yet to try."""
        self.listed.resize(frame.listed_from)
        for index in values[0]:
            self.listed.push_back(index)
        frame.hint, frame.cursor, frame.listed_to = SETTLED, frame.listed_from, self.listed.size()
        frame.size = frame.tried + values.size()

    @cython.cfunc
    def list_values(self, variable: cython.int) -> cython.void:
        domains = self.domains
        scale = domains.scales + variable
        self.ranking.clear()
        start: cython.int = self.listed.size()
        if scale.listed == cython.NULL:
            index = domains.low(variable)
            while index >= 0:
                self.listed.push_back(index)
                index = domains.after(variable, index)
        else:
            for place in range(scale.count):
                if domains.has(variable, scale.listed[place]):
                    self.listed.push_back(scale.listed[place])
        size = domains.size(variable)
        domains.clock.work += 2 * size
        if self.kind in (MIN, RANDOM):
            return
        values = self.listed.data() + start
        for place in range(size):
            self.ranking.push_back(
                pair[int64_t, cython.int](self.rank(variable, values[place], place), place)
            )
        sort(self.ranking.begin(), self.ranking.end())
        for place in range(size):
            self.ranking[place].second = values[self.ranking[place].second]
        for place in range(size):
            values[place] = self.ranking[place].second
        domains.clock.work += 16 * size

    @cython.cfunc
    def rank(self, variable: cython.int, index: cython.int, place: cython.int) -> int64_t:
        """Lower goes first. `place` is the value's among those left, in the user's order."""
        if self.kind == MAX:
            return -place
        if self.kind == LEAST_CONSTRAINING:
            return self.removals(variable, index)
        if self.kind == MIN_DOMAIN_SUM:
            return self.places_left(variable, index)
        domains = self.domains
        distance: int64_t = place - ((domains.size(variable) - 1) >> 1)
        if domains.scales[variable].listed == cython.NULL:
            middle = (domains.minimum(variable) + domains.maximum(variable)) >> 1
            distance = value_at(domains.scales + variable, index) - middle
        return 2 * distance - 1 if distance > 0 else -2 * distance

    @cython.cfunc
    def removals(self, variable: cython.int, index: cython.int) -> int64_t:
        """How many values forward checking takes from the other variables."""
        domains, network = self.domains, self.network
        if domains.clock.stopped:
            return 0
        passed_on, logged = network.passed_on, domains.changes.size()
        first = domains.saved_domains.size()
        network.passed_on = FIXED
        domains.push()
        removed: int64_t = INT64_MAX
        if domains.assign(variable, index) and network.propagate():
            removed = 0
            for entry in range(first, domains.saved_domains.size()):
                saved = cython.address(domains.saved_domains[entry])
                removed += saved.domain.size - domains.size(saved.variable)
        domains.pop()
        network.passed_on = passed_on
        domains.changes.resize(logged)
        return removed

    @cython.cfunc
    def places_left(self, variable: cython.int, index: cython.int) -> int64_t:
        """Where else the value could go, summed over the variable's all_different constraints."""
        domains = self.domains
        value = value_at(domains.scales + variable, index)
        places: int64_t = 0
        for membership in self.memberships[variable]:
            if not domains.clock.spend(self.all_differents[membership.variable].size()):
                break
            for peer in self.all_differents[membership.variable]:
                if domains.has_value(peer.variable, value + membership.offset + peer.offset):
                    places += 0 if domains.is_absent(peer.variable) else 1
        return places
