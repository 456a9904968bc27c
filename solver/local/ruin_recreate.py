"""Ruin and recreate (Schrimpf and others), for plans in which things must be packed."""

from typing import Any

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.random import Random, random_below, random_exponential, random_fraction
from cython.cimports.solver.core.statistics import Statistics
from cython.cimports.solver.core.variables import index_at_least
from cython.cimports.solver.partial.assignment import Eviction, PartialAssignment
from cython.cimports.solver.partial.rules.rule import value_in

from solver.partial.greedy import FirstFit

MOST_PROBES = cython.declare(cython.int, 5)
OUTSIDERS = cython.declare(cython.int, 6)  # left-out units that each move tries as well
# A domain of more values is a finer scale of the same stretch: moves reach further, and jump over obstacles.
FINE = cython.declare(cython.int, 10_000)
MOST_TRIES = cython.declare(cython.int, 1000)  # values tried for one unit


@cython.final
@cython.cclass
class RuinAndRecreate:
    """A move clears a site by forcing a unit into it, then refills first-fit. It is kept as in annealing."""

    plan: PartialAssignment
    statistics: Statistics
    blocked_after: Any
    random: Random
    bulks: vector[cython.double]  # how much room each unit takes; 1 is average
    site: vector[int64_t]
    touched: vector[cython.int]
    is_touched: vector[cython.char]
    before: vector[Eviction]  # the values of the touched units that were seated
    queue: vector[pair[cython.double, cython.int]]
    rising: cython.int  # a bit for each member: its values are tried upward
    tries: cython.int
    gain: int64_t  # starts at the loss that the move may cause

    def __init__(
        self, plan: PartialAssignment, statistics: Statistics, seed: int, bulks: list[float]
    ) -> None:
        self.plan, self.statistics, self.bulks = plan, statistics, bulks
        self.blocked_after = FirstFit(plan).blocked_after
        self.random.state = plan.workspace.random.state = seed
        self.is_touched.resize(plan.variables.unit_count)

    def run(self, work: int64_t, temperature: cython.double) -> None:
        plan = self.plan
        until = plan.clock.work + work
        while (
            plan.pay()
            and plan.clock.work < until
            and not self.statistics.used_up()
            and not plan.left_out.empty()
        ):
            self.gain = cython.cast(int64_t, temperature * random_exponential(cython.address(self.random)))
            self.ruin()
            self.recreate()
            plan.publish()
            if plan.merit.missing == 0 and self.gain >= 0:
                self.statistics.nodes += 1
            else:
                self.statistics.failures += 1
                self.restore()
            for unit in self.touched:
                self.is_touched[unit] = False
            self.touched.clear()
            self.before.clear()

    @cython.cfunc
    def ruin(self) -> cython.void:
        plan = self.plan
        random = cython.address(self.random)
        unit: cython.int = plan.left_out[random_below(random, plan.left_out.size())]
        other = random_below(random, plan.variables.unit_count)
        unit = other if random_below(random, 4) and not plan.locked[other] else unit
        members, size = plan.variables.members(unit), plan.variables.unit_size(unit)
        self.site.clear()
        if plan.is_assigned(unit):
            self.note_site(unit)
            plan.begin(unit, 0)
            self.note_evictions()
        self.touch(unit)
        for _ in range(1 + random_below(random, MOST_PROBES)):
            if plan.is_assigned(unit):
                plan.unassign(unit)
                self.gain -= plan.prices[unit]
            plan.begin(unit, INT64_MAX)
            for place in range(size):
                count = plan.workspace.scales[members[place]].count
                index = random_below(random, count)
                if cython.cast(cython.int, self.site.size()) == size:
                    shift = (random_below(random, 9) - 4) * (1 + count // FINE)
                    index = min(max(self.site_index(members[place], place) + shift, 0), count - 1)
                if not plan.enter(members[place], index):
                    plan.undo()
                    break
            else:
                self.note_evictions()
                plan.commit(unit)
                self.gain += plan.prices[unit]
                self.note_site(unit)
        if plan.is_assigned(unit) and random_below(random, 2):
            plan.unassign(unit)
            self.gain -= plan.prices[unit]

    @cython.cfunc
    def note_site(self, unit: cython.int) -> cython.void:
        self.site.clear()
        for variable in self.plan.variables.members(unit)[: self.plan.variables.unit_size(unit)]:
            self.site.push_back(value_in(cython.address(self.plan.workspace), variable))

    @cython.cfunc
    def site_index(self, variable: cython.int, place: cython.int) -> cython.int:
        if place >= cython.cast(cython.int, self.site.size()):
            return random_below(cython.address(self.random), self.plan.workspace.scales[variable].count)
        return index_at_least(self.plan.workspace.scales + variable, self.site[place])

    @cython.cfunc
    def touch(self, unit: cython.int) -> cython.bint:
        """False if it was touched already."""
        if self.is_touched[unit]:
            return False
        self.is_touched[unit] = True
        self.touched.push_back(unit)
        return True

    @cython.cfunc
    def note_evictions(self) -> cython.void:
        for eviction in self.plan.evicted:
            self.before.push_back(eviction)
            unit = self.plan.variables.unit_of[eviction.variable]
            if self.touch(unit):
                self.gain -= self.plan.prices[unit]

    @cython.cfunc
    def recreate(self) -> cython.void:
        plan = self.plan
        random = cython.address(self.random)
        for _ in range(random_below(random, OUTSIDERS)):
            if not plan.left_out.empty():
                self.touch(plan.left_out[random_below(random, plan.left_out.size())])
        # The bulkiest first, the dearest first, or the best value for the room first; always blurred.
        order = random_below(random, 3)
        self.queue.clear()
        within_reach: int64_t = 0
        for unit in self.touched:
            if not plan.is_assigned(unit):
                within_reach += plan.prices[unit]
                bulk, price = self.bulks[unit], cython.cast(cython.double, plan.prices[unit])
                key = (bulk if order == 0 else price if order == 1 else price / bulk) * (
                    1 + random_fraction(random)
                )
                self.queue.push_back(pair[cython.double, cython.int](-key, unit))
        sort(self.queue.begin(), self.queue.end())
        self.rising = (
            255
            if plan.variables.unit_count < plan.variables.count and random_below(random, 8)
            else random_below(random, 256)
        )
        for entry in self.queue:
            if self.gain + within_reach < 0:
                return
            within_reach -= plan.prices[entry.second]
            plan.begin(entry.second, 0)
            self.tries = MOST_TRIES
            if self.fit(entry.second, 0):
                plan.commit(entry.second)
                self.gain += plan.prices[entry.second]

    @cython.cfunc
    def fit(self, unit: cython.int, place: cython.int) -> cython.bint:
        """Enter the members from `place` on. Of a large domain, only the values around the site are tried."""
        plan = self.plan
        size = plan.variables.unit_size(unit)
        if place == size:
            return True
        variable = plan.variables.members(unit)[place]
        count = plan.workspace.scales[variable].count
        width: cython.int = min(count, MOST_TRIES // 4 if size == 1 else 30) * (1 + count // FINE)
        first = min(max(self.site_index(variable, place) - width // 2, 0), count - width)
        rises: cython.bint = count >= FINE or self.rising >> (place & 7) & 1
        step: cython.int = 0
        while step < width:
            self.tries -= 1
            if self.tries < 0:
                break
            if plan.enter(variable, first + (step if rises else width - 1 - step)):
                if self.fit(unit, place + 1):
                    return True
                plan.take(variable)
                step += count // FINE
            elif count >= FINE:
                step += cython.cast(cython.int, self.blocked_after(variable, first + step))
            step += 1
        return False

    @cython.cfunc
    def restore(self) -> cython.void:
        plan = self.plan
        for unit in self.touched:
            if plan.is_assigned(unit):
                plan.unassign(unit)
        plan.evicted = self.before
        plan.put_back()
