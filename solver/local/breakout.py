"""Local search that may break sums for a while, and learns their weights as in Morris's breakout method."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.random import Random, random_below
from cython.cimports.solver.core.statistics import Statistics
from cython.cimports.solver.partial.assignment import PartialAssignment

from solver.partial.rules.sums import SumRule

Range = cython.struct(lowest=int64_t, highest=int64_t)
# Weight rises by `step`, which is scaled so that a typical term's worth of excess costs the same in any sum.
Sum = cython.struct(reach=Range, wanted=Range, weight=cython.double, step=cython.double, place=cython.int)
# A variable's part in a sum. `ranges` has its range when left out, and then at each of its values.
Share = cython.struct(sum=cython.int, ranges=cython.int)
Move = cython.struct(variable=cython.int, index=cython.int, cost=cython.double)

SAMPLE = cython.declare(cython.int, 24)
FADE_EVERY = cython.declare(cython.int, 1000)


@cython.cfunc
@cython.inline
def excess(total: cython.pointer[Sum], lowest: int64_t, highest: int64_t) -> int64_t:
    return max(lowest - total.wanted.highest, total.wanted.lowest - highest, 0)


@cython.final
@cython.cclass
class Breakout:
    """Rosters need many small changes before one more variable fits, and only a broken sum shows the way.

    The score is one more sum, which must beat the best so far. Each step mends one broken sum as cheaply as
    it can. The plan keeps all other constraints, and is offered whenever no sum is broken. Not for groups.
    """

    plan: PartialAssignment
    statistics: Statistics
    random: Random
    sums: vector[Sum]  # the last is the score
    scopes: vector[vector[cython.int]]
    shares: vector[vector[Share]]
    ranges: vector[Range]
    broken: vector[cython.int]
    rests_until: vector[int64_t]
    step: int64_t

    def __init__(
        self, plan: PartialAssignment, rules: list[SumRule], statistics: Statistics, seed: int
    ) -> None:
        self.plan, self.statistics = plan, statistics
        self.random.state = seed
        variables = plan.variables
        self.shares.resize(variables.count)
        self.rests_until.resize(variables.count)
        for rule in rules:
            self._add_sum(*rule.describe(variables))
        weights = {
            v: [(0, 0)] + [(variables.weight(v),) * 2] * variables.size(v) for v in range(variables.count)
        }
        self._add_sum((0, variables.total_weight), weights)

    def _add_sum(self, wanted: tuple[int, int], terms: dict[int, list[tuple[int, int]]]) -> None:
        spread = 0
        for variable, ranges in terms.items():
            self.shares[variable].push_back(Share(self.sums.size(), self.ranges.size()))
            for lowest, highest in ranges:
                self.ranges.push_back(Range(lowest, highest))
            spread += max(ranges)[1] - min(ranges)[0]
        self.scopes.push_back(list(terms))
        self.sums.push_back(Sum(Range(0, 0), Range(wanted[0], wanted[1]), 0, len(terms) / max(spread, 1), -1))

    def load(self, values: list[int], frozen: list[int]) -> None:
        self.plan.load(values)
        self.plan.freeze(frozen)
        self.broken.clear()
        for number in range(self.sums.size()):
            total = cython.address(self.sums[number])
            total.reach, total.place, total.weight = Range(0, 0), -1, max(total.weight, total.step)
        for variable in range(self.shares.size()):
            for share in self.shares[variable]:
                self.shift(share.sum, Range(0, 0), self.ranges[share.ranges + 1 + self.plan.chosen[variable]])

    def run(self, work: int64_t) -> None:
        plan = self.plan
        until = plan.clock.work + work
        score: cython.int = self.sums.size() - 1
        while plan.pay() and plan.clock.work < until and not self.statistics.used_up():
            if self.broken.size() == (1 if self.sums[score].place >= 0 else 0):
                plan.publish()
            if self.sums[score].wanted.lowest <= plan.incumbent.merit.score:
                self.sums[score].wanted.lowest = plan.incumbent.merit.score + 1
                self.shift(score, Range(0, 0), Range(0, 0))
            if self.broken.empty():
                return
            self.step += 1
            move = self.choose(self.broken[random_below(cython.address(self.random), self.broken.size())])
            if move.cost >= 0:
                self.learn()
            if move.variable >= 0:
                self.make(move)
                self.statistics.nodes += 1
            else:
                self.statistics.failures += 1

    @cython.cfunc
    def choose(self, number: cython.int) -> Move:
        """The cheapest change that brings this sum closer."""
        plan = self.plan
        random = cython.address(self.random)
        is_score: cython.bint = number == cython.cast(cython.int, self.sums.size()) - 1
        scope = cython.address(plan.left_out) if is_score else cython.address(self.scopes[number])
        count: cython.int = scope.size()
        best: Move = Move(-1, -1, 1e300)
        start = random_below(random, count)
        plan.board.work += 30
        for step in range(min(count, SAMPLE)):
            variable: cython.int = scope[0][(start + step) % count]
            if self.rests_until[variable] > self.step or plan.locked[variable]:
                continue
            own: cython.int = 0
            while self.shares[variable][own].sum != number:
                own += 1
            now = self.change(self.shares[variable][own], variable, plan.chosen[variable])
            for index in range(-1, plan.board.scales[variable].count):
                plan.board.work += 4
                if self.change(self.shares[variable][own], variable, index) >= now:
                    continue
                cost: cython.double = 0
                for share in self.shares[variable]:
                    cost += self.change(share, variable, index)
                plan.board.work += 3 * self.shares[variable].size()
                if cost < best.cost and self.is_allowed(variable, index):
                    best = Move(variable, index, cost)
        return best

    @cython.cfunc
    @cython.inline
    def change(self, share: Share, variable: cython.int, index: cython.int) -> cython.double:
        """What one sum's weighted excess would gain."""
        total = cython.address(self.sums[share.sum])
        old: Range = self.ranges[share.ranges + 1 + self.plan.chosen[variable]]
        new: Range = self.ranges[share.ranges + 1 + index]
        lowest, highest = total.reach.lowest, total.reach.highest
        after = excess(total, lowest - old.lowest + new.lowest, highest - old.highest + new.highest)
        return total.weight * (after - excess(total, lowest, highest))

    @cython.cfunc
    def is_allowed(self, variable: cython.int, index: cython.int) -> cython.bint:
        if index < 0:
            return True
        self.plan.begin(variable, 0)
        fits = self.plan.enter(variable, index)
        self.plan.undo()
        return fits

    @cython.cfunc
    def make(self, move: Move) -> cython.void:
        plan = self.plan
        for share in self.shares[move.variable]:
            ranges = self.ranges.data() + share.ranges + 1
            self.shift(share.sum, ranges[plan.chosen[move.variable]], ranges[move.index])
        plan.begin(move.variable, 0)
        if move.index >= 0:
            plan.put(move.variable, move.index)
            plan.seat(move.variable)
        self.rests_until[move.variable] = self.step + 3 + random_below(cython.address(self.random), 10)

    @cython.cfunc
    def shift(self, number: cython.int, old: Range, new: Range) -> cython.void:
        total = cython.address(self.sums[number])
        total.reach.lowest += new.lowest - old.lowest
        total.reach.highest += new.highest - old.highest
        is_broken: cython.bint = excess(total, total.reach.lowest, total.reach.highest) > 0
        if is_broken and total.place < 0:
            total.place = self.broken.size()
            self.broken.push_back(number)
        elif not is_broken and total.place >= 0:
            self.broken[total.place] = self.broken.back()
            self.sums[self.broken.back()].place = total.place
            self.broken.pop_back()
            total.place = -1

    @cython.cfunc
    def learn(self) -> cython.void:
        for number in self.broken:
            self.sums[number].weight += self.sums[number].step
        self.plan.board.work += 2 * self.broken.size()
        if random_below(cython.address(self.random), FADE_EVERY + self.sums.size()) == 0:
            for number in range(self.sums.size()):
                self.sums[number].weight = 0.7 * self.sums[number].weight + 0.3 * self.sums[number].step
