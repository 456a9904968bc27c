"""Constraints and costs on one or two variables, kept as a table of what each value would cost."""

from collections.abc import Sequence

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import has_bit, set_bit
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.core.variables import index_of, value_at
from cython.cimports.solver.expressions.program import Program
from cython.cimports.solver.local.term import Signals

MOST_RANKED = 16
FEW_EDGES = cython.declare(cython.int, 4)  # so few that reading them beats keeping tables up to date


@cython.final
@cython.cclass
class Matrix:
    """What each pair of values costs. Constraints that are alike share one."""


@cython.cfunc
def banded(
    cells: cython.pointer[int64_t], rows: cython.int, columns: cython.int, flip: cython.bint
) -> Matrix:
    matrix: Matrix = Matrix()
    down: cython.int = 1 if flip else columns
    across: cython.int = rows if flip else 1
    starts = cython.declare(vector[cython.int])
    matrix.rows.resize(rows + 1)
    for row in range(rows):
        first: cython.int = 0
        end: cython.int = columns
        while first < end and cells[row * down + first * across] == 0:
            first += 1
        while first < end and cells[row * down + (end - 1) * across] == 0:
            end -= 1
        starts.push_back(matrix.cells.size())
        matrix.rows[row + 1] = Row(first, end - first, cython.NULL)
        for column in range(first, end):
            matrix.cells.push_back(cells[row * down + column * across])
    for row in range(rows):
        matrix.rows[row + 1].cells = matrix.cells.data() + starts[row]
    return matrix


@cython.cfunc
@cython.inline
def add_row(table: cython.pointer[int64_t], row: cython.pointer[Row], factor: int64_t) -> cython.void:
    table += row.first
    for place in range(row.count):
        table[place] += factor * row.cells[place]


@cython.cfunc
def comes_before(one: Edge, other: Edge) -> cython.bint:
    return one.target < other.target or (one.target == other.target and one.twin < other.twin)


@cython.final
@cython.cclass
class Pairs:
    """The gain tables of tabu search for colouring (Hertz and de Werra), for any function of a pair.

    A variable with many neighbours keeps, for each of its values, the weighted clashes and the cost that it
    would have with them. Pricing a change then takes two look-ups, and only an accepted move pays for its
    neighbours. Hard pairs are edges with a weight, and soft ones edges with a coefficient.
    """

    def __init__(self, signals: Signals, has_table: list[bool]) -> None:
        self.signals, self.differences, self.matrices = signals, {}, []
        sizes = [signals.scales[variable].count for variable in range(len(has_table))]
        self.tables.resize(sum([2 * size + 2 for size, has in zip(sizes, has_table, strict=True) if has]))
        self.unsorted.resize(len(sizes))
        self.rivals.resize(len(sizes))
        free = self.tables.data()
        size: cython.int
        for size, has in zip(sizes, has_table, strict=True):
            site = Site(cython.NULL, cython.NULL, 0, size - 1, 0, 0, cython.NULL, 0, 0)
            if has:
                site.costs, site.clashes = free + 1, free + size + 2
                free += 2 * size + 2
                self.scratch.resize(max(self.scratch.size(), cython.cast(cython.size_t, size)))
            self.sites.push_back(site)

    def add_costs(self, variable: cython.int, costs: Sequence[int], factor: int64_t) -> None:
        index: cython.int
        for index in range(len(costs)):
            self.sites[variable].costs[index] += factor * cython.cast(int64_t, costs[index])

    def restrict(self, variable: cython.int, low: cython.int, high: cython.int, barred: list[int]) -> None:
        site = cython.address(self.sites[variable])
        site.low, site.high = max(site.low, low), min(site.high, high)
        index: cython.int
        for index in barred:
            site.clashes[index] = BARRED

    def choices(self, variable: cython.int) -> int:
        site = cython.address(self.sites[variable])
        if site.costs == cython.NULL:
            return site.high - site.low + 1
        return self.count_allowed(variable)

    @cython.cfunc
    def count_allowed(self, variable: cython.int) -> cython.int:
        count: cython.int = 0
        for index in range(self.sites[variable].low, self.sites[variable].high + 1):
            count += self.allows(variable, index)
        return count

    def by_own_cost(self, variable: cython.int) -> list[int]:
        """The cheapest few allowed indices, in order; none if all cost the same. Ask while all is blank."""
        site = cython.address(self.sites[variable])
        if site.costs == cython.NULL or not self.has_own_costs(site):
            return []
        allowed = [index for index in range(site.low, site.high + 1) if self.allows(variable, index)]
        return [pair[1] for pair in sorted([(site.costs[place], place) for place in allowed])][:MOST_RANKED]

    @cython.cfunc
    def has_own_costs(self, site: cython.pointer[Site]) -> cython.bint:
        for index in range(site.low, site.high):
            if site.costs[index] != site.costs[index + 1]:
                return True
        return False

    def matrix(self, cells: vector[int64_t], rows: cython.int, columns: cython.int) -> Matrix:
        matrix = banded(cells.data(), rows, columns, False)
        matrix.transposed = banded(cells.data(), columns, rows, True)
        self.matrices.append(matrix)
        return matrix

    def values_of(self, program: Program, variable: cython.int, is_rule: cython.bint) -> list[int]:
        """An expression of one variable, at each index. A rule is 1 where it is broken."""
        scale, values = self.signals.scales + variable, []
        for index in range(scale.count):
            program.values[0], program.undefined = value_at(scale, index), False
            values.append(cython.cast(int64_t, not program.holds()) if is_rule else program.operand(0))
        return values

    def tabulate(
        self, program: Program, first: cython.int, second: cython.int, is_rule: cython.bint
    ) -> Matrix:
        """An expression of two variables. A rule has 1 where it is broken."""
        one, other = self.signals.scales + first, self.signals.scales + second
        cells = cython.declare(vector[int64_t])
        for row in range(one.count):
            for column in range(other.count):
                program.values[0], program.values[1] = value_at(one, row), value_at(other, column)
                program.undefined = False
                cells.push_back(cython.cast(int64_t, not program.holds()) if is_rule else program.operand(0))
        matrix = banded(cells.data(), one.count, other.count, False)
        matrix.transposed = banded(cells.data(), other.count, one.count, True)
        self.matrices.append(matrix)
        return matrix

    def _difference(self, first: cython.int, second: cython.int) -> Matrix:
        matrix: Matrix = Matrix()
        matrix.is_difference = True
        matrix.cells.push_back(1)
        matrix.rows.resize(1)
        for row in range(self.signals.scales[first].count):
            column = index_of(self.signals.scales + second, value_at(self.signals.scales + first, row))
            matrix.rows.push_back(Row(max(column, 0), 1 if column >= 0 else 0, matrix.cells.data()))
        return matrix

    def add_clique(self, variables: vector[cython.int], coefficient: int64_t) -> None:
        """No two of these distinct variables are equal."""
        kinds = self.signals.variables.kinds.data()
        for place in range(variables.size()):
            for later in range(place + 1, variables.size()):
                first, second = variables[place], variables[later]
                key = (cython.cast(int64_t, kinds[first]) << 32) + kinds[second]
                if key not in self.differences:
                    matrix: Matrix = self._difference(first, second)
                    matrix.transposed = self._difference(second, first)
                    self.differences[key] = matrix
                self.join(first, second, self.differences[key], coefficient)

    def add(self, first: cython.int, second: cython.int, matrix: Matrix, coefficient: int64_t) -> None:
        """A coefficient of 0 makes it hard."""
        self.join(first, second, matrix, coefficient)

    @cython.cfunc
    def join(
        self, first: cython.int, second: cython.int, matrix: Matrix, coefficient: int64_t
    ) -> cython.void:
        # Until `seal`, `twin` is a serial number, which keeps the edges of a pair in one order at both ends.
        edge = Edge(
            matrix.rows.data() + 1,
            coefficient,
            cython.NULL,
            second,
            self.unsorted[first].size(),
            coefficient == 0,
            matrix.is_difference,
        )
        if edge.hard:
            edge.factor = EDGE_UNIT
        self.unsorted[first].push_back(edge)
        edge.rows, edge.target, edge.twin = (
            matrix.transposed.rows.data() + 1,
            first,
            self.unsorted[second].size(),
        )
        self.unsorted[second].push_back(edge)

    def seal(self) -> None:
        for variable in range(self.sites.size()):
            site, edges = cython.address(self.sites[variable]), cython.address(self.unsorted[variable])
            sort(edges.begin(), edges.end(), comes_before)
            site.first_edge = self.edges.size()
            for edge in edges[0]:
                if edge.hard and edge.is_difference:
                    if not self.rivals[variable].empty() and self.rivals[variable].back() == edge.target:
                        continue
                    self.rivals[variable].push_back(edge.target)
                self.edges.push_back(edge)
            site.end_edge = self.edges.size()
            if site.end_edge - site.first_edge > FEW_EDGES:
                self.hash_edges(site)
        self.unsorted.clear()
        self.filters.resize(FILTER_WORDS * sum([site_.hash_mask > 0 for site_ in self.sites]))
        free = self.filters.data()
        for variable in range(self.sites.size()):
            site = cython.address(self.sites[variable])
            if site.hash_mask:
                site.neighbours, free = free, free + FILTER_WORDS
                for number in range(site.first_edge, site.end_edge):
                    set_bit(site.neighbours, self.edges[number].target & (64 * FILTER_WORDS - 1))
        unmatched = cython.declare(vector[cython.int])  # for each variable: its first edge without a twin
        for variable in range(self.sites.size()):
            unmatched.push_back(self.sites[variable].first_edge)
        for number in range(self.edges.size()):
            link = cython.address(self.edges[number])
            link.twin = unmatched[link.target]
            unmatched[link.target] += 1
            site = cython.address(self.sites[link.target])
            if site.hash_mask:
                link.table = site.clashes if link.hard else site.costs

    @cython.cfunc
    def hash_edges(self, site: cython.pointer[Site]) -> cython.void:
        """Index the first edge to each neighbour, by open addressing."""
        size: cython.int = 16
        while size < 2 * (site.end_edge - site.first_edge):
            size *= 2
        site.hash_start, site.hash_mask = self.hashed.size(), size - 1
        self.hashed.resize(self.hashed.size() + size, -1)
        for number in range(site.first_edge, site.end_edge):
            target = self.edges[number].target
            if number == site.first_edge or self.edges[number - 1].target != target:
                place = (target * 7) & site.hash_mask
                while self.hashed[site.hash_start + place] >= 0:
                    place = (place + 1) & site.hash_mask
                self.hashed[site.hash_start + place] = number

    def neighbours(self, variable: cython.int) -> list[int]:
        site = cython.address(self.sites[variable])
        return list({self.edges[number].target: None for number in range(site.first_edge, site.end_edge)})

    def has_rivals(self, variable: cython.int) -> bool:
        return not self.rivals[variable].empty()

    @cython.cfunc
    def scan(self, site: cython.pointer[Site], old: cython.int, new: cython.int) -> cython.void:
        for number in range(site.first_edge, site.end_edge):
            edge = self.edges.data() + number
            other = self.signals.indices[edge.target]
            shift = edge.factor * (cell(edge, new, other) - cell(edge, old, other))
            if edge.hard:
                self.clash_shift += shift
            else:
                self.cost_shift += shift
        self.signals.work += site.end_edge - site.first_edge

    @cython.cfunc
    def correct(self, site: cython.pointer[Site], old: cython.int, new: cython.int) -> cython.void:
        """The tables do not know of the move's earlier changes: allow for those that are neighbours."""
        signals: Signals = self.signals
        edges, hashed = self.edges.data(), self.hashed.data() + site.hash_start
        by_edges: cython.bint = signals.change_count > site.end_edge - site.first_edge
        count: cython.int = site.end_edge - site.first_edge if by_edges else signals.change_count
        signals.work += count // 3
        for step in range(count):
            number: cython.int = site.first_edge + step
            end: cython.int = number + 1
            if by_edges:
                target: cython.int = edges[number].target
                if not signals.order[target]:
                    continue
            else:
                target = signals.changes[step].variable
                if not has_bit(site.neighbours, target & (64 * FILTER_WORDS - 1)):
                    continue
                place = (target * 7) & site.hash_mask
                while hashed[place] >= 0 and edges[hashed[place]].target != target:
                    place = (place + 1) & site.hash_mask
                number, end = hashed[place], site.end_edge
                if number < 0:
                    continue
            before, after = signals.changes[signals.order[target] - 1].old, signals.indices[target]
            while number < end and edges[number].target == target:
                edge = edges + number
                signals.work += 4
                shift = edge.factor * (
                    cell(edge, new, after)
                    - cell(edge, old, after)
                    - cell(edge, new, before)
                    + cell(edge, old, before)
                )
                if edge.hard:
                    self.clash_shift += shift
                else:
                    self.cost_shift += shift
                number += 1

    @cython.cfunc
    def commit(self) -> cython.void:
        work: int64_t = 0
        for change in self.signals.changes.data()[: self.signals.change_count]:
            site = cython.address(self.sites[change.variable])
            new = self.signals.indices[change.variable]
            for number in range(site.first_edge, site.end_edge):
                edge = self.edges.data() + number
                if edge.table != cython.NULL:
                    add_row(edge.table, edge.rows + change.old, -edge.factor)
                    add_row(edge.table, edge.rows + new, edge.factor)
                    work += 3 + edge.rows[new].count
        self.signals.work += work // 2

    @cython.cfunc
    def clashing_edge(self, variable: cython.int, unmoved: cython.bint) -> cython.int:
        """One of the variable's broken edges, or -1. With `unmoved`, this move has not changed its target."""
        signals: Signals = self.signals
        site = cython.address(self.sites[variable])
        index, count = signals.indices[variable], site.end_edge - site.first_edge
        if index < 0 or (site.hash_mask and not site.clashes[index] and signals.change_count <= 1):
            return -1
        number: cython.int = site.first_edge + random_below(cython.address(signals.random), count)
        for _ in range(count):
            edge = self.edges.data() + number
            signals.work += 1
            if (
                edge.hard
                and cell(edge, index, signals.indices[edge.target])
                and not (unmoved and signals.order[edge.target])
            ):
                return number
            number = number + 1 if number + 1 < site.end_edge else site.first_edge
        return -1

    @cython.cfunc
    def reweigh(self, number: cython.int, weight: int64_t) -> cython.void:
        """Between moves. Leaves what that adds to the weighted clashes in `clash_shift`."""
        edge = self.edges.data() + number
        twin = self.edges.data() + edge.twin
        rise = weight - edge.factor
        source, target = self.signals.indices[twin.target], self.signals.indices[edge.target]
        edge.factor = twin.factor = weight
        if edge.table != cython.NULL:
            add_row(edge.table, edge.rows + source, rise)
        if twin.table != cython.NULL:
            add_row(twin.table, twin.rows + target, rise)
        self.clash_shift = rise * cell(edge, source, target)

    @cython.cfunc
    def best_index(self, variable: cython.int, clash_weight: cython.double) -> cython.int:
        """The other allowed value that goes best with the neighbours as they now are, or -1."""
        signals: Signals = self.signals
        site = cython.address(self.sites[variable])
        if site.costs == cython.NULL:
            return -1
        energies = self.scratch.data()
        for index in range(site.low, site.high + 1):
            energies[index] = site.costs[index] + clash_weight * site.clashes[index]
        for number in range(
            site.first_edge, site.end_edge if signals.change_count or not site.hash_mask else 0
        ):
            edge = self.edges.data() + self.edges[number].twin
            source = self.edges[number].target
            weight: cython.double = edge.factor * (clash_weight if edge.hard else 1.0)
            if site.hash_mask and not signals.order[source]:
                continue
            row = edge.rows + signals.indices[source]
            for place in range(row.count):
                energies[row.first + place] += weight * row.cells[place]
            if site.hash_mask:
                row = edge.rows + signals.changes[signals.order[source] - 1].old
                for place in range(row.count):
                    energies[row.first + place] -= weight * row.cells[place]
        best: cython.int = -1
        ties: cython.int = 0
        for index in range(site.low, site.high + 1):
            if index == signals.indices[variable] or site.clashes[index] >= BARRED:
                continue
            if best < 0 or energies[index] < energies[best]:
                best, ties = index, 1
            elif energies[index] == energies[best]:
                ties += 1
                if random_below(cython.address(signals.random), ties) == 0:
                    best = index
        signals.work += site.high - site.low + (site.end_edge - site.first_edge) // 2
        return best
