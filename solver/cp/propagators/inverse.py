"""inverse: two lists that point at each other. Arc consistent for each pair of present variables."""

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import bits_from, lowest_bit
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.variables import Variables, index_at_least, index_at_most
from cython.cimports.solver.cp.propagator import Propagator

# Where a variable's words lie in `seen`, and the indices that are positions in the other list.
Window = cython.struct(start=int64_t, low=cython.int, high=cython.int)


@cython.final
@cython.cclass
class Inverse(Propagator):
    variables: Variables
    length: cython.int  # of each list; the scope is one after the other
    offset: int64_t
    windows: vector[Window]
    seen: vector[uint64_t]  # the domains, as far as their losses have been passed on
    newcomers: vector[cython.int]  # a hint

    def __init__(self, variables: Variables, scope: list[int], offset: int) -> None:
        super().__init__(scope)
        self.variables, self.offset, self.length = variables, offset, len(scope) // 2
        self.binds_early = self.incremental = True
        for variable in self.scope:
            scale = cython.address(variables.scales[variable])
            low, high = (
                index_at_least(scale, self.offset),
                index_at_most(scale, self.offset + self.length - 1),
            )
            self.windows.push_back(Window(cython.cast(int64_t, self.seen.size()) - (low >> 6), low, high))
            for _ in range(low >> 6, (high >> 6) + 1):
                self.seen.push_back(bits_from(0))

    @cython.cfunc
    @cython.inline
    def own_value(self, position: cython.int) -> int64_t:
        """What the other list calls this position."""
        return (position if position < self.length else position - self.length) + self.offset

    @cython.cfunc
    @cython.inline
    def partner(self, position: cython.int, value: int64_t) -> cython.int:
        return self.scope[value - self.offset + (self.length if position < self.length else 0)]

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        self.newcomers.push_back(position)

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        variable, window, own = self.scope[position], self.windows[position], self.own_value(position)
        if not domains.keep_range(variable, window.low, window.high):
            return False
        word: cython.int
        for word in range(window.low >> 6, (window.high >> 6) + 1):
            seen = cython.address(self.seen[window.start + word])
            lost = seen[0] & ~domains.word(variable, word)
            domains.clock.work += 4
            if lost:
                domains.write_word(seen, seen[0] & ~lost)
            while lost:
                index: cython.int = 64 * word + lowest_bit(lost)
                if window.low <= index <= window.high and not domains.remove_value(
                    self.partner(position, self.variables.value_of(variable, index)), own
                ):
                    return False
                lost &= lost - 1
        return domains.size(variable) > 1 or domains.assign_value(
            self.partner(position, domains.minimum(variable)), own
        )

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        while not self.newcomers.empty():
            position = self.newcomers.back()
            self.newcomers.pop_back()
            if not domains.is_absent(self.scope[position]) and not self.introduce(domains, position):
                return False
        return True

    @cython.cfunc
    def introduce(self, domains: Domains, position: cython.int) -> cython.bint:
        variable, window, own = self.scope[position], self.windows[position], self.own_value(position)
        if not domains.keep_range(variable, window.low, window.high):
            return False
        for value in range(self.offset, self.offset + self.length):
            other = self.partner(position, value)
            if domains.is_absent(other):
                continue
            if not domains.has_value(other, own):
                fits = domains.remove_value(variable, value)
            elif domains.size(other) == 1:
                fits = domains.assign_value(variable, value)
            else:
                fits = domains.has_value(variable, value) or domains.remove_value(other, own)
            if not fits:
                return False
        return domains.clock.spend(2 * self.length)
