"""Cutting planes: cliques of variables that must differ, of which the relaxation assigns too many."""

from collections.abc import Iterator
from functools import cache
from random import Random

from solver.bounds.relaxation.values import ValueRows
from solver.presolve.cliques import grow_clique
from solver.presolve.graph import Graph

LEAST_EXCESS = 0.05
NOISE = 0.5
MOST_MEMBERS = 10_000
WORK_PER_CANDIDATE = 60


class CliqueCuts:
    """Grows a greedy clique from each variable, preferring those that are present and well connected."""

    def __init__(self, rows: ValueRows, graph: Graph) -> None:
        self.rows, self.program, self.context = rows, rows.program, rows.context
        self.random = Random(self.context.options.seed).random  # the one method whose numbers never change
        self.differing = cache(graph.differing)
        # A variable with more values than neighbours always finds one.
        size = self.context.variables.size
        self.members = [
            variable for variable, degree in enumerate(graph.degrees()) if degree >= size(variable)
        ]
        self.known: set[tuple[int, ...]] = set()
        self.rounds = 0

    def separate(self) -> Iterator[None]:
        """One round, in steps. It adds the rows of the cliques that it finds, and those to `known`."""
        self.rounds += 1
        members = [variable for variable in self.members if self.rows.classes_of(variable)]
        presence = {variable: self._presence(variable) for variable in members}
        classes = {variable: frozenset(self.rows.classes_of(variable)) for variable in members}
        present = [variable for variable in members if presence[variable] > LEAST_EXCESS][:MOST_MEMBERS]
        bits = {variable: 1 << place for place, variable in enumerate(present)}
        neighbours = cache(lambda variable: bits.keys() & self.differing(variable))
        # Bit sets count common neighbours far more quickly.
        masks = cache(lambda variable: sum(map(bits.__getitem__, neighbours(variable))))
        cut_off: set[int] = set()
        for seed in bits:
            if seed in cut_off:
                continue
            candidates = neighbours(seed)
            if self.rounds % 2:  # keep to the seed's own values
                candidates = {other for other in candidates if classes[other] <= classes[seed]}
            self.context.clock.try_spend(1_000 + (400 + len(bits) // 20) * len(neighbours(seed)))
            if len(candidates) >= self._value_count(classes[seed]):
                around = masks(seed)
                rank = {
                    other: -presence[other]
                    * (masks(other) & around).bit_count()
                    * (1 + NOISE * self.random())
                    for other in sorted(candidates)
                }
                clique = grow_clique(seed, candidates, neighbours, rank.__getitem__, self._charge)
                values = self._value_count(frozenset[int]().union(*map(classes.__getitem__, clique)))
                if sum(map(presence.__getitem__, clique)) > values + LEAST_EXCESS:
                    self._add(tuple(sorted(clique)))
                    cut_off.update(clique)
            yield

    def _presence(self, variable: int) -> float:
        column = self.program.unit_columns.get(self.context.variables.unit(variable))
        return 1.0 if column is None else self.program.solver.level(column)

    def _value_count(self, classes: frozenset[int]) -> int:
        return sum(map(self.rows.classes.sizes.__getitem__, classes))

    def _charge(self, candidates: int) -> bool:
        return bool(self.context.clock.try_spend(200 + WORK_PER_CANDIDATE * candidates))

    def _add(self, clique: tuple[int, ...]) -> None:
        if clique not in self.known:
            self.known.add(clique)
            self.rows.add_different(clique, clique)
