"""Quick bounds by counting, one constraint or clique at a time: Hall sets by matching, and total volume.

They cost little at any size, and come before the search. `relaxation` counts across constraints.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import ceil, prod
from typing import NamedTuple

from solver.context import Context
from solver.model.base import Value
from solver.model.constraints import Cumulative, NoOverlap
from solver.presolve.cliques import grow_clique, is_plain_all_different
from solver.presolve.graph import Graph

FRUITLESS_CLIQUES = 25
PYTHON_STEP = 40  # in the clock's units of work


class CountedCore(NamedTuple):
    """At least `count` of the units, weighing at least `loss`, are left out of any consistent assignment."""

    units: list[int]
    count: int  # type: ignore[assignment]
    loss: int


class CountingBounds:
    """Finds cores that share no unit, so that their losses add up."""

    def __init__(self, context: Context, graph: Graph, work: int) -> None:
        self.context, self.variables, self.graph = context, context.variables, graph
        self.domains = context.instance.domains
        self.until = context.clock.work + work
        self.used: set[int] = set()
        self.room_taken: dict[int, float] = defaultdict(float)

    def cores(self) -> list[CountedCore]:
        found = []
        for core in self._candidates():
            if core is not None:
                self.used.update(core.units)
                found.append(core)
        return found

    def bulks(self) -> list[float]:
        """How much of the counted room each unit takes, with 1 for the average."""
        mean = sum(self.room_taken.values()) / len(self.room_taken) if self.room_taken else 1
        return [self.room_taken.get(unit, mean / 100) / mean for unit in range(self.variables.unit_count)]

    def _has_work(self, steps: int) -> bool:
        clock = self.context.clock
        return bool(clock.try_spend(steps * PYTHON_STEP) and clock.work < self.until)

    def _candidates(self) -> Iterator[CountedCore | None]:
        variables, constraints = self.variables, self.context.instance.constraints
        for variable in range(variables.count):
            if not variables.size(variable) and (unit := variables.unit(variable)) not in self.used:
                yield CountedCore([unit], 1, variables.weight(unit))
        wide = [constraints[propagator.constraint] for propagator in self.context.problem.propagators]
        yield from self._volumes(wide)
        for constraint in sorted(
            (c for c in wide if is_plain_all_different(c, allow_offsets=True)),
            key=lambda c: -len(c.variables),
        ):
            offsets = constraint.offsets or [0] * len(constraint.variables)
            yield self._hall_set(zip(variables.numbers(constraint.variables), offsets, strict=True))
        yield from self._cliques()

    def _cliques(self) -> Iterator[CountedCore | None]:
        """Greedy cliques of variables that must differ, grown from the best connected."""
        variables = self.variables
        differing = cache(self.graph.differing)
        degrees = self.graph.degrees()
        misses = 0
        for seed in sorted(range(variables.count), key=degrees.__getitem__, reverse=True):
            if variables.unit(seed) in self.used or degrees[seed] < variables.size(seed):
                continue
            candidates = {other for other in differing(seed) if variables.unit(other) not in self.used}
            clique = grow_clique(seed, candidates, differing, lambda v: (-degrees[v], v), self._has_work)
            core = self._hall_set((variable, 0) for variable in clique)
            yield core
            misses = 0 if core else misses + 1
            if misses == FRUITLESS_CLIQUES or not self._has_work(1):
                return

    def _hall_set(self, terms: Iterable[tuple[int, int]]) -> CountedCore | None:
        """The variables, plus their offsets, must all differ. At most a maximum-weight matching fits."""
        variables, pinned = self.variables, self.context.pinned_units
        by_unit = {variables.unit(term[0]): term for term in terms}
        units = [
            u for u, (v, _) in by_unit.items() if u not in self.used and variables.size(v) < len(by_unit)
        ]
        if not self._has_work(len(by_unit)):
            return None
        units.sort(key=lambda unit: (unit not in pinned, -variables.weight(unit)))
        kinds = {(self.domains[variables.names[by_unit[unit][0]]], by_unit[unit][1]) for unit in units}
        if len(kinds) == 1:
            unmatched, hall_set = units[len(kinds.pop()[0]) :], set(units)
        else:
            unmatched, hall_set = self._match(units, by_unit)
        return (
            CountedCore(sorted(hall_set), len(unmatched), sum(map(variables.weight, unmatched)))
            if unmatched
            else None
        )

    def _match(self, units: list[int], terms: dict[int, tuple[int, int]]) -> tuple[list[int], set[int]]:
        """Matches by augmenting paths, in order. Returns the unmatched units, and their Hall set."""
        holders: dict[Value, int] = {}
        unmatched: list[int] = []
        hall_set: set[int] = set()
        for unit in units:
            came_from: dict[int, tuple[int, Value] | None] = {unit: None}
            queue, free = [unit], None
            for taker in queue:
                variable, offset = terms[taker]
                domain = self.domains[self.variables.names[variable]]
                if not self._has_work(len(domain)):
                    return unmatched, hall_set
                for value in domain:
                    key = value + offset if isinstance(value, int) else value
                    if key not in holders:
                        free = taker, key
                        break
                    if holders[key] not in came_from and holders[key] not in hall_set:
                        came_from[holders[key]] = taker, key
                        queue.append(holders[key])
                if free:
                    break
            if free is None:
                unmatched.append(unit)
                hall_set.update(queue)
            while free:
                holders[free[1]] = free[0]
                free = came_from[free[0]]
        return unmatched, hall_set

    def _volumes(self, constraints: Sequence[object]) -> Iterator[CountedCore | None]:
        for constraint in constraints:
            if isinstance(constraint, NoOverlap) and self._has_work(4 * len(constraint.boxes)):
                boxes = constraint.boxes
                extents = (
                    self._extent((box.origin[d], box.size[d]) for box in boxes)
                    for d in range(len(boxes[0].size))
                )
                items = [([*box.origin, *box.size], prod(map(self._least, box.size))) for box in boxes]
                yield self._knapsack(items, prod(extents))
            elif (
                isinstance(constraint, Cumulative)
                and constraint.tasks
                and self._has_work(4 * len(constraint.tasks))
            ):
                tasks = constraint.tasks
                room = self._extent((task.start, task.duration) for task in tasks) * self._most(
                    constraint.capacity
                )
                items = [
                    ([t.start, t.duration, t.demand], self._least(t.duration) * self._least(t.demand))
                    for t in tasks
                ]
                yield self._knapsack(items, room)

    def _least(self, operand: Value) -> int:
        return int(next(iter(self.domains[operand]), 0)) if isinstance(operand, str) else operand

    def _most(self, operand: Value) -> int:
        return int(next(reversed(self.domains[operand]), 0)) if isinstance(operand, str) else operand

    def _extent(self, intervals: Iterable[tuple[Value, Value]]) -> int:
        starts, ends = zip(
            *((self._least(at), self._most(at) + self._most(size)) for at, size in intervals), strict=True
        )
        return int(max(ends) - min(starts))

    def _knapsack(self, items: Iterable[tuple[Sequence[Value], int]], room: int) -> CountedCore | None:
        """The fractional knapsack bound. An item, operands and a size, counts once it is fully assigned."""
        variables = self.variables
        taken: set[int] = set()
        droppable, all_room = [], room
        for operands, size in items:
            units = {variables.unit(variables.number(name)) for name in operands if isinstance(name, str)}
            for unit in units if size else ():
                self.room_taken[unit] += size / max(all_room, 1)
            if size and units and units.isdisjoint(self.used) and units.isdisjoint(taken):
                taken |= units
                room -= size
                if not units <= self.context.pinned_units:
                    droppable.append((size, self.context.least_weight(units)))
        if room >= 0:
            return None
        count, excess = 0, -room
        for size, _ in sorted(droppable, reverse=True):
            count, excess = count + (excess > 0), excess - size
        fractional, excess = Fraction(0), -room
        for size, weight in sorted(droppable, key=lambda item: Fraction(item[1], item[0])):
            if excess > 0:
                fractional += Fraction(weight * min(size, excess), size)
                excess -= size
        lightest = sum(sorted(weight for _, weight in droppable)[:count])
        return CountedCore(sorted(taken), count, max(ceil(fractional), lightest))
