"""Numbers for an instance's names and values: all that the engine knows about variables."""

from collections.abc import Iterable, Sequence

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector

from solver.model.instance import Instance

# Strings are coded above every integer that a user may give, in Python's order of strings.
FIRST_STRING = 2**61
UNKNOWN_STRING = FIRST_STRING - 1


@cython.final
@cython.cclass
class ValueTable:
    """Owns the arrays behind a scale whose values are not a plain range."""

    values: vector[int64_t]
    lookup: vector[cython.int]
    listed: vector[cython.int]

    def __init__(self, codes: list[int]) -> None:
        rising = sorted(codes)
        self.values = rising
        if rising != codes:
            places = {code: index for index, code in enumerate(rising)}
            self.listed = [places[code] for code in codes]
        span = rising[-1] - rising[0] + 1
        if span <= 8 * len(rising) + 64:
            self.lookup.assign(cython.cast(cython.size_t, span), -1)
            for index in range(self.values.size()):
                self.lookup[self.values[index] - self.values[0]] = index


@cython.final
@cython.cclass
class Variables:
    def __init__(self, instance: Instance, literals: Iterable[str] = ()) -> None:
        """`literals` are the strings in expressions, which need a place in the order too."""
        self.names = [variable.name for variable in instance.variables]
        self.count = len(self.names)
        self.positions = instance.positions
        self.constants, self.kind_numbers, self.tables = {}, {}, []
        domains = [variable.values for variable in instance.variables]
        texts = {text for values in domains if values and isinstance(values[0], str) for text in values}
        self.texts = sorted(texts.union(literals))
        self.strings = {text: FIRST_STRING + rank for rank, text in enumerate(self.texts)}
        for values in domains:
            self._add(values)
        self._form_units(instance)

    def _add(self, values: Sequence[int | str]) -> None:
        kind = self.kind_numbers.get(values)
        if kind is None:
            kind = self.kind_numbers[values] = len(self.kind_numbers)
            self._add_kind(values)
        self.kinds.push_back(kind)
        self.scales.push_back(self.kind_scales[kind])

    def _add_kind(self, values: Sequence[int | str]) -> None:
        scale = Scale(len(values), 0, -1, cython.NULL, cython.NULL, cython.NULL)
        if values and isinstance(values[0], int) and values[-1] == values[0] + len(values) - 1:
            scale.first, scale.last = values[0], values[-1]
        elif values:
            table = ValueTable([self.code(value) for value in values])
            self.tables.append(table)
            scale.first, scale.last = table.values.front(), table.values.back()
            scale.values = table.values.data()
            if not table.lookup.empty():
                scale.lookup = table.lookup.data()
            if not table.listed.empty():
                scale.listed = table.listed.data()
        self.kind_scales.push_back(scale)

    def _form_units(self, instance: Instance) -> None:
        units: list[list[int]] = []
        groups: dict[int | str, list[int]] = {}
        for number, variable in enumerate(instance.variables):
            if variable.group is None:
                units.append([number])
            elif variable.group in groups:
                groups[variable.group].append(number)
            else:
                groups[variable.group] = [number]
                units.append(groups[variable.group])
        self.unit_count = len(units)
        self.unit_of.resize(self.count)
        self.unit_weights.resize(self.unit_count)
        for unit, members in enumerate(units):
            self.unit_starts.push_back(self.unit_members.size())
            for number in members:
                weight: int64_t = instance.variables[number].weight
                self.unit_members.push_back(number)
                self.unit_of[number] = unit
                self.unit_weights[unit] += weight
                self.total_weight += weight
        self.unit_starts.push_back(self.unit_members.size())

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def number(self, operand: str | int) -> cython.int:
        """The number of a named variable. An integer becomes a constant: a variable with that one value."""
        if isinstance(operand, str):
            return self.positions[operand]
        if operand not in self.constants:
            self.constants[operand] = self.scales.size()
            self._add((operand,))
        return self.constants[operand]

    def numbers(self, operands: Iterable[str | int]) -> list[int]:
        return [self.number(operand) for operand in operands]

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def code(self, value: int | str) -> int64_t:
        """The integer that stands for a value. Codes compare as the values do."""
        return self.strings.get(value, UNKNOWN_STRING) if isinstance(value, str) else value

    @cython.ccall
    @cython.exceptval(-2, check=False)
    def index(self, variable: cython.int, value: int | str) -> cython.int:
        """Where a value stands on the variable's scale; -1 when it was not declared."""
        return index_of(cython.address(self.scales[variable]), self.code(value))

    def value(self, variable: cython.int, index: cython.int) -> int | str:
        code: int = value_at(cython.address(self.scales[variable]), index)
        return code if code < FIRST_STRING else self.texts[code - FIRST_STRING]

    def size(self, variable: cython.int) -> int:
        return self.scales[variable].count

    def kind(self, variable: cython.int) -> int:
        """A number that is equal for variables with the same declared values."""
        return self.kinds[variable]

    def assignment(self, values: list[int]) -> dict[str, int | str]:
        """Names and values, from an index or -1 for each variable."""
        return {self.names[v]: self.value(v, index) for v, index in enumerate(values) if index >= 0}

    def unit(self, variable: cython.int) -> int:
        return self.unit_of[variable]

    def weight(self, unit: cython.int) -> int:
        return self.unit_weights[unit]

    def variables_in(self, units: Iterable[int]) -> list[int]:
        found = []
        unit: cython.int
        for unit in units:
            for member in self.members(unit)[: self.unit_size(unit)]:
                found.append(member)
        return found
