"""Tries the likeliest value first, going by belief propagation over `all_different` constraints."""

from typing import Any

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.cp.search.policy import Frame, Policy

from solver.cp.search.restarts import luby

SWEEPS = cython.declare(cython.int, 2)
FIRST_ALLOWANCE = 20
# Odds stay within these, so that sums of them keep their precision.
LEAST = cython.declare(cython.double, 1e-5)
MOST = cython.declare(cython.double, 1e5)
# The odds that a variable takes a seat, going by its other constraints; and the sum of its rivals' odds.
Bid = cython.struct(seat=cython.int, odds=cython.double, rivals=cython.double)


@cython.final
@cython.cclass
class BeliefPropagation(Policy):
    """A seat is a value in one `all_different`. At most one variable takes it; in a permutation, exactly one.

    The search is binary and exact, with restarts. Bids outlast nodes, so a few sweeps at each are enough.
    """

    domains: Domains
    members: vector[cython.int]
    firsts: vector[cython.int]  # each variable's first bid; there are `widths` of them for each value
    widths: vector[cython.int]
    bids: vector[Bid]
    vacancies: vector[cython.double]  # the odds that a seat may stay empty
    totals: vector[cython.double]
    free: vector[cython.int]
    indices: vector[cython.int]
    weights: vector[cython.double]
    rounds: cython.int
    failures_left: int64_t

    def __init__(self, domains: Domains, seats: dict[int, list[list[int]]], full: list[bool]) -> None:
        """`seats[variable][index]` lists the seats that the value takes. `full` ones must be taken."""
        self.domains, self.binary, self.rounds = domains, True, 1
        self.vacancies = [LEAST if must else 1.0 for must in full]
        self.firsts.resize(self.domains.variables.count)
        self.widths.resize(self.domains.variables.count)
        for variable, by_value in seats.items():
            self.members.push_back(variable)
            self.firsts[variable], self.widths[variable] = (
                self.bids.size(),
                len(by_value[0]) if by_value else 0,
            )
            for taken in by_value:
                for seat in taken:
                    self.bids.push_back(Bid(seat, 1.0, 1.0))

    def next_round(self, search: Any) -> bool:
        self.rounds += 1
        return True

    @cython.cfunc
    def begin(self) -> int64_t:
        self.failures_left = FIRST_ALLOWANCE * luby(self.rounds)
        return 0

    @cython.cfunc
    def failed(self, frame: cython.pointer[Frame]) -> cython.void:
        self.failures_left -= 1
        self.round_over = self.failures_left < 0

    @cython.cfunc
    def open(self, frame: cython.pointer[Frame]) -> cython.void:
        self.add_up_bids()
        for _ in range(SWEEPS):
            for variable in self.free:
                self.revise(variable, frame)

    @cython.cfunc
    def add_up_bids(self) -> cython.void:
        domains = self.domains
        self.totals = self.vacancies
        self.free.clear()
        for variable in self.members:
            if domains.size(variable) > 1 and not domains.is_absent(variable):
                self.free.push_back(variable)
                width, index = self.widths[variable], domains.low(variable)
                while index >= 0:
                    bids = self.bids.data() + self.firsts[variable] + index * width
                    for place in range(width):
                        self.totals[bids[place].seat] += bids[place].odds
                    index = domains.after(variable, index)
        domains.clock.work += self.members.size() + self.totals.size() // 4

    @cython.cfunc
    def revise(self, variable: cython.int, frame: cython.pointer[Frame]) -> cython.void:
        """Weigh the variable's values by the rival bids, and bid anew. The frame's own gets a hint."""
        domains, totals = self.domains, self.totals.data()
        width, index = self.widths[variable], domains.low(variable)
        self.indices.clear()
        self.weights.clear()
        whole: cython.double = 0
        while index >= 0:
            bids = self.bids.data() + self.firsts[variable] + index * width
            rivalry: cython.double = 1
            for place in range(width):
                bids[place].rivals = max(totals[bids[place].seat] - bids[place].odds, LEAST)
                rivalry *= bids[place].rivals
            self.indices.push_back(index)
            self.weights.push_back(1 / rivalry)
            whole += self.weights.back()
            index = domains.after(variable, index)
        heaviest: cython.double = 0
        for entry in range(self.indices.size()):
            weight = self.weights[entry]
            odds = weight / max(whole - weight, whole * LEAST)
            if variable == frame.variable and weight > heaviest:
                heaviest, frame.hint = weight, self.indices[entry]
            bids = self.bids.data() + self.firsts[variable] + self.indices[entry] * width
            for place in range(width):
                change = min(max(odds * bids[place].rivals, LEAST), MOST) - bids[place].odds
                bids[place].odds += change
                totals[bids[place].seat] += change
        domains.clock.work += self.indices.size() * (2 + width)
