"""One number as a function of others: minimum, maximum and element; and products."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.learning.trail import (
    Literal,
    Operand,
    Propagator,
    Trail,
    bound_of,
    negation,
    reaches,
    view_of,
    within,
)


@cython.final
@cython.cclass
class Minimum(Propagator):
    """result >= some item whose option holds.

    With differences for the other direction this is a minimum, or on negated views a maximum. With the values
    of an index as options, it keeps an element's result within the items that are left.
    """

    result: Operand
    items: vector[Operand]
    options: vector[Literal]

    def __init__(self, result: tuple[int, int], items: list[tuple[int, int]], options: list[int]) -> None:
        self.result, self.options = Operand(result[0], result[1]), options
        self.views.push_back(self.result.view ^ 1)
        for view, offset in items:
            self.items.push_back(Operand(view, offset))
            self.views.push_back(view)
        for option in self.options:
            self.views.push_back(view_of(option) ^ 1)

    @cython.cfunc
    def propagate(self, trail: Trail) -> cython.bint:
        most = trail.high(self.result)
        least: int64_t = most + 1
        candidates: cython.int = 0
        last: cython.int = -1
        trail.charge(self.items.size())
        for position in range(self.items.size()):
            low = trail.low(self.items[position])
            if low <= most and not trail.fails(self.options[position]):
                least, last = min(least, low), position
                candidates += 1
        if not trail.post(reaches(self.result, least), self.number, -1):
            return False
        if candidates != 1 or not trail.holds(self.options[last]):
            return True
        return trail.post(within(self.items[last], most), self.number, last)

    @cython.cfunc
    def explain(self, trail: Trail, literal: Literal, detail: int64_t, moment: cython.int) -> cython.void:
        least: int64_t = bound_of(literal) + self.result.offset
        if detail >= 0:
            most: int64_t = self.result.offset - trail.lower_before(self.result.view ^ 1, moment)
            trail.because(within(self.result, most))
            least = most + 1
        trail.charge(2 * self.items.size())
        for position in range(cython.cast(int64_t, self.items.size())):
            if position == detail:
                continue
            high_enough, ruled_out = reaches(self.items[position], least), negation(self.options[position])
            if not trail.is_fact(ruled_out):
                trail.because(high_enough if trail.held_before(high_enough, moment) else ruled_out)

    @cython.cfunc
    def add_sources(
        self, trail: Trail, detail: int64_t, moment: cython.int, sources: cython.pointer[vector[Operand]]
    ) -> cython.void:
        if detail >= 0:
            self.explain(trail, trail.events[moment].literal, detail, moment)
            sources.push_back(Operand(self.result.view ^ 1, self.items[detail].offset - self.result.offset))
            return
        trail.charge(self.items.size())
        for position in range(self.items.size()):
            if trail.fails(self.options[position]):
                trail.because(negation(self.options[position]))
            else:
                item = self.items[position]
                sources.push_back(Operand(item.view, item.offset - self.result.offset))


@cython.final
@cython.cclass
class Product(Propagator):
    """result = first * second, on bounds. No factor is negative, and all products fit a literal."""

    result: Operand
    factors: Operand[2]

    def __init__(self, result: tuple[int, int], first: tuple[int, int], second: tuple[int, int]) -> None:
        self.result = Operand(result[0], result[1])
        self.factors[0], self.factors[1] = Operand(first[0], first[1]), Operand(second[0], second[1])
        self.watch(self.result)
        self.watch(self.factors[0])
        self.watch(self.factors[1])

    @cython.cfunc
    def infer(self, trail: Trail, literal: Literal, first: Literal, second: Literal) -> cython.bint:
        if trail.holds(literal):
            return True
        trail.reason.clear()
        trail.because(first)
        trail.because(second)
        return trail.post_with_reason(literal)

    @cython.cfunc
    def propagate(self, trail: Trail) -> cython.bint:
        trail.charge(20)
        result = self.result
        for side in range(2):
            one, other = self.factors[side], self.factors[1 - side]
            low, high = trail.low(other), trail.high(other)
            least, most = trail.low(one), trail.high(one)
            if not self.infer(trail, reaches(result, least * low), reaches(one, least), reaches(other, low)):
                return False
            if not self.infer(trail, within(result, most * high), within(one, most), within(other, high)):
                return False
            least, most = trail.low(result), trail.high(result)
            if low and not self.infer(
                trail, within(one, most // low), within(result, most), reaches(other, low)
            ):
                return False
            if high and not self.infer(
                trail, reaches(one, (least + high - 1) // high), reaches(result, least), within(other, high)
            ):
                return False
        return True
