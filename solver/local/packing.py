"""Finds an instance that is mostly a packing of rectangles, and steers the skyline search on it."""

from fractions import Fraction
from typing import NamedTuple

from solver.context import Context
from solver.local.skyline import Skyline
from solver.model.constraints import NoOverlap
from solver.partial.greedy import extend, keep_what_fits

MOST_PIECES = 2_000  # one packing takes time in the square of this
MOST_SIZE_PER_PIECE = 7  # of the whole problem; the packing itself accounts for 4
MOST_AREA = 2**60


class Piece(NamedTuple):
    across: int
    up: int
    width: int
    height: int
    worth: int


def find_pieces(context: Context) -> list[Piece]:
    """The boxes of the largest `no_overlap`, if they are plain rectangles with few other constraints."""
    constraints, variables = context.instance.constraints, context.variables
    packings = (constraint for constraint in constraints if isinstance(constraint, NoOverlap))
    boxes = max((packing.boxes for packing in packings), key=len, default=[])
    if context.pins or len(boxes) > MOST_PIECES or context.problem.size() > MOST_SIZE_PER_PIECE * len(boxes):
        return []
    pieces, seen = [], set[int]()
    for box in boxes:
        match box.origin, box.size:
            case [str(x), str(y)], [int(width), int(height)]:
                origin = [variables.number(x), variables.number(y)]
            case _:
                return []
        units = {variables.unit(variable) for variable in origin}
        if sorted(variables.variables_in(units)) != sorted(origin) or not seen.isdisjoint(units):
            return []
        seen |= units
        if width and height and all(map(variables.size, origin)):
            pieces.append(Piece(origin[0], origin[1], width, height, min(map(variables.weight, units))))
    if sum(piece.width * piece.height for piece in pieces) > MOST_AREA:
        return []
    return sorted(pieces, key=lambda piece: Fraction(piece.width * piece.height, piece.worth))


class PackingWalk:
    def __init__(self, context: Context, pieces: list[Piece]) -> None:
        self.context, self.pieces = context, pieces
        self.origins = [variable for piece in pieces for variable in (piece.across, piece.up)]
        self.skyline = Skyline(
            context.variables, pieces, context.clock, context.statistics, context.options.seed
        )

    def run(self, work: int) -> bool:
        context = self.context
        until = context.clock.work + work
        while context.clock.work < until and not context.is_over():
            values = context.incumbent.best_values()
            placed = sum(p.worth for p in self.pieces if min(values[p.across], values[p.up]) >= 0)
            if not self.skyline.aim_above(placed):
                return False
            if places := self.skyline.run(until - context.clock.work):
                self._offer(values, places)
        return True

    def _offer(self, values: list[int], places: list[int]) -> None:
        """The other constraints have their say here, and may turn some pieces away."""
        for variable in self.origins:
            values[variable] = -1
        plan = self.context.plan_of(values)
        for variable, index in zip(self.origins, places, strict=True):
            values[variable] = index
        keep_what_fits(plan, values)
        extend(plan)
