"""A consistent partial assignment that can be changed a unit at a time."""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.incumbent import Incumbent, Merit
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.cp.structures.clashes import clashes_of, next_clash
from cython.cimports.solver.partial.rules.rule import EVERY, NONE, SOME, Rule

HIGHEST_PRICE = 2**32


@cython.final
@cython.cclass
class PartialAssignment:
    """A move is `begin`, then `enter` for each of the unit's variables, then `commit` or `undo`.

    Entering evicts whatever is in the way, for as long as the move's budget pays their prices. A price is a
    weight, scaled so that sums cannot overflow; a search may change the price of a unit that is left out.
    Without `checks_pairs`, binary constraints are the caller's concern.
    """

    def __init__(
        self, problem: Problem, incumbent: Incumbent, rules: list[Rule], checks_pairs: bool = True
    ) -> None:
        self.problem, self.variables, self.clock = problem, problem.variables, problem.clock
        self.incumbent, self.rules, self.checks_pairs = incumbent, rules, checks_pairs
        variables = self.variables
        self.chosen.assign(variables.count, -1)
        self.best = self.chosen
        self.is_dirty.resize(variables.count)
        self.chosen.resize(variables.scales.size())
        self.workspace.chosen, self.workspace.scales = self.chosen.data(), variables.scales.data()
        self.uses.resize(variables.count)
        rule: Rule
        for rule in rules:
            rule.attach(cython.address(self.workspace))
            for slot in range(rule.scope.size()):
                self.uses[rule.scope[slot]].push_back(Use(cython.cast(cython.p_void, rule), slot))
        self.merit = Merit(0, 0, 0, incumbent.required_count)
        self.frozen.resize(variables.unit_count)
        self.locked.assign(variables.unit_count, True)
        for variable in range(variables.count):
            if incumbent.pins[variable] < 0:
                self.locked[variables.unit_of[variable]] = False
        for unit in range(variables.unit_count):
            self.left_out.push_back(unit)
        self.left_out_places = self.left_out
        self.reset_prices()
        self.freeze([variables.unit(v) for v in range(variables.count) if not variables.size(v)])

    def price_left_out(self) -> float:
        """The median price of the units left out, which is the scale of a useful temperature."""
        prices = sorted([self.prices[unit] for unit in self.left_out])
        return prices[len(prices) // 2] if prices else TYPICAL_PRICE

    def charge_for_room(self, bulks: list[float], rent: cython.double) -> None:
        """Mark bulky units down, so that of two equal scores the one with more room to spare is sought."""
        self.reset_prices()
        for unit in range(self.prices.size()):
            bulk: cython.double = bulks[unit]
            self.prices[unit] = max(
                self.prices[unit] - cython.cast(int64_t, rent * bulk), self.prices[unit] // 8 + 1
            )

    def reset_prices(self) -> None:
        weights = self.variables.unit_weights
        self.prices.resize(weights.size())
        if weights.empty():
            return
        median: cython.double = sorted(weights)[weights.size() // 2]
        highest: cython.double = HIGHEST_PRICE
        for unit in range(weights.size()):
            self.prices[unit] = cython.cast(
                int64_t, min(max(weights[unit] * (TYPICAL_PRICE / median), 1.0), highest)
            )

    @cython.cfunc
    def put(self, variable: cython.int, index: cython.int) -> cython.void:
        """Assign a value that is known to fit."""
        self.chosen[variable] = index
        for use in self.uses[variable]:
            cython.cast(Rule, use.rule).put(use.slot)
        self.workspace.work += 4 + 6 * self.uses[variable].size()

    @cython.cfunc
    def take(self, variable: cython.int) -> cython.void:
        for use in self.uses[variable]:
            cython.cast(Rule, use.rule).take(use.slot)
        self.workspace.work += 4 + 6 * self.uses[variable].size()
        self.chosen[variable] = -1

    @cython.cfunc
    def commit(self, unit: cython.int) -> cython.void:
        """Count a unit whose variables all have values."""
        self.unlist(unit, ASSIGNED)
        self.count(unit, 1)

    @cython.cfunc
    @cython.inline
    def unlist(self, unit: cython.int, state: cython.int) -> cython.void:
        place, last = self.left_out_places[unit], self.left_out.back()
        self.left_out[place], self.left_out_places[last] = last, place
        self.left_out.pop_back()
        self.left_out_places[unit] = state

    @cython.cfunc
    def unassign(self, unit: cython.int) -> cython.void:
        self.count(unit, -1)
        self.left_out_places[unit] = self.left_out.size()
        self.left_out.push_back(unit)
        for variable in self.variables.members(unit)[: self.variables.unit_size(unit)]:
            self.evicted.push_back(Eviction(variable, self.chosen[variable]))
            self.take(variable)

    @cython.cfunc
    @cython.inline
    def count(self, unit: cython.int, sign: cython.int) -> cython.void:
        self.merit.score += sign * self.variables.unit_weights[unit]
        self.merit.missing -= sign * self.incumbent.required[unit]
        for variable in self.variables.members(unit)[: self.variables.unit_size(unit)]:
            self.merit.assigned += sign
            if self.chosen[variable] == self.incumbent.start[variable]:
                self.merit.kept += sign
            if not self.is_dirty[variable]:
                self.is_dirty[variable] = True
                self.dirty.push_back(variable)

    @cython.cfunc
    @cython.inline
    def worth(self, unit: cython.int) -> int64_t:
        """The price of an assigned unit, with a bonus for each starting value that it has."""
        price = self.prices[unit]
        if self.start_bonus:
            for variable in self.variables.members(unit)[: self.variables.unit_size(unit)]:
                if self.chosen[variable] == self.incumbent.start[variable]:
                    price += self.start_bonus
        return price

    @cython.cfunc
    def begin(self, unit: cython.int, budget: int64_t) -> cython.void:
        self.entering, self.budget = unit, budget
        self.evicted.clear()
        if self.is_assigned(unit):
            self.unassign(unit)

    @cython.cfunc
    def enter(self, variable: cython.int, index: cython.int) -> cython.bint:
        """False when the value cannot be made to fit; the evictions so far then stand, until `undo`."""
        self.workspace.work += 10
        if self.incumbent.pins[variable] not in (-1, index):
            return False
        self.chosen[variable] = index
        fits = not self.checks_pairs or self.clear_pairs(variable)
        for use in self.uses[variable]:
            if not fits:
                break
            fits = self.clear_rule(use)
        if fits:
            self.put(variable, index)
        else:
            self.chosen[variable] = -1
        return fits

    @cython.cfunc
    @cython.inline
    def clear_pairs(self, variable: cython.int) -> cython.bint:
        self.workspace.work += self.problem.differences[variable].size() + self.problem.arcs[variable].size()
        clashes = clashes_of(self.problem, self.chosen.data(), variable)
        while next_clash(cython.address(clashes)):
            self.blocker = clashes.constraint
            if not self.evict(self.variables.unit_of[clashes.target]):
                return False
        return True

    @cython.cfunc
    @cython.inline
    def clear_rule(self, use: Use) -> cython.bint:
        rule = cython.cast(Rule, use.rule)
        wanted: cython.int = SOME if self.budget > 0 else NONE
        while True:
            self.culprits.clear()
            self.workspace.work += 8
            if not rule.clashes(use.slot, cython.address(self.culprits), wanted):
                return True
            self.blocker = rule.constraint
            if self.budget <= 0:
                return False
            unit = self.cheapest_culprit()
            if unit < 0 and wanted != EVERY:
                wanted = EVERY
            elif unit < 0 or not self.evict(unit):
                return False

    @cython.cfunc
    def cheapest_culprit(self) -> cython.int:
        """A unit to evict, or -1. Prices are blurred a little, or a move would always evict the same one."""
        best: cython.int = -1
        least: int64_t = INT64_MAX
        for variable in self.culprits:
            unit = self.variables.unit_of[variable]
            if unit == self.entering or self.locked[unit]:
                continue
            price = self.worth(unit)
            if price > self.budget:
                price = INT64_MAX - 1
            else:
                price *= 64 + random_below(cython.address(self.workspace.random), 64)
            if price < least:
                best, least = unit, price
        self.workspace.work += 3 * self.culprits.size()
        return best

    @cython.cfunc
    def evict(self, unit: cython.int) -> cython.bint:
        if self.budget <= 0 or unit == self.entering or self.locked[unit] or self.worth(unit) > self.budget:
            return False
        self.budget -= self.worth(unit)
        self.unassign(unit)
        return True

    @cython.cfunc
    def undo(self) -> cython.void:
        variables = self.variables
        for variable in variables.members(self.entering)[: variables.unit_size(self.entering)]:
            if self.chosen[variable] >= 0:
                self.take(variable)
        self.put_back()

    @cython.cfunc
    def put_back(self) -> cython.void:
        variables = self.variables
        for eviction in self.evicted:
            self.put(eviction.variable, eviction.index)
            unit = variables.unit_of[eviction.variable]
            if eviction.variable == variables.members(unit)[variables.unit_size(unit) - 1]:
                self.commit(unit)
        self.evicted.clear()

    @cython.ccall
    def publish(self) -> cython.void:
        """Hand the assignment to the incumbent, if it is the best so far."""
        if self.merit.missing or not self.incumbent.beats(self.merit, self.incumbent.merit):
            return
        for variable in self.dirty:
            self.best[variable], self.is_dirty[variable] = self.chosen[variable], False
        self.dirty.clear()
        self.incumbent.claim(self.merit, self)

    def best_values(self) -> list[int]:
        return self.best

    def values(self) -> list[int]:
        return cython.cast(list, self.chosen)[: self.variables.count]

    def units_left_out(self) -> list[int]:
        return sorted(self.left_out)

    def freeze(self, units: list[int]) -> None:
        """Keep these units as they are. Those that are assigned must share no constraint with the rest."""
        for unit in units:
            self.locked[unit] = self.frozen[unit] = True
            if self.left_out_places[unit] >= 0:
                self.unlist(unit, GIVEN_UP)

    def load(self, values: vector[cython.int]) -> None:
        """Become a consistent assignment of whole units."""
        variables = self.variables
        for variable in range(variables.count):
            unit = variables.unit_of[variable]
            if self.chosen[variable] != values[variable] and self.is_assigned(unit) and not self.frozen[unit]:
                self.unassign(unit)
        self.evicted.clear()
        for unit in range(variables.unit_count):
            if self.left_out_places[unit] >= 0 and values[variables.members(unit)[0]] >= 0:
                for variable in variables.members(unit)[: variables.unit_size(unit)]:
                    self.put(variable, values[variable])
                self.commit(unit)
        # The starting values may have been set since the units that stayed were counted.
        self.merit = self.incumbent.appraise(self.chosen.data())
        self.clock.work += 20 * variables.count
