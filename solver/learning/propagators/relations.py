"""Functions and relations: minimum, maximum and element; products; tables; and matching for all_different."""

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.learning.trail import (
    BY_STORED,
    NEVER,
    Literal,
    Operand,
    Propagator,
    Trail,
    bound_of,
    negation,
    reaches,
    view_of,
    within,
)

MOST_REMOVALS = cython.declare(cython.size_t, 2)  # in a reason, from a column whose value says it all


@cython.final
@cython.cclass
class Minimum(Propagator):
    """result >= some item whose option holds.

    With differences for the other direction this is a minimum, or on negated views a maximum. With the values
    of an index as options, it keeps an element's result within the items that are left.
    """

    result: Operand
    items: vector[Operand]
    options: vector[Literal]

    def __init__(self, result: tuple[int, int], items: list[tuple[int, int]], options: list[int]) -> None:
        self.result, self.options = Operand(result[0], result[1]), options
        self.views.push_back(self.result.view ^ 1)
        for view, offset in items:
            self.items.push_back(Operand(view, offset))
            self.views.push_back(view)
        for option in self.options:
            self.views.push_back(view_of(option) ^ 1)

    @cython.cfunc
    def propagate(self, trail: Trail) -> cython.bint:
        most = trail.high(self.result)
        least: int64_t = most + 1
        candidates: cython.int = 0
        last: cython.int = -1
        trail.charge(self.items.size())
        for position in range(self.items.size()):
            low = trail.low(self.items[position])
            if low <= most and not trail.fails(self.options[position]):
                least, last = min(least, low), position
                candidates += 1
        if not trail.post(reaches(self.result, least), self.number, -1):
            return False
        if candidates != 1 or not trail.holds(self.options[last]):
            return True
        return trail.post(within(self.items[last], most), self.number, last)

    @cython.cfunc
    def explain(self, trail: Trail, literal: Literal, detail: int64_t, moment: cython.int) -> cython.void:
        least: int64_t = bound_of(literal) + self.result.offset
        if detail >= 0:
            most: int64_t = self.result.offset - trail.lower_before(self.result.view ^ 1, moment)
            trail.because(within(self.result, most))
            least = most + 1
        trail.charge(2 * self.items.size())
        for position in range(cython.cast(int64_t, self.items.size())):
            if position == detail:
                continue
            high_enough, ruled_out = reaches(self.items[position], least), negation(self.options[position])
            if not trail.is_fact(ruled_out):
                trail.because(high_enough if trail.held_before(high_enough, moment) else ruled_out)


@cython.final
@cython.cclass
class Product(Propagator):
    """result = first * second, on bounds. No factor is negative, and all products fit a literal."""

    result: Operand
    factors: Operand[2]

    def __init__(self, result: tuple[int, int], first: tuple[int, int], second: tuple[int, int]) -> None:
        self.result = Operand(result[0], result[1])
        self.factors[0], self.factors[1] = Operand(first[0], first[1]), Operand(second[0], second[1])
        self.watch(self.result)
        self.watch(self.factors[0])
        self.watch(self.factors[1])

    @cython.cfunc
    def infer(self, trail: Trail, literal: Literal, first: Literal, second: Literal) -> cython.bint:
        if trail.holds(literal):
            return True
        trail.reason.clear()
        trail.because(first)
        trail.because(second)
        return trail.post_with_reason(literal)

    @cython.cfunc
    def propagate(self, trail: Trail) -> cython.bint:
        trail.charge(20)
        result = self.result
        for side in range(2):
            one, other = self.factors[side], self.factors[1 - side]
            low, high = trail.low(other), trail.high(other)
            least, most = trail.low(one), trail.high(one)
            if not self.infer(trail, reaches(result, least * low), reaches(one, least), reaches(other, low)):
                return False
            if not self.infer(trail, within(result, most * high), within(one, most), within(other, high)):
                return False
            least, most = trail.low(result), trail.high(result)
            if low and not self.infer(
                trail, within(one, most // low), within(result, most), reaches(other, low)
            ):
                return False
            if high and not self.infer(
                trail, reaches(one, (least + high - 1) // high), reaches(result, least), within(other, high)
            ):
                return False
        return True


@cython.final
@cython.cclass
class Table(Propagator):
    """condition -> the columns match a row. Rows are bits, as in Compact-Table (Demeulenaere and others).

    A column is a list of literals, exactly one of which holds; a cell is a position in it, or -1 for any.
    """

    condition: Literal
    literals: vector[Literal]
    starts: vector[cython.int]  # of each column, in `literals`
    words: cython.size_t
    exact: vector[uint64_t]  # for each literal, the rows that need it
    wild: vector[uint64_t]  # for each column, the rows that take anything
    every_row: vector[uint64_t]
    rows: vector[uint64_t]  # those that are left
    live: vector[cython.int]  # the words of `rows` that may not be empty
    residues: vector[cython.int]

    def __init__(self, columns: list[list[int]], rows: list[list[int]], condition: int) -> None:
        self.condition, self.words, self.is_slow = condition, (len(rows) + 63) // 64, True
        self.literals = [literal for column in columns for literal in column]
        self.starts.push_back(0)
        for column in columns:
            self.starts.push_back(self.starts.back() + len(column))
        self.views.push_back(view_of(self.condition))
        for literal in self.literals:
            self.views.push_back(view_of(literal) ^ 1)
        self.exact.resize(self.words * self.literals.size())
        self.wild.resize(self.words * len(columns))
        self.every_row.resize(self.words)
        self.residues.resize(self.literals.size())
        number: cython.size_t
        for number in range(len(rows)):
            cells: vector[cython.int] = rows[number]
            bit: uint64_t = cython.cast(uint64_t, 1) << (number & 63)
            self.every_row[number >> 6] |= bit
            for place in range(cells.size()):
                if cells[place] < 0:
                    self.wild[place * self.words + (number >> 6)] |= bit
                else:
                    self.exact[(self.starts[place] + cells[place]) * self.words + (number >> 6)] |= bit

    @cython.cfunc
    def keep(self, trail: Trail, column: cython.int, position: cython.int) -> cython.bint:
        """Keep only the rows that allow this literal. Whether there were others."""
        struck: uint64_t = 0
        exact, wild = self.exact.data() + position * self.words, self.wild.data() + column * self.words
        for word in self.live:
            struck |= self.rows[word] & ~(exact[word] | wild[word])
            self.rows[word] &= exact[word] | wild[word]
        self.drop_empty_words(trail)
        return struck != 0

    @cython.cfunc
    def strike(self, trail: Trail, position: cython.int) -> cython.bint:
        """Take out the rows that need this literal. Whether there were any."""
        struck: uint64_t = 0
        rows, exact = self.rows.data(), self.exact.data() + position * self.words
        for word in self.live:
            struck |= rows[word] & exact[word]
            rows[word] &= ~exact[word]
        trail.charge(self.live.size() // 4)
        return struck != 0

    @cython.cfunc
    def drop_empty_words(self, trail: Trail) -> cython.void:
        trail.charge(1 + self.live.size() // 3)
        kept: cython.size_t = 0
        for place in range(self.live.size()):
            self.live[kept] = self.live[place]
            kept += self.rows[self.live[place]] != 0
        self.live.resize(kept)

    @cython.cfunc
    def take_every_row(self, trail: Trail) -> cython.void:
        trail.charge(2 * self.literals.size())
        self.rows = self.every_row
        self.live.resize(self.words)
        for word in range(self.words):
            self.live[word] = word

    @cython.cfunc
    def is_supported(self, trail: Trail, column: cython.int, position: cython.int) -> cython.bint:
        exact, wild = self.exact.data() + position * self.words, self.wild.data() + column * self.words
        residue = self.residues[position]
        if self.rows[residue] & (exact[residue] | wild[residue]):
            return True
        trail.charge(self.live.size() // 6)
        for word in self.live:
            if self.rows[word] & (exact[word] | wild[word]):
                self.residues[position] = word
                return True
        return False

    @cython.cfunc
    def propagate(self, trail: Trail) -> cython.bint:
        if trail.fails(self.condition):
            return True
        self.take_every_row(trail)
        for column in range(self.starts.size() - 1):  # fixed columns first, since they leave few words
            for position in range(self.starts[column], self.starts[column + 1]):
                if trail.holds(self.literals[position]):
                    self.keep(trail, column, position)
        for column in range(self.starts.size() - 1):
            for position in range(self.starts[column], self.starts[column + 1]):
                if trail.fails(self.literals[position]):
                    self.strike(trail, position)
            self.drop_empty_words(trail)
        if self.live.empty():
            return trail.post(negation(self.condition), self.number, -1)
        if not trail.holds(self.condition):
            return True
        for column in range(self.starts.size() - 1):
            for position in range(self.starts[column], self.starts[column + 1]):
                literal = self.literals[position]
                if trail.fails(literal) or self.is_supported(trail, column, position):
                    continue
                if not trail.post(negation(literal), self.number, (column << 32) + position):
                    return False
        return True

    @cython.cfunc
    def explain(self, trail: Trail, literal: Literal, detail: int64_t, moment: cython.int) -> cython.void:
        """Enough values, taken or removed, to rule out all the rows in question. Facts cost nothing."""
        self.take_every_row(trail)
        if detail >= 0:
            trail.because(self.condition)
            self.keep(trail, detail >> 32, cython.cast(cython.int, detail))
        for position in range(self.literals.size()):
            if trail.is_fact(negation(self.literals[position])):
                self.strike(trail, position)
        for column in range(self.starts.size() - 1):
            self.drop_empty_words(trail)
            if self.live.empty():
                return
            first = trail.reason.size()
            taken: cython.int = -1
            for position in range(self.starts[column], self.starts[column + 1]):
                removed: Literal = negation(self.literals[position])
                if trail.held_before(self.literals[position], moment):
                    taken = position
                elif trail.is_fact(removed):
                    continue
                elif trail.held_before(removed, moment) and self.strike(trail, position):
                    trail.because(removed)
            if taken >= 0 and (
                self.keep(trail, column, taken) or trail.reason.size() > first + MOST_REMOVALS
            ):
                trail.reason.resize(first)
                trail.because(self.literals[taken])


@cython.final
@cython.cclass
class Matching(Propagator):
    """all_different by bipartite matching (Régin), with Hall sets as reasons (Downing, Feydy and Stuckey).

    Each variable is a list of (value, literal), with values numbered from 0. While its presence holds,
    a variable takes one of its values, and no two take the same.
    """

    presences: vector[Literal]
    starts: vector[cython.int]
    values: vector[cython.int]
    literals: vector[Literal]
    matched: vector[cython.int]  # for each variable, one of its edges, or -1
    owners: vector[cython.int]  # for each value, a variable, or -1
    reached: vector[cython.int]  # the variables that a search has come to
    through: vector[cython.int]  # for each value that it has come to, the edge; else -1
    sources: vector[cython.int]  # the variable of each edge
    in_hall_set: vector[cython.char]

    def __init__(self, variables: list[list[tuple[int, int]]], presences: list[int]) -> None:
        self.is_slow = self.is_redundant = True
        self.presences = presences
        self.starts.push_back(0)
        for edges in variables:
            for value, literal in edges:
                self.values.push_back(value)
                self.literals.push_back(literal)
                self.sources.push_back(self.starts.size() - 1)
                self.views.push_back(view_of(literal) ^ 1)
            self.starts.push_back(self.values.size())
        for presence in self.presences:
            self.views.push_back(view_of(presence))
        self.matched.assign(self.presences.size(), -1)
        self.owners.assign(cython.cast(cython.size_t, 1 + max(cython.cast(list, self.values), default=0)), -1)

    @cython.cfunc
    def explore(self, trail: Trail, root: cython.int) -> cython.int:
        """A free value at the end of an alternating path; or -1, and those reached are a Hall set."""
        self.through.assign(self.owners.size(), -1)
        self.reached.assign(1, root)
        if self.matched[root] >= 0:
            self.through[self.values[self.matched[root]]] = self.matched[root]
        position: cython.size_t = 0
        while position < self.reached.size():
            variable = self.reached[position]
            position += 1
            trail.charge(self.starts[variable + 1] - self.starts[variable])
            for edge in range(self.starts[variable], self.starts[variable + 1]):
                value = self.values[edge]
                if self.through[value] < 0 and not trail.fails(self.literals[edge]):
                    self.through[value] = edge
                    if self.owners[value] < 0:
                        return value
                    self.reached.push_back(self.owners[value])
        return -1

    @cython.cfunc
    def blame_reached(self, trail: Trail) -> cython.void:
        trail.reason.clear()
        for variable in self.reached:
            trail.because(self.presences[variable])
            for edge in range(self.starts[variable], self.starts[variable + 1]):
                if self.through[self.values[edge]] < 0:
                    trail.because(negation(self.literals[edge]))

    @cython.cfunc
    def propagate(self, trail: Trail) -> cython.bint:
        count: cython.int = self.presences.size()
        for variable in range(count):
            edge: cython.int = self.matched[variable]
            if edge >= 0 and (trail.fails(self.literals[edge]) or not trail.holds(self.presences[variable])):
                self.owners[self.values[edge]] = self.matched[variable] = -1
        trail.charge(2 * count)
        for variable in range(count):
            if self.matched[variable] >= 0 or not trail.holds(self.presences[variable]):
                continue
            value = self.explore(trail, variable)
            if value < 0:
                self.blame_reached(trail)
                return trail.post_with_reason(NEVER)
            while value >= 0:
                edge = self.through[value]
                taker = self.sources[edge]
                freed: cython.int = self.values[self.matched[taker]] if self.matched[taker] >= 0 else -1
                self.matched[taker], self.owners[value] = edge, taker
                value = freed
        return self.prune(trail)

    @cython.cfunc
    def prune(self, trail: Trail) -> cython.bint:
        """Keep the other variables out of each Hall set. One of a single variable is left to the sums."""
        self.in_hall_set.assign(self.presences.size(), False)
        for root in range(self.presences.size()):
            if (
                self.matched[root] < 0
                or self.in_hall_set[root]
                or trail.holds(self.literals[self.matched[root]])
            ):
                continue
            if not trail.spend(self.owners.size() // 4):
                break
            if self.explore(trail, root) >= 0:
                continue
            # Those reached lie in this Hall set. Smaller ones inside it are found in a later run, if at all.
            for variable in self.reached:
                self.in_hall_set[variable] = True
            reason: int64_t = -1
            trail.charge(self.values.size())
            for edge in range(self.values.size()):
                own = self.matched[self.sources[edge]]
                if self.through[self.values[edge]] < 0 or (own >= 0 and self.through[self.values[own]] >= 0):
                    continue
                if trail.fails(self.literals[edge]):
                    continue
                if reason < 0:
                    self.blame_reached(trail)
                    reason = trail.stored.size()
                    if not trail.post_with_reason(negation(self.literals[edge])):
                        return False
                elif not trail.post(negation(self.literals[edge]), BY_STORED, reason):
                    return False
        return True


@cython.final
@cython.cclass
class Circuit(Propagator):
    """condition -> there is no cycle that leaves out a node, unless that node points at itself."""

    condition: Literal
    count: cython.int
    arcs: vector[Literal]
    successors: vector[cython.int]
    is_entered: vector[cython.char]
    chains: vector[cython.int]  # for each node, the first of its chain, or -1

    def __init__(self, arcs: list[list[int]], condition: int) -> None:
        self.condition, self.count = condition, len(arcs)
        self.arcs = [literal for row in arcs for literal in row]
        self.views.push_back(view_of(self.condition))
        for literal in self.arcs:
            self.views.push_back(view_of(literal))
        for node in range(self.count):
            self.views.push_back(view_of(self.arc(node, node)) ^ 1)
        self.successors.assign(self.count, -1)

    @cython.cfunc
    def arc(self, source: cython.int, target: cython.int) -> Literal:
        return self.arcs[source * self.count + target]

    @cython.cfunc
    def propagate(self, trail: Trail) -> cython.bint:
        if not trail.holds(self.condition):
            return True
        self.is_entered.assign(self.count, False)
        self.chains.assign(self.count, -1)
        target: cython.int
        for node in range(self.count):
            if self.successors[node] < 0 or not trail.holds(self.arc(node, self.successors[node])):
                self.successors[node] = -1
                trail.charge(self.count // 2)
                for target in range(self.count):
                    if target != node and trail.holds(self.arc(node, target)):
                        self.successors[node] = target
            if self.successors[node] >= 0:
                self.is_entered[self.successors[node]] = True
        for is_cycle in range(2):  # once the open chains are marked, only cycles are left
            for node in range(self.count):
                is_first: cython.bint = self.chains[node] < 0 and (is_cycle or not self.is_entered[node])
                if is_first and self.successors[node] >= 0 and not self.follow(trail, node):
                    return False
        return True

    @cython.cfunc
    def follow(self, trail: Trail, first: cython.int) -> cython.bint:
        """A chain may close only if all the other nodes point at themselves."""
        trail.reason.clear()
        trail.because(self.condition)
        trail.charge(self.count)
        last: cython.int = first
        self.chains[first] = first
        while self.successors[last] >= 0 and self.chains[self.successors[last]] < 0:
            trail.because(self.arc(last, self.successors[last]))
            last = self.successors[last]
            self.chains[last] = first
        closing = self.arc(last, first)
        if last == first or trail.fails(closing):
            return True
        is_closed: cython.bint = trail.holds(closing)
        if is_closed:
            trail.because(closing)
        for node in range(self.count):
            loop = self.arc(node, node)
            if self.chains[node] == first or trail.holds(loop):
                continue
            if is_closed and not trail.post_with_reason(loop):
                return False
            if not is_closed and trail.fails(loop):
                trail.because(negation(loop))
                return trail.post_with_reason(negation(closing))
        return True
