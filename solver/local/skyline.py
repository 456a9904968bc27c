"""Packs rectangles tightly: best fit on a skyline (Burke, Kendall and Whitwell), over changing orders."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.clock import Clock
from cython.cimports.solver.core.random import Random, random_below
from cython.cimports.solver.core.statistics import Statistics
from cython.cimports.solver.core.variables import Scale, Variables, index_of

Piece = cython.struct(
    across=cython.pointer[Scale], up=cython.pointer[Scale], width=int64_t, height=int64_t, worth=int64_t
)
# A level stretch of the skyline, which runs to the start of the next.
Ledge = cython.struct(start=int64_t, level=int64_t)
Gap = cython.struct(start=int64_t, end=int64_t, level=int64_t, left_wall=int64_t, right_wall=int64_t)
PERFECT_FIT = cython.declare(cython.int, 4)


@cython.final
@cython.cclass
class Skyline:
    """Picks pieces that together are worth more than `best`, and seeks an order in which all of them fit.

    It knows the pieces' domains, and no other constraint. The first `picked` of `order` are the picked ones.
    """

    clock: Clock
    statistics: Statistics
    random: Random
    pieces: vector[Piece]
    area: Gap
    order: vector[cython.int]
    picked: cython.int
    excess: int64_t  # the area of the picked pieces that did not fit
    best: int64_t
    ledges: vector[Ledge]
    waiting: vector[cython.int]
    places: vector[cython.int]  # two value indices for each piece, or -1

    def __init__(
        self, variables: Variables, pieces: Sequence[Any], clock: Clock, statistics: Statistics, seed: int
    ) -> None:
        """A piece is its two variables, its width and height, and its worth; the best for its size first."""
        self.clock, self.statistics, self.random.state = clock, statistics, seed
        self.area = Gap(INT64_MAX, -INT64_MAX, INT64_MAX, -INT64_MAX, -INT64_MAX)
        across: cython.int
        up: cython.int
        for across, up, width, height, worth in pieces:
            piece: Piece = Piece(
                variables.scales.data() + across, variables.scales.data() + up, width, height, worth
            )
            self.order.push_back(self.pieces.size())
            self.pieces.push_back(piece)
            self.area.start = min(self.area.start, piece.across.first)
            self.area.end = max(self.area.end, piece.across.last + piece.width)
            self.area.level = min(self.area.level, piece.up.first)
            self.area.left_wall = max(self.area.left_wall, piece.up.last + piece.height)

    def aim_above(self, worth: int64_t) -> bool:
        """Pick pieces worth more than this and than any packing so far. False if there are not enough."""
        self.best = max(self.best, worth)
        return self.picked_worth() > self.best or self.pick_more()

    def run(self, work: int64_t) -> list[int] | None:
        """The `places` of a better packing, if one is found."""
        until = self.clock.work + work
        while self.clock.work < until and not self.clock.stopped and not self.statistics.used_up():
            order, picked = self.order, self.picked
            self.vary()
            excess = self.pack() if self.picked_worth() > self.best else INT64_MAX
            if excess == 0:
                self.best = self.picked_worth()
                return self.places
            if excess <= self.excess and excess < INT64_MAX:
                self.excess = excess
                self.statistics.nodes += 1
            else:
                self.order, self.picked = order, picked
                self.statistics.failures += 1
        return None

    def pick_more(self) -> bool:
        """The new pieces go to the front, the largest first."""
        order = cython.cast(list, self.order)
        picked, rest = order[: self.picked], sorted(order[self.picked :], reverse=True)
        worth, added = self.picked_worth(), []
        while rest and worth <= self.best:
            number: cython.int = rest.pop()
            worth += self.pieces[number].worth
            added.append((-self.pieces[number].width * self.pieces[number].height, number))
        picked = [entry[1] for entry in sorted(added)] + picked
        self.order, self.picked, self.excess = picked + rest, len(picked), INT64_MAX
        return worth > self.best

    @cython.cfunc
    def picked_worth(self) -> int64_t:
        worth: int64_t = 0
        for number in self.order.data()[: self.picked]:
            worth += self.pieces[number].worth
        self.clock.spend(4 + 2 * self.order.size())
        return worth

    @cython.cfunc
    def vary(self) -> cython.void:
        """Swap a picked piece with any other. Now and then, pick one more or one fewer as well."""
        random = cython.address(self.random)
        count: cython.int = self.order.size()
        one, other, change = (
            random_below(random, self.picked),
            random_below(random, count),
            random_below(random, 16),
        )
        if change == 0 and self.picked > 1:
            self.picked -= 1
            other = self.picked
        elif change == 1 and self.picked < count:
            self.picked += 1
        self.order[one], self.order[other] = self.order[other], self.order[one]

    @cython.cfunc
    def pack(self) -> int64_t:
        """Fill the lowest gap again and again. Returns the area that did not fit."""
        self.places.assign(2 * self.pieces.size(), -1)
        self.waiting.assign(self.order.begin(), self.order.begin() + self.picked)
        self.ledges.clear()
        self.ledges.push_back(Ledge(self.area.start, self.area.level))
        self.ledges.push_back(Ledge(self.area.end, INT64_MAX))
        top = self.area.left_wall
        while not self.waiting.empty() and self.clock.spend(20 + 3 * self.waiting.size()):
            low: cython.int = 0
            for ledge in range(self.ledges.size()):
                low = ledge if self.ledges[ledge].level < self.ledges[low].level else low
            if self.ledges[low].level >= top:
                break
            left_wall = self.ledges[low - 1].level if low else top
            right_wall = min(self.ledges[low + 1].level, top)
            start, end = self.ledges[low].start, self.ledges[low + 1].start
            self.fill(low, Gap(start, end, self.ledges[low].level, left_wall, right_wall))
        excess: int64_t = 0
        for number in self.waiting:
            excess += self.pieces[number].width * self.pieces[number].height
        return excess

    @cython.cfunc
    def fill(self, low: cython.int, gap: Gap) -> cython.void:
        """Put the first of the best fitting pieces against the gap's higher wall, or give the gap up."""
        on_left: cython.bint = gap.left_wall >= gap.right_wall
        wall, far_wall = max(gap.left_wall, gap.right_wall), min(gap.left_wall, gap.right_wall)
        chosen: cython.int = -1
        best_fit: cython.int = -1
        next_level = far_wall
        for place in range(self.waiting.size()):
            piece = cython.address(self.pieces[self.waiting[place]])
            spare = gap.end - gap.start - piece.width
            reach = gap.level + piece.height
            fit: cython.int = (reach == wall) + (2 + (reach == far_wall) if spare == 0 else 0)
            if spare < 0 or fit <= best_fit:
                continue
            if piece.up.first > gap.level:
                next_level = min(next_level, piece.up.first)
            start = gap.start if on_left else gap.start + spare
            if index_of(piece.up, gap.level) >= 0 and index_of(piece.across, start) >= 0:
                chosen, best_fit = place, fit
                if fit == PERFECT_FIT:
                    break
        if chosen < 0:
            self.raise_ledge(low, next_level)
            return
        number = self.waiting[chosen]
        self.waiting.erase(self.waiting.begin() + chosen)
        piece = cython.address(self.pieces[number])
        start = gap.start if on_left else gap.end - piece.width
        self.places[2 * number] = index_of(piece.across, start)
        self.places[2 * number + 1] = index_of(piece.up, gap.level)
        if piece.width < gap.end - gap.start:
            split = start + piece.width if on_left else start
            self.ledges.insert(self.ledges.begin() + low + 1, Ledge(split, gap.level))
            low += 0 if on_left else 1
        self.raise_ledge(low, gap.level + piece.height)

    @cython.cfunc
    def raise_ledge(self, ledge: cython.int, level: int64_t) -> cython.void:
        self.ledges[ledge].level = level
        if self.ledges[ledge + 1].level == level:
            self.ledges.erase(self.ledges.begin() + ledge + 1)
        if ledge and self.ledges[ledge - 1].level == level:
            self.ledges.erase(self.ledges.begin() + ledge)
