"""element: array[index] == value, arc consistent."""

import cython
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import bit, count_bits
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.equality import keep_shared, shared_bits
from cython.cimports.solver.core.variables import (
    Variables,
    index_at_least,
    index_at_most,
    index_of,
    value_at,
)
from cython.cimports.solver.cp.propagator import Propagator


@cython.final
@cython.cclass
class Element(Propagator):
    variables: Variables
    length: cython.int  # the scope is the array, the index, the value
    index: cython.int
    value: cython.int
    reached: vector[uint64_t]  # the value's indices that some entry has, from the word of its lowest

    def __init__(self, variables: Variables, array: list[int], index: int, value: int) -> None:
        self.variables, self.length, self.index, self.value = variables, len(array), index, value
        super().__init__([*array, index, value])
        self.idempotent = index != value and index not in array and value not in array
        self.incremental = True

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        self.wants_run = position >= self.length or domains.has_value(self.index, position)
        return True

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if not domains.at_least(self.index, 0) or not domains.at_most(self.index, self.length - 1):
            return False
        if domains.size(self.index) > 1 and not self.match_entries(domains):
            return False
        if domains.size(self.index) > 1:
            return True
        entry = self.scope[domains.minimum(self.index)]
        return keep_shared(domains, self.value, entry) and keep_shared(domains, entry, self.value)

    @cython.cfunc
    def match_entries(self, domains: Domains) -> cython.bint:
        scale, base = domains.scales + self.value, domains.low(self.value) >> 6
        self.reached.assign((domains.high(self.value) >> 6) - base + 1, 0)
        reached = self.reached.data() - base
        unreached = domains.size(self.value)
        index = domains.low(self.index)
        word: cython.int
        while index >= 0:
            entry = self.scope[value_at(domains.scales + self.index, index)]
            fits: cython.bint = False
            if domains.size(entry) == 1:
                only = index_of(scale, domains.minimum(entry))
                fits = domains.has(self.value, only)
                if fits and not reached[only >> 6] & bit(only):
                    reached[only >> 6] |= bit(only)
                    unreached -= 1
            else:
                first = max(domains.low(self.value), index_at_least(scale, domains.minimum(entry)))
                last = min(domains.high(self.value), index_at_most(scale, domains.maximum(entry)))
                for word in range(first >> 6, (last >> 6) + 1):
                    bits = shared_bits(domains, self.value, word, entry)
                    unreached -= count_bits(bits & ~reached[word])
                    reached[word] |= bits
                    fits = fits or bits != 0
                    domains.clock.work += 1
                    if fits and unreached == 0:
                        break
            if not (fits or domains.remove(self.index, index)) or not domains.clock.spend(2):
                return False
            index = domains.after(self.index, index)
        return unreached == 0 or domains.keep_words(self.value, reached)

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        position = self.variables.chosen_value(self.index, chosen)
        return 0 <= position < self.length and self.variables.chosen_value(
            self.scope[position], chosen
        ) == self.variables.chosen_value(self.value, chosen)
