"""Solves the relaxation by a first-order method, and turns its multipliers into Lagrangian bounds.

The method is the primal-dual hybrid gradient, with the diagonal steps of Pock and Chambolle and the restarted
Halpern iteration of Lu and Yang. Any multipliers give a valid bound, so nothing rests on its convergence.
"""

import cython
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.clock import Clock

STEPS_PER_CHECK = cython.declare(cython.int, 20)
ROUNDING = cython.declare(cython.double, 1e-9)  # far above the relative error of a sum of doubles here
FEASIBLE = cython.declare(cython.double, 5e-3)

# A primal or dual variable. `stepped` is the result of the last plain step, and is within its bounds.
Iterate = cython.struct(now=cython.double, stepped=cython.double, anchor=cython.double, step=cython.double)
Entry = cython.struct(column=cython.int, amount=cython.double)
Row = cython.struct(
    begin=cython.int, end=cython.int, limit=cython.double, scale=cython.double, is_equation=cython.bint
)
Unit = cython.struct(column=cython.int, is_required=cython.bint)
Choice = cython.struct(unit=cython.int, begin=cython.int, end=cython.int)


@cython.final
@cython.cclass
class PrimalDual:
    """Maximises the weight of the units present. Each column is from 0 to 1.

    A unit has a column for its presence. A choice has a column for each option, which add up to the presence
    of its unit. Rows limit sums of columns, and each lies within one component of the instance.
    """

    clock: Clock
    typical_weight: cython.double
    weights: vector[cython.double]  # by column, relative to the typical one
    floors: vector[cython.double]
    components: vector[cython.int]
    primal: vector[Iterate]
    dual: vector[Iterate]
    rows: vector[Row]
    entries: vector[Entry]
    units: vector[Unit]
    choices: vector[Choice]
    column_sums: vector[cython.double]
    gains: vector[cython.double]  # by column: its weight, less what the multipliers charge it
    extrapolated: vector[cython.double]
    best_losses: vector[cython.double]  # by component
    balance: cython.double  # the primal weight: how much longer dual steps are than primal ones
    steps: int64_t
    since_restart: int64_t
    first_residual: cython.double
    last_residual: cython.double

    def __init__(self, clock: Clock, typical_weight: float, component_count: int) -> None:
        self.clock, self.typical_weight, self.balance = clock, typical_weight, 1
        self.best_losses.resize(component_count)

    def add_unit(self, weight: cython.double, is_required: bool, component: int) -> int:
        column = self.add_column(weight / self.typical_weight, 1, component)
        # With a choice between two literals here, Cython would keep a reference to one after it is gone.
        self.floors[column] = float(is_required)
        self.units.push_back(Unit(column, is_required))
        return column

    def add_choice(self, unit: cython.int, count: cython.int) -> list[int]:
        """The columns of its options. A lone option needs none but the unit's own."""
        if count == 1:
            return [unit]
        columns = [self.add_column(0, 1.0 / count, self.components[unit]) for _ in range(count)]
        self.choices.push_back(Choice(unit, columns[0], columns[0] + count))
        self.rows[self.add_row([*columns, unit], [1] * count + [-1], 0)].is_equation = True
        return columns

    @cython.cfunc
    def add_column(self, weight: cython.double, start: cython.double, component: cython.int) -> cython.int:
        self.weights.push_back(weight)
        self.floors.push_back(0)
        self.components.push_back(component)
        self.column_sums.push_back(0)
        self.primal.push_back(Iterate(start, start, start, 1))
        return self.primal.size() - 1

    def add_row(self, columns: vector[cython.int], amounts: vector[cython.double], limit: float) -> int:
        scale: cython.double = 1
        for amount in amounts:
            scale = max(scale, fabs(amount))
        begin: cython.int = self.entries.size()
        total: cython.double = 0
        for place in range(columns.size()):
            column, share = columns[place], amounts[place] / scale
            self.entries.push_back(Entry(column, share))
            total += fabs(share)
            self.column_sums[column] += fabs(share)
            self.primal[column].step = 0.99 / max(self.column_sums[column], 1e-3)
        self.rows.push_back(Row(begin, self.entries.size(), limit / scale, scale, False))
        self.dual.push_back(Iterate(0, 0, 0, 0.99 / max(total, 1e-3)))
        self.steps = self.since_restart = 0
        return self.rows.size() - 1

    def run(self, work: int64_t, tolerance: cython.double) -> bool:
        """True once the bound is within about `tolerance` of the best that these rows can give."""
        until = self.clock.work + work
        self.extrapolated.resize(self.primal.size())
        while True:
            residual: cython.double = 0
            for _ in range(STEPS_PER_CHECK):
                residual = self.step()
                if not self.clock.spend(
                    2 * self.entries.size() + 4 * (self.primal.size() + self.dual.size())
                ):
                    return False
            self.evaluate()
            if self.is_within(tolerance / self.typical_weight):
                return True
            self.consider_restart(residual)
            if self.clock.work >= until:
                return False

    def steps_on_these_rows(self) -> int:
        return self.steps

    def losses(self) -> list[float]:
        """For each component, a weight that every consistent assignment leaves out at least."""
        return [loss * self.typical_weight for loss in self.best_losses]

    def level(self, column: cython.int) -> float:
        return self.primal[column].stepped

    def multiplier(self, row: cython.int) -> float:
        """The price of one unit of the row's limit."""
        return self.dual[row].stepped / self.rows[row].scale

    @cython.cfunc
    def step(self) -> cython.double:
        """One step, reflected and then drawn towards the anchor. Returns the square of its length."""
        self.gains = self.weights
        gains, entries, extrapolated = self.gains.data(), self.entries.data(), self.extrapolated.data()
        for number in range(self.rows.size()):
            price = self.dual[number].now
            if price != 0:
                for place in range(self.rows[number].begin, self.rows[number].end):
                    gains[entries[place].column] -= price * entries[place].amount
        pull: cython.double = 1.0 / (self.since_restart + 2)
        slowing: cython.double = 1 / self.balance
        primal_length: cython.double = 0
        dual_length: cython.double = 0
        for column in range(self.primal.size()):
            point = self.primal.data() + column
            moved = point.now + point.step * slowing * gains[column]
            point.stepped = min(max(moved, self.floors[column]), 1.0)
            extrapolated[column] = 2 * point.stepped - point.now
            primal_length += reflect(point, pull)
        for number in range(self.rows.size()):
            row, point = self.rows.data() + number, self.dual.data() + number
            excess = -row.limit
            for place in range(row.begin, row.end):
                excess += entries[place].amount * extrapolated[entries[place].column]
            moved = point.now + point.step * self.balance * excess
            point.stepped = moved if row.is_equation or moved > 0 else 0
            dual_length += reflect(point, pull)
        residual = primal_length * self.balance + dual_length * slowing
        if self.since_restart == 0:
            self.first_residual = self.last_residual = residual
        self.steps += 1
        self.since_restart += 1
        return residual

    @cython.cfunc
    def consider_restart(self, residual: cython.double) -> cython.void:
        """Move the anchor when the steps have shrunk enough, have stopped shrinking, or it is long ago."""
        has_stalled = self.last_residual < residual <= 0.64 * self.first_residual
        self.last_residual = residual
        if residual > 0.04 * self.first_residual and not has_stalled and 3 * self.since_restart < self.steps:
            return
        primal_way = move_anchors(self.primal.data(), self.primal.size())
        dual_way = move_anchors(self.dual.data(), self.dual.size())
        if primal_way > 1e-8 and dual_way > 1e-8:
            self.balance = min(max(sqrt(self.balance * dual_way / primal_way), 1e-3), 1e3)
        self.since_restart = 0

    @cython.cfunc
    def evaluate(self) -> cython.void:
        """The Lagrangian bound: with the rows priced, each unit takes its cheapest options or stays out."""
        losses = cython.declare(vector[cython.double])
        charges = cython.declare(vector[cython.double])
        losses.resize(self.best_losses.size())
        charges.resize(self.primal.size())
        for number in range(self.rows.size()):
            row, price = self.rows[number], self.dual[number].stepped
            if price > 0 and not row.is_equation:
                component = self.components[self.entries[row.begin].column]
                size = fabs(row.limit)
                for place in range(row.begin, row.end):
                    charges[self.entries[place].column] += price * self.entries[place].amount
                    size += fabs(self.entries[place].amount)
                losses[component] -= price * (row.limit + ROUNDING * size)
        for choice in self.choices:
            cheapest = charges[choice.begin]
            for column in range(choice.begin + 1, choice.end):
                cheapest = min(cheapest, charges[column])
            charges[choice.unit] += cheapest
        for unit in self.units:
            charge = charges[unit.column]
            loss = charge if unit.is_required else min(charge, self.weights[unit.column])
            losses[self.components[unit.column]] += loss - ROUNDING * fabs(loss)
        for component in range(losses.size()):
            self.best_losses[component] = max(self.best_losses[component], losses[component])
        self.clock.work += 2 * self.entries.size() + 2 * losses.size()

    @cython.cfunc
    def is_within(self, tolerance: cython.double) -> cython.bint:
        """Whether the primal point is all but feasible, and loses hardly more than is proved."""
        gap: cython.double = 0
        for number in range(self.rows.size()):
            row = self.rows[number]
            excess = -row.limit
            for place in range(row.begin, row.end):
                excess += self.entries[place].amount * self.primal[self.entries[place].column].stepped
            excess = fabs(excess) if row.is_equation else max(excess, 0.0)
            if excess > FEASIBLE:
                return False
            gap += excess * fabs(self.dual[number].stepped)
        for unit in self.units:
            gap += self.weights[unit.column] * (1 - self.primal[unit.column].stepped)
        for loss in self.best_losses:
            gap -= loss
        return gap <= tolerance


@cython.cfunc
@cython.inline
def reflect(point: cython.pointer[Iterate], pull: cython.double) -> cython.double:
    change = point.stepped - point.now
    point.now = (1 - pull) * (point.stepped + change) + pull * point.anchor
    return change * change / point.step


@cython.cfunc
def move_anchors(points: cython.pointer[Iterate], count: cython.int) -> cython.double:
    """Returns how far they moved."""
    way: cython.double = 0
    for place in range(count):
        point = points + place
        way += (point.stepped - point.anchor) * (point.stepped - point.anchor) / point.step
        point.now = point.stepped
        point.anchor = point.stepped
    return sqrt(way)
