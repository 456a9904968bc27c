"""Forbidden rows, arc consistent without listing the allowed ones."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.structures.tuples import ANY, Tuples

NEARLY_ALL = cython.declare(cython.double, 0.999)  # leaves room for rounding


@cython.final
@cython.cclass
class NegativeTable(Propagator):
    """A value goes when the rows cover every combination that has it.

    The rows' shares of all combinations must then add up to it, which is rare and quick to rule out. Rows may
    overlap, so a search for an uncovered combination has the last word.

    Where it binds early, a row is dormant while it names a value of an absent variable.
    """

    tuples: Tuples
    rows: vector[cython.int]  # the first `live` still fit the domains
    live: int64_t
    awake: vector[cython.int]  # the live rows that are not dormant
    shares: vector[cython.double]  # by row
    doomed: vector[pair[cython.int, cython.int]]

    def __init__(self, scope: list[int], tuples: Tuples, binds_early: bool = False) -> None:
        """The variables in `scope` are distinct."""
        super().__init__(scope)
        self.tuples, self.live, self.idempotent = tuples, tuples.count, True
        self.binds_early = binds_early
        self.shares.resize(tuples.count)
        for row in range(tuples.count):
            self.rows.push_back(row)

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        total = self.weigh(domains)
        if total >= NEARLY_ALL and self.cover(domains, self.awake, 0, -1):
            return False
        self.doomed.clear()
        position: cython.int
        for position in range(self.scope.size()):
            size = domains.size(self.scope[position])
            if size > 1 and total * size >= NEARLY_ALL:
                self.examine(domains, position)
        for entry in self.doomed:
            if not domains.remove(entry.first, entry.second):
                return False
        return not domains.clock.stopped

    @cython.cfunc
    def weigh(self, domains: Domains) -> cython.double:
        total: cython.double = 0
        live: cython.int = self.live
        domains.clock.work += self.live * self.tuples.arity
        self.awake.clear()
        for place in range(live - 1, -1, -1):
            row = self.rows[place]
            cells = self.tuples.row(row)
            combinations: cython.double = 1
            for position in range(self.tuples.arity):
                if cells[position] == ANY:
                    continue
                if domains.is_absent(self.scope[position]):
                    break
                if not domains.has(self.scope[position], cells[position]):
                    live -= 1
                    self.rows[place], self.rows[live] = self.rows[live], row
                    break
                combinations *= domains.size(self.scope[position])
            else:
                self.shares[row] = 1 / combinations
                total += self.shares[row]
                self.awake.push_back(row)
        if live != self.live:
            domains.write(cython.address(self.live), live)
        return total

    @cython.cfunc
    def examine(self, domains: Domains, position: cython.int) -> cython.void:
        variable = self.scope[position]
        wild: vector[cython.int]
        wild_share: cython.double = 0
        named: vector[pair[cython.int, cython.int]]
        for row in self.awake:
            if self.tuples.row(row)[position] == ANY:
                wild.push_back(row)
                wild_share += self.shares[row]
            else:
                named.push_back(pair[cython.int, cython.int](self.tuples.row(row)[position], row))
        sort(named.begin(), named.end())
        domains.clock.work += 4 * self.live
        wild_count = wild.size()
        share = wild_share
        for place in range(named.size()):
            index, row = named[place].first, named[place].second
            wild.push_back(row)
            share += self.shares[row] * domains.size(variable)
            if place + 1 == named.size() or named[place + 1].first != index:
                if share >= NEARLY_ALL and self.cover(domains, wild, 0, position):
                    self.doomed.push_back(pair[cython.int, cython.int](variable, index))
                wild.resize(wild_count)
                share = wild_share

    @cython.cfunc
    def cover(
        self, domains: Domains, rows: vector[cython.int], start: cython.int, skipped: cython.int
    ) -> cython.bint:
        """Whether `rows` match every combination of the columns from `start` on, but for one."""
        named: vector[pair[cython.int, cython.int]]
        for position in range(start, self.tuples.arity):
            if rows.empty() or not domains.clock.spend(4 * rows.size()):
                return False
            size = domains.size(self.scope[position])
            if position == skipped or size == 1 or domains.is_absent(self.scope[position]):
                continue
            named.clear()
            wild_count: cython.size_t = 0
            for place in range(rows.size()):
                row = rows[place]
                if self.tuples.row(row)[position] == ANY:
                    rows[wild_count] = row
                    wild_count += 1
                else:
                    named.push_back(pair[cython.int, cython.int](self.tuples.row(row)[position], row))
            rows.resize(wild_count)
            sort(named.begin(), named.end())
            for place in range(named.size()):
                if place == 0 or named[place - 1].first != named[place].first:
                    size -= 1
            if size > 0:
                continue  # a value that no row names is the hardest to cover
            for place in range(named.size()):
                rows.push_back(named[place].second)
                if place + 1 == named.size() or named[place + 1].first != named[place].first:
                    if not self.cover(domains, rows, position + 1, skipped):
                        return False
                    rows.resize(wild_count)
            return True
        return not rows.empty()

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        return not self.tuples.covers_chosen(self.scope.data(), chosen)
