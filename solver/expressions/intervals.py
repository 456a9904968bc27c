"""What an expression can come to, from the domains up."""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.equality import shared_bits
from cython.cimports.solver.expressions.arithmetic import Wide, clamp, floor_divide, modulo, power
from cython.cimports.solver.expressions.program import (
    ABSOLUTE,
    ADD,
    AND,
    CHOOSE,
    COMPARE,
    CONSTANT,
    DIVIDE,
    EQUAL,
    GREATER,
    LESS,
    LOOKUP,
    MEMBER,
    MINIMUM,
    MODULO,
    MULTIPLY,
    NEGATE,
    NOT,
    OR,
    POWER,
    VARIABLE,
    LookupTable,
    Program,
    Step,
)


@cython.cfunc
@cython.inline
def truth(can_fail: cython.bint, can_hold: cython.bint) -> Interval:
    return Interval(0 if can_fail else 1, 1 if can_hold or not can_fail else 0)


@cython.cclass
class Intervals:
    """Working space for one program, used by its constraints in turn."""

    def __init__(self, program: Program) -> None:
        self.program, self.steps = program, program.steps.data()
        self.box.resize(program.values.size())
        for step in program.steps:
            self.spans.push_back(Interval(step.value, step.value))

    @cython.cfunc
    def judge(self, domains: Domains) -> Verdict:
        """Work out every step's span. Is the expression true within the box?"""
        self.risky = False
        domains.clock.work += 2 * self.spans.size()
        number: cython.int
        for number in range(cython.cast(cython.int, self.spans.size()) - 1, -1, -1):
            step = self.steps + number
            if step.op == VARIABLE:
                self.spans[number] = self.box[step.value]
            elif step.op == MULTIPLY and step.end - step.first == 2:
                self.spans[number] = product(self.spans[step.first], self.spans[step.first + 1])
            elif step.op != CONSTANT:
                self.spans[number] = self.span(domains, step)
        if not self.can_be_true(0):
            return NEVER
        return MAYBE if self.risky or self.can_be(domains, 0, 0) else ALWAYS

    @cython.cfunc
    def span(self, domains: Domains, step: cython.pointer[Step]) -> Interval:
        op, first = step.op, self.spans[step.first]
        if op == COMPARE:
            can_fail: cython.bint = False
            for number in range(step.first + 1, step.end):
                outcomes = self.outcomes(domains, number - 1, number)
                if not outcomes & self.steps[number].comparison:
                    return Interval(0, 0)
                can_fail = can_fail or outcomes & ~self.steps[number].comparison != 0
            return truth(can_fail, True)
        if op in (AND, OR):
            return self.short_circuit(domains, step)
        if op == NOT:
            return truth(self.can_be_true(step.first), self.can_be(domains, step.first, 0))
        if op == NEGATE:
            return Interval(-first.high, -first.low)
        if op == ABSOLUTE:
            return Interval(max(first.low, -first.high, 0), max(-first.low, first.high))
        if op == CHOOSE:
            then, otherwise = self.spans[step.first + 1], self.spans[step.first + 2]
            if not self.can_be_true(step.first):
                return otherwise
            return hull(then, otherwise) if self.can_be(domains, step.first, 0) else then
        if op == MEMBER:
            return self.membership(domains, step)
        if op == LOOKUP:
            found = self.entries(domains, step, 0, step.first, 1)
            return found if found.low <= found.high else Interval(0, 0)
        if op == POWER:
            ends = between(power(first.low, step.value), power(first.high, step.value))
            return hull(ends, Interval(0, 0)) if first.low < 0 < first.high and step.value else ends
        if op in (DIVIDE, MODULO):
            self.risky = self.risky or self.can_be(domains, step.first + 1, 0)
            divisor = self.spans[step.first + 1]
            return self.divide(first, divisor) if op == DIVIDE else self.remainder(first, divisor)
        return self.combine(step)

    @cython.cfunc
    def combine(self, step: cython.pointer[Step]) -> Interval:
        result = self.spans[step.first]
        for number in range(step.first + 1, step.end):
            other = self.spans[number]
            if step.op == ADD:
                result.low = clamp(cython.cast(Wide, result.low) + other.low)
                result.high = clamp(cython.cast(Wide, result.high) + other.high)
            elif step.op == MULTIPLY:
                result = product(result, other)
            elif step.op == MINIMUM:
                result = Interval(min(result.low, other.low), min(result.high, other.high))
            else:
                result = Interval(max(result.low, other.low), max(result.high, other.high))
        return result

    @cython.cfunc
    def short_circuit(self, domains: Domains, step: cython.pointer[Step]) -> Interval:
        """As in Python, `and` and `or` give the operand at which they stop."""
        result = Interval(INT64_MAX, -INT64_MAX)
        for number in range(step.first, step.end - 1):
            can_fail, can_hold = self.can_be(domains, number, 0), self.can_be_true(number)
            if step.op == AND and (can_fail or not can_hold):
                result = Interval(0, 0)
            elif step.op == OR and (can_hold or not can_fail):
                span = self.spans[number]
                result = hull(result, Interval(1, span.high) if span.low == 0 and can_hold else span)
            if not (can_hold if step.op == AND else can_fail):
                return result
        return hull(result, self.spans[step.end - 1])

    @cython.cfunc
    def membership(self, domains: Domains, step: cython.pointer[Step]) -> Interval:
        span, variable = self.spans[step.first], self.variable(step.first)
        found: int64_t = 0
        for number in range(self.program.seek(step, span.low), step.end):
            if self.steps[number].value > span.high:
                break
            found += 1 if self.can_be(domains, step.first, self.steps[number].value) else 0
        every: cython.bint = span.low + found - 1 == span.high or (
            variable >= 0 and found == domains.size(variable)
        )
        return truth(not every, found > 0)

    @cython.cfunc
    def entries(
        self,
        domains: Domains,
        step: cython.pointer[Step],
        branch: int64_t,
        number: cython.int,
        breadth: int64_t,
    ) -> Interval:
        """Those that a look-up's subscripts, from this one on, can reach in one of `breadth` branches."""
        table = cython.cast(LookupTable, cython.cast(cython.p_void, step.value))
        items, span, variable = (
            cython.address(table.branches[branch]),
            self.spans[number],
            self.variable(number),
        )
        first, end = table.seek(items, span.low), table.seek(items, span.high + 1)
        is_last: cython.bint = number == step.end - 1
        breadth *= end - first
        if breadth > MOST_ENTRIES:
            self.risky = self.risky or not is_last or span.low + end - first - 1 != span.high
            return Interval(items.low, items.high)
        domains.clock.work += 2 * (end - first)
        result = Interval(INT64_MAX, -INT64_MAX)
        found: int64_t = 0
        for place in range(first, end):
            if self.can_be(domains, number, table.key(items, place)):
                item = table.items[items.first + place]
                below = (
                    Interval(item, item)
                    if is_last
                    else self.entries(domains, step, item, number + 1, breadth)
                )
                result, found = hull(result, below), found + 1
        if span.low + found - 1 != span.high and (variable < 0 or found != domains.size(variable)):
            self.risky = True
        return result

    @cython.cfunc
    def outcomes(self, domains: Domains, left: cython.int, right: cython.int) -> cython.int:
        """How two steps may compare."""
        first, second = self.spans[left], self.spans[right]
        outcomes: cython.int = (LESS if first.low < second.high else 0) | (
            GREATER if first.high > second.low else 0
        )
        can_meet: cython.bint = first.low <= second.high and second.low <= first.high
        if first.low == first.high:
            can_meet = self.can_be(domains, right, first.low)
        elif second.low == second.high:
            can_meet = self.can_be(domains, left, second.low)
        elif can_meet and self.variable(left) >= 0 and self.variable(right) >= 0:
            variable = self.variable(left)
            if domains.high(variable) < 64:
                can_meet = shared_bits(domains, variable, 0, self.variable(right)) != 0
        return outcomes | EQUAL if can_meet else outcomes

    @cython.cfunc
    def divide(self, dividend: Interval, divisor: Interval) -> Interval:
        if divisor.low == divisor.high == 0:
            return divisor
        if divisor.low < 0 < divisor.high:
            return hull(
                self.divide(dividend, Interval(divisor.low, -1)),
                self.divide(dividend, Interval(1, divisor.high)),
            )
        low: int64_t = divisor.low or 1
        high: int64_t = divisor.high or -1
        return hull(
            between(floor_divide(dividend.low, low), floor_divide(dividend.low, high)),
            between(floor_divide(dividend.high, low), floor_divide(dividend.high, high)),
        )

    @cython.cfunc
    def remainder(self, dividend: Interval, divisor: Interval) -> Interval:
        only = divisor.low
        if only == divisor.high != 0 and floor_divide(dividend.low, only) == floor_divide(
            dividend.high, only
        ):
            return Interval(modulo(dividend.low, only), modulo(dividend.high, only))
        result = Interval(min(0, divisor.low + 1), max(0, divisor.high - 1))
        if dividend.low >= 0:
            result.high = min(result.high, dividend.high)
        return result
