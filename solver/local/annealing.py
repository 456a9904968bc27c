"""Simulated annealing over consistent partial assignments. It suits any constraint, and groups."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.random import Random, random_below, random_exponential
from cython.cimports.solver.core.statistics import Statistics
from cython.cimports.solver.partial.assignment import PartialAssignment

TRIES_PER_MEMBER = cython.declare(cython.int, 3)
ALWAYS = cython.declare(int64_t, 2**50)


@cython.final
@cython.cclass
class Annealing:
    """A move gives one unit new values and evicts what is in the way.

    The loss that the move may cause is drawn first, so most moves are refused at their first clash.
    """

    plan: PartialAssignment
    statistics: Statistics
    random: Random
    last: vector[cython.int]  # each variable's latest value, also while it is left out

    def __init__(self, plan: PartialAssignment, statistics: Statistics, seed: int) -> None:
        self.plan, self.statistics = plan, statistics
        self.random.state = plan.board.random.state = seed
        self.last.assign(plan.variables.count, -1)

    def run(self, work: int64_t, temperature: cython.double, start_bonus: int64_t = 0) -> None:
        """`start_bonus` is added to a unit's price for each starting value that it has."""
        plan = self.plan
        plan.start_bonus = start_bonus
        for variable in range(plan.variables.count):
            if plan.chosen[variable] >= 0:
                self.last[variable] = plan.chosen[variable]
        random = cython.address(self.random)
        until = plan.clock.work + work
        while plan.pay() and plan.clock.work < until and not self.statistics.used_up():
            plan.board.work += 20
            unit: cython.int = random_below(random, plan.variables.unit_count)
            if not plan.left_out.empty() and random_below(random, 2):
                unit = plan.left_out[random_below(random, plan.left_out.size())]
            if not plan.locked[unit] and self.move(
                unit, cython.cast(int64_t, temperature * random_exponential(random))
            ):
                self.statistics.nodes += 1
                plan.publish()
            else:
                self.statistics.failures += 1

    @cython.cfunc
    def move(self, unit: cython.int, allowed_loss: int64_t) -> cython.bint:
        plan = self.plan
        random = cython.address(self.random)
        members, size = plan.variables.members(unit), plan.variables.unit_size(unit)
        budget = allowed_loss + plan.prices[unit]
        if plan.is_seated(unit):
            budget -= plan.worth(unit)
        elif plan.incumbent.required[unit]:
            budget += random_below(random, 8) * plan.prices[unit] if random_below(random, 64) else ALWAYS
        # Either all the members get new values, or one does and the others keep theirs where they can.
        moving: cython.int = random_below(random, size) if size > 1 and random_below(random, 2) else -1
        homeward: cython.bint = plan.start_bonus and random_below(random, 4) == 0
        plan.begin(unit, budget + size * plan.start_bonus)
        for place in range(size):
            variable = members[place]
            index = self.propose(variable, place == moving or moving < 0, homeward)
            tries = TRIES_PER_MEMBER if place else 1
            while not self.try_value(variable, index):
                tries -= 1
                if tries == 0:
                    plan.undo()
                    return False
                index = self.propose(variable, True, False)
        if plan.budget < 0:
            plan.undo()
            return False
        plan.seat(unit)
        for variable in members[:size]:
            self.last[variable] = plan.chosen[variable]
        return True

    @cython.cfunc
    @cython.inline
    def try_value(self, variable: cython.int, index: cython.int) -> cython.bint:
        plan = self.plan
        bonus_lost: int64_t = 0 if index == plan.incumbent.start[variable] else plan.start_bonus
        plan.budget -= bonus_lost
        if plan.enter(variable, index):
            return True
        plan.budget += bonus_lost
        return False

    @cython.cfunc
    def propose(self, variable: cython.int, moves: cython.bint, homeward: cython.bint) -> cython.int:
        incumbent = self.plan.incumbent
        if incumbent.pins[variable] >= 0:
            return incumbent.pins[variable]
        last = self.last[variable]
        if incumbent.start[variable] >= 0 and (homeward or (last < 0 and not moves)):
            return incumbent.start[variable]
        if last >= 0 and not moves:
            return last
        random = cython.address(self.random)
        count = self.plan.board.scales[variable].count
        if last >= 0 and count > 8 and random_below(random, 3) == 0:
            # A short shift is what closes the gaps in a packing.
            shift = 1 + random_below(random, 1 + random_below(random, 3))
            shifted = last + shift if random_below(random, 2) else last - shift
            if 0 <= shifted < count:
                return shifted
        return random_below(random, count)
