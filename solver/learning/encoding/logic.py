"""Variables, literals and linear comparisons. Equal definitions share one literal."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Hashable, Iterable, Sequence
from itertools import combinations, groupby, pairwise
from math import gcd

from solver.learning.encoding.linear import Linear, constant, total
from solver.learning.engine import Engine
from solver.learning.literals import (
    FALSE,
    LARGEST_BOUND,
    TRUE,
    at_least,
    at_most,
    bound_of,
    negation,
    view_of,
)

FEW_VALUES = 64  # up to here, a literal for each value is worth its cost
FEW_LITERALS = 5


class Logic:
    """A method named `require_...` posts a constraint that holds `when` a literal does. The others define."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self._domains: dict[int, Sequence[int]] = {}  # of the variables with holes
        self.equalities: dict[tuple[int, int], int] = {}
        self._literals: dict[Hashable, int] = {}
        self._by_value: dict[Hashable, dict[int, int]] = {}
        self._numbers: dict[Hashable, Linear] = {}

    def boolean(self) -> int:
        return at_least(self.engine.new_variable(0, 1), 1)

    def integer(self, values: Sequence[int]) -> Linear:
        """A new variable with these values, which rise."""
        first, last = values[0], values[-1]
        origin = first if max(-first, last) > LARGEST_BOUND // 2 else 0
        view = self.engine.new_variable(first - origin, last - origin)
        if not isinstance(values, range) and len(values) <= last - first:
            self._domains[view] = values = [value - origin for value in values] if origin else values
            for below, above in pairwise(values):
                if above > below + 1:
                    self.engine.add_clause((at_most(view, below), at_least(view, above)))
        return Linear({view: 1}, origin)

    def bounds(self, number: Linear) -> tuple[int, int]:
        return self.engine.bounds(number.terms, number.constant)

    def values(self, number: Linear) -> Sequence[int]:
        """In rising order, all the values that it can take, and perhaps others."""
        low, high = self.bounds(number)
        if len(number.terms) != 1:
            return range(low, high + 1)
        ((view, coefficient),) = number.terms.items()
        if view not in self._domains:
            return range(low, high + 1, abs(coefficient))
        domain = self._domains[view]
        left = domain[
            bisect_left(domain, self.engine.low(view)) : bisect_right(domain, self.engine.high(view))
        ]
        self.engine.clock.spend_or_raise(10 * len(left))
        return sorted([coefficient * value + number.constant for value in left]) or [low]

    def has_few_values(self, number: Linear, most: int = FEW_VALUES) -> bool:
        if len(number.terms) != 1:
            return not number.terms
        (view,) = number.terms
        width = self.engine.high(view) - self.engine.low(view)
        return width < most or (view in self._domains and len(self._domains[view]) <= most)

    def all_of(self, literals: Iterable[int]) -> int:
        parts = set(literals) - {TRUE}
        if len(parts) < 2 or FALSE in parts:
            return TRUE if not parts else FALSE if FALSE in parts else parts.pop()
        key = tuple(sorted(parts))
        if key not in self._literals:
            self._literals[key] = result = self.boolean()
            for part in key:
                self.engine.add_clause((negation(result), part))
            self.engine.add_clause([result, *map(negation, key)])
        return self._literals[key]

    def any_of(self, literals: Iterable[int]) -> int:
        return negation(self.all_of(map(negation, literals)))

    def forbid(self, *literals: int) -> None:
        """They do not all hold."""
        self.engine.add_clause(list(map(negation, literals)))

    def number(self, literal: int) -> Linear:
        """1 if it holds, and otherwise 0."""
        engine, view, bound = self.engine, view_of(literal), bound_of(literal)
        low, high = engine.low(view), engine.high(view)
        if not low < bound <= high:
            return constant(int(bound <= low))
        if high - low == 1:
            return Linear({view & ~1: -1 if view & 1 else 1}, -low)
        if view & 1:
            return -self.number(negation(literal)) + 1
        if literal not in self._numbers:
            copy = self.boolean()
            self.forbid(copy, negation(literal))
            self.forbid(literal, negation(copy))
            self._numbers[literal] = Linear({view_of(copy): 1})
        return self._numbers[literal]

    def count(self, literals: Iterable[int]) -> Linear:
        return total(map(self.number, literals))

    def require_at_most_one(self, literals: Sequence[int], when: int = TRUE) -> None:
        if len(literals) > FEW_LITERALS:
            self.require_nonpositive(self.count(literals) - 1, when)
            return
        unless = negation(when)
        for first, second in combinations(map(negation, literals), 2):
            self.engine.add_clause((first, second, unless))

    def nonpositive(self, number: Linear) -> int:
        low, high = self.bounds(number)
        if high <= 0 or low > 0:
            return TRUE if high <= 0 else FALSE
        if len(number.terms) == 1:
            ((coefficient, view),) = number.signed_terms()
            return at_most(view, -number.constant // coefficient)
        if number.terms[min(number.terms)] < 0:
            return negation(self.nonpositive(-number + 1))
        key = ("<=", number.key())
        if key not in self._literals:
            self._literals[key] = result = self.boolean()
            self.require_nonpositive(number, result)
            self.require_nonpositive(-number + 1, negation(result))
        return self._literals[key]

    def require_nonpositive(self, number: Linear, when: int = TRUE) -> None:
        engine = self.engine
        low, high = self.bounds(number)
        if high <= 0 or when == FALSE:
            return
        if low > 0 or len(number.terms) == 1:
            engine.add_clause((negation(when), self.nonpositive(number)))
            return
        if high > 1 and len(number.terms) == 2 and self._add_difference(number, when):
            return
        terms, limit = [], -number.constant
        for coefficient, view in number.signed_terms():
            if engine.low(view) == engine.high(view):
                limit -= coefficient * engine.low(view)
            else:
                terms.append((coefficient, view))
        if all(coefficient >= high for coefficient, _ in terms):  # any one term below its greatest will do
            self.forbid(when, *(at_least(view, engine.high(view)) for _, view in terms))
            return
        divisor = gcd(*(coefficient for coefficient, _ in terms))
        terms, limit = [(coefficient // divisor, view) for coefficient, view in terms], limit // divisor
        if len(terms) == 1:
            engine.add_clause((negation(when), at_most(terms[0][1], limit)))
        elif any(view >> 1 == view_of(when) >> 1 for _, view in terms):
            # A sum may not rest on a bound of one of its own terms, so the condition gets a Boolean.
            copy = self.boolean()
            self.forbid(when, negation(copy))
            self.require_nonpositive(number, copy)
        elif len(terms) == 2 and terms[0][0] == terms[1][0] == 1:
            engine.add_difference(terms[0][1], -limit, terms[1][1] ^ 1, when)
        else:
            engine.add_sum(terms, limit, when)

    def _add_difference(self, number: Linear, when: int) -> bool:
        """A short cut for the commonest sum. False if this is not one."""
        (a, first), (b, second) = number.signed_terms()
        if a != 1 or b != 1 or view_of(when) >> 1 in (first >> 1, second >> 1):
            return False
        self.engine.add_difference(first, number.constant, second ^ 1, when)
        return True

    def either(self, first: Linear, second: Linear) -> int:
        """Of two numbers, exactly one of which must be at most 0, the literal that it is the first."""
        if (key := (first.key(), second.key())) not in self._literals:
            self._literals[key] = result = self.boolean()
            self._literals[key[::-1]] = negation(result)
            self.require_nonpositive(first, result)
            self.require_nonpositive(second, negation(result))
        return self._literals[key]

    def equals(self, number: Linear, value: int) -> int:
        if len(number.terms) != 1:
            return self._zero(number - value)
        ((view, coefficient),) = number.terms.items()
        value, rest = divmod(value - number.constant, coefficient)
        if rest:
            return FALSE
        literal = self.equalities.get((view, value))
        if literal is None:
            literal = self.equalities[view, value] = self._new_equality(view, value)
        return literal

    def _new_equality(self, view: int, value: int) -> int:
        low, high = self.engine.low(view), self.engine.high(view)
        domain = self._domains.get(view)
        if not low <= value <= high or (domain and domain[bisect_left(domain, value)] != value):
            return FALSE
        if high - low < 2:
            return TRUE if low == high else at_most(view, low) if value == low else at_least(view, high)
        return self.engine.new_equality(view, value)

    def literals_by_value(self, number: Linear) -> dict[int, int]:
        if (key := number.key()) not in self._by_value:
            self._by_value[key] = {value: self.equals(number, value) for value in self.values(number)}
        return self._by_value[key]

    def _small_pair(self, number: Linear) -> tuple[Linear, Linear] | None:
        """Two variables with few values that are equal exactly when the number is 0."""
        if len(number.terms) != 2:
            return None
        (first, a), (second, b) = number.terms.items()
        sign = 1 if a > 0 else -1
        pair = Linear({first: sign * a}, sign * number.constant), Linear({second: -sign * b})
        return pair if all(map(self.has_few_values, pair)) else None

    def _zero(self, number: Linear) -> int:
        low, high = self.bounds(number)
        if not low <= 0 <= high or low == high:
            return TRUE if low == high == 0 else FALSE
        if low == 0 or high == 0:
            return self.nonpositive(number if low == 0 else -number)
        if not self._small_pair(number):
            return self.all_of((self.nonpositive(number), self.nonpositive(-number)))
        key = ("==", (number if number.terms[min(number.terms)] > 0 else -number).key())
        if key not in self._literals:
            self._literals[key] = result = self.boolean()
            self.require_zero(number, result)
            self.require_nonzero(number, negation(result))
        return self._literals[key]

    def require_zero(self, number: Linear, when: int = TRUE) -> None:
        if len(number.terms) == 1:
            self.engine.add_clause((negation(when), self.equals(number, 0)))
            return
        if number.terms and number.constant % gcd(*number.terms.values()):
            self.forbid(when)
            return
        self.require_nonpositive(number, when)
        self.require_nonpositive(-number, when)
        pair = self._small_pair(number)
        if pair:
            first, second = map(self.literals_by_value, pair)
            if max(len(first), len(second)) > 2:
                self.engine.link_values(first, second, when, True)
                self.engine.link_values(second, first, when, True)

    def require_nonzero(self, number: Linear, when: int = TRUE) -> None:
        pair = self._small_pair(number)
        if pair is None:
            if len(number.terms) < 2:
                self.forbid(when, self.equals(number, 0))
            else:
                self.forbid(when, self.nonpositive(number), self.nonpositive(-number))
            return
        first, second = map(self.literals_by_value, pair)
        self.engine.link_values(first, second, when, False)

    def between(self, number: Linear, low: int, high: int) -> int:
        if low == high:
            return self.equals(number, low)
        return self.all_of((self.nonpositive(-number + low), self.nonpositive(number - high)))

    def member(self, number: Linear, values: Collection[int]) -> int:
        if len(values) == 1:
            return self.equals(number, *values)
        chosen = frozenset(values)
        key = ("in", number.key(), chosen)
        if key not in self._literals:
            self._literals[key] = self._new_member(number, chosen)
        return self._literals[key]

    def _new_member(self, number: Linear, chosen: frozenset[int]) -> int:
        if not self.has_few_values(number):
            runs = [
                list(run) for _, run in groupby(enumerate(sorted(chosen)), lambda pair: pair[1] - pair[0])
            ]
            return self.any_of([self.between(number, run[0][1], run[-1][1]) for run in runs])
        domain = self.values(number)
        inside = [self.equals(number, value) for value in domain if value in chosen]
        outside = [self.equals(number, value) for value in domain if value not in chosen]
        if len(inside) < 2 or len(outside) < 2:
            return self.any_of(inside) if len(inside) < 2 else negation(self.any_of(outside))
        result = self.boolean()
        for literal, side in ((result, inside), (negation(result), outside)):
            self.engine.add_clause([negation(literal), *side])
            for equality in side:
                self.engine.add_clause((negation(equality), literal))
        return result
