"""What an expression's truth asks of its variables, from the root down (HC4: Benhamou et al., 1999)."""

import cython
from cython.cimports.libc.math import pow as real_power
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.equality import keep_shared
from cython.cimports.solver.expressions.arithmetic import (
    Wide,
    ceiling_divide,
    clamp,
    floor_divide,
    magnitude,
    modulo,
    power,
)
from cython.cimports.solver.expressions.intervals import MOST_ENTRIES, Interval, Intervals, product
from cython.cimports.solver.expressions.program import (
    ABSOLUTE,
    ADD,
    AND,
    ANYHOW,
    CHOOSE,
    COMPARE,
    DIVIDE,
    EQUAL,
    GREATER,
    LESS,
    LOOKUP,
    MAXIMUM,
    MEMBER,
    MODULO,
    MULTIPLY,
    NEGATE,
    NOT,
    OR,
    POWER,
    VARIABLE,
    LookupTable,
    Step,
)

MOST_FACTORS = cython.declare(cython.int, 8)


@cython.cfunc
def floor_root(value: int64_t, exponent: int64_t) -> int64_t:
    root = cython.cast(int64_t, real_power(magnitude(value), 1.0 / exponent)) + 1
    while root > 0 and power(root - 1, exponent) >= magnitude(value):
        root -= 1
    if value < 0:
        return -root
    return root if power(root, exponent) == value else root - 1


@cython.final
@cython.cclass
class Narrowing(Intervals):
    """Follows `judge`. A step is narrowed only when it is sure to be evaluated. False means failure."""

    @cython.cfunc
    def within(self, domains: Domains, number: cython.int, low: int64_t, high: int64_t) -> cython.bint:
        span, step = self.spans[number], self.steps + number
        if low <= span.low and span.high <= high:
            return True
        wanted = Interval(max(low, span.low), min(high, span.high))
        if wanted.low > wanted.high or not domains.clock.spend(4):
            return False
        op = step.op
        if op == VARIABLE:
            return domains.at_least(self.variable(number), low) and domains.at_most(
                self.variable(number), high
            )
        if op == ADD:
            return self.in_sum(domains, step, wanted)
        if op == NEGATE:
            return self.within(domains, step.first, -wanted.high, -wanted.low)
        if op == COMPARE:
            return self.in_chain(domains, step, wanted.low != 0)
        if op in (AND, OR):
            if wanted.low > 0 or wanted.high < 0:
                return self.in_logic(domains, step, True)
            return wanted.low < wanted.high or self.in_logic(domains, step, False)
        if op == NOT:
            return self.decide(domains, step.first, wanted.low == 0)
        if op == MEMBER:
            return self.in_list(domains, step, wanted.low != 0)
        if op == LOOKUP:
            return self.in_lookup(domains, step, wanted, True)
        if op == ABSOLUTE:
            return self.within(domains, step.first, -wanted.high, wanted.high) and self.outside(
                domains, step.first, 1 - wanted.low, wanted.low - 1
            )
        if op == MULTIPLY:
            return self.in_product(domains, step, wanted)
        if op in (DIVIDE, MODULO):
            return self.in_division(domains, step, wanted)
        if op == POWER:
            return self.in_power(domains, step, wanted)
        return (
            self.in_choice(domains, step, wanted) if op == CHOOSE else self.in_extreme(domains, step, wanted)
        )

    @cython.cfunc
    def outside(self, domains: Domains, number: cython.int, low: int64_t, high: int64_t) -> cython.bint:
        span, step = self.spans[number], self.steps + number
        if low > high or high < span.low or low > span.high:
            return True
        if low <= span.low:
            return self.within(domains, number, high + 1, span.high)
        if high >= span.high:
            return self.within(domains, number, span.low, low - 1)
        if not domains.clock.spend(4):
            return False
        if step.op == VARIABLE:
            return domains.remove_values(self.variable(number), low, high)
        if step.op in (NEGATE, ABSOLUTE):
            return self.outside(domains, step.first, -high, -low) and (
                step.op == NEGATE or self.outside(domains, step.first, low, high)
            )
        if step.op == LOOKUP:
            return self.in_lookup(domains, step, Interval(low, high), False)
        if step.op != ADD:
            return True
        free: cython.int = -1
        rest: Wide = 0
        for operand in range(step.first, step.end):
            if self.spans[operand].low == self.spans[operand].high:
                rest += self.spans[operand].low
            elif free >= 0:
                return True
            else:
                free = operand
        return self.outside(domains, free, clamp(low - rest), clamp(high - rest))

    @cython.cfunc
    def decide(self, domains: Domains, number: cython.int, holds: cython.bint) -> cython.bint:
        return self.outside(domains, number, 0, 0) if holds else self.within(domains, number, 0, 0)

    @cython.cfunc
    def in_sum(self, domains: Domains, step: cython.pointer[Step], wanted: Interval) -> cython.bint:
        rise: Wide = wanted.high
        fall: Wide = -wanted.low
        for number in range(step.first, step.end):
            rise -= self.spans[number].low
            fall += self.spans[number].high
        for number in range(step.first, step.end):
            span = self.spans[number]
            too_wide: cython.bint = cython.cast(Wide, span.high) - span.low > min(rise, fall)
            if too_wide and not self.within(domains, number, clamp(span.high - fall), clamp(span.low + rise)):
                return False
        return True

    @cython.cfunc
    def in_product(self, domains: Domains, step: cython.pointer[Step], wanted: Interval) -> cython.bint:
        nonzero: cython.bint = wanted.low > 0 or wanted.high < 0
        for number in range(step.first, step.end):
            if nonzero and not self.outside(domains, number, 0, 0):
                return False
            if step.end - step.first > MOST_FACTORS:
                continue
            rest = Interval(1, 1)
            for other in range(step.first, step.end):
                if other != number:
                    rest = product(rest, self.spans[other])
            if nonzero:
                rest = Interval(rest.low or 1, rest.high or -1)
            if rest.low <= 0 <= rest.high or rest.low > rest.high:
                continue
            least, most = wanted.low, wanted.high
            if rest.low < 0:
                least, most, rest = -most, -least, Interval(-rest.high, -rest.low)
            low = ceiling_divide(least, rest.high if least > 0 else rest.low)
            if not self.within(domains, number, low, floor_divide(most, rest.low if most > 0 else rest.high)):
                return False
        return True

    @cython.cfunc
    def in_division(self, domains: Domains, step: cython.pointer[Step], wanted: Interval) -> cython.bint:
        dividend, divisor = self.spans[step.first], self.spans[step.first + 1]
        if divisor.low <= 0:
            return self.outside(domains, step.first + 1, 0, 0)
        if step.op == DIVIDE:
            reach = product(Interval(wanted.low, wanted.high + 1), divisor)
            return self.within(
                domains, step.first, reach.low, reach.high - (1 if reach.high < clamp(INT64_MAX) else 0)
            )
        if divisor.low < divisor.high:
            return self.within(domains, step.first + 1, wanted.low + 1, divisor.high)
        low: Wide = dividend.low
        high: Wide = dividend.high
        if not wanted.low <= modulo(dividend.low, divisor.low) <= wanted.high:
            low += modulo(wanted.low - modulo(dividend.low, divisor.low), divisor.low)
        if not wanted.low <= modulo(dividend.high, divisor.low) <= wanted.high:
            high -= modulo(modulo(dividend.high, divisor.low) - wanted.high, divisor.low)
        return self.within(domains, step.first, clamp(low), clamp(high))

    @cython.cfunc
    def in_power(self, domains: Domains, step: cython.pointer[Step], wanted: Interval) -> cython.bint:
        if step.value == 1:
            return self.within(domains, step.first, wanted.low, wanted.high)
        low, high = -floor_root(-wanted.low, step.value), floor_root(wanted.high, step.value)
        if step.value % 2:
            return self.within(domains, step.first, low, high)
        return self.within(domains, step.first, -high, high) and self.outside(
            domains, step.first, 1 - low, low - 1
        )

    @cython.cfunc
    def in_extreme(self, domains: Domains, step: cython.pointer[Step], wanted: Interval) -> cython.bint:
        """No operand goes beyond the result, and one reaches it."""
        candidates: cython.int = 0
        candidate: cython.int = -1
        for number in range(step.first, step.end):
            span = self.spans[number]
            if span.low <= wanted.high and wanted.low <= span.high:
                candidates, candidate = candidates + 1, number
            allowed = (
                Interval(span.low, wanted.high) if step.op == MAXIMUM else Interval(wanted.low, span.high)
            )
            if not self.within(domains, number, allowed.low, allowed.high):
                return False
        return candidates != 1 or self.within(domains, candidate, wanted.low, wanted.high)

    @cython.cfunc
    def in_choice(self, domains: Domains, step: cython.pointer[Step], wanted: Interval) -> cython.bint:
        then, otherwise = self.spans[step.first + 1], self.spans[step.first + 2]
        can_hold: cython.bint = (
            self.can_be_true(step.first) and then.low <= wanted.high and wanted.low <= then.high
        )
        can_fail: cython.bint = (
            self.can_be(domains, step.first, 0)
            and otherwise.low <= wanted.high
            and wanted.low <= otherwise.high
        )
        if can_hold == can_fail:
            return can_hold
        return self.decide(domains, step.first, can_hold) and self.within(
            domains, step.first + (1 if can_hold else 2), wanted.low, wanted.high
        )

    @cython.cfunc
    def in_logic(self, domains: Domains, step: cython.pointer[Step], holds: cython.bint) -> cython.bint:
        if holds == (step.op == AND):
            for number in range(step.first, step.end):
                if not self.decide(domains, number, holds):
                    return False
            return True
        candidate: cython.int = -1
        for number in range(step.first, step.end):
            if self.can_be_true(number) if holds else self.can_be(domains, number, 0):
                if candidate >= 0:
                    return True
                candidate = number
        return candidate >= 0 and self.decide(domains, candidate, holds)

    @cython.cfunc
    def in_list(self, domains: Domains, step: cython.pointer[Step], holds: cython.bint) -> cython.bint:
        span = self.spans[step.first]
        gap = span.low
        for number in range(self.program.seek(step, span.low), self.program.seek(step, span.high + 1)):
            value = self.steps[number].value
            if not self.outside(domains, step.first, gap if holds else value, value - 1 if holds else value):
                return False
            gap = value + 1
        return not holds or self.outside(domains, step.first, gap, span.high)

    @cython.cfunc
    def in_lookup(
        self, domains: Domains, step: cython.pointer[Step], range_: Interval, inside: cython.bint
    ) -> cython.bint:
        """Each subscript keeps the keys that lead to an entry inside the range, or else outside it."""
        found = cython.declare(vector[vector[int64_t]])
        found.resize(step.end - step.first)
        search: KeySearch = KeySearch(step, range_, inside, found.data(), step.end)
        if not self.find_keys(domains, cython.address(search), 0, step.first, 1):
            return False
        for number in range(step.first, search.searched):
            keys, gap = cython.address(found[number - step.first]), self.spans[number].low
            sort(keys.begin(), keys.end())
            for key in keys[0]:
                if not self.outside(domains, number, gap, key - 1):
                    return False
                gap = key + 1
            if not self.outside(domains, number, gap, self.spans[number].high):
                return False
        return True

    @cython.cfunc
    def find_keys(
        self,
        domains: Domains,
        search: cython.pointer[KeySearch],
        branch: int64_t,
        number: cython.int,
        breadth: int64_t,
    ) -> cython.bint:
        """Whether the subscripts, from this one on, may reach a wanted entry in one of `breadth` branches."""
        step = search.step
        table = cython.cast(LookupTable, cython.cast(cython.p_void, step.value))
        items, span = cython.address(table.branches[branch]), self.spans[number]
        first, end = table.seek(items, span.low), table.seek(items, span.high + 1)
        if search.inside and (items.low > search.range.high or items.high < search.range.low):
            return False
        if breadth * (end - first) > MOST_ENTRIES and number > step.first:
            search.searched = min(search.searched, number)
            return True
        domains.clock.work += 4 * (end - first)
        keys = search.found + (number - step.first)
        known = keys.size()
        for place in range(first, end):
            item = table.items[items.first + place]
            if self.can_be(domains, number, table.key(items, place)) and (
                (search.range.low <= item <= search.range.high) == search.inside
                if number == step.end - 1
                else self.find_keys(domains, search, item, number + 1, breadth * (end - first))
            ):
                keys.push_back(table.key(items, place))
        return keys.size() > known

    @cython.cfunc
    def in_chain(self, domains: Domains, step: cython.pointer[Step], holds: cython.bint) -> cython.bint:
        candidate: cython.int = -1
        for number in range(step.first + 1, step.end):
            comparison = self.steps[number].comparison
            if holds:
                if not self.compare(domains, number - 1, number, comparison):
                    return False
            elif self.outcomes(domains, number - 1, number) & ~comparison:
                if candidate >= 0:
                    return True
                candidate = number
        return holds or (
            candidate >= 0
            and self.compare(domains, candidate - 1, candidate, ANYHOW ^ self.steps[candidate].comparison)
        )

    @cython.cfunc
    def compare(
        self, domains: Domains, left: cython.int, right: cython.int, allowed: cython.int
    ) -> cython.bint:
        first, second = self.spans[left], self.spans[right]
        if allowed == LESS | GREATER:
            if first.low == first.high:
                return self.outside(domains, right, first.low, first.low)
            return second.low < second.high or self.outside(domains, left, second.low, second.low)
        if allowed == EQUAL:
            one, other = self.variable(left), self.variable(right)
            if one >= 0 and other >= 0:
                return keep_shared(domains, one, other) and keep_shared(domains, other, one)
            return self.within(domains, left, second.low, second.high) and self.within(
                domains, right, first.low, first.high
            )
        if allowed & GREATER:
            left, right, first, second = right, left, second, first
        gap: int64_t = 0 if allowed & EQUAL else 1
        return self.within(domains, left, first.low, second.high - gap) and self.within(
            domains, right, first.low + gap, second.high
        )
