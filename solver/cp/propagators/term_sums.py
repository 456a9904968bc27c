"""Limits on sums of any terms, on bounds: long expressions, and counts with value sizes or windows."""

from collections.abc import Sequence

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t, uint64_t
from cython.cimports.solver.core.bits import bit, count_bits
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.structures.index_sets import append_bits, keep_set
from cython.cimports.solver.expressions.arithmetic import Wide, ceiling_divide, floor_divide
from cython.cimports.solver.expressions.intervals import Interval
from cython.cimports.solver.expressions.narrowing import Narrowing

from solver.cp.structures.terms import Limit, Listing, Summand


@cython.cfunc
@cython.inline
def width(low: int64_t, high: int64_t) -> uint64_t:
    return cython.cast(uint64_t, high) - cython.cast(uint64_t, low)


@cython.cclass
class TermSums(Propagator):
    """Each sum is over a stretch of the terms. A term with an absent variable keeps its blank range."""

    def __init__(
        self, variables: Variables, summands: Sequence[Summand], limits: Sequence[Limit], binds_early: bool
    ) -> None:
        """From one limit to the next, neither end of the stretch moves back."""
        self.variables, self.binds_early, self.incremental, self.formulas = variables, binds_early, True, []
        super().__init__([variable for summand in summands for variable in summand.variables])
        listed: dict[Listing, tuple[int, int]] = {}
        for summand in summands:
            self._add_term(summand, listed)
        self._add_sums(limits)

    def _add_term(self, summand: Summand, listed: dict[Listing, tuple[int, int]]) -> None:
        position = self.term_at.size()
        self.term_at.resize(position + len(summand.variables), self.terms.size())
        self.terms.emplace_back()
        term = cython.address(self.terms.back())
        term.low = term.blank_low = summand.low
        term.high = term.blank_high = summand.high
        term.position, term.end_position = position, self.term_at.size()
        meaning = summand.meaning
        if isinstance(meaning, int):
            term.form, term.number = SCALED, meaning
        elif isinstance(meaning, Listing):
            if meaning not in listed:
                first = self.entries.size()
                for word, bits, value in meaning.entries:
                    self.entries.push_back(Entry(UNDEFINED if value is None else value, bits, word))
                listed[meaning] = first, self.entries.size()
            term.form, term.number = LISTED, meaning.otherwise
            term.first_entry, term.end_entry = listed[meaning]
        else:
            self.formulas.append(meaning)
            term.form, term.formula = FORMULA, cython.cast(cython.p_void, meaning)

    def _add_sums(self, limits: Sequence[Limit]) -> None:
        """One stretch slides along the terms, so that long windows take no longer than short ones."""
        first: cython.int = 0
        end: cython.int = 0
        low: int64_t = 0
        high: int64_t = 0
        widest: uint64_t = 0
        for limit in limits:
            self.sums.emplace_back()
            total = cython.address(self.sums.back())
            total.first_term, total.end_term, total.must_differ = limit.first, limit.end, limit.must_differ
            total.least = -INT64_MAX if limit.least is None else limit.least
            total.most = INT64_MAX if limit.most is None else limit.most
            if total.first_term == total.end_term:
                continue
            if total.first_term >= end:
                first = end = total.first_term
                low = high = widest = 0
            while first < total.first_term:
                low, high, first = low - self.terms[first].low, high - self.terms[first].high, first + 1
            while end < total.end_term:
                term = cython.address(self.terms[end])
                low, high, widest = low + term.low, high + term.high, max(widest, width(term.low, term.high))
                term.first_sum, end = self.sums.size() - 1, end + 1
            total.low, total.high, total.widest = low, high, widest
        first = self.terms.size()
        for number in range(cython.cast(cython.int, self.sums.size()) - 1, -1, -1):
            total = cython.address(self.sums[number])
            if total.first_term < total.end_term:
                for place in range(total.first_term, min(total.end_term, first)):
                    self.terms[place].end_sum = number + 1
                first = total.first_term

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        if self.binds_early:
            self.newcomers.push_back(position)
        else:
            self.behind = True

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        return self.update(domains, cython.address(self.terms[self.term_at[position]]))

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if self.behind or not self.started:
            self.behind = False
            self.newcomers.clear()
            domains.write(cython.address(self.started), 1)
            for number in range(self.sums.size()):
                self.wake(number)
            for number in range(self.terms.size()):
                self.newcomers.push_back(self.terms[number].position)
        while not self.newcomers.empty():
            position = self.newcomers.back()
            self.newcomers.pop_back()
            if not self.changed(domains, position) or not domains.clock.spend(1):
                return False
        while not self.waiting.empty():
            total = cython.address(self.sums[self.waiting.back()])
            self.waiting.pop_back()
            total.waiting = False
            if is_broken(total, total.low, total.high):
                return False
            for place in range(total.first_term, total.end_term):
                if not self.tighten(domains, cython.address(self.terms[place]), total):
                    return False
            if not domains.clock.spend(total.end_term - total.first_term):
                return False
        return True

    @cython.cfunc
    def update(self, domains: Domains, term: cython.pointer[Term]) -> cython.bint:
        """Bring the term and its sums up to date, and hold it to what they allow."""
        if not self.is_present(domains, term):
            return True
        now: Term = term[0]
        if not self.measure(domains, cython.address(now)):
            return False
        low, high = term.low, term.high
        now.low, now.high = max(now.low, low), min(now.high, high)
        if now.low > now.high:
            return False
        if now.low != low:
            domains.write(cython.address(term.low), now.low)
        if now.high != high:
            domains.write(cython.address(term.high), now.high)
        domains.clock.work += 4 * (1 + term.end_sum - term.first_sum)
        for number in range(term.first_sum, term.end_sum):
            total = cython.address(self.sums[number])
            is_tight: cython.bint = False
            if now.low != low:
                domains.write(cython.address(total.low), total.low - low + now.low)
                is_tight = width(total.low, total.most) < total.widest
            if now.high != high:
                domains.write(cython.address(total.high), total.high - high + now.high)
                is_tight = is_tight or width(total.least, total.high) < total.widest
            if is_broken(total, total.low, total.high) or not self.tighten(domains, term, total):
                return False
            if width(total.low, total.high) <= total.widest if total.must_differ else is_tight:
                self.wake(number)
        return True

    @cython.cfunc
    def measure(self, domains: Domains, term: cython.pointer[Term]) -> cython.bint:
        """Set the term's range from the domains. False if it can have no value."""
        if term.form == LISTED:
            return self.measure_entries(domains, term)
        if term.form == SCALED:
            first: int64_t = term.number * domains.minimum(self.scope[term.position])
            last: int64_t = term.number * domains.maximum(self.scope[term.position])
            term.low, term.high = min(first, last), max(first, last)
            return True
        formula = cython.cast(Narrowing, term.formula)
        if self.load(domains, term):
            formula.program.undefined = False
            term.low = term.high = formula.program.operand(0)
            domains.clock.work += formula.spans.size()
            return not formula.program.undefined
        formula.judge(domains)
        term.low, term.high = formula.spans[0].low, formula.spans[0].high
        return True

    @cython.cfunc
    def measure_entries(self, domains: Domains, term: cython.pointer[Term]) -> cython.bint:
        variable = self.scope[term.position]
        unlisted = domains.size(variable)
        term.low, term.high = INT64_MAX, -INT64_MAX
        domains.clock.work += term.end_entry - term.first_entry
        for entry in self.entries.data()[term.first_entry : term.end_entry]:
            bits: uint64_t = domains.word(variable, entry.word) & entry.bits
            unlisted -= count_bits(bits)
            if bits and entry.value != UNDEFINED:
                term.low, term.high = min(term.low, entry.value), max(term.high, entry.value)
            elif bits and not domains.drop_bits(variable, entry.word, bits):
                return False
        if unlisted:
            term.low, term.high = min(term.low, term.number), max(term.high, term.number)
        return True

    @cython.cfunc
    def load(self, domains: Domains, term: cython.pointer[Term]) -> cython.bint:
        """Set a formula's box to the domains. True if they are all fixed."""
        formula = cython.cast(Narrowing, term.formula)
        formula.scope = self.scope.data() + term.position
        fixed: cython.bint = True
        for slot in range(term.end_position - term.position):
            variable = formula.scope[slot]
            formula.box[slot] = Interval(domains.minimum(variable), domains.maximum(variable))
            formula.program.values[slot] = domains.minimum(variable)
            fixed = fixed and domains.size(variable) == 1
        return fixed

    @cython.cfunc
    def tighten(
        self, domains: Domains, term: cython.pointer[Term], total: cython.pointer[Sum]
    ) -> cython.bint:
        """Keep the term within what the others leave it of a sum that is not broken."""
        least, most = term.low, term.high
        span = width(least, most)
        if not total.must_differ:
            if span > width(total.least, total.high):
                least = term.high - (total.high - total.least)
            if span > width(total.low, total.most):
                most = term.low + (total.most - total.low)
        elif span and span == width(total.low, total.high):
            barred: Wide = cython.cast(Wide, total.least) - total.low + term.low
            least += 1 if barred == term.low else 0
            most -= 1 if barred == term.high else 0
        if (least == term.low and most == term.high) or not self.is_present(domains, term):
            return True
        if term.form == LISTED:
            return self.keep_entries(domains, term, least, most)
        if term.form == FORMULA:
            formula = cython.cast(Narrowing, term.formula)
            self.load(domains, term)
            formula.judge(domains)
            return formula.within(domains, 0, least, most)
        if term.number < 0:
            least, most = most, least
        variable = self.scope[term.position]
        return domains.at_least(variable, ceiling_divide(least, term.number)) and domains.at_most(
            variable, floor_divide(most, term.number)
        )

    @cython.cfunc
    def keep_entries(
        self, domains: Domains, term: cython.pointer[Term], least: int64_t, most: int64_t
    ) -> cython.bint:
        variable = self.scope[term.position]
        keeps_unlisted: cython.bint = least <= term.number <= most
        self.kept.clear()
        domains.clock.work += term.end_entry - term.first_entry
        for entry in self.entries.data()[term.first_entry : term.end_entry]:
            if least <= entry.value <= most:
                append_bits(cython.address(self.kept), 0, entry.word, entry.bits)
            elif keeps_unlisted and not domains.drop_bits(variable, entry.word, entry.bits):
                return False
        return keeps_unlisted or keep_set(
            domains, variable, self.kept.data(), self.kept.data() + self.kept.size()
        )

    @cython.cfunc
    def value_of(
        self, term: cython.pointer[cython.const[Term]], chosen: cython.pointer[cython.const[cython.int]]
    ) -> int64_t:
        """The term's value when all its variables are assigned."""
        variable = self.scope[term.position]
        if term.form == SCALED:
            return term.number * self.variables.value_of(variable, chosen[variable])
        if term.form == LISTED:
            for entry in self.entries.data()[term.first_entry : term.end_entry]:
                if entry.word == chosen[variable] >> 6 and entry.bits & bit(chosen[variable]):
                    return entry.value
            return term.number
        program = cython.cast(Narrowing, term.formula).program
        for slot in range(term.end_position - term.position):
            variable = self.scope[term.position + slot]
            program.values[slot] = self.variables.value_of(variable, chosen[variable])
        program.undefined = False
        value = program.operand(0)
        return UNDEFINED if program.undefined else value

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        for number in range(self.sums.size()):
            total = cython.address(self.sums[number])
            reached: int64_t = 0
            for place in range(total.first_term, total.end_term):
                value = self.value_of(cython.address(self.terms[place]), chosen)
                if value == UNDEFINED:
                    return False
                reached += value
            if is_broken(total, reached, reached):
                return False
        return True
