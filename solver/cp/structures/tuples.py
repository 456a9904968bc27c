"""A table's rows, as indices into its variables' scales."""

import cython
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memcmp
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import bits_from, bits_up_to
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.relation import Relation


@cython.final
@cython.cclass
class Tuples:
    def __init__(self, variables: Variables, scope: list[int]) -> None:
        self.arity = len(scope)
        for variable in scope:
            self.sizes.push_back(variables.scales[variable].count)
        self.probe.resize(self.arity)

    def read(
        self,
        problem: Problem,
        scope: list[int],
        rows: list[list[int | str | None]],
        with_blanks: cython.bint = False,
    ) -> None:
        """`scope` may repeat a variable.

        A row that gives a variable two values, or an undeclared one, is left out unless it is `with_blanks`.
        """
        numbers: vector[cython.int] = scope
        places = {variable: place for place, variable in enumerate(dict.fromkeys(scope))}
        columns: vector[cython.int] = [places[variable] for variable in scope]
        for row in rows:
            self.probe.assign(cython.cast(cython.size_t, self.arity), cython.cast(cython.int, ANY))
            for position in range(numbers.size()):
                value = row[position]
                if value is not None:
                    index = problem.variables.index(numbers[position], value)
                    cell = cython.address(self.probe[columns[position]])
                    if index < 0 or (cell[0] != ANY and cell[0] != index):
                        if not with_blanks:
                            break
                        index = BLANK
                    cell[0] = index
            else:
                self.add(self.probe.data())
            if not problem.clock.spend(4 * numbers.size()):
                problem.clock.spend_or_raise(0)

    def content(self) -> tuple[object, ...]:
        """Equal for tables that can share their compiled form."""
        cells = cython.cast(cython.p_char, self.cells.data())
        return tuple(self.sizes), (
            cells[: self.cells.size() * cython.sizeof(cython.int)] if self.count else b""
        )

    def combinations(self) -> float:
        product: cython.double = 1
        for size in self.sizes:
            product = min(product * size, 1e30)
        return product

    def collect(self, problem: Problem, scope: list[int], propagator: Propagator, work: cython.int) -> None:
        """Add every row that a propagator accepts. `scope` holds its distinct variables."""
        numbers: vector[cython.int] = scope
        problem.chosen.resize(problem.variables.scales.size())
        self.probe.assign(cython.cast(cython.size_t, self.arity), 0)
        more: cython.bint = self.combinations() > 0
        while more:
            for column in range(self.arity):
                problem.chosen[numbers[column]] = self.probe[column]
            if propagator.accepts(problem.chosen.data()):
                self.add(self.probe.data())
            if not problem.clock.spend(work):
                problem.clock.spend_or_raise(0)
            more = self.advance(self.probe.data())

    def complement(self, problem: Problem, scope: list[int]) -> "Tuples":
        others: Tuples = Tuples(problem.variables, scope)
        row: vector[cython.int]
        row.resize(self.arity)
        more: cython.bint = self.combinations() > 0
        while more:
            if not self.covers(row.data()):
                others.add(row.data())
            if not problem.clock.spend(self.arity * (1 + self.wild_rows.size())):
                problem.clock.spend_or_raise(0)
            more = self.advance(row.data())
        return others

    def relation(self, problem: Problem, allowed: cython.bint) -> Relation:
        """Two columns as a relation: of these pairs, or of all the others."""
        relation: Relation = Relation(self.sizes[0], self.sizes[1])
        rows = relation.forward
        for number in range(self.count):
            first, second = self.row(number)[0], self.row(number)[1]
            source: cython.int
            target: cython.int
            for source in range(max(first, 0), rows.sources if first == ANY else first + 1):
                for target in range(max(second, 0), rows.targets if second == ANY else second + 1):
                    relation.allow(source, target)
                    problem.clock.work += 1
            if not problem.clock.spend(1):
                problem.clock.spend_or_raise(0)
        if not allowed:
            for source in range(rows.sources):
                for word in range(rows.width):
                    declared = bits_up_to(rows.targets - 1) if word == rows.width - 1 else bits_from(0)
                    rows.words[source * rows.width + word] ^= declared
        relation.seal()
        problem.clock.spend_or_raise(rows.sources * rows.targets)
        return relation

    @cython.cfunc
    def add(self, row: cython.pointer[cython.const[cython.int]]) -> cython.void:
        wild: cython.bint = False
        for column in range(self.arity):
            self.cells.push_back(row[column])
            wild = wild or row[column] == ANY
        if wild:
            self.wild_rows.push_back(self.count)
        self.count += 1

    @cython.cfunc
    def bucket(self, row: cython.pointer[cython.const[cython.int]]) -> cython.p_int:
        """Where the row is filed, or would be."""
        code: uint64_t = 0
        for column in range(self.arity):
            code = (code + row[column] + 1) * cython.cast(uint64_t, 0x1E3779B97F4A7C15)
        place: cython.size_t = code >> 32
        while True:
            bucket = cython.address(self.buckets[place & (self.buckets.size() - 1)])
            if bucket[0] < 0 or memcmp(self.row(bucket[0]), row, self.arity * cython.sizeof(cython.int)) == 0:
                return bucket
            place += 1

    @cython.cfunc
    def index_rows(self) -> cython.void:
        capacity: cython.size_t = 2
        while capacity < 2 * cython.cast(cython.size_t, self.count):
            capacity *= 2
        self.buckets.assign(capacity, -1)
        for number in range(self.count):
            self.bucket(self.row(number))[0] = number

    @cython.cfunc
    def covers(self, row: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        if self.buckets.empty():
            self.index_rows()
        if self.bucket(row)[0] >= 0:
            return True
        for number in self.wild_rows:
            cells = self.row(number)
            for column in range(self.arity):
                if cells[column] != ANY and cells[column] != row[column]:
                    break
            else:
                return True
        return False

    @cython.cfunc
    def covers_chosen(
        self,
        scope: cython.pointer[cython.const[cython.int]],
        chosen: cython.pointer[cython.const[cython.int]],
    ) -> cython.bint:
        for column in range(self.arity):
            self.probe[column] = chosen[scope[column]]
        return self.covers(self.probe.data())
