"""The instance's independent parts, and what is proved about each."""

from collections.abc import Iterable

from solver.context import Context
from solver.exact.russian_dolls import RussianDolls
from solver.partial.assignment import PartialAssignment
from solver.presolve.graph import Graph

MOST_VARIABLES_FOR_DOLLS = 64


class Components:
    """Keeps the bound, and solves the small parts exactly. A part so solved is settled."""

    def __init__(self, context: Context, graph: Graph) -> None:
        self.context = context
        self.parts: list[list[int]] = graph.components()
        self.part_of = {unit: number for number, part in enumerate(self.parts) for unit in part}
        self.losses: dict[int, int] = {}
        self.settled_units: list[int] = []
        self.settled_values: dict[int, int] = {}
        self._dolls: dict[int, RussianDolls] = {}
        self._plan: PartialAssignment | None = None
        self._open = [
            number
            for number, part in enumerate(self.parts)
            if len(part) <= MOST_VARIABLES_FOR_DOLLS
            and len(context.variables.variables_in(part)) <= MOST_VARIABLES_FOR_DOLLS
        ]
        self._open.sort(key=lambda number: len(self.parts[number]))

    def prove(self, losses: Iterable[tuple[int, int]]) -> None:
        """Losses that add up, each given with a unit of the part that it lies in."""
        sums: dict[int, int] = {}
        for unit, loss in losses:
            sums[self.part_of[unit]] = sums.get(self.part_of[unit], 0) + loss
        for number, loss in sums.items():
            self.losses[number] = max(self.losses.get(number, 0), loss)
        if total := sum(self.losses.values()):
            self.context.prove_infeasible(total)

    def run(self, work: int) -> bool:
        """Branch and bound on the small parts. False when none is left."""
        context = self.context
        values = context.incumbent.best_values()
        until = context.clock.work + work
        unfinished, losses = [], []
        for number in self._open:
            part = self.parts[number]
            held = {variable: values[variable] for variable in context.variables.variables_in(part)}
            lost = sum(
                map(context.variables.weight, {context.variables.unit(v) for v in held if held[v] < 0})
            )
            if lost > self.losses.get(number, 0):
                dolls = self._dolls_for(number)
                # Half of what is left, so that one hard part does not starve the rest.
                solved = not context.must_stop() and dolls.run((until - context.clock.work) // 2)
                losses.append((part[0], dolls.loss()))
                if not solved:
                    unfinished.append(number)
                    continue
                if dolls.loss() < lost:
                    held = dolls.values
                if dolls.loss():
                    context.note_core(part)
            self.settled_units += part
            self.settled_values.update(held)
        self._open = unfinished
        self.prove(losses)
        self.merge()
        return bool(unfinished)

    def _dolls_for(self, number: int) -> RussianDolls:
        if number not in self._dolls:
            self._plan = self._plan or self.context.new_plan()
            self._dolls[number] = RussianDolls(self._plan, self.context.statistics, self.parts[number][::-1])
        return self._dolls[number]

    def merge(self) -> None:
        """Give the incumbent the best of each settled part."""
        if self.settled_values:
            values = self.context.incumbent.best_values()
            for variable, index in self.settled_values.items():
                values[variable] = index
            self.context.incumbent.offer(values)
