"""One numbering for the values of an all_different, so that its domains compare a word at a time."""

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libc.string import memset
from cython.cimports.libcpp.algorithm import lower_bound, sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import count_bits, has_bit, set_bit, words_for
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.variables import Variables, value_at
from cython.cimports.solver.cp.problem import Problem

MOST_VALUES = cython.declare(cython.size_t, 4_000_000)


@cython.final
@cython.cclass
class ValueNumbering:
    """A slot stands for a value plus its variable's offset. `count` is 0 when there are too many."""

    def __init__(
        self, variables: Variables, scope: list[int], offsets: list[int], excepted: list[int]
    ) -> None:
        shapes = {(variables.kinds[v], offset): v for v, offset in zip(scope, offsets, strict=True)}
        self._gather(variables, shapes)
        if self.values.empty():
            return
        self.count, self.width = self.values.size(), words_for(self.values.size()) + 1
        placings: vector[Placing]
        offset: int64_t
        for shape, variable in list(shapes.items()):
            scale, offset = variables.scales[variable], shape[1]
            shapes[shape] = placings.size()
            placings.push_back(Placing(self.find(scale.first + offset), -1))
            if scale.count and self.find(scale.last + offset) - placings.back().shift >= scale.count:
                placings.back().map_start = self.maps.size()
                for index in range(scale.count):
                    self.maps.push_back(self.find(value_at(cython.address(scale), index) + offset))
        for variable, offset in zip(scope, offsets, strict=True):
            self.placings.push_back(placings[shapes[variables.kinds[variable], offset]])
        self.excepted.resize(self.width)
        for value in excepted:
            slot = self.find(value)
            if slot < self.count and self.values[slot] == value:
                set_bit(self.excepted.data(), slot)

    def _gather(self, variables: Variables, shapes: dict[tuple[int, int], int]) -> None:
        offset: int64_t
        ranges: vector[pair[int64_t, int64_t]]
        for shape, variable in shapes.items():
            scale, offset = variables.scales[variable], shape[1]
            if scale.values == cython.NULL:
                ranges.push_back(pair[int64_t, int64_t](scale.first + offset, scale.last + offset))
            elif ranges.size() + scale.count > MOST_VALUES:
                return
            else:
                for index in range(scale.count):
                    value = scale.values[index] + offset
                    ranges.push_back(pair[int64_t, int64_t](value, value))
        sort(ranges.begin(), ranges.end())
        for stretch in ranges:
            value = stretch.first if self.values.empty() else max(stretch.first, self.values.back() + 1)
            while value <= stretch.second:
                self.values.push_back(value)
                value += 1
            if self.values.size() > MOST_VALUES:
                self.values.clear()
                return

    @cython.cfunc
    def find(self, value: int64_t) -> cython.int:
        return lower_bound(self.values.begin(), self.values.end(), value) - self.values.begin()

    @cython.cfunc
    def load(
        self, domains: Domains, position: cython.int, variable: cython.int, row: cython.pointer[uint64_t]
    ) -> cython.void:
        """Write the variable's domain as a set of slots."""
        memset(row, 0, 8 * self.width)
        placing = self.placings[position]
        domains.clock.work += self.width
        if placing.map_start >= 0:
            domains.clock.work += domains.size(variable)
            index = domains.low(variable)
            while index >= 0:
                set_bit(row, self.maps[placing.map_start + index])
                index = domains.after(variable, index)
            return
        row += placing.shift >> 6
        word: cython.int
        for word in range(domains.low(variable) >> 6, (domains.high(variable) >> 6) + 1):
            bits = domains.word(variable, word)
            row[word] |= bits << (placing.shift & 63)
            row[word + 1] |= bits >> 1 >> (63 - (placing.shift & 63))

    @cython.cfunc
    def drop(
        self,
        domains: Domains,
        position: cython.int,
        variable: cython.int,
        row: cython.pointer[cython.const[uint64_t]],
        spared: cython.int,
    ) -> cython.bint:
        """Remove a set of slots from the variable, skipping what would leave it under `spared` values."""
        placing = self.placings[position]
        if placing.map_start >= 0:
            domains.clock.work += domains.size(variable)
            index = domains.low(variable)
            while index >= 0 and domains.size(variable) > spared:
                if has_bit(row, self.maps[placing.map_start + index]) and not domains.remove(variable, index):
                    return False
                index = domains.after(variable, index)
            return True
        domains.clock.work += self.width
        row += placing.shift >> 6
        word: cython.int
        for word in range(domains.low(variable) >> 6, (domains.high(variable) >> 6) + 1):
            bits: uint64_t = row[word] >> (placing.shift & 63) | row[word + 1] << 1 << (
                63 - (placing.shift & 63)
            )
            bits &= domains.word(variable, word)
            if (
                bits
                and domains.size(variable) - count_bits(bits) >= spared
                and not domains.drop_bits(variable, word, bits)
            ):
                return False
        return True


def slots_for(problem: Problem, scope: list[int], offsets: list[int], excepted: list[int]) -> ValueNumbering:
    variables: Variables = problem.variables
    key = ("slots", tuple([variables.kinds[variable] for variable in scope]), tuple(offsets), tuple(excepted))
    if key not in problem.shared:
        slots = problem.shared[key] = ValueNumbering(variables, scope, offsets, excepted)
        problem.clock.spend_or_raise(8 * slots.count)
    return problem.shared[key]
