"""Any expression: interval reasoning, and exact filtering where few choices are left."""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.structures.patience import Patience, credit_at
from cython.cimports.solver.expressions.intervals import ALWAYS, MAYBE, NEVER, Interval, Verdict
from cython.cimports.solver.expressions.narrowing import Narrowing
from cython.cimports.solver.expressions.program import Program

FEW_STEPS = cython.declare(cython.int, 1500)  # worth spending to try every combination
SHORT_STRETCH = cython.declare(cython.int, 16)  # these many values are quicker to try than to reason about

Choice = cython.struct(value=int64_t, index=cython.int, supported=cython.bint)
# Steps through the choices of one variable.
Cursor = cython.struct(slot=cython.int, first=cython.int, end=cython.int, at=cython.int)


@cython.final
@cython.cclass
class Expression(Propagator):
    """Arc consistent on one or two variables, as far as its patience goes."""

    variables: Variables
    program: Program
    intervals: Narrowing
    looks_ahead: cython.bint  # False for forward checking
    entailed: int64_t
    residue: cython.int  # a hint: the index that last supported a value
    patience: Patience
    gives_up_at: int64_t  # on the clock's work
    choices: vector[Choice]
    cursors: vector[Cursor]  # the first `unfixed` count
    unfixed: cython.int

    def __init__(
        self,
        variables: Variables,
        scope: list[int],
        intervals: Narrowing,
        looks_ahead: bool,
        patience: int,
    ) -> None:
        super().__init__(scope)
        self.variables, self.looks_ahead = variables, looks_ahead
        self.intervals, self.program = intervals, intervals.program
        self.cursors.resize(self.scope.size())
        self.patience.allowance = patience
        self.idempotent, self.slow = self.scope.size() <= 2, True

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if self.entailed:
            return True
        combinations = self.load(domains)
        if self.unfixed == 0:
            return domains.clock.spend(self.program.steps.size()) and self.program.holds()
        if self.unfixed == 1:
            domains.write(cython.address(self.entailed), 1)
            self.gives_up_at = INT64_MAX
            return self.revise(domains, self.cursors[0].slot, -1)
        if not self.looks_ahead:
            return True
        verdict = self.intervals.judge(domains)
        if verdict == ALWAYS:
            domains.write(cython.address(self.entailed), 1)
        if verdict != MAYBE:
            return verdict == ALWAYS
        if combinations * self.program.steps.size() <= FEW_STEPS:
            return self.try_all(domains)
        if credit_at(cython.address(self.patience), combinations) <= 0:
            return True
        began = domains.clock.work
        self.gives_up_at = began + self.patience.credit
        if not self.intervals.decide(domains, 0, True):
            return False
        if self.scope.size() <= 2 and not (self.revise(domains, 0, 1) and self.revise(domains, 1, 0)):
            return False
        self.patience.credit -= domains.clock.work - began
        # Having given up, it may have fixed variables that it has not checked.
        return self.patience.credit > 0 or self.run(domains)

    @cython.cfunc
    def load(self, domains: Domains) -> cython.double:
        """Set the box to the domains, give each unfixed variable a cursor, and count the combinations."""
        self.intervals.scope = self.scope.data()
        box, values, cursors = self.intervals.box.data(), self.program.values.data(), self.cursors.data()
        count: cython.int = 0
        slot: cython.int
        for slot in range(self.scope.size()):
            variable = self.scope[slot]
            least = domains.minimum(variable)
            box[slot], values[slot] = Interval(least, domains.maximum(variable)), least
            cursors[count].slot = slot
            count += 1 if domains.size(variable) > 1 else 0
        self.unfixed = count
        combinations: cython.double = 1
        for cursor in cursors[: min(count, 16)]:  # which is far too many already
            combinations *= domains.size(self.scope[cursor.slot])
        domains.clock.work += self.scope.size()
        return combinations

    @cython.cfunc
    def list_choices(self, domains: Domains, variable: cython.int) -> cython.void:
        index = domains.low(variable)
        while index >= 0:
            self.choices.push_back(Choice(self.variables.value_of(variable, index), index, False))
            index = domains.after(variable, index)

    @cython.cfunc
    def try_all(self, domains: Domains) -> cython.bint:
        self.choices.clear()
        cursors, count = self.cursors.data(), self.unfixed
        for number in range(count):
            variable = self.scope[cursors[number].slot]
            cursors[number].first = cursors[number].at = self.choices.size()
            self.list_choices(domains, variable)
            cursors[number].end = self.choices.size()
        unsupported: cython.int = self.choices.size()
        carried: cython.int = 0
        while unsupported and carried < count:
            fresh: cython.int = 0
            for number in range(count):
                self.program.values[cursors[number].slot] = self.choices[cursors[number].at].value
                fresh += 0 if self.choices[cursors[number].at].supported else 1
            if fresh and self.holds(domains):
                unsupported -= fresh
                for number in range(count):
                    self.choices[cursors[number].at].supported = True
            carried = 0
            while carried < count and cursors[carried].at + 1 == cursors[carried].end:
                cursors[carried].at = cursors[carried].first
                carried += 1
            if carried < count:
                cursors[carried].at += 1
        for cursor in cursors[:count]:
            for place in range(cursor.first, cursor.end):
                choice = self.choices[place]
                if not choice.supported and not domains.remove(self.scope[cursor.slot], choice.index):
                    return False
        return True

    @cython.cfunc
    @cython.inline
    def holds(self, domains: Domains) -> cython.bint:
        domains.clock.work += self.program.steps.size()
        return self.program.holds()

    @cython.cfunc
    def confine(self, slot: cython.int, low: cython.int, high: cython.int) -> cython.void:
        variable = self.scope[slot]
        self.intervals.box[slot] = Interval(
            self.variables.value_of(variable, low), self.variables.value_of(variable, high)
        )

    @cython.cfunc
    def revise(self, domains: Domains, slot: cython.int, partner: cython.int) -> cython.bint:
        """Keep the values with which the expression can hold. Only `partner`, if any, is unfixed besides."""
        self.choices.clear()
        if partner >= 0 and domains.size(self.scope[partner]) <= SHORT_STRETCH:
            self.list_choices(domains, self.scope[partner])
        return self.sift(
            domains, slot, partner, domains.low(self.scope[slot]), domains.high(self.scope[slot])
        )

    @cython.cfunc
    def sift(
        self, domains: Domains, slot: cython.int, partner: cython.int, low: cython.int, high: cython.int
    ) -> cython.bint:
        """Halve a stretch of indices until its values stand or fall together."""
        variable = self.scope[slot]
        low, high = domains.after(variable, low - 1), domains.before(variable, high + 1)
        if low < 0 or low > high or domains.clock.work >= self.gives_up_at:
            return True
        if high - low < SHORT_STRETCH or domains.size(variable) < SHORT_STRETCH:
            while 0 <= low <= high:
                if not self.is_supported(domains, slot, partner, low) and not domains.remove(variable, low):
                    return False
                low = domains.after(variable, low)
            return domains.clock.spend(1)
        self.confine(slot, low, high)
        verdict = self.intervals.judge(domains) if partner < 0 else self.judge_with(domains, partner)
        if verdict != MAYBE:
            return verdict == ALWAYS or domains.remove_range(variable, low, high)
        middle: cython.int = (low + high) >> 1
        return self.sift(domains, slot, partner, low, middle) and self.sift(
            domains, slot, partner, middle + 1, high
        )

    @cython.cfunc
    def judge_with(self, domains: Domains, partner: cython.int) -> Verdict:
        """ALWAYS when one value of the partner supports all of the box. Of many, only the ends are tried."""
        if not self.choices.empty():
            best: Verdict = NEVER
            for choice in self.choices:
                self.confine(partner, choice.index, choice.index)
                verdict = self.intervals.judge(domains)
                best = verdict if verdict > best else best
            return best
        low, high = domains.low(self.scope[partner]), domains.high(self.scope[partner])
        self.confine(partner, low, low)
        if self.intervals.judge(domains) == ALWAYS:
            return ALWAYS
        self.confine(partner, high, high)
        if self.intervals.judge(domains) == ALWAYS:
            return ALWAYS
        self.confine(partner, low, high)
        return self.intervals.judge(domains)

    @cython.cfunc
    def is_supported(
        self, domains: Domains, slot: cython.int, partner: cython.int, index: cython.int
    ) -> cython.bint:
        self.program.values[slot] = self.variables.value_of(self.scope[slot], index)
        if partner < 0:
            return self.holds(domains)
        if not self.choices.empty():
            for choice in self.choices:
                self.program.values[partner] = choice.value
                if self.holds(domains):
                    return True
            return False
        self.confine(slot, index, index)
        # Neighbouring values tend to have neighbouring supports.
        return self.seek(domains, partner, self.residue, self.residue + 1) or self.seek(
            domains, partner, 0, domains.high(self.scope[partner])
        )

    @cython.cfunc
    def seek(self, domains: Domains, slot: cython.int, low: cython.int, high: cython.int) -> cython.bint:
        variable = self.scope[slot]
        low, high = domains.after(variable, low - 1), domains.before(variable, high + 1)
        if high - low < SHORT_STRETCH or low < 0:
            while 0 <= low <= high:
                self.program.values[slot] = self.variables.value_of(variable, low)
                if self.holds(domains):
                    self.residue = low
                    return True
                low = domains.after(variable, low)
            return False
        self.confine(slot, low, high)
        if self.intervals.judge(domains) == NEVER:
            return False
        middle: cython.int = (low + high) >> 1
        if not domains.clock.spend(1):
            return True  # nothing is removed unproved; the caller sees the clock next
        return self.seek(domains, slot, low, middle) or self.seek(domains, slot, middle + 1, high)

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        for slot in range(self.scope.size()):
            self.program.values[slot] = self.variables.value_of(self.scope[slot], chosen[self.scope[slot]])
        return self.program.holds()
