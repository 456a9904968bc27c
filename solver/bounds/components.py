"""The instance's independent components, whose proved losses add up."""

from collections.abc import Iterable

from solver.context import Context
from solver.presolve.graph import Graph


class Components:
    """Keeps the greatest loss that any bound has proved for each component."""

    def __init__(self, context: Context, graph: Graph) -> None:
        self.context = context
        self.parts: list[list[int]] = graph.components()
        self.part_of = {unit: number for number, part in enumerate(self.parts) for unit in part}
        self.losses: dict[int, int] = {}

    def prove(self, losses: Iterable[tuple[int, int]]) -> None:
        """Losses that add up, each given with a unit of the part that it lies in."""
        sums: dict[int, int] = {}
        for unit, loss in losses:
            sums[self.part_of[unit]] = sums.get(self.part_of[unit], 0) + loss
        for number, loss in sums.items():
            self.losses[number] = max(self.losses.get(number, 0), loss)
        if total := sum(self.losses.values()):
            self.context.prove_infeasible(total)
