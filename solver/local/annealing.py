"""Simulated annealing at one temperature: picks moves, accepts or refuses them, and keeps the best."""

import cython
from cython.cimports.libc.math import sqrt
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.clock import Clock
from cython.cimports.solver.core.random import Random, random_below, random_exponential, random_fraction
from cython.cimports.solver.core.statistics import Statistics
from cython.cimports.solver.local.moves.move import Draw, Move, Repair, Sampler
from cython.cimports.solver.local.pairs import EDGE_UNIT
from cython.cimports.solver.local.state import REFUSED, ChargePointer, State
from cython.cimports.solver.local.term import ANY, Signals, Suggestion

# How a move is finished.
AS_IT_IS = cython.declare(cython.int, 0)
MEND = cython.declare(cython.int, 1)
EVICT = cython.declare(cython.int, 2)
# Where a move starts.
ANYWHERE = cython.declare(cython.int, 0)
AT_BROKEN = cython.declare(cython.int, 1)
AT_COSTLY = cython.declare(cython.int, 2)
AT_LEFT_OUT = cython.declare(cython.int, 3)
AT_STALE = cython.declare(cython.int, 4)

BURST = cython.declare(cython.int, 600)  # the work for which one choice of move lasts
BURSTS_BETWEEN_UPDATES = cython.declare(cython.int, 400)
HEAVIEST_EDGE = cython.declare(cython.int, 100_000)

Option = cython.struct(gain=cython.double, work=cython.double, ceiling=cython.double)
Arm = cython.struct(move=cython.p_void, finish=cython.int)


@cython.final
@cython.cclass
class Roulette:
    """Adaptive operator selection: shares the time among options by what each has gained for its work."""

    options: vector[Option]
    power: cython.int
    floor: cython.double
    fade: cython.double

    def __init__(self, count: int, power: int, floor: float, fade: float) -> None:
        self.options.assign(count, Option(0, 0, 0))
        self.power, self.floor, self.fade = power, floor, fade
        self.update()

    @cython.cfunc
    def spin(self, random: cython.pointer[Random]) -> cython.int:
        mark = random_fraction(random) * self.options.back().ceiling
        number: cython.int = 0
        while self.options[number].ceiling < mark:
            number += 1
        return number

    @cython.cfunc
    def credit(self, number: cython.int, gain: cython.double, work: cython.double) -> cython.void:
        self.options[number].gain += gain
        self.options[number].work += work

    @cython.cfunc
    def update(self) -> cython.void:
        total: cython.double = 1e-12
        for number in range(self.options.size()):
            option = self.options.data() + number
            option.ceiling = option.gain / (option.work + BURST)
            if self.power == 1:
                option.ceiling = sqrt(option.ceiling)
            total += option.ceiling
            option.gain, option.work = self.fade * option.gain, self.fade * option.work
        ceiling: cython.double = 0
        for number in range(self.options.size()):
            ceiling += self.options[number].ceiling / total + self.floor / self.options.size()
            self.options[number].ceiling = ceiling

    def shares(self) -> list[float]:
        ceilings = [0.0] + [option.ceiling for option in self.options]
        return [
            (ceilings[number + 1] - ceilings[number]) / ceilings[-1] for number in range(len(ceilings) - 1)
        ]


@cython.final
@cython.cclass
class Weights:
    """Constraint weighting, as in Morris's breakout: what stays broken weighs more; the rest fades."""

    state: State
    charges: vector[ChargePointer]
    edges: vector[cython.int]
    rise = cython.declare(cython.double, visibility="public")
    fade = cython.declare(cython.double, visibility="public")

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
            rise = min(charge.weight * self.rise, 1e6 * charge.unit - charge.weight)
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
                    HEAVIEST_EDGE,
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


@cython.final
@cython.cclass
class Annealing:
    """The rise in energy that a move may cause is drawn first, so that most moves are dropped half priced.

    Three things are chosen by how well each choice has done: the kind of move, with or without a repair of
    what it breaks; where it starts; and how its value is drawn.
    """

    state: State
    signals: Signals
    sampler: Sampler
    repair: Repair
    clock: Clock
    statistics: Statistics
    moves: list[Move]
    arms: vector[Arm]
    focuses: vector[cython.int]
    by_arm = cython.declare(Roulette, visibility="readonly")
    by_focus = cython.declare(Roulette, visibility="readonly")
    by_draw = cython.declare(Roulette, visibility="readonly")
    weights = cython.declare(Weights, visibility="readonly")
    bursts: int64_t
    next_weighing: int64_t

    temperature = cython.declare(cython.double, visibility="public")
    work_between_weighings = cython.declare(int64_t, visibility="public")
    neutral_gain = cython.declare(cython.double, visibility="public")
    gain_cap = cython.declare(cython.double, visibility="public")
    change_penalty: int64_t

    # Of the latest run.
    tries = cython.declare(int64_t, visibility="readonly")
    climbs = cython.declare(int64_t, visibility="readonly")
    climbed = cython.declare(cython.double, visibility="readonly")
    consistent_share = cython.declare(cython.double, visibility="readonly")

    moved_at: vector[int64_t]
    repeats = cython.declare(cython.int, visibility="public")
    rests_until: vector[int64_t]
    rest = cython.declare(cython.double, visibility="public")
    best: vector[cython.int]
    dirty: vector[cython.int]
    is_dirty: vector[cython.char]
    best_score = cython.declare(int64_t, visibility="readonly")
    best_cost = cython.declare(int64_t, visibility="readonly")
    best_changed = cython.declare(int64_t, visibility="readonly")

    def __init__(
        self,
        sampler: Sampler,
        arms: list[tuple[Move, int]],
        focuses: list[int],
        clock: Clock,
        statistics: Statistics,
        change_penalty: int,
        tuning: tuple[int, float, float],
    ) -> None:
        self.sampler, self.state, self.signals = sampler, sampler.state, sampler.signals
        self.repair, self.weights = Repair(sampler), Weights(sampler.state)
        self.clock, self.statistics, self.change_penalty = clock, statistics, change_penalty
        self.moves, self.focuses = [move for move, _ in arms], focuses
        for move, finish in arms:
            self.arms.push_back(Arm(cython.cast(cython.p_void, move), finish))
        self.by_arm, self.by_focus = Roulette(len(arms), *tuning), Roulette(len(focuses), *tuning)
        self.by_draw = Roulette(sampler.draws.size(), *tuning)
        self.best = self.signals.indices
        self.is_dirty.resize(self.best.size())
        self.repeats = 4
        self.rests_until.resize(self.best.size())
        self.moved_at.assign(self.best.size(), clock.work)
        self.work_between_weighings, self.gain_cap = 30_000, 1
        self.forget_best()

    def load(self, values: list[int]) -> None:
        """Go on from these values. The best so far stays, unless they are better."""
        self.state.load(values)
        for variable in range(self.best.size()):
            self.soil(variable)
        self.keep_if_best()

    def load_and_fill(self, values: vector[cython.int]) -> bool:
        """Like `load`, with a value at random for each blank. False if some variable has none to take."""
        for variable in range(values.size()):
            if self.state.follows[variable] >= 0:
                continue
            if not self.state.pairs.choices(variable):
                return False
            while not self.state.pairs.allows(variable, values[variable]):
                values[variable] = self.sampler.uniform(variable)
        self.load(values)
        return True

    def forget_best(self) -> None:
        self.best_score, self.best_cost = -1, INT64_MAX

    def moved_since(self, work: int64_t) -> int:
        """How many variables were in a move that changed the energy, since the clock showed this work."""
        count: cython.int = 0
        for moved_at in self.moved_at:
            count += moved_at > work
        return count

    def best_values(self) -> list[int]:
        if max(self.state.follows, default=-1) < 0:
            return self.best
        # Only the state can work out the variables that follow others.
        current: list[int] = self.signals.indices
        self.state.load(self.best)
        values = self.state.values()
        self.state.load(current)
        return values

    @cython.cfunc
    @cython.inline
    def soil(self, variable: cython.int) -> cython.void:
        if not self.is_dirty[variable]:
            self.is_dirty[variable] = True
            self.dirty.push_back(variable)

    @cython.cfunc
    def keep_if_best(self) -> cython.void:
        if self.state.score < self.best_score or not self.state.is_consistent():
            return
        cost = self.state.cost + self.change_penalty * self.state.changed
        if self.state.score == self.best_score and (
            cost > self.best_cost or (cost == self.best_cost and self.state.changed >= self.best_changed)
        ):
            return
        self.best_score, self.best_cost, self.best_changed = self.state.score, cost, self.state.changed
        for variable in self.dirty:
            self.best[variable], self.is_dirty[variable] = self.signals.indices[variable], False
        self.dirty.clear()

    def run(self, work: int64_t) -> None:
        random = cython.address(self.signals.random)
        until = self.clock.work + work
        consistent: cython.int = 0
        bursts: cython.int = 0
        self.tries = self.climbs = 0
        self.climbed = 0
        while self.clock.work < until and not self.statistics.used_up():
            arm, focus, draw = self.by_arm.spin(random), self.by_focus.spin(random), self.by_draw.spin(random)
            if not self.can_focus(self.focuses[focus]):
                focus = 0
            began = self.signals.work
            gain = self.burst(
                self.arms[arm], self.focuses[focus], cython.cast(Draw, self.sampler.draws[draw])
            )
            self.by_arm.credit(arm, gain, self.signals.work - began)
            self.by_focus.credit(focus, gain, self.signals.work - began)
            self.by_draw.credit(draw, gain, self.signals.work - began)
            bursts += 1
            consistent += self.state.is_consistent()
            self.bursts += 1
            if self.bursts % BURSTS_BETWEEN_UPDATES == 0:
                self.by_arm.update()
                self.by_focus.update()
                self.by_draw.update()
            if self.clock.work >= self.next_weighing:
                began = self.signals.work
                self.weights.update()
                self.next_weighing = self.clock.work + max(
                    self.work_between_weighings, 4 * (self.signals.work - began)
                )
            spent, self.signals.work = self.signals.work, 0
            if not self.clock.spend(spent):
                break
        self.consistent_share = consistent / cython.cast(cython.double, max(bursts, 1))

    @cython.cfunc
    def can_focus(self, focus: cython.int) -> cython.bint:
        if focus == AT_BROKEN:
            return not self.state.broken.empty() or not self.state.clashing.empty()
        return (
            not self.state.costly.empty()
            if focus == AT_COSTLY
            else focus != AT_LEFT_OUT or not self.state.left_out.empty()
        )

    @cython.cfunc
    def focused(self, focus: cython.int) -> Suggestion:
        random = cython.address(self.signals.random)
        if focus == AT_COSTLY:
            return self.state.culprit(self.state.costly[random_below(random, self.state.costly.size())])
        if focus == AT_LEFT_OUT:
            unit = self.state.left_out[random_below(random, self.state.left_out.size())]
            return Suggestion(
                self.state.variables.members(unit)[
                    random_below(random, self.state.variables.unit_size(unit))
                ],
                ANY,
            )
        broken: cython.int = self.state.broken.size()
        place = random_below(random, broken + self.state.clashing.size())
        return (
            self.state.culprit(self.state.broken[place])
            if place < broken
            else Suggestion(self.state.clashing[place - broken], ANY)
        )

    @cython.cfunc
    def start_for(self, move: Move, focus: cython.int) -> Suggestion:
        if focus != ANYWHERE and focus != AT_STALE and self.can_focus(focus):
            return self.focused(focus)
        variable = move.variables[move.below(move.variables.size())]
        for _ in range(2 if focus == AT_STALE else 0):
            other = move.variables[move.below(move.variables.size())]
            variable = other if self.moved_at[other] < self.moved_at[variable] else variable
        return Suggestion(variable, ANY)

    @cython.cfunc
    def burst(self, arm: Arm, focus: cython.int, draw: Draw) -> cython.double:
        """Tries one kind of move for a while, and returns how far it moved the search."""
        state: State = self.state
        signals: Signals = self.signals
        move: Move = cython.cast(Move, arm.move)
        random = cython.address(signals.random)
        until = signals.work + BURST
        gain: cython.double = 0
        start: Suggestion = Suggestion(-1, ANY)
        tries_left: cython.int = 0
        while signals.work < until and not self.statistics.used_up():
            signals.work += 8
            self.tries += 1
            if not tries_left:
                start, tries_left = self.start_for(move, focus), self.repeats
                if self.rests_until[start.variable] > self.clock.work + signals.work and focus != AT_BROKEN:
                    signals.work -= 6
                    tries_left = 0
                    continue
            tries_left -= 1
            began = signals.work
            limit = self.temperature * random_exponential(random)
            delta: cython.double = REFUSED
            if move.suits[start.variable]:
                is_suggested: cython.bint = start.index >= 0 and tries_left & 1
                index = start.index if is_suggested else self.sampler.draw(start.variable, draw)
                if move.propose(start.variable, index, limit) and signals.change_count:
                    delta = (
                        state.evaluate(limit)
                        if arm.finish == AS_IT_IS
                        else self.repair.finish(limit, arm.finish == EVICT)
                    )
            if delta > limit:
                state.undo()
                self.statistics.failures += 1
                continue
            if delta > 1e-9 and state.hard_shift == 0:
                self.climbs += 1
                self.climbed += delta
            oldest: int64_t = self.clock.work + signals.work
            now = oldest
            for change in signals.changes.data()[: signals.change_count]:
                self.soil(change.variable)
                oldest = min(oldest, self.moved_at[change.variable])
                if abs(delta) > 1e-9:
                    self.moved_at[change.variable] = now
            worth: cython.double = (
                1 if self.gain_cap == 0 else sqrt(now - oldest) if self.gain_cap == 1 else now - oldest
            )
            gain += worth if abs(delta) > 1e-9 else self.neutral_gain * worth
            state.commit()
            tries_left = 0
            self.rests_until[start.variable] = now + cython.cast(
                int64_t, self.rest * (signals.work - began) * move.variables.size()
            )
            self.statistics.nodes += 1
            self.keep_if_best()
        return gain
