"""A complete assignment that may break constraints, and the local searches that improve it."""

import cython
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.random import random_below, random_fraction, shuffle
from cython.cimports.solver.core.statistics import Statistics
from cython.cimports.solver.cp.network import Network
from cython.cimports.solver.cp.structures.clashes import clashes_of, next_clash
from cython.cimports.solver.partial.rules.rule import EVERY, NONE, SOME, Rule

from solver.partial.rules.boxes import BoxRule
from solver.partial.rules.build import build_rules
from solver.partial.rules.pairs import AllDifferentRule, InverseRule
from solver.partial.rules.planning import RunsRule, TermSumsRule

# These rules tell only of the breaches that a variable has a part in.
IN_PARTS = (AllDifferentRule, BoxRule, InverseRule, RunsRule, TermSumsRule)
MOST_SWEEPS = cython.declare(cython.int, 100)
# Sharon's settings: 1,000 steps for 100 variables, at a temperature of 1.
LEAST_STEPS = cython.declare(cython.int, 1000)
STEPS_PER_VARIABLE = cython.declare(cython.int, 10)
ODDS_PER_CLASH = cython.declare(cython.double, 0.36787944117144233)  # 1 / e


@cython.final
@cython.cclass
class MinConflicts:
    """Values come from the current domains; a variable with none stays at -1.

    A variable clashes once with each constraint that it helps to break, and `penalty` moves by the change
    in its clashes. So it counts broken binary constraints, and falls as an all_different is partly mended.
    """

    def __init__(self, network: Network, statistics: Statistics, seed: int) -> None:
        self.problem, self.domains, self.statistics = network.problem, network.domains, statistics
        variables = self.problem.variables
        self.random.state = seed ^ 0x6E55
        self.chosen.assign(variables.count, -1)
        self.best = self.chosen
        self.chosen.resize(variables.scales.size())
        self.workspace.chosen, self.workspace.scales = self.chosen.data(), variables.scales.data()
        self.is_suspect.resize(variables.count)
        self.is_dirty.resize(variables.count)
        self.memberships.resize(variables.count)
        self.least_penalty = INT64_MAX
        self.rules = build_rules(self.problem)
        rule: Rule
        for rule in self.rules:
            rule.attach(cython.address(self.workspace))
            whole: cython.bint = not isinstance(rule, IN_PARTS)
            for slot in range(rule.scope.size()):
                self.memberships[rule.scope[slot]].push_back(
                    Membership(cython.cast(cython.p_void, rule), slot, whole)
                )
        for variable in range(variables.count):
            if variables.scales[variable].count:
                self.turns.push_back(variable)

    @cython.cfunc
    def lift(self, variable: cython.int) -> cython.void:
        """Take the variable's value out of the rules, so that others can be tried."""
        for membership in self.memberships[variable]:
            cython.cast(Rule, membership.rule).take(membership.slot)

    @cython.cfunc
    def place(self, variable: cython.int) -> cython.void:
        for membership in self.memberships[variable]:
            cython.cast(Rule, membership.rule).put(membership.slot)
        self.domains.clock.spend(self.workspace.work + 4 + 12 * self.memberships[variable].size())
        self.workspace.work = 0

    @cython.cfunc
    def clashes(self, variable: cython.int, index: cython.int, enough: cython.int) -> cython.int:
        """Give a lifted variable this value, and count its clashes, though not far beyond `enough`."""
        self.chosen[variable] = index
        found: cython.int = 0
        checks: int64_t = self.problem.differences[variable].size() + self.problem.arcs[variable].size()
        pairs = clashes_of(self.problem, self.chosen.data(), variable)
        while next_clash(cython.address(pairs)):
            found += 1
        for membership in self.memberships[variable]:
            if found > enough:
                break
            found += 1 if self.breaks(membership, False) else 0
            checks += 1
        self.statistics.checks += checks
        self.domains.clock.spend(self.workspace.work + checks + 4)
        self.workspace.work = 0
        return found

    @cython.cfunc
    def breaks(self, membership: Membership, naming: cython.bint) -> cython.bint:
        """Whether a lifted variable breaks the rule. With `naming`, `culprits` gets the rest of a nogood."""
        self.culprits.clear()
        self.workspace.work += 8
        wanted: cython.int = NONE
        if naming:
            wanted = EVERY if membership.whole else SOME
        return cython.cast(Rule, membership.rule).clashes(
            membership.slot, cython.address(self.culprits), wanted
        )

    @cython.cfunc
    def change(self, variable: cython.int, index: cython.int) -> cython.void:
        """Keeping `penalty` true is no part of any search, so it counts no checks."""
        checks = self.statistics.checks
        if self.chosen[variable] >= 0:
            self.lift(variable)
            self.penalty -= self.clashes(variable, self.chosen[variable], INT_MAX)
        self.penalty += self.clashes(variable, index, INT_MAX)
        self.statistics.checks = checks
        self.place(variable)
        self.note_change(variable)

    @cython.cfunc
    def note_change(self, variable: cython.int) -> cython.void:
        if not self.is_suspect[variable]:
            self.is_suspect[variable] = True
            self.suspects.push_back(variable)
        if not self.is_dirty[variable]:
            self.is_dirty[variable] = True
            self.dirty.push_back(variable)

    @cython.cfunc
    def note_penalty(self) -> cython.void:
        if self.penalty < self.least_penalty:
            self.least_penalty = self.penalty
            for variable in self.dirty:
                self.best[variable], self.is_dirty[variable] = self.chosen[variable], False
            self.dirty.clear()

    @cython.cfunc
    def random_value(self, variable: cython.int) -> cython.int:
        low = self.domains.low(variable)
        return self.domains.after(
            variable,
            low - 1 + random_below(cython.address(self.random), self.domains.high(variable) - low + 1),
        )

    def scatter(self, hints: vector[cython.int]) -> None:
        """Give each variable its hint, if it has one that is in its domain, or else a random value."""
        for variable in self.turns:
            hinted: cython.bint = not hints.empty() and self.domains.has(variable, hints[variable])
            self.change(variable, hints[variable] if hinted else self.random_value(variable))
        self.note_penalty()

    @cython.cfunc
    def step(self, moved: cython.bint, counted: cython.bint) -> cython.bint:
        """False means stop. Inside a tree search, steps are not `counted` against the node limit."""
        if counted:
            self.statistics.nodes += 1 if moved else 0
            self.statistics.failures += 0 if moved else 1
        return not self.domains.clock.stopped and not (counted and self.statistics.used_up())

    @cython.ccall
    def climb(self, counted: cython.bint) -> cython.void:
        """Move each variable that clashes to one of its best values, until a sweep gains nothing."""
        domains = self.domains
        for _ in range(MOST_SWEEPS):
            before = self.penalty
            shuffle(cython.address(self.random), self.turns.data(), self.turns.size())
            for variable in self.turns:
                if not domains.clock.spend(2):
                    return
                if domains.size(variable) == 1:
                    continue
                self.lift(variable)
                old = best = self.chosen[variable]
                old_clashes = least = self.clashes(variable, old, INT_MAX)
                ties: cython.int = 1
                index = self.random_value(variable)
                for _ in range(domains.size(variable)):
                    if least == 0 or domains.clock.stopped:
                        break
                    found = INT_MAX if index == old else self.clashes(variable, index, least)
                    if found <= least:
                        ties = ties + 1 if found == least else 1
                        if random_below(cython.address(self.random), ties) == 0:
                            best, least = index, found
                    index = max(domains.after(variable, index), domains.low(variable))
                self.chosen[variable] = best
                self.place(variable)
                if best != old:
                    self.penalty += least - old_clashes
                    self.note_change(variable)
                    self.note_penalty()
                if old_clashes and not self.step(best != old, counted):
                    return
            if self.penalty == before:
                return

    @cython.ccall
    def anneal(self, counted: cython.bint) -> cython.void:
        """Offer a random value to each variable that clashes in turn, under Metropolis's rule."""
        domains = self.domains
        steps: int64_t = max(LEAST_STEPS, STEPS_PER_VARIABLE * cython.cast(cython.int, self.turns.size()))
        steps_before: int64_t = -1
        while steps != steps_before:
            steps_before = steps
            shuffle(cython.address(self.random), self.turns.data(), self.turns.size())
            for variable in self.turns:
                if not domains.clock.spend(2):
                    return
                if domains.size(variable) == 1:
                    continue
                self.lift(variable)
                old = index = self.chosen[variable]
                old_clashes = self.clashes(variable, old, INT_MAX)
                if old_clashes:
                    index = self.random_value(variable)
                    if index == old:
                        index = max(domains.after(variable, old), domains.low(variable))
                    rise = self.clashes(variable, index, INT_MAX) - old_clashes
                    if self.accepts(rise):
                        self.penalty += rise
                        self.note_change(variable)
                        self.note_penalty()
                    else:
                        self.chosen[variable] = index = old
                self.place(variable)
                if old_clashes:
                    steps -= 1
                    if not self.step(index != old, counted) or steps == 0:
                        return

    @cython.cfunc
    def accepts(self, rise: cython.int) -> cython.bint:
        """With a chance of exp(-rise), drawn so that it comes out the same on every machine."""
        for _ in range(rise):
            if random_fraction(cython.address(self.random)) >= ODDS_PER_CLASH:
                return False
        return True

    def values(self) -> list[int]:
        return cython.cast(list, self.chosen)[: self.problem.variables.count]

    def take_best(self) -> list[int] | None:
        """The values that had the least penalty since the last call, if any were noted."""
        noted: cython.bint = self.least_penalty < INT64_MAX
        self.least_penalty = INT64_MAX
        return self.best if noted else None

    def load(self, values: vector[cython.int]) -> None:
        for variable in self.turns:
            if values[variable] != self.chosen[variable]:
                self.change(variable, values[variable])

    def broken(self) -> list[int]:
        """The constraints that the values break."""
        problem = self.problem
        is_broken = cython.declare(vector[cython.char])
        is_broken.resize(problem.constraint_count)
        is_known: vector[cython.char] = is_broken
        for variable in self.turns:
            pairs = clashes_of(problem, self.chosen.data(), variable)
            while next_clash(cython.address(pairs)):
                is_broken[pairs.constraint] = True
            self.lift(variable)
            for membership in self.memberships[variable]:
                constraint = cython.cast(Rule, membership.rule).constraint
                if not is_known[constraint]:
                    is_broken[constraint] = self.breaks(membership, False)
                    is_known[constraint] = is_broken[constraint] | membership.whole
            self.place(variable)
        self.domains.clock.work += problem.scopes.size()
        found = [number for number in range(problem.constraint_count) if is_broken[number]]
        return sorted(found + problem.contradictions)
