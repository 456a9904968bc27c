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
# From a variable to a factor: the odds that it takes the value, by its other factors; and its rivals' sum.
Message = cython.struct(factor=cython.int, odds=cython.double, rivals=cython.double)


@cython.final
@cython.cclass
class BeliefPropagation(Policy):
    """Each value of an `all_different` is a factor: at most one variable has it; in a permutation, one.

    The search is binary and exact, with restarts. Messages are kept from node to node, so that a few sweeps
    at each are enough.
    """

    domains: Domains
    members: vector[cython.int]
    firsts: vector[cython.int]  # each variable's first message; there are `widths` for each value
    widths: vector[cython.int]
    messages: vector[Message]
    vacancies: vector[cython.double]  # the odds that a factor has no variable
    totals: vector[cython.double]
    free: vector[cython.int]
    indices: vector[cython.int]
    weights: vector[cython.double]
    rounds: cython.int
    failures_left: int64_t

    def __init__(self, domains: Domains, factors: dict[int, list[list[int]]], full: list[bool]) -> None:
        """`factors[variable][index]` lists the value's factors. A `full` one must have a variable."""
        self.domains, self.binary, self.rounds = domains, True, 1
        self.vacancies = [LEAST if must else 1.0 for must in full]
        self.firsts.resize(self.domains.variables.count)
        self.widths.resize(self.domains.variables.count)
        for variable, by_value in factors.items():
            self.members.push_back(variable)
            self.firsts[variable], self.widths[variable] = (
                self.messages.size(),
                len(by_value[0]) if by_value else 0,
            )
            for taken in by_value:
                for factor in taken:
                    self.messages.push_back(Message(factor, 1.0, 1.0))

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
        self.add_up_messages()
        for _ in range(SWEEPS):
            for variable in self.free:
                self.revise(variable, frame)

    @cython.cfunc
    def add_up_messages(self) -> cython.void:
        domains = self.domains
        self.totals = self.vacancies
        self.free.clear()
        for variable in self.members:
            if domains.size(variable) > 1 and not domains.is_absent(variable):
                self.free.push_back(variable)
                width, index = self.widths[variable], domains.low(variable)
                while index >= 0:
                    messages = self.messages.data() + self.firsts[variable] + index * width
                    for place in range(width):
                        self.totals[messages[place].factor] += messages[place].odds
                    index = domains.after(variable, index)
        domains.clock.work += self.members.size() + self.totals.size() // 4

    @cython.cfunc
    def revise(self, variable: cython.int, frame: cython.pointer[Frame]) -> cython.void:
        """Update the variable's beliefs and messages. If it is the one to branch on, hint its best value."""
        domains, totals = self.domains, self.totals.data()
        width, index = self.widths[variable], domains.low(variable)
        self.indices.clear()
        self.weights.clear()
        whole: cython.double = 0
        while index >= 0:
            messages = self.messages.data() + self.firsts[variable] + index * width
            rivalry: cython.double = 1
            for place in range(width):
                messages[place].rivals = max(totals[messages[place].factor] - messages[place].odds, LEAST)
                rivalry *= messages[place].rivals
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
            messages = self.messages.data() + self.firsts[variable] + self.indices[entry] * width
            for place in range(width):
                change = min(max(odds * messages[place].rivals, LEAST), MOST) - messages[place].odds
                messages[place].odds += change
                totals[messages[place].factor] += change
        domains.clock.work += self.indices.size() * (2 + width)
