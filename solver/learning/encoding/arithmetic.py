"""Non-linear functions. Each gives a number that is defined for all values of its operands."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

from solver.learning.encoding.linear import Linear, constant
from solver.learning.encoding.logic import Logic
from solver.learning.literals import FALSE, LARGEST_BOUND, TRUE, Operand, TooLargeError, negation
from solver.learning.propagators.functions import Minimum, Product


class Arithmetic(Logic):
    def _shared(self, key: Hashable, define: Callable[[], Linear]) -> Linear:
        if key not in self._numbers:
            self._numbers[key] = define()
        return self._numbers[key]

    def _between(self, low: int, high: int) -> Linear:
        return constant(low) if low >= high else self.integer(range(low, high + 1))

    def variable(self, number: Linear) -> Linear:
        """The same number, as a constant plus or minus one variable."""
        if len(number.terms) < 2 and all(abs(coefficient) == 1 for coefficient in number.terms.values()):
            return number
        bare = Linear(number.terms)

        def define() -> Linear:
            result = self._between(*self.bounds(bare))
            self.require_zero(result - bare)
            return result

        return self._shared(bare.key(), define) + number.constant

    def operand(self, number: Linear) -> Operand:
        number = self.variable(number)
        if abs(number.constant) > LARGEST_BOUND:
            raise TooLargeError
        return number.signed_terms()[0][1] if number.terms else 0, number.constant

    def _require_above_one(self, result: Linear, items: Sequence[Linear], options: list[int]) -> None:
        origin = result.constant
        operands = [self.operand(item - origin) for item in items]
        self.engine.add_propagator(Minimum(self.operand(result - origin), operands, options))

    def minimum(self, items: Sequence[Linear]) -> Linear:
        spans = list(map(self.bounds, items))
        high, lowest = min((high, place) for place, (_, high) in enumerate(spans))
        items = [item for place, item in enumerate(items) if spans[place][0] < high or place == lowest]
        if len(items) == 1:
            return items[0]
        low = min(low for low, _ in spans)
        if high - low == 1:
            return self.number(self.all_of([self.nonpositive(-item + high) for item in items])) + low

        def define() -> Linear:
            result, variables = self._between(low, high), list(map(self.variable, items))
            for item in variables:
                self.require_nonpositive(result - item)
            self._require_above_one(result, variables, [TRUE] * len(items))
            return result

        return self._shared(("min", frozenset(item.key() for item in items)), define)

    def maximum(self, items: Sequence[Linear]) -> Linear:
        return -self.minimum([-item for item in items])

    def positive_part(self, number: Linear) -> Linear:
        return self.maximum([number, constant(0)])

    def absolute(self, number: Linear) -> Linear:
        low, high = self.bounds(number)
        if low >= 0 or high <= 0:
            return number if low >= 0 else -number
        number = self.variable(number)
        result = self.maximum([number, -number])
        self.require_nonpositive(-result)
        return result

    def select(self, cases: Sequence[tuple[int, Linear]]) -> Linear:
        """The number whose literal holds. Exactly one does."""
        cases = [(literal, item) for literal, item in cases if literal != FALSE]
        if len(cases) < 2:
            return cases[0][1] if cases else constant(0)
        if not any(item.terms for _, item in cases):
            return self.select_constant([(literal, item.constant) for literal, item in cases])

        def define() -> Linear:
            spans = [self.bounds(item) for _, item in cases]
            result = self._between(min(low for low, _ in spans), max(high for _, high in spans))
            options, items = [literal for literal, _ in cases], [self.variable(item) for _, item in cases]
            self.require_selected(result, options, items)
            return result

        return self._shared(("select", *((literal, item.key()) for literal, item in cases)), define)

    def require_selected(self, result: Linear, options: list[int], items: Sequence[Linear]) -> None:
        """The result equals the item whose option holds. One does."""
        for option, item in zip(options, items, strict=True):
            if item.terms:
                self.require_nonpositive(result - item, option)
                self.require_nonpositive(item - result, option)
            else:
                self.require_zero(result - item, option)
        self._require_above_one(result, items, options)
        self._require_above_one(-result, [-item for item in items], options)

    def select_constant(self, cases: Sequence[tuple[int, int]]) -> Linear:
        sources = defaultdict(list)
        for literal, value in cases:
            if literal != FALSE:
                sources[value].append(literal)
        values = sorted(sources) or [0]
        if len(values) == 1:
            return constant(values[0])
        if len(values) == 2:
            base, other = sorted(values, key=lambda value: -len(sources[value]))
            is_other = self.any_of(sources[other])
            self.engine.add_clause([is_other, *sources[base]])
            for literal in sources[base]:
                self.forbid(literal, is_other)
            return self.number(is_other) * (other - base) + base

        def define() -> Linear:
            result = self.integer(values)
            for value, literals in sources.items():
                taken = self.equals(result, value)
                self.engine.add_clause([negation(taken), *literals])
                for literal in literals:
                    self.engine.add_clause((negation(literal), taken))
            return result

        return self._shared(("constants", *cases), define)

    def apply(self, function: Callable[[int], int], number: Linear) -> Linear:
        """Any function of a number with few values."""
        return self.select_constant(
            [(literal, function(v)) for v, literal in self.literals_by_value(number).items()]
        )

    def choose(self, condition: int, then: Linear, otherwise: Linear) -> Linear:
        return self.select([(condition, then), (negation(condition), otherwise)])

    def product(self, first: Linear, second: Linear) -> Linear:
        (low, high), (other_low, other_high) = self.bounds(first), self.bounds(second)
        if other_high - other_low < high - low:
            return self.product(second, first)
        if low == high:
            return second * low
        if high - low == 1:
            is_high = self.nonpositive(-first + high)
            if other_high - other_low > 1:
                return second * low + self.choose(is_high, second, constant(0))
            both = self.all_of((is_high, self.nonpositive(-second + other_high)))
            return second * low + self.number(is_high) * other_low + self.number(both)
        if low < 0 and first.key() == second.key():
            return self._natural_product(self.absolute(first), self.absolute(first))
        if low < 0 or other_low < 0:
            if high <= 0 or other_high <= 0:
                return -(self.product(-first, second) if high <= 0 else self.product(first, -second))
            size = self._natural_product(self.absolute(first), self.absolute(second))
            signs = self.number(self.nonpositive(first + 1)) - self.number(self.nonpositive(second + 1))
            return self.choose(self.equals(signs, 0), size, -size)
        return self._natural_product(first, second)

    def _natural_product(self, first: Linear, second: Linear) -> Linear:
        def define() -> Linear:
            factors = self.variable(first), self.variable(second)
            (low, high), (other_low, other_high) = map(self.bounds, factors)
            if high * other_high > LARGEST_BOUND:
                raise TooLargeError
            result = self._between(low * other_low, high * other_high)
            self.engine.add_propagator(Product(self.operand(result), *map(self.operand, factors)))
            return result

        return self._shared(("*", frozenset((first.key(), second.key()))), define)

    def power(self, base: Linear, exponent: int) -> Linear:
        if exponent < 2:
            return base if exponent else constant(1)
        root = self.power(base, exponent // 2)
        square = self.product(root, root)
        return self.product(square, base) if exponent % 2 else square

    def divide(self, dividend: Linear, divisor: Linear) -> tuple[Linear, Linear]:
        """The quotient and the remainder, as in Python. A divisor of 0 is taken for 1."""
        least, most = self.bounds(divisor)
        if most < 0:
            quotient, remainder = self.divide(-dividend, -divisor)
            return quotient, -remainder
        if least < 0:
            is_negative = self.nonpositive(divisor + 1)
            quotient, remainder = self.divide(
                self.choose(is_negative, -dividend, dividend), self.absolute(divisor)
            )
            return quotient, self.choose(is_negative, -remainder, remainder)
        divisor, least, most = self.maximum([divisor, constant(1)]), max(least, 1), max(most, 1)
        low, high = self.bounds(dividend)
        key = dividend.key(), divisor.key()
        remainder = self._shared(("%", key), lambda: self._between(0, most - 1))

        def define() -> Linear:
            quotient = self._between(min(low // least, low // most), max(high // least, high // most))
            self.require_zero(self.product(quotient, divisor) + remainder - dividend)
            self.require_nonpositive(remainder - divisor + 1)
            return quotient

        return self._shared(("//", key), define), remainder
