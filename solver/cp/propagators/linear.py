"""Weighted sums, on bounds."""

from collections.abc import Iterable
from math import gcd

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t, uint64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import bit
from cython.cimports.solver.core.domains import BOUNDS, FIXED, REMOVED, Domains
from cython.cimports.solver.core.variables import Variables, index_of
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.structures.patience import Patience, credit_at
from cython.cimports.solver.expressions.arithmetic import magnitude

from solver.cp.propagators.small_linear import LARGEST_COEFFICIENT, small_sum

SHORT = cython.declare(cython.int, 12)  # up to this many terms, adding them up afresh beats keeping totals
SHORT_EQUATION = 48  # likewise on small ranges, since an equation needs a run after almost every change

# `low` and `high` bound coefficient * variable; `span` is their distance on the declared domain.
Term = cython.struct(coefficient=int64_t, low=int64_t, high=int64_t, span=uint64_t, variable=cython.int)


@cython.cfunc
@cython.inline
def measure(domains: Domains, term: cython.pointer[Term]) -> cython.void:
    first: int64_t = term.coefficient * domains.minimum(term.variable)
    last: int64_t = term.coefficient * domains.maximum(term.variable)
    term.low, term.high = min(first, last), max(first, last)


@cython.cfunc
@cython.inline
def span_of(term: cython.pointer[Term]) -> uint64_t:
    return cython.cast(uint64_t, term.high) - cython.cast(uint64_t, term.low)


@cython.cfunc
def narrow(domains: Domains, term: cython.pointer[Term], rise: int64_t, fall: int64_t) -> cython.bint:
    """Keep the term within `rise` of its low and within `fall` of its high."""
    least: int64_t = term.high - fall if span_of(term) > cython.cast(uint64_t, fall) else term.low
    most: int64_t = term.low + rise if span_of(term) > cython.cast(uint64_t, rise) else term.high
    if term.coefficient < 0:
        least, most = -most, -least
    factor = magnitude(term.coefficient)
    if factor > 1:
        least = (least + factor - 1 if least > 0 else least) // factor
        most = (most if most > 0 else most - factor + 1) // factor
    return domains.at_least(term.variable, least) and domains.at_most(term.variable, most)


def _is_indivisible(terms: list[tuple[int, int, int]], rhs: int) -> bool:
    return rhs % (gcd(*[term[2] for term in terms]) or 1) != 0


@cython.cclass
class Sum(Propagator):
    """sum <= rhs, or sum == rhs. An absent variable ranges over its declared bounds, which it keeps."""

    variables: Variables
    terms: vector[Term]
    rhs: int64_t
    equal: cython.bint
    indivisible: cython.bint  # an equation whose coefficients share a factor that `rhs` lacks

    def __init__(self, variables: Variables, terms: list[tuple[int, int, int]], op: str, rhs: int) -> None:
        self.variables, self.rhs, self.equal = variables, rhs, op == "=="
        self.wakes_on, self.idempotent = BOUNDS, True
        self.indivisible = self.equal and _is_indivisible(terms, rhs)
        for span, variable, coefficient in terms:
            self.scope.push_back(variable)
            self.terms.push_back(Term(coefficient, 0, 0, span, variable))

    @cython.cfunc
    @cython.final
    def is_whole(self, domains: Domains) -> cython.bint:
        for variable in self.scope:
            if domains.is_absent(variable):
                return False
        return True

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if self.indivisible and self.is_whole(domains):
            return False
        terms = self.terms.data()
        count: cython.int = self.terms.size()
        rise: int64_t = self.rhs
        fall: int64_t = -self.rhs
        widest: uint64_t = 0
        for position in range(count):
            measure(domains, terms + position)
            rise -= terms[position].low
            fall += terms[position].high
            widest = max(widest, span_of(terms + position))
        if not self.equal:
            fall = INT64_MAX
        while True:
            if rise < 0 or fall < 0:
                return False
            if widest <= cython.cast(uint64_t, min(rise, fall)):
                return True
            widest = 0
            for position in range(count):
                term = terms + position
                if domains.is_absent(term.variable):
                    continue
                if span_of(term) > cython.cast(uint64_t, min(rise, fall)):
                    if not narrow(domains, term, rise, fall):
                        return False
                    if self.equal:
                        low, high = term.low, term.high
                        measure(domains, term)
                        rise -= term.low - low
                        fall -= high - term.high
                        if rise < 0 or fall < 0:
                            return False
                widest = max(widest, span_of(term))
            if not self.equal:
                return True
            if not domains.clock.spend(4 * count):
                return False

    @cython.cfunc
    def total(self, chosen: cython.pointer[cython.const[cython.int]]) -> int64_t:
        total: int64_t = 0
        for term in self.terms:
            total += term.coefficient * self.variables.chosen_value(term.variable, chosen)
        return total

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        return self.total(chosen) == self.rhs if self.equal else self.total(chosen) <= self.rhs


@cython.final
@cython.cclass
class LongSum(Sum):
    """Keeps its totals, and looks only at the terms that are wider than the slack, which come first."""

    low: int64_t
    high: int64_t
    settled: int64_t  # the terms before this one are fixed
    swept: int64_t  # the slack that the present terms were last narrowed to
    behind: cython.bint  # it slept through some changes

    def __init__(self, variables: Variables, terms: list[tuple[int, int, int]], op: str, rhs: int) -> None:
        super().__init__(variables, sorted(terms, reverse=True), op, rhs)
        self.incremental, self.idempotent, self.swept = True, False, -1
        for position in range(self.terms.size()):
            term = cython.address(self.terms[position])
            scale = cython.address(variables.scales[term.variable])
            term.low = min(term.coefficient * scale.first, term.coefficient * scale.last)
            term.high = max(term.coefficient * scale.first, term.coefficient * scale.last)
            self.low += term.low
            self.high += term.high

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        self.behind = not self.binds_early

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        term = cython.address(self.terms[position])
        now: Term = term[0]
        measure(domains, cython.address(now))
        if now.low != term.low:
            domains.write(cython.address(self.low), self.low - term.low + now.low)
            domains.write(cython.address(term.low), now.low)
        if now.high != term.high and self.equal:
            domains.write(cython.address(self.high), self.high - term.high + now.high)
            domains.write(cython.address(term.high), now.high)
        slack = self.slack()
        if slack < 0:
            return False
        self.wants_run = cython.cast(uint64_t, slack) < self.terms[self.settled].span
        return span_of(cython.address(now)) <= cython.cast(uint64_t, slack) or self.tighten(domains, term)

    @cython.cfunc
    @cython.inline
    def tighten(self, domains: Domains, term: cython.pointer[Term]) -> cython.bint:
        return narrow(domains, term, self.rhs - self.low, self.high - self.rhs if self.equal else INT64_MAX)

    @cython.cfunc
    @cython.inline
    def slack(self) -> int64_t:
        return min(self.rhs - self.low, self.high - self.rhs) if self.equal else self.rhs - self.low

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        count: cython.int = self.terms.size()
        position: cython.int
        if self.indivisible and self.is_whole(domains):
            return False
        if self.behind:
            self.behind = False
            for position in range(count):
                if not self.changed(domains, position):
                    return False
        slack = self.slack()
        if slack < 0 or slack == self.swept:
            return slack >= 0
        domains.write(cython.address(self.swept), slack)
        first: cython.int = self.settled
        while first < count - 1 and domains.is_fixed(self.terms[first].variable):
            first += 1
        if first != self.settled:
            domains.write(cython.address(self.settled), first)
        for position in range(first, count):
            term = cython.address(self.terms[position])
            if term.span <= cython.cast(uint64_t, slack):
                break
            domains.clock.work += 1
            if span_of(term) > cython.cast(uint64_t, slack) and not self.tighten(domains, term):
                return False
        return True


@cython.final
@cython.cclass
class Line(Sum):
    """An equation in two variables, arc consistent once both are present, as far as its patience goes."""

    patience: Patience

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if not Sum.run(self, domains):
            return False
        first, second = self.terms[0], self.terms[1]
        if domains.is_absent(first.variable) or domains.is_absent(second.variable):
            return True
        if (
            magnitude(first.coefficient) == magnitude(second.coefficient)
            and domains.is_interval(first.variable)
            and domains.is_interval(second.variable)
        ):
            return True
        sizes: cython.double = domains.size(first.variable)
        if credit_at(cython.address(self.patience), sizes * domains.size(second.variable)) <= 0:
            return True
        self.patience.credit -= 10 * (domains.size(first.variable) + domains.size(second.variable))
        return self.revise(domains, first, second) and self.revise(domains, second, first)

    @cython.cfunc
    def revise(self, domains: Domains, target: Term, source: Term) -> cython.bint:
        domains.clock.work += domains.size(target.variable)
        index = domains.low(target.variable)
        while index >= 0:
            word = index >> 6
            lost: uint64_t = 0
            while index >> 6 == word:
                rest = self.rhs - target.coefficient * self.variables.value_of(target.variable, index)
                value = rest if source.coefficient == 1 else rest // source.coefficient
                if value * source.coefficient != rest or not domains.has_value(source.variable, value):
                    lost |= bit(index)
                index = domains.after(target.variable, index)
            if not domains.drop_bits(target.variable, word, lost):
                return False
        return True


@cython.final
@cython.cclass
class UnequalSum(Sum):
    """sum != rhs: nothing follows while two terms can still vary."""

    varying: cython.int  # a hint: where the last look found one

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        count: cython.int = self.terms.size()
        rest: int64_t = self.rhs
        free: cython.int = -1
        for step in range(count):
            position = (self.varying + step) % count
            term = cython.address(self.terms[position])
            measure(domains, term)
            if term.low == term.high:
                rest -= term.low
            elif free < 0:
                free = position
            else:
                self.varying = free
                return domains.clock.spend(step)
        if free < 0:
            return rest != 0
        last = self.terms[free]
        return rest % last.coefficient != 0 or domains.remove(
            last.variable, index_of(domains.scales + last.variable, rest // last.coefficient)
        )

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        return self.total(chosen) != self.rhs


def add_sum(
    problem: Problem, weighted: Iterable[tuple[int, int]], op: str, rhs: int, *, binds_early: bool
) -> None:
    """`weighted` holds (variable, coefficient) pairs."""
    sign = -1 if op in (">", ">=") else 1
    bound = sign * rhs - (op in ("<", ">"))
    merged: dict[int, int] = {}
    for variable, coefficient in weighted:
        merged[variable] = merged.get(variable, 0) + sign * coefficient
    variables: Variables = problem.variables
    terms = []
    is_small = True
    at_first: int = 0  # the total at the first value of each variable
    for variable, coefficient in merged.items():
        scale = cython.address(variables.scales[variable])
        factor = coefficient if scale.count else 0  # a variable without values counts as 0
        terms.append((abs(factor) * (scale.last - scale.first), variable, factor))
        is_small = is_small and scale.values == cython.NULL and 0 < scale.count <= 64
        is_small, at_first = is_small and abs(factor) <= LARGEST_COEFFICIENT, at_first + factor * scale.first
    is_equation = op == "==" and problem.propagation != "forward"
    is_small = (
        is_small and abs(bound - at_first) < 2**60 and not (op == "==" and _is_indivisible(terms, bound))
    )
    propagator: Propagator
    if op == "!=":
        propagator = UnequalSum(variables, terms, op, bound)
        propagator.wakes_on = FIXED
    elif is_equation and len(terms) == 2 and terms[0][2] and terms[1][2]:
        propagator = Line(variables, terms, op, bound)
        cython.cast(Line, propagator).patience.allowance = problem.shared.get("patience", 2**61)
        propagator.wakes_on = REMOVED
    elif is_small and len(terms) <= (SHORT_EQUATION if is_equation else SHORT):
        propagator = small_sum([term[1:] for term in terms], op == "==", bound - at_first)
    elif len(terms) <= SHORT:
        propagator = Sum(variables, terms, op, bound)
    else:
        propagator = LongSum(variables, terms, op, bound)
    propagator.binds_early = binds_early
    problem.add_propagator(propagator)
