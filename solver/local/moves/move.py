"""What the moves share: their interface, the ways to pick a value, and the repair of what a move breaks."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.core.variables import index_at_least, value_at
from cython.cimports.solver.local.pairs import EDGE_UNIT
from cython.cimports.solver.local.state import REFUSED, State
from cython.cimports.solver.local.term import ANY, BLANK, Suggestion, Term

LONGEST_CHAIN = cython.declare(cython.int, 12)


@cython.final
@cython.cclass
class Sampler:
    """Picks a value for a variable. A way that does not apply to the variable picks any value.

    CLASH_FREE  one that clashes with few of its neighbours
    NEARBY      a step up or down, of any order of magnitude
    CHEAP       one that costs little by itself
    SUGGESTED   one that a constraint on it proposes, such as right after another task
    FORMER      its starting value, or the one it had before it was left out
    BEST        the one that goes best with its neighbours
    """

    def __init__(self, state: State, cheapest: list[list[int]], draws: list[int]) -> None:
        self.state, self.signals, self.cheapest, self.draws = state, state.signals, cheapest, draws
        self.random = cython.address(state.signals.random)
        self.former.assign(len(cheapest), -1)

    @cython.cfunc
    def draw(self, variable: cython.int, how: Draw) -> cython.int:
        site = cython.address(self.state.pairs.sites[variable])
        index: cython.int = -1
        if how == CLASH_FREE and site.hash_mask:
            for _ in range(6):
                index = self.uniform(variable)
                if not site.clashes[index] and index != self.signals.indices[variable]:
                    break
            self.signals.work += 3
        elif how == NEARBY and self.signals.indices[variable] >= 0:
            reach: cython.int = 1 + ((site.high - site.low) >> (2 + random_below(self.random, 12)))
            step: cython.int = 1 + random_below(self.random, reach)
            index = self.signals.indices[variable] + (step if random_below(self.random, 2) else -step)
        elif how == CHEAP and not self.cheapest[variable].empty():
            count: cython.int = self.cheapest[variable].size()
            index = self.cheapest[variable][
                random_below(self.random, min(count, 4 << random_below(self.random, 3)))
            ]
        elif how == SUGGESTED:
            index = self.suggested(variable)
        elif how == FORMER:
            index = -1 if self.state.starts.empty() else self.state.starts[variable]
            index = index if index >= 0 else self.former[variable]
        elif how == BEST:
            index = self.state.pairs.best_index(variable, self.state.hard_weight / EDGE_UNIT)
        return index if site.low <= index <= site.high else self.uniform(variable)

    @cython.cfunc
    def suggested(self, variable: cython.int) -> cython.int:
        if self.state.watches[variable].empty():
            return -1
        watch = self.state.watches[variable][random_below(self.random, self.state.watches[variable].size())]
        value = cython.cast(Term, watch.term).suggest(watch.slot)
        self.signals.work += 4
        if value == BLANK:
            return self.state.pairs.sites[variable].low if random_below(self.random, 8) == 0 else -1
        return index_at_least(self.signals.scales + variable, value)


@cython.cclass
class Move:
    """A kind of move. It starts from one of its `variables` and a value for it, which it may ignore."""

    def __init__(self, sampler: Sampler, variables: list[int]) -> None:
        self.sampler, self.state, self.signals = sampler, sampler.state, sampler.signals
        self.random, self.variables = sampler.random, variables
        self.suits.resize(self.signals.indices.size())
        for variable in self.variables:
            self.suits[variable] = True

    @cython.cfunc
    def propose(self, variable: cython.int, index: cython.int, limit: cython.double) -> cython.bint:
        """Give the state its changes; False to drop them. The base class changes the one variable."""
        return self.state.change(variable, index)


@cython.final
@cython.cclass
class Repair:
    """An ejection chain: while a move breaks a hard constraint, change or leave out one more variable."""

    def __init__(self, sampler: Sampler) -> None:
        self.sampler, self.state, self.signals = sampler, sampler.state, sampler.signals
        self.random = sampler.random

    @cython.cfunc
    def finish(self, limit: cython.double, evicts: cython.bint) -> cython.double:
        """Like `State.evaluate`, which it ends with."""
        state: State = self.state
        signals = self.signals
        checked: cython.int = 0  # the changes before this one clash with no neighbour
        for _ in range(LONGEST_CHAIN if evicts else 1 + random_below(self.random, LONGEST_CHAIN)):
            if evicts and -state.score_weight * state.score_shift > limit and not state.holds_score:
                return REFUSED
            cause: Suggestion = Suggestion(-1, ANY)
            while checked < signals.change_count and cause.variable < 0:
                edge = state.pairs.clashing_edge(signals.changes[checked].variable, True)
                if edge >= 0:
                    cause.variable = state.pairs.edges[edge].target
                else:
                    checked += 1
            if cause.variable < 0:
                delta = state.evaluate(REFUSED)
                if delta <= limit and not (evicts and state.hard_shift > 0):
                    return delta
                worsened: cython.int = 0
                charge = state.repricings[0].charge if state.repricing_count else cython.NULL
                for repricing in state.repricings.data()[: state.repricing_count]:
                    if repricing.charge.hard and repricing.amount > repricing.charge.amount:
                        worsened += 1
                        charge = repricing.charge if random_below(self.random, worsened) == 0 else charge
                if not worsened:
                    return delta
                cause = state.culprit(charge)
                for _ in range(3):
                    if signals.order[cause.variable] or signals.indices[cause.variable] < 0:
                        cause = state.culprit(charge)
                state.retract()
            last = signals.changes[
                min(checked, signals.change_count - 1) if random_below(self.random, 2) else 0
            ]
            vacated: int64_t = BLANK if last.old < 0 else value_at(signals.scales + last.variable, last.old)
            if not (
                self.evict(cause.variable) if evicts else self.mend(cause.variable, cause.index, vacated)
            ):
                break
        return state.evaluate(limit)

    @cython.cfunc
    def mend(self, variable: cython.int, index: cython.int, vacated: int64_t) -> cython.bint:
        if self.signals.order[variable] or self.signals.indices[variable] < 0:
            return False
        choice = random_below(self.random, 4)
        if choice == 0 or (choice == 1 and index < 0):
            index = self.signals.index_for(variable, vacated) if vacated != BLANK else index
        if index < 0 or index == self.signals.indices[variable]:
            site = cython.address(self.state.pairs.sites[variable])
            if site.low >= site.high:
                return False
            index = (
                self.sampler.draw(variable, BEST)
                if site.first_edge != site.end_edge
                else self.sampler.anyhow(variable)
            )
        return index != self.signals.indices[variable] and self.state.change(variable, index)

    @cython.cfunc
    def evict(self, variable: cython.int) -> cython.bint:
        variables = self.state.variables
        unit = variables.unit_of[variable]
        if self.signals.indices[variable] < 0 or self.state.required[unit]:
            return False
        for member in variables.members(unit)[: variables.unit_size(unit)]:
            if self.signals.order[member]:
                return False
        for member in variables.members(unit)[: variables.unit_size(unit)]:
            self.sampler.former[member] = self.signals.indices[member]
            self.state.put(member, -1)
        return True
