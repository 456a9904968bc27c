"""Large neighbourhood search (Shaw), with clause learning inside each neighbourhood."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from random import Random

from solver.context import Context
from solver.learning.encoding.encoding import Encoding
from solver.learning.encoding.linear import Linear
from solver.learning.encoding.tasks import Resource
from solver.learning.literals import negation
from solver.learning.neighbourhoods import WORK_PER_UNIT, Neighbourhoods, defined_variables

FIRST_SIZE = 12
FIRST_CONFLICTS, MOST_CONFLICTS = 60, 3000
STEPS_BEFORE_MORE_EFFORT = 60
SIDEWAYS = 0.25  # the share of steps that ask for a different assignment, not a better one
MEMORY = 0.95
WORK_PER_STEP = 15_000


@dataclass
class Move:
    """A kind of neighbourhood, its present size in units, and how it has fared of late."""

    choose: Callable[[], Iterator[int]]
    keeps_order: bool  # the tasks that stay keep their order, not their times
    size: float = FIRST_SIZE
    gains: float = 1
    work: float = 0

    def merit(self) -> float:
        return (self.gains + 0.2) / (self.work + 1)


class LearningNeighbourhoodSearch:
    """Frees a few units of the incumbent, and searches them for a higher score or a lower cost.

    A neighbourhood grows when it is searched to the end, and shrinks when it runs out of conflicts.
    """

    def __init__(self, context: Context, seed: int = 0) -> None:
        self.context = context
        self.random = Random(f"{context.options.seed} {seed}")
        self.encoding: Encoding | None = None
        self.moves: list[Move] = []
        self.standing = (0, 0)  # the loss and the cost of the engine's solution
        self.known: tuple[int, int] | None = None  # and those of the incumbent when it was last seen
        self.conflicts, self.idle_steps = FIRST_CONFLICTS, 0

    def run(self, work: int) -> bool:
        context, clock = self.context, self.context.clock
        until = clock.work + work
        encoding = self._prepare()
        if encoding.build(until) and self._follow_incumbent(encoding, 4 * work):
            before = self.standing
            while clock.work < until and not context.must_stop() and not self._is_done(encoding):
                self._step(encoding, until + work)
            if self.standing < before:
                encoding.offer()
                self.known = self._incumbent_standing()
        return encoding.is_usable and not context.is_optimal()

    def _prepare(self) -> Encoding:
        context = self.context
        is_complete = context.incumbent.score == context.variables.total_weight
        if self.encoding is None or self.encoding.is_complete != is_complete:
            self.encoding, self.moves, self.known = Encoding(context, is_complete), [], None
            self.encoding.plan()
            if not is_complete:
                self.encoding.plan_loss()
        # While a complete assignment may still turn up, costs would only slow the search for it.
        if (
            context.incumbent.has_costs
            and (is_complete or context.infeasible)
            and not self.encoding.wants_cost
        ):
            self.encoding.plan_cost()
            self.known = None
        return self.encoding

    def _is_done(self, encoding: Encoding) -> bool:
        context, (loss, cost) = self.context, self.standing
        is_least = encoding.cost is None or (
            cost <= context.cost_bound and loss == self._incumbent_standing()[0]
        )
        return not encoding.is_usable or (is_least and loss <= context.variables.total_weight - context.bound)

    def _incumbent_standing(self) -> tuple[int, int]:
        incumbent = self.context.incumbent
        has_cost = self.encoding is not None and self.encoding.cost is not None
        return self.context.variables.total_weight - incumbent.score, incumbent.cost if has_cost else 0

    def _follow_incumbent(self, encoding: Encoding, work: int) -> bool:
        if not self.moves:
            self._make_moves(encoding)
        standing = self._incumbent_standing()
        if standing != self.known:
            also = [encoding.cost.at_most(standing[1])] if encoding.cost else []
            if not encoding.load(self.context.incumbent.best_values(), work, also):
                return False
            self.known = standing
            self._take_solution(encoding)
        return True

    def _make_moves(self, encoding: Encoding) -> None:
        self.ways = ways = Neighbourhoods(self.context, encoding, self.random)
        self.defined = defined_variables(self.context)
        self.starts = encoding.builder.starts
        general = [ways.at_random, ways.connected, ways.around_trouble, ways.in_a_row, ways.whole_constraints]
        self.moves = [Move(choose, bool(self.starts)) for choose in general]
        if self.starts:
            self.moves += [Move(ways.time_window, True), Move(ways.time_window, False)]
        else:
            self.moves.append(Move(ways.by_value, False))

    def _take_solution(self, encoding: Encoding) -> None:
        encoding.engine.follow_solution()
        self.ways.values = values = encoding.builder.solution()
        self.fixings = [encoding.builder.fixing(*pair) for pair in enumerate(values)]
        self.standing = (
            encoding.loss.value() if encoding.loss else 0,
            encoding.cost.value() if encoding.cost else 0,
        )
        self.timetables: list[list[tuple[int, int, int, int]]] = []
        self.context.clock.try_spend(3 * WORK_PER_UNIT * len(values))

    def _step(self, encoding: Encoding, until: int) -> None:
        clock, random = self.context.clock, self.random
        began, before = clock.work, self.standing
        (move,) = random.choices(self.moves, [move.merit() for move in self.moves])
        free = self._free_units(move)
        is_sideways = random.random() < SIDEWAYS
        verdict = self._search(encoding, free, move.keeps_order, is_sideways, until)
        has_gained = self.standing < before
        if verdict is None:
            move.size = max(2, move.size * 0.9)
        elif verdict is False:
            move.size = min(len(self.ways.members), move.size * 1.06 + 0.2)
        move.gains = MEMORY * move.gains + has_gained
        move.work = MEMORY * move.work + clock.work - began
        self.idle_steps = 0 if has_gained else self.idle_steps + 1
        if self.idle_steps >= STEPS_BEFORE_MORE_EFFORT:
            self.conflicts, self.idle_steps = min(MOST_CONFLICTS, self.conflicts * 5 // 4), 0
        self.context.statistics.nodes += 1

    def _free_units(self, move: Move) -> set[int]:
        members, free, counted = self.ways.members, set(), 0
        for unit in chain(move.choose(), self.ways.at_random()):
            if unit not in free:
                free.add(unit)
                counted += not self.defined.issuperset(members[unit])
                if counted >= move.size:
                    break
        self.context.clock.try_spend(WORK_PER_STEP + WORK_PER_UNIT * (len(members) + 4 * len(free)))
        return free

    def _search(
        self, encoding: Encoding, free: set[int], keeps_order: bool, is_sideways: bool, until: int
    ) -> bool | None:
        """True if it found a better assignment, or when going sideways one as good."""
        engine, builder, values = encoding.engine, encoding.builder, self.ways.values
        facts = self._goal(encoding, is_sideways)
        for variable, unit in enumerate(self.ways.unit_of):
            if unit in free:
                continue
            if values[variable] >= 0 and (
                variable in self.defined or (keeps_order and variable in self.starts)
            ):
                facts.append(builder.presences[variable])
            else:
                facts += self.fixings[variable]
        if not engine.confine(facts):
            return None
        if keeps_order:
            self._keep_orders(encoding, free)
        engine.branching.forget()
        engine.branching.is_guided = not is_sideways
        engine.branching.shifts_left = self.random.random() < 0.8
        if is_sideways:
            self._shake(encoding, free)
        last_conflict, verdict, has_found = engine.conflicts + self.conflicts, None, False
        while verdict := engine.solve([], until - self.context.clock.work, last_conflict - engine.conflicts):
            has_found = True
            engine.follow_solution()
            objective = encoding.loss if self._seeks_score and encoding.loss else encoding.cost
            if objective is None:
                break
            engine.add_fact(objective.at_most(objective.value() - 1))
        engine.release()
        if has_found:
            self._take_solution(encoding)
        return verdict if not has_found or verdict is None else True

    def _goal(self, encoding: Encoding, is_sideways: bool) -> list[int]:
        context, (loss, cost) = self.context, self.standing
        can_gain = loss > context.variables.total_weight - context.bound
        self._seeks_score = can_gain and (encoding.cost is None or self.random.random() < 0.5)
        gain = int(not is_sideways)
        goal = [encoding.loss.at_most(loss - gain * self._seeks_score)] if encoding.loss else []
        if encoding.cost and (is_sideways or not self._seeks_score):
            goal.append(encoding.cost.at_most(cost - gain))
        return goal

    def _shake(self, encoding: Encoding, free: set[int]) -> None:
        """Point the free variables at random values, and bring in a unit that was left out."""
        builder, random = encoding.builder, self.random
        units = sorted(free)
        for variable in self.context.variables.variables_in(units):
            if size := len(builder.declared[variable]):
                encoding.engine.branching.prefer(
                    2 * variable + 2, builder.engine_value(variable, random.randrange(size))
                )
        encoding.engine.branching.is_guided = True
        if absent := [unit for unit in units if self.ways.values[self.ways.members[unit][0]] < 0]:
            encoding.engine.add_fact(builder.unit_presence(random.choice(absent)))

    def _keep_orders(self, encoding: Encoding, free: set[int]) -> None:
        """Keep a partial order among the tasks that stay (Godard, Laborie and Nuijten)."""
        resources, unit_of = encoding.builder.resources, self.ways.unit_of
        engine, disjunctions = encoding.engine, encoding.builder.disjunctions
        engine.clock.try_spend(WORK_PER_UNIT * len(disjunctions))
        for first, second, order in disjunctions:
            if unit_of[first] not in free and unit_of[second] not in free:
                engine.add_fact(order if engine.held(order) else negation(order))
        self.timetables = self.timetables or [_timetable(encoding, resource) for resource in resources]
        for (tasks, orders), timetable in zip(resources, self.timetables, strict=True):
            staying = [
                row for row in timetable if (v := tasks[row[3]].variable) < 0 or unit_of[v] not in free
            ]
            self.context.clock.try_spend((2 if orders else 12) * WORK_PER_UNIT * len(timetable))
            if orders:
                for before, after in pairwise(row[3] for row in staying):
                    engine.add_fact(orders[before * len(tasks) + after])
                continue
            for before, after in _chains(staying):
                _precede(encoding, tasks[before].end, tasks[after].start)


def _timetable(encoding: Encoding, resource: Resource) -> list[tuple[int, int, int, int]]:
    """The start, end, demand and number of each task that is present in the engine's solution, by start."""
    engine = encoding.engine

    def value(number: Linear) -> int:
        return number.constant + sum(factor * engine.value(view) for view, factor in number.terms.items())

    engine.clock.try_spend(10 * WORK_PER_UNIT * len(resource.tasks))
    return sorted(
        (value(task.start), value(task.end), value(task.demand), number)
        for number, task in enumerate(resource.tasks)
        if engine.held(task.presence)
    )


def _chains(timetable: list[tuple[int, int, int, int]]) -> Iterator[tuple[int, int]]:
    """Chaining (Policella and others): a task takes over its demand from those that ended last."""
    holders: list[list[int]] = []  # the end, what is left to hand on, and the task
    for start, end, demand, task in timetable:
        needed = demand
        for holder in sorted((holder for holder in holders if holder[0] <= start), reverse=True):
            taken = min(needed, holder[1])
            holder[1] -= taken
            needed -= taken
            yield holder[2], task
            if not needed:
                break
        holders = [*(holder for holder in holders if holder[1]), [end, demand, task]]


def _precede(encoding: Encoding, end: Linear, start: Linear) -> None:
    if end.terms and start.terms and end.terms.keys() != start.terms.keys():
        ((_, source),), ((_, target),) = end.signed_terms(), start.signed_terms()
        encoding.engine.add_difference(source, end.constant - start.constant, target)
