"""The terms that expressions are made of, where no table or sum of tables will do."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.core.variables import value_at
from cython.cimports.solver.expressions.arithmetic import Wide, ceiling_divide, clamp, floor_divide
from cython.cimports.solver.expressions.program import Program
from cython.cimports.solver.local.sums import OUTPUT, Reading, amount_of
from cython.cimports.solver.local.term import BLANK, Signals, Term


@cython.final
@cython.cclass
class Formula(Term):
    """Any expression, worked out afresh. As a rule, it is 1 when the expression does not hold."""

    program: Program
    is_rule: cython.bint

    def __init__(self, signals: Signals, inputs: list[int], program: Program, is_rule: bool) -> None:
        super().__init__(signals, inputs)
        self.program, self.is_rule = program, is_rule

    @cython.cfunc
    def measure(self) -> int64_t:
        if self.blanks:
            return 0
        for slot in range(self.inputs.size()):
            self.program.values[slot] = self.input(slot)
        self.signals.work += self.program.steps.size()
        self.program.undefined = False
        return not self.program.holds() if self.is_rule else self.program.operand(0)

    @cython.cfunc
    def holds_at(self, slot: cython.int, value: int64_t) -> cython.bint:
        self.program.values[slot], self.program.undefined = value, False
        self.signals.work += self.program.steps.size()
        return self.program.holds() if self.is_rule else self.program.operand(0) == 0

    @cython.cfunc
    def suggest(self, slot: cython.int) -> int64_t:
        """For a broken constraint: a near value at which it holds, by growing steps and then bisection."""
        variable: cython.size_t = self.inputs[slot]
        if not self.charge.hard or variable >= self.signals.indices.size() or not self.measure():
            return BLANK
        scale, here = self.signals.scales + variable, self.signals.indices[variable]
        reach: cython.int = 1
        while reach < 2 * scale.count:
            for side in range(2):
                good = max(here - reach, 0) if side else min(here + reach, scale.count - 1)
                if self.holds_at(slot, value_at(scale, good)):
                    bad = here
                    while abs(good - bad) > 1:
                        middle = (good + bad) // 2
                        good, bad = (
                            (middle, bad) if self.holds_at(slot, value_at(scale, middle)) else (good, middle)
                        )
                    return value_at(scale, good)
            reach *= 4
        return BLANK


# A blank input counts for `least`, and could add `spare` to that.
Addend = cython.struct(coefficient=int64_t, seen=int64_t, least=int64_t, spare=int64_t)


@cython.final
@cython.cclass
class Total(Term):
    """A weighted sum of signals, as an output or against a range."""

    addends: vector[Addend]
    total: int64_t
    spare: int64_t
    reading: Reading
    low: int64_t
    high: int64_t

    def __init__(
        self,
        signals: Signals,
        inputs: list[int],
        addends: list[tuple[int, int, int]],
        constant: int,
        reading: Reading,
        low: int,
        high: int,
    ) -> None:
        """`addends` has each input's coefficient, and the lowest and highest value of its blank."""
        super().__init__(signals, inputs)
        self.total, self.reading, self.low, self.high = constant, reading, low, high
        for coefficient, lowest, highest in addends:
            least, most = sorted((coefficient * lowest, coefficient * highest))
            self.addends.push_back(Addend(coefficient, BLANK, least, most - least))
            self.total += self.addends.back().least
            self.spare += self.addends.back().spare

    @cython.cfunc
    def measure(self) -> int64_t:
        total, spare = self.total, self.spare
        for slot in self.changed.data()[: self.changed_count]:
            addend, value = self.addends.data() + slot, self.input(slot)
            total -= addend.least if addend.seen == BLANK else addend.coefficient * addend.seen
            total += addend.least if value == BLANK else addend.coefficient * value
            spare += addend.spare * ((value == BLANK) - (addend.seen == BLANK))
            self.signals.write(cython.address(addend.seen), value)
        self.signals.write(cython.address(self.total), total)
        if spare != self.spare:
            self.signals.write(cython.address(self.spare), spare)
        return total if self.reading == OUTPUT else amount_of(self.reading, total, spare, self.low, self.high)

    @cython.cfunc
    def suggest(self, slot: cython.int) -> int64_t:
        """The value that brings the total to the nearer end of its range."""
        addend = self.addends[slot]
        if self.reading == OUTPUT or addend.seen == BLANK or not addend.coefficient:
            return BLANK
        # An open end lies so far off that the way to it may not fit in 64 bits.
        to_low, to_high = cython.cast(Wide, self.low) - self.total, cython.cast(Wide, self.high) - self.total
        rises: cython.bint = to_low > 0 or (to_high >= 0 and -to_low < to_high)
        gap = clamp(to_low if rises else to_high)
        up: cython.bint = rises == (addend.coefficient > 0)
        return addend.seen + (
            ceiling_divide(gap, addend.coefficient) if up else floor_divide(gap, addend.coefficient)
        )


@cython.final
@cython.cclass
class Extremum(Term):
    """The greatest of the inputs that are not blank, or with a sign of -1 the least; 0 if all are blank."""

    sign: int64_t
    holder: int64_t  # the slot that has it
    extreme: int64_t  # times the sign

    def __init__(self, signals: Signals, inputs: list[int], sign: int) -> None:
        super().__init__(signals, inputs)
        self.sign, self.holder, self.extreme = sign, -1, BLANK

    @cython.cfunc
    def measure(self) -> int64_t:
        holder, extreme = self.holder, self.extreme
        lost: cython.bint = holder >= 0 and (
            self.input(holder) == BLANK or self.sign * self.input(holder) < extreme
        )
        if lost:
            holder, extreme = -1, BLANK
            self.signals.work += self.inputs.size() // 2
        for place in range(self.inputs.size() if lost else self.changed_count):
            slot: cython.int = place if lost else self.changed[place]
            if self.input(slot) != BLANK and self.sign * self.input(slot) > extreme:
                holder, extreme = slot, self.sign * self.input(slot)
        if holder != self.holder or extreme != self.extreme:
            self.signals.write(cython.address(self.holder), holder)
            self.signals.write(cython.address(self.extreme), extreme)
        return self.sign * extreme if holder >= 0 else 0

    @cython.cfunc
    def culprit(self) -> cython.int:
        return max(self.holder, 0)


@cython.final
@cython.cclass
class Element(Term):
    """The inputs are an index, a value and the array.

    As a rule, it is 1 unless the array has the value at the index. Otherwise it is the item at the index, or
    the nearest to it, and the value is not read.
    """

    is_rule: cython.bint

    def __init__(self, signals: Signals, inputs: list[int], is_rule: bool) -> None:
        super().__init__(signals, inputs)
        self.is_rule = is_rule

    @cython.cfunc
    def chosen(self) -> cython.int:
        return 2 + min(max(self.input(0), 0), cython.cast(int64_t, self.inputs.size()) - 3)

    @cython.cfunc
    def measure(self) -> int64_t:
        slot = self.chosen()
        return (
            self.input(0) != slot - 2 or self.input(slot) != self.input(1)
            if self.is_rule
            else self.input(slot)
        )

    @cython.cfunc
    def culprit(self) -> cython.int:
        slot = random_below(cython.address(self.signals.random), 3)
        return slot if slot == 0 or (slot == 1 and self.is_rule) else self.chosen()

    @cython.cfunc
    def suggest(self, slot: cython.int) -> int64_t:
        if not self.is_rule:
            return BLANK
        if slot:
            return self.input(self.chosen() if slot == 1 else 1)
        for _ in range(8):
            index = random_below(cython.address(self.signals.random), self.inputs.size() - 2)
            if self.input(2 + index) == self.input(1):
                return index
        return BLANK
