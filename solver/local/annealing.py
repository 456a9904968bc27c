"""Simulated annealing at one temperature: picks moves, accepts or refuses them, and keeps the best."""

import cython
from cython.cimports.libc.math import sqrt
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.clock import Clock
from cython.cimports.solver.core.random import Random, random_exponential, random_fraction
from cython.cimports.solver.core.statistics import Statistics
from cython.cimports.solver.local.moves.move import Draw, Move, Repair, Sampler
from cython.cimports.solver.local.state import REFUSED, State
from cython.cimports.solver.local.term import ANY, Signals, Suggestion
from cython.cimports.solver.local.weights import Weights

BURST = cython.declare(cython.int, 600)  # the work for which one choice of move lasts
BURSTS_BETWEEN_UPDATES = cython.declare(cython.int, 400)
WORK_BETWEEN_WEIGHINGS = cython.declare(int64_t, 30_000)
EVEN_SHARE = cython.declare(cython.double, 0.12)  # of the time, which all options share whatever they gain
MEMORY = cython.declare(cython.double, 0.9)
ROUNDING = cython.declare(cython.double, 1e-9)

Option = cython.struct(gain=cython.double, work=cython.double, ceiling=cython.double)
Operator = cython.struct(move=cython.p_void, finish=Finish)


@cython.final
@cython.cclass
class Roulette:
    """Adaptive operator selection: shares the time among options by what each has gained for its work."""

    options: vector[Option]

    def __init__(self, count: int) -> None:
        self.options.assign(count, Option(0, 0, 0))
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
        total: cython.double = ROUNDING
        for number in range(self.options.size()):
            option = self.options.data() + number
            option.ceiling = option.gain / (option.work + BURST)
            total += option.ceiling
            option.gain, option.work = MEMORY * option.gain, MEMORY * option.work
        ceiling: cython.double = 0
        for number in range(self.options.size()):
            ceiling += self.options[number].ceiling / total + EVEN_SHARE / self.options.size()
            self.options[number].ceiling = ceiling


@cython.final
@cython.cclass
class Annealing:
    """The rise in energy that a move may cause is drawn first, so that most moves are dropped half priced.

    Three things are chosen by how well each choice has done: the operator, which is a kind of move with or
    without a repair; where it starts; and how its value is drawn. A move does well when it changes the energy
    and a variable that has long stood still, so that flipping a few values to and fro earns little.
    """

    state: State
    signals: Signals
    sampler: Sampler
    repair: Repair
    clock: Clock
    statistics: Statistics
    change_penalty: int64_t
    weights = cython.declare(Weights, visibility="readonly")
    next_weighing: int64_t
    is_loaded: cython.bint
    temperature = cython.declare(cython.double, visibility="public")

    moves: list[Move]
    operators: vector[Operator]
    focuses: vector[cython.int]
    by_operator: Roulette
    by_focus: Roulette
    by_draw: Roulette
    bursts: int64_t
    moved_at: vector[int64_t]  # by variable, in work
    rests_until: vector[int64_t]
    rest = cython.declare(cython.double, visibility="public")
    sample = cython.declare(vector[cython.int], visibility="public")  # unless empty, all moves start at these

    # Of the latest run: the uphill moves that it accepted, and how often nothing was broken.
    climbs = cython.declare(int64_t, visibility="readonly")
    consistent_share = cython.declare(cython.double, visibility="readonly")
    step = cython.declare(cython.double, visibility="public")  # a moving average of the changes in cost

    best: vector[cython.int]
    dirty: vector[cython.int]  # the variables that may differ from `best`
    is_dirty: vector[cython.char]
    best_score = cython.declare(int64_t, visibility="readonly")  # -1 until a consistent assignment is met
    best_cost = cython.declare(int64_t, visibility="readonly")
    best_changed: int64_t

    def __init__(
        self,
        sampler: Sampler,
        operators: list[tuple[Move, int]],
        focuses: list[int],
        clock: Clock,
        statistics: Statistics,
        change_penalty: int,
    ) -> None:
        self.sampler, self.state, self.signals = sampler, sampler.state, sampler.signals
        self.repair, self.weights = Repair(sampler), Weights(sampler.state)
        self.clock, self.statistics, self.change_penalty = clock, statistics, change_penalty
        self.moves, self.focuses = [move for move, _ in operators], focuses
        for move, finish in operators:
            self.operators.push_back(Operator(cython.cast(cython.p_void, move), finish))
        self.by_operator, self.by_focus = Roulette(len(operators)), Roulette(len(focuses))
        self.by_draw = Roulette(sampler.draws.size())
        self.best = self.signals.indices
        self.is_dirty.resize(self.best.size())
        self.rests_until.resize(self.best.size())
        self.moved_at.assign(self.best.size(), clock.work)
        self.forget_best()

    def load(self, values: list[int]) -> None:
        """Go on from these values. The best so far stays, unless they are better."""
        self.is_loaded = self.state.load(values, self.clock)
        for variable in range(self.best.size()):
            self.mark_dirty(variable)
        if self.is_loaded:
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
        for place in range(self.moved_at.size() if self.sample.empty() else self.sample.size()):
            count += self.moved_at[place if self.sample.empty() else self.sample[place]] > work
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
    def mark_dirty(self, variable: cython.int) -> cython.void:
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
        until, first_burst = self.clock.work + work, self.bursts
        consistent: cython.double = 0
        self.climbs = 0
        if not self.is_loaded:
            self.clock.spend(work)
        while self.clock.work < until and not self.statistics.used_up():
            operator, focus = self.by_operator.spin(random), self.by_focus.spin(random)
            focus, draw = focus if self.can_focus(self.focuses[focus]) else 0, self.by_draw.spin(random)
            began = self.signals.work
            gain = self.burst(
                self.operators[operator], self.focuses[focus], cython.cast(Draw, self.sampler.draws[draw])
            )
            self.by_operator.credit(operator, gain, self.signals.work - began)
            self.by_focus.credit(focus, gain, self.signals.work - began)
            self.by_draw.credit(draw, gain, self.signals.work - began)
            consistent += self.state.is_consistent()
            self.bursts += 1
            if self.bursts % BURSTS_BETWEEN_UPDATES == 0:
                self.by_operator.update()
                self.by_focus.update()
                self.by_draw.update()
            if self.clock.work >= self.next_weighing:
                began = self.signals.work
                self.weights.update()
                self.next_weighing = self.clock.work + max(
                    WORK_BETWEEN_WEIGHINGS, 4 * (self.signals.work - began)
                )
            spent, self.signals.work = self.signals.work, 0
            if not self.clock.spend(spent):
                break
        self.consistent_share = consistent / max(self.bursts - first_burst, 1)

    @cython.cfunc
    def can_focus(self, focus: cython.int) -> cython.bint:
        if focus == AT_BROKEN:
            return not self.state.broken.empty() or not self.state.clashing.empty()
        if focus == AT_COSTLY:
            return not self.state.costly.empty() and self.sample.empty()
        return focus != AT_LEFT_OUT or not self.state.left_out.empty()

    @cython.cfunc
    def start_for(self, move: Move, focus: cython.int) -> Suggestion:
        focus = focus if self.can_focus(focus) else ANYWHERE
        if focus == AT_COSTLY:
            return self.state.culprit(self.state.costly[move.below(self.state.costly.size())])
        if focus == AT_LEFT_OUT:
            unit = self.state.left_out[move.below(self.state.left_out.size())]
            return Suggestion(
                self.state.variables.members(unit)[move.below(self.state.variables.unit_size(unit))], ANY
            )
        if focus == AT_BROKEN:
            broken: cython.int = self.state.broken.size()
            place = move.below(broken + self.state.clashing.size())
            if place < broken:
                return self.state.culprit(self.state.broken[place])
            return Suggestion(self.state.clashing[place - broken], ANY)
        variables = cython.address(move.variables) if self.sample.empty() else cython.address(self.sample)
        variable = variables[0][move.below(variables.size())]
        for _ in range(2 if focus == AT_STALE else 0):
            other = variables[0][move.below(variables.size())]
            variable = other if self.moved_at[other] < self.moved_at[variable] else variable
        return Suggestion(variable, ANY)

    @cython.cfunc
    def burst(self, operator: Operator, focus: cython.int, draw: Draw) -> cython.double:
        """Tries one operator for a while, and returns how well it did."""
        state: State = self.state
        signals: Signals = self.signals
        move: Move = cython.cast(Move, operator.move)
        until = signals.work + BURST
        gain: cython.double = 0
        start: Suggestion = Suggestion(-1, ANY)
        is_retry: cython.bint = False  # a second try at one variable finds its data in the cache
        while signals.work < until and not self.statistics.used_up():
            began = signals.work
            signals.work += 2
            if not is_retry:
                start = self.start_for(move, focus)
                if self.rests_until[start.variable] > self.clock.work + began and focus != AT_BROKEN:
                    continue
            signals.work += 6
            limit = self.temperature * random_exponential(cython.address(signals.random))
            delta: cython.double = REFUSED
            if move.suits[start.variable]:
                index = (
                    self.sampler.draw(start.variable, draw) if is_retry or start.index < 0 else start.index
                )
                if move.propose(start.variable, index, limit) and signals.change_count:
                    if operator.finish == NOTHING:
                        delta = state.evaluate(limit)
                    else:
                        delta = self.repair.finish(limit, operator.finish == EVICT)
            is_retry = delta > limit and not is_retry
            if delta > limit:
                state.undo()
                self.statistics.failures += 1
                continue
            gain += self.accept(delta)
            # Making a move costs far more than refusing one. So that the variables whose moves are nearly
            # always accepted do not take all the time, each rests for as long as its move took.
            rest = (
                self.rest
                * (signals.work - began)
                * (move.variables.size() if self.sample.empty() else self.sample.size())
            )
            self.rests_until[start.variable] = self.clock.work + signals.work + cython.cast(int64_t, rest)
        return gain

    @cython.cfunc
    def accept(self, delta: cython.double) -> cython.double:
        self.climbs += delta > ROUNDING
        if abs(delta) > ROUNDING and (self.state.hard_shift == 0 or self.state.hard_weight == 0):
            self.step += (abs(delta) - self.step) / 64 if self.step else abs(delta)
        now = self.clock.work + self.signals.work
        oldest, is_neutral = now, abs(delta) <= ROUNDING
        for change in self.signals.changes.data()[: self.signals.change_count]:
            self.mark_dirty(change.variable)
            oldest = min(oldest, self.moved_at[change.variable])
            if not is_neutral:
                self.moved_at[change.variable] = now
        self.state.commit()
        self.statistics.nodes += 1
        self.keep_if_best()
        return 0 if is_neutral else sqrt(now - oldest)
