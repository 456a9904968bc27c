"""The assignment of a local search, with what it breaks and costs, kept up to date move by move."""

from collections.abc import Collection

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.clock import Clock
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.local.pairs import EDGE_UNIT, Pairs
from cython.cimports.solver.local.sums import OUTPUT, Sums, amount_of
from cython.cimports.solver.local.term import ANY, BLANK, Charge, Signals, Suggestion, Term

BATCH = cython.declare(cython.int, 256)  # changes between two looks at the clock


@cython.final
@cython.cclass
class State:
    """A move is some calls of `change`, then `evaluate`, then `commit` or `undo`.

    The energy is the cost, plus `hard_weight` times the weighted violations of hard constraints, plus
    `change_weight` for each starting value lost, less `score_weight` times the score. A move is priced in
    stages, the cheapest first: pair tables, sums, then the other terms in topological order. It is dropped as
    soon as the stages that are left could not save enough to bring it within its limit.
    """

    def __init__(self, signals: Signals, pairs: Pairs, sums: Sums, required: list[int]) -> None:
        self.signals, self.pairs, self.sums, self.variables = signals, pairs, sums, signals.variables
        self.terms = []
        self.reliefs.resize(self.variables.count)
        self.follows.assign(self.variables.count, -1)
        self.required.resize(self.variables.unit_count)
        for unit in required:
            self.required[unit] = True
        for unit in range(self.variables.unit_count):
            self.left_out.push_back(unit)
        self.left_out_places = self.left_out
        self.hard_weight, self.most_changes = 1.0, self.variables.count

    def _make_room(self) -> None:
        count = self.signals.values.size()
        self.watches.resize(count)
        self.levels.resize(count)
        self.sources.resize(count, Source(cython.NULL, -1))

    def _add(self, term: Term, level: cython.int, output: cython.int) -> None:
        self._make_room()
        self.terms.append(term)
        for slot in range(term.inputs.size()):
            self.watches[term.inputs[slot]].push_back(Watch(cython.cast(cython.p_void, term), slot))
            level = max(level, self.levels[term.inputs[slot]] + 1)
            term.blanks += self.signals.values[term.inputs[slot]] == BLANK
        term.level, term.output = level, output

    def add_function(self, term: Term) -> int:
        """A term that others read. Returns its signal."""
        output: cython.int = self.signals.new()
        self._add(term, 1, output)
        self.levels[output], self.sources[output].term = term.level, cython.cast(cython.p_void, term)
        return output

    def add_term(
        self, term: Term, penalty: int, best: int, unit: float, scope: Collection[int] | None
    ) -> None:
        """A term that costs `penalty` times its amount; or with a penalty of 0, a hard constraint.

        `scope` has the variables that it depends on, and is None if they are many.
        """
        self._add(term, 2 if penalty else 1, -1)  # a broken hard constraint ends a move sooner
        self.enlist(cython.address(term.charge), penalty, best, unit)
        term.charge.term = cython.cast(cython.p_void, term)
        if scope:
            self.scopes.push_back(scope)
            term.charge.scope, term.charge.scope_size = self.scopes.back().data(), len(scope)

    def sum_output(self, number: cython.int) -> int:
        output: cython.int = self.signals.new()
        self._make_room()
        self.sums.sums[number].output, self.sources[output].sum = output, number
        return output

    def charge_sum(self, number: cython.int, penalty: int, unit: float) -> None:
        self.enlist(cython.address(self.sums.sums[number].charge), penalty, 0, unit)
        self.sums.sums[number].charge.sum = number

    @cython.cfunc
    def enlist(
        self, charge: cython.pointer[Charge], penalty: int64_t, best: int64_t, unit: cython.double
    ) -> cython.void:
        charge.penalty, charge.hard, charge.best, charge.unit = penalty, penalty == 0, best, unit
        charge.weight = unit if charge.hard else penalty
        charge.place = charge.sum = -1

    def follow(self, variable: cython.int, signal: cython.int) -> None:
        """The variable is not searched on: its value is that of the signal."""
        self.follows[variable] = signal
        self.pairs.restrict(variable, 0, -1, [])

    def seal(self, constant: int, starts: list[int], changed: int) -> None:
        """`starts` has each variable's starting index, or is empty. `changed` of them begin as lost."""
        self._make_room()
        self.pairs.seal()
        self.sums.seal()
        self.cost, self.starts, self.changed = constant, starts, changed
        self.queues.resize(3)
        self.stamp += 1
        term: Term
        for term in self.terms:
            term.values = self.signals.values.data()
            self.queues.resize(max(self.queues.size(), cython.cast(cython.size_t, term.level + 1)))
            self.enqueue(term)
            for slot in range(term.inputs.size()):
                if term.input(slot) != BLANK:
                    term.changed[term.changed_count] = slot
                    term.changed_count += 1
            if term.output < 0:
                self.charges.push_back(cython.address(term.charge))
        self.repricings.resize(len(self.terms) + self.sums.sums.size())
        for number in range(self.sums.sums.size()):
            total = cython.address(self.sums.sums[number])
            if total.reading != OUTPUT:
                self.charges.push_back(cython.address(total.charge))
            if total.blanks >= total.sleeps_at:
                continue
            if total.reading == OUTPUT:
                self.publish(total.output, total.total)
            else:
                self.reprice(
                    cython.address(total.charge),
                    amount_of(total.reading, total.total, total.spare, total.low, total.high),
                )
        self.run_terms(0, 0, REFUSED)
        self.commit()

    def load(self, values: vector[cython.int], clock: Clock = None) -> bool:
        """Become this assignment of whole units, whatever it breaks. False if the clock cut it short."""
        for variable in range(self.variables.count):
            if values[variable] != self.signals.indices[variable] and self.follows[variable] < 0:
                self.put(variable, values[variable])
            if (
                self.signals.change_count >= min(self.most_changes, BATCH)
                or variable == self.variables.count - 1
            ):
                self.measure(REFUSED)
                self.commit()
                spent, self.signals.work = self.signals.work, 0
                if clock is not None and not clock.spend(spent):
                    return False
        if not self.signals.has_blanks:
            self.score = self.variables.total_weight
            self.left_out.clear()
        self.recount_reliefs()
        return True

    def recount_reliefs(self) -> None:
        """Rounding errors add up in them."""
        self.reliefs.assign(self.variables.count, Relief(0, 0))
        self.wide_relief = self.sum_relief = Relief(0, 0)
        for charge in self.charges:
            self.relieve(charge, charge.weight * (cython.cast(cython.double, charge.amount) - charge.best))
        self.signals.work += self.variables.count + 2 * self.charges.size()

    def values(self) -> list[int]:
        return [
            self.signals.indices[variable]
            if self.follows[variable] < 0
            else self.signals.index_for(variable, self.signals.values[self.follows[variable]])
            for variable in range(self.variables.count)
        ]

    def set_constant(self, signal: cython.int, value: int64_t) -> None:
        self.stamp += 1
        self.repricing_count = 0
        self.publish(signal, value)
        self.run_terms(0, 0, REFUSED)
        self.commit()

    def units_left_out(self) -> list[int]:
        return self.left_out

    def violations(self) -> int:
        """About how many hard constraints are broken."""
        return self.broken.size() + (self.clashing.size() + 1) // 2

    def breaks_nothing(self) -> bool:
        return self.is_consistent()

    @cython.cfunc
    def evaluate(self, limit: cython.double) -> cython.double:
        """What the move in hand adds to the energy; REFUSED, perhaps, where that is above `limit`."""
        if self.signals.change_count > self.most_changes:
            self.repricing_count = 0
            return REFUSED
        if not self.score_shift or not self.holds_score:
            return self.measure(limit)
        self.repricing_count = 0
        if self.score_shift < 0:
            return REFUSED
        self.measure(REFUSED)
        return -1 if self.hard_shift <= 0 and self.is_consistent() else REFUSED

    @cython.cfunc
    def measure(self, limit: cython.double) -> cython.double:
        changes, count = self.signals.changes.data(), self.signals.change_count
        self.repricing_count = 0
        self.hard_shift = self.pairs.clash_shift / cython.cast(cython.double, EDGE_UNIT)
        delta: cython.double = (
            self.pairs.cost_shift
            + self.hard_weight * self.hard_shift
            + self.change_weight * self.changed_shift
            - self.score_weight * self.score_shift
        )
        soft, hard = self.wide_relief.soft, self.wide_relief.hard
        for place in range(count):
            soft += self.reliefs[changes[place].variable].soft
            hard += self.reliefs[changes[place].variable].hard
        relief: cython.double = soft + self.hard_weight * hard
        self.signals.work += 2 * count
        if delta - relief - self.sum_relief.soft - self.hard_weight * self.sum_relief.hard > limit:
            return REFUSED
        self.stamp += 1
        if not self.sums.sums.empty():
            self.sums.shift(self.stamp)
            touched = self.sums.touched.data()
            for place in range(self.sums.touched_count):
                total = touched[place]
                if total.reading != OUTPUT:
                    amount = amount_of(total.reading, total.total, total.spare, total.low, total.high)
                    delta += self.reprice(
                        cython.address(total.charge), amount if total.blanks < total.sleeps_at else 0
                    )
            if delta - relief > limit:
                return REFUSED
            for place in range(self.sums.touched_count):
                total = touched[place]
                if total.reading == OUTPUT:
                    self.publish(total.output, total.total if total.blanks < total.sleeps_at else BLANK)
        for place in range(count):
            self.publish(changes[place].variable, self.signals.value_now(changes[place].variable))
        return self.run_terms(delta, relief, limit)

    @cython.cfunc
    @cython.inline
    def publish(self, signal: cython.int, value: int64_t) -> cython.void:
        place = self.signals.values.data() + signal
        if place[0] == value:
            return
        blanks: cython.int = (value == BLANK) - (place[0] == BLANK)
        self.signals.write(place, value)
        for watch in self.watches[signal]:
            if cython.cast(Term, watch.term).stamp != self.stamp:
                self.enqueue(cython.cast(Term, watch.term))
            cython.cast(Term, watch.term).changed[cython.cast(Term, watch.term).changed_count] = watch.slot
            cython.cast(Term, watch.term).changed_count += 1
            if blanks:
                self.signals.add(cython.address(cython.cast(Term, watch.term).blanks), blanks)
        self.signals.work += self.watches[signal].size()

    @cython.cfunc
    @cython.inline
    def enqueue(self, term: Term) -> cython.void:
        term.stamp, term.changed_count = self.stamp, 0
        term.next = self.queues[term.level]
        self.queues[term.level] = cython.cast(cython.p_void, term)
        self.top_level = max(self.top_level, term.level)

    @cython.cfunc
    @cython.inline
    def run_terms(self, delta: cython.double, relief: cython.double, limit: cython.double) -> cython.double:
        level: cython.int = 0
        while level < self.top_level:
            level += 1
            term = self.queues[level]
            self.queues[level] = cython.NULL
            while term != cython.NULL and delta != REFUSED:
                value = cython.cast(Term, term).measure()
                sleeps: cython.bint = cython.cast(Term, term).blanks >= cython.cast(Term, term).sleeps_at
                self.signals.work += 2 + 3 * cython.cast(Term, term).changed_count
                if cython.cast(Term, term).output >= 0:
                    self.publish(cython.cast(Term, term).output, BLANK if sleeps else value)
                else:
                    charge = cython.address(cython.cast(Term, term).charge)
                    if charge.amount != charge.best:
                        relief -= (
                            (self.hard_weight if charge.hard else 1.0)
                            * charge.weight
                            * (cython.cast(cython.double, charge.amount) - charge.best)
                        )
                    delta += self.reprice(
                        charge, 0 if sleeps else (value > 0) if cython.cast(Term, term).is_capped else value
                    )
                    if delta - relief > limit:
                        delta = REFUSED
                term = cython.cast(Term, term).next
        self.top_level = 0
        return delta

    @cython.cfunc
    @cython.inline
    def reprice(self, charge: cython.pointer[Charge], amount: int64_t) -> cython.double:
        if amount == charge.amount:
            return 0
        self.repricings[self.repricing_count] = Repricing(charge, amount)
        self.repricing_count += 1
        shift: cython.double = charge.weight * (amount - charge.amount)
        if not charge.hard:
            return shift
        self.hard_shift += shift
        return self.hard_weight * shift

    @cython.cfunc
    def commit(self) -> cython.void:
        self.pairs.commit()
        self.commits += 1
        self.cost += self.pairs.cost_shift
        self.clashes += self.pairs.clash_shift
        self.score += self.score_shift
        self.changed += self.changed_shift
        for repricing in self.repricings.data()[: self.repricing_count]:
            charge = repricing.charge
            self.cost += charge.penalty * (repricing.amount - charge.amount)
            self.relieve(charge, charge.weight * (repricing.amount - charge.amount))
            charge.amount = repricing.amount
            listed = cython.address(self.broken) if charge.hard else cython.address(self.costly)
            if charge.amount != charge.best and charge.place < 0:
                charge.place = listed.size()
                listed.push_back(charge)
            elif charge.amount == charge.best and charge.place >= 0:
                last: ChargePointer = listed.back()
                listed[0][charge.place], last.place = last, charge.place
                listed.pop_back()
                charge.place = -1
        if self.clashes == 0 or self.clashing.size() > 2 * self.signals.indices.size():
            self.clashing.clear()
        for change in self.signals.changes.data()[: self.signals.change_count]:
            self.signals.order[change.variable] = 0
            if self.clashes and self.pairs.clash_shift >= 0:
                self.clashing.push_back(change.variable)
            if (change.old < 0 or self.signals.indices[change.variable] < 0) and self.signals.has_blanks:
                self.note_blank(change.variable, change.old >= 0)
        self.signals.work += 10 + 4 * self.repricing_count
        self.signals.trail_size = self.repricing_count = 0
        self.forget()

    @cython.cfunc
    def relieve(self, charge: cython.pointer[Charge], shift: cython.double) -> cython.void:
        soft: cython.double = 0 if charge.hard else shift
        for variable in charge.scope[: charge.scope_size]:
            self.reliefs[variable].soft += soft
            self.reliefs[variable].hard += shift - soft
        if charge.scope_size == 0:
            relief = cython.address(self.wide_relief) if charge.sum < 0 else cython.address(self.sum_relief)
            relief.soft += soft
            relief.hard += shift - soft

    @cython.cfunc
    def note_blank(self, variable: cython.int, is_blank: cython.bint) -> cython.void:
        unit = self.variables.unit_of[variable]
        place = self.left_out_places[unit]
        if is_blank and place < 0:
            self.left_out_places[unit] = self.left_out.size()
            self.left_out.push_back(unit)
        elif not is_blank and place >= 0:
            last = self.left_out.back()
            self.left_out[place], self.left_out_places[last] = last, place
            self.left_out.pop_back()
            self.left_out_places[unit] = -1

    @cython.cfunc
    def culprit(self, charge: cython.pointer[Charge]) -> Suggestion:
        """A variable behind a violation, found by following signals back, with a value if one is known."""
        source: Source = Source(charge.term, charge.sum)
        while source.term != cython.NULL and not cython.cast(Term, source.term).inputs.empty():
            slot = cython.cast(Term, source.term).culprit()
            signal = cython.cast(Term, source.term).inputs[slot]
            self.signals.work += 6
            if signal < self.variables.count:
                index = self.signals.index_for(signal, cython.cast(Term, source.term).suggest(slot))
                return Suggestion(signal, index if index >= 0 else ANY)
            source = self.sources[signal]
        if source.sum >= 0:
            return self.sums.mend(source.sum)
        return Suggestion(random_below(cython.address(self.signals.random), self.variables.count), ANY)
