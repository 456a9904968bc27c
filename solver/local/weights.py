"""The weight of each hard constraint in the energy."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.core.random import random_fraction
from cython.cimports.solver.local.pairs import EDGE_UNIT
from cython.cimports.solver.local.state import State

HEAVIEST = cython.declare(cython.int, 100_000)


@cython.final
@cython.cclass
class Weights:
    """Constraint weighting, as in Morris's breakout: what stays broken weighs more; the rest fades.

    At each update, the weight of a broken constraint grows by the share `rise`, and that of any other shrinks
    by the share `fade`, down to where it began.
    """

    def __init__(self, state: State) -> None:
        self.state = state

    @cython.cfunc
    def update(self) -> cython.void:
        state: State = self.state
        random = cython.address(state.signals.random)
        kept: cython.size_t = 0
        for charge in self.charges:
            if not charge.amount:
                charge.weight = max(charge.weight * (1 - self.fade), charge.unit)
            charge.is_raised = charge.weight > charge.unit
            self.charges[kept] = charge
            kept += charge.is_raised
        self.charges.resize(kept)
        for charge in state.broken:
            rise = min(charge.weight * self.rise, HEAVIEST * charge.unit - charge.weight)
            charge.weight += rise
            state.relieve(charge, rise * charge.amount)
            if not charge.is_raised:
                charge.is_raised = True
                self.charges.push_back(charge)
        kept = 0
        for number in self.edges:
            weight = state.pairs.edges[number].factor
            self.reweigh(
                number,
                max(weight - cython.cast(int64_t, weight * self.fade + random_fraction(random)), EDGE_UNIT),
            )
            self.edges[kept] = number
            kept += state.pairs.edges[number].factor > EDGE_UNIT
        self.edges.resize(kept)
        self.find_clashing()
        for variable in state.clashing:
            number = state.pairs.clashing_edge(variable, False)
            weight = state.pairs.edges[number].factor
            self.reweigh(
                number,
                min(
                    weight
                    + cython.cast(int64_t, weight * (self.rise + self.fade) / 2 + random_fraction(random)),
                    HEAVIEST,
                ),
            )
            if weight == EDGE_UNIT and state.pairs.edges[number].factor > EDGE_UNIT:
                self.edges.push_back(number)
        state.signals.work += 4 * (self.charges.size() + state.broken.size() + self.edges.size())

    @cython.cfunc
    def reweigh(self, number: cython.int, weight: int64_t) -> cython.void:
        if weight != self.state.pairs.edges[number].factor:
            self.state.pairs.reweigh(number, weight)
            self.state.clashes += self.state.pairs.clash_shift
            self.state.pairs.clash_shift = 0

    @cython.cfunc
    def find_clashing(self) -> cython.void:
        """Make the state's list of clashing variables, which goes stale between updates, exact."""
        state: State = self.state
        state.clashing.clear()
        count: cython.int = state.signals.indices.size() if state.clashes else 0
        for variable in range(count):
            if (
                state.pairs.sites[variable].first_edge != state.pairs.sites[variable].end_edge
                and state.pairs.clashing_edge(variable, False) >= 0
            ):
                state.clashing.push_back(variable)
        state.signals.work += count
