"""lex: each row comes before the next in dictionary order (Frisch et al., 2002)."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import BOUNDS, Domains
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.propagator import Propagator

IN_ORDER = cython.declare(cython.int, -1)

# A row and the next: they are equal before `column`, or IN_ORDER whatever happens.
Pair = cython.struct(column=int64_t, waiting=cython.bint)


@cython.final
@cython.cclass
class Lex(Propagator):
    variables: Variables
    height: cython.int
    width: cython.int
    strict: cython.bint
    pairs: vector[Pair]
    waiting: vector[cython.int]  # a hint: the pairs that changed
    behind: cython.bint  # it slept through some changes

    def __init__(self, variables: Variables, rows: list[list[int]], strict: bool) -> None:
        self.variables, self.strict, self.wakes_on = variables, strict, BOUNDS
        self.height, self.width = len(rows), len(rows[0]) if rows else 0
        self.scope = [variable for row in rows for variable in row]
        self.incremental = True
        self.pairs.resize(self.height)

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        self.behind = True

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        row = position // self.width
        self.wake(row - 1)
        self.wake(row)
        self.wants_run = not self.waiting.empty()
        return True

    @cython.cfunc
    @cython.inline
    def wake(self, row: cython.int) -> cython.void:
        if 0 <= row < self.height - 1 and self.pairs[row].column != IN_ORDER and not self.pairs[row].waiting:
            self.pairs[row].waiting = True
            self.waiting.push_back(row)

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        if self.behind:
            self.behind = False
            for row in range(self.height):
                self.wake(row)
        while not self.waiting.empty():
            row = self.waiting.back()
            self.waiting.pop_back()
            self.pairs[row].waiting = False
            if self.pairs[row].column != IN_ORDER and not self.order(domains, row):
                return False
        return True

    @cython.cfunc
    def order(self, domains: Domains, row: cython.int) -> cython.bint:
        earlier = self.scope.data() + row * self.width
        later, start = earlier + self.width, cython.address(self.pairs[row].column)
        column: cython.int
        for column in range(start[0], self.width):
            first, second = earlier[column], later[column]
            domains.clock.work += 1
            if first == second:
                continue
            if domains.maximum(first) < domains.minimum(second):
                domains.write(start, IN_ORDER)
                return True
            if domains.size(first) > 1 or domains.size(second) > 1:
                gap: int64_t = 0 if self.can_follow(domains, earlier, later, column + 1) else 1
                if not domains.at_most(first, domains.maximum(second) - gap) or not domains.at_least(
                    second, domains.minimum(first) + gap
                ):
                    return False
            if domains.minimum(first) != domains.maximum(second):
                if column != start[0]:
                    domains.write(start, column)
                return domains.minimum(first) < domains.maximum(second)
        return not self.strict

    @cython.cfunc
    def can_follow(
        self, domains: Domains, earlier: cython.p_int, later: cython.p_int, start: cython.int
    ) -> cython.bint:
        """Whether the columns from `start` on could put the rows in order."""
        for column in range(start, self.width):
            first, second = earlier[column], later[column]
            domains.clock.work += 1
            if first != second and domains.minimum(first) != domains.maximum(second):
                return domains.minimum(first) < domains.maximum(second)
        return not self.strict

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        for row in range(1, self.height):
            for place in range(row * self.width, (row + 1) * self.width):
                first = self.variables.chosen_value(self.scope[place - self.width], chosen)
                second = self.variables.chosen_value(self.scope[place], chosen)
                if first > second:
                    return False
                if first < second:
                    break
            else:
                if self.strict:
                    return False
        return True
