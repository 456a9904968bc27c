"""Weighted sums on ranges of at most 64 values, worked out on their indices and bits.

They narrow copies of the domains, so a failure writes nothing and a variable changes once at most.
"""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t, uint64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import bits_from, bits_up_to, highest_bit, lowest_bit
from cython.cimports.solver.core.domains import BOUNDS, Domains
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.expressions.arithmetic import magnitude

FEW_TERMS = cython.declare(cython.int, 8)  # so few that reading all beats remembering which are fixed
LARGEST_COEFFICIENT = 2**24  # up to here, multiplying by a reciprocal of 56 bits divides exactly

# `span` and `bits` are working copies. An absent variable has no span, as it cannot be narrowed.
Term = cython.struct(
    coefficient=int64_t, reciprocal=int64_t, span=int64_t, bits=uint64_t, variable=cython.int
)


def small_sum(terms: list[tuple[int, int]], equal: bool, rhs: int) -> Propagator:
    """Up to 64 pairs of a variable and the coefficient of its index."""
    if len(terms) <= FEW_TERMS and {coefficient for _, coefficient in terms} <= {1, -1}:
        return UnitSum(sorted(terms, key=lambda pair: -pair[1]), equal, rhs)
    return SmallSum(sorted(terms, key=lambda pair: -abs(pair[1])), equal, rhs)


@cython.cclass
class SmallSum(Propagator):
    """sum <= rhs, or sum == rhs. The total may `rise` above its least, and `fall` below its greatest."""

    terms: vector[Term]
    rhs: int64_t
    equal: cython.bint
    unfixed: uint64_t  # a bit for each term that was not fixed at the last run
    rest: int64_t  # `rhs`, less the other terms

    def __init__(self, terms: list[tuple[int, int]], equal: bool, rhs: int) -> None:
        self.wakes_on, self.idempotent, self.equal = BOUNDS, True, equal
        self.rhs = self.rest = rhs
        self.unfixed = bits_up_to(len(terms) - 1)
        for variable, coefficient in terms:
            factor: int64_t = abs(coefficient) or 1
            reciprocal: int64_t = ((cython.cast(int64_t, 1) << 56) + factor - 1) // factor
            self.scope.push_back(variable)
            self.terms.push_back(Term(coefficient, reciprocal, 0, 0, variable))

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        of, terms = domains.of.data(), self.terms.data()
        rise: int64_t = self.rest
        fall: int64_t = -self.rest
        rest: int64_t = self.rest
        widest: int64_t = 0
        unfixed: uint64_t = self.unfixed
        open_terms = cython.declare(cython.pointer[Term][64])
        count: cython.int = 0
        unread: uint64_t = unfixed
        while unread:
            term = terms + lowest_bit(unread)
            domain = of + term.variable
            first: int64_t = term.coefficient * domain.low
            last: int64_t = term.coefficient * domain.high
            rise -= min(first, last)
            fall += max(first, last)
            if first == last:
                unfixed ^= unread & -unread
                rest -= first
            elif not domain.absent:
                term.bits, term.span = domain.bits, magnitude(last - first)
                widest = max(widest, term.span)
                open_terms[count] = term
                count += 1
            unread &= unread - 1
        domains.clock.work += 2 * count
        if not self.equal:
            fall = INT64_MAX
        if rise | fall < 0:
            return False
        if widest > min(rise, fall):
            if not narrow(open_terms, count, rise, fall):
                return False
            for place in range(count):
                if open_terms[place].bits != of[open_terms[place].variable].bits:
                    domains.keep_bits(open_terms[place].variable, open_terms[place].bits)
        if unfixed != self.unfixed and self.terms.size() > cython.cast(cython.size_t, FEW_TERMS):
            domains.write_word(cython.address(self.unfixed), unfixed)
            domains.write(cython.address(self.rest), rest)
        return True

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        total: int64_t = 0
        for term in self.terms:
            total += term.coefficient * chosen[term.variable]
        return total == self.rhs if self.equal else total <= self.rhs


@cython.cfunc
@cython.inline
def narrow(
    terms: cython.pointer[cython.pointer[Term]], count: cython.int, rise: int64_t, fall: int64_t
) -> cython.bint:
    while True:
        widest: int64_t = 0
        for term in terms[:count]:
            if term.span > min(rise, fall):
                low: int64_t = lowest_bit(term.bits)
                high: int64_t = highest_bit(term.bits)
                up: int64_t = min(rise, term.span) * term.reciprocal >> 56
                down: int64_t = min(fall, term.span) * term.reciprocal >> 56
                if term.coefficient < 0:
                    up, down = down, up
                term.bits &= bits_from(high - down) & bits_up_to(low + up)
                if not term.bits:
                    return False
                first: int64_t = term.coefficient * (lowest_bit(term.bits) - low)
                last: int64_t = term.coefficient * (highest_bit(term.bits) - high)
                risen, fallen = max(first, last), -min(first, last)
                rise, fall, term.span = rise - risen, fall - fallen, term.span - risen - fallen
                if rise | fall < 0:
                    return False
            widest = max(widest, term.span)
        if widest <= min(rise, fall):
            return True


@cython.final
@cython.cclass
class UnitSum(SmallSum):
    """A few variables, of which the first are added and the rest subtracted."""

    added: cython.int

    def __init__(self, terms: list[tuple[int, int]], equal: bool, rhs: int) -> None:
        super().__init__(terms, equal, rhs)
        self.added = [coefficient for _, coefficient in terms].count(1)

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        of, scope = domains.of.data(), self.scope.data()
        count: cython.int = self.scope.size()
        rise: int64_t = self.rhs
        fall: int64_t = -self.rhs
        widest: cython.int = 0
        for variable in scope[: self.added]:
            rise, fall = rise - of[variable].low, fall + of[variable].high
            widest = max(widest, of[variable].high - of[variable].low)
        for variable in scope[self.added : count]:
            rise, fall = rise + of[variable].high, fall - of[variable].low
            widest = max(widest, of[variable].high - of[variable].low)
        if not self.equal:
            fall = 64 * FEW_TERMS
        if widest <= min(rise, fall):
            return True
        if rise | fall < 0:
            return False
        copies = cython.declare(uint64_t[8])
        narrowed: cython.uint = 0
        # The terms take turns, until each has been looked at since the last change.
        place: cython.int = 0
        unchecked: cython.int = count
        while unchecked:
            domain = of + scope[place]
            bits: uint64_t = copies[place] if narrowed >> place & 1 else domain.bits
            low: int64_t = lowest_bit(bits)
            high: int64_t = highest_bit(bits)
            if high - low > min(rise, fall) and not domain.absent:
                is_added: cython.bint = place < self.added
                up, down = (rise, fall) if is_added else (fall, rise)
                bits &= bits_from(max(high - down, 0)) & bits_up_to(min(low + up, 63))
                if not bits:
                    return False
                up, down = up - (lowest_bit(bits) - low), down - (high - highest_bit(bits))
                rise, fall = (up, down) if is_added else (down, up)
                if rise | fall < 0:
                    return False
                copies[place], narrowed, unchecked = bits, narrowed | 1 << place, count
            unchecked -= 1
            place = place + 1 if place + 1 < count else 0
        while narrowed:
            domains.keep_bits(scope[lowest_bit(narrowed)], copies[lowest_bit(narrowed)])
            narrowed &= narrowed - 1
        return True
