"""runs: the length of each unbroken run of neighbours that have one of some values."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import bit
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.structures.index_sets import (
    SetWord,
    append_bits,
    count_in_set,
    keep_set,
    remove_set,
    set_has,
)

from solver.model.constraints.runs import Row

# Whether a cell has one of the values.
ABSENT = cython.declare(cython.int, 0)
UNDECIDED = cython.declare(cython.int, 1)
INSIDE = cython.declare(cython.int, 2)
OUTSIDE = cython.declare(cython.int, 3)

Cell = cython.struct(state=int64_t, first=cython.int, end=cython.int)  # and its set of indices, in `words`
# What lies next to a cell on one side: the `run` of cells that are inside, and the `room`, which is the cells
# that are not outside. The room is `occupied` if a cell of it is inside.
Side = cython.struct(run=cython.int, room=cython.int, occupied=cython.bint)


@cython.final
@cython.cclass
class Runs(Propagator):
    """A cell is put outside if its run would be too long or lack room, and inside if a run needs it."""

    cells: vector[Cell]
    words: vector[SetWord]
    least: cython.int
    most: cython.int
    before: Side  # the first cell
    after: Side  # the last
    changed_from: cython.int  # a hint: the cells that changed lie from here to `changed_to`
    changed_to: cython.int
    lefts: vector[Side]

    def __init__(self, problem: Problem, row: Row, values: list[int | str], least: int) -> None:
        super().__init__(scope := problem.variables.numbers(row.names))
        self.binds_early = self.incremental = True
        length = row.carried + len(scope)
        self.least, self.most = (
            min(least, length + 1),
            length if row.longest is None else min(row.longest, length),
        )
        self.before = Side(row.carried, self.least if row.open_start else row.carried, row.carried > 0)
        self.after = Side(0, self.least if row.open_end else 0, False)
        self.changed_from, self.changed_to = len(scope), -1
        self.lefts.resize(len(scope))
        sets: dict[int, tuple[int, int]] = {}
        index: cython.int
        for variable in self.scope:
            kind = problem.variables.kinds[variable]
            if kind not in sets:
                problem.clock.spend_or_raise(20 * len(values))
                first = self.words.size()
                for index in sorted([problem.variables.index(variable, value) for value in values]):
                    if index >= 0:
                        append_bits(cython.address(self.words), first, index >> 6, bit(index))
                sets[kind] = first, self.words.size()
            self.cells.push_back(Cell(ABSENT, sets[kind][0], sets[kind][1]))

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        self.changed(domains, position)

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        cell, variable, words = cython.address(self.cells[position]), self.scope[position], self.words.data()
        if cell.state > UNDECIDED:
            return True
        inside = count_in_set(domains, variable, words + cell.first, words + cell.end)
        state: cython.int = INSIDE if inside == domains.size(variable) else UNDECIDED if inside else OUTSIDE
        if state != cell.state:
            domains.write(cython.address(cell.state), state)
            self.changed_from = min(self.changed_from, position)
            self.changed_to = max(self.changed_to, position)
            self.wants_run = True
        return True

    @cython.cfunc
    @cython.inline
    def extended(self, side: Side, state: int64_t) -> Side:
        if state == OUTSIDE:
            return Side(0, 0, False)
        return Side(side.run + 1 if state == INSIDE else 0, side.room + 1, side.occupied or state == INSIDE)

    @cython.cfunc
    @cython.inline
    def is_cramped(self, side: Side) -> cython.bint:
        return side.occupied and side.room < self.least

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        count: cython.int = self.cells.size()
        # A change matters to the cells within one run of it, and those look one run further.
        reach: cython.int = 2 * (max(self.least, self.most if self.most < self.before.run + count else 0) + 1)
        if self.changed_to < 0:
            return True
        first: cython.int = max(self.changed_from - reach, 0)
        last: cython.int = min(self.changed_to + reach, count - 1)
        self.changed_from, self.changed_to = count, -1
        unseen: Side = Side(0, self.least, False)
        left: Side = self.before if first == 0 else unseen
        position: cython.int
        for position in range(first, last + 1):
            self.lefts[position] = left
            left = self.extended(left, self.cells[position].state)
        right: Side = self.after if last == count - 1 else unseen
        for position in range(last, first - 1, -1):
            if not self.settle(domains, position, self.lefts[position], right):
                return False
            right = self.extended(right, self.cells[position].state)
        return domains.clock.spend(4 * (last - first))

    @cython.cfunc
    @cython.inline
    def settle(self, domains: Domains, position: cython.int, left: Side, right: Side) -> cython.bint:
        cell, variable, words = self.cells[position], self.scope[position], self.words.data()
        if cell.state == ABSENT:
            return True
        misfits: cython.bint = left.run + 1 + right.run > self.most or left.room + 1 + right.room < self.least
        if (
            misfits
            and cell.state != OUTSIDE
            and not remove_set(domains, variable, words + cell.first, words + cell.end)
        ):
            return False
        is_needed: cython.bint = cell.state != INSIDE and (self.is_cramped(left) or self.is_cramped(right))
        return not is_needed or keep_set(domains, variable, words + cell.first, words + cell.end)

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        left: Side = self.before
        words = self.words.data()
        for position in range(self.cells.size()):
            cell = self.cells[position]
            inside = set_has(words + cell.first, words + cell.end, chosen[self.scope[position]])
            if left.run == self.most if inside else self.is_cramped(left):
                return False
            left = self.extended(left, INSIDE if inside else OUTSIDE)
        return self.after.room > 0 or not self.is_cramped(left)
