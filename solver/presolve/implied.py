"""Implied constraints: the two `cumulative` constraints that follow from a packing of rectangles.

The rectangles that cross any one vertical line must fit, stacked, into the height of the area, which is a
`cumulative` along x. The same holds along y. Both hold only once all the packing's variables are assigned.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from solver.model.base import LARGEST_TERM, Value
from solver.model.constraints import BaseConstraint, Cumulative, NoOverlap
from solver.model.constraints.cumulative import Task
from solver.model.constraints.no_overlap import Box
from solver.model.instance import Instance

# In a looser or larger packing the cumulatives cost more than they prune.
LEAST_FILL = 0.7
MOST_BOXES = 200
# Limits on the checks that find how far boxes reach: for one side of a box, and for the whole instance.
MOST_CHECKS_PER_SIDE = 2_000
MOST_CHECKS = 30_000


class ImpliedConstraints:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.domains = instance, instance.domains
        self.checks_left = MOST_CHECKS

    def cumulatives(self, packing: NoOverlap) -> list[Cumulative]:
        """One along each axis if the packing is hard, two-dimensional and tight; otherwise none."""
        boxes = packing.boxes
        if packing.penalty is not None or not 3 <= len(boxes) <= MOST_BOXES or len(boxes[0].origin) != 2:
            return []
        if not all(self.domains[name] for name in packing.scope()):
            return []
        extents = [self._extent(boxes, axis) for axis in (0, 1)]
        least_area = sum(math.prod(self._values(side)[0] for side in box.size) for box in boxes)
        # A box that can turn is never at its least on both sides.
        most_area = sum(math.prod(self._values(side)[-1] for side in box.size) for box in boxes)
        if min(extents) <= 0 or max(most_area, math.prod(extents)) > LARGEST_TERM:
            return []
        if math.sqrt(least_area * most_area) < LEAST_FILL * math.prod(extents):
            return []
        return [
            Cumulative.model_construct(
                tasks=[
                    Task.model_construct(start=b.origin[axis], duration=b.size[axis], demand=b.size[1 - axis])
                    for b in boxes
                ],
                capacity=extents[1 - axis],
            )
            for axis in (0, 1)
        ]

    @cached_property
    def _small_constraints(self) -> dict[frozenset[str], list[BaseConstraint]]:
        """By scope, the hard constraints that might hold a box inside its area, such as x + width <= 20."""
        found: dict[frozenset[str], list[BaseConstraint]] = defaultdict(list)
        for constraint in self.instance.constraints:
            if constraint.penalty is None and len(scope := frozenset(constraint.scope())) <= 2:
                found[scope].append(constraint)
        return found

    def _values(self, term: Value) -> Sequence[int]:
        return self.domains[term] if isinstance(term, str) else (term,)  # type: ignore[return-value]

    def _extent(self, boxes: list[Box], axis: int) -> int:
        start = min(self._values(box.origin[axis])[0] for box in boxes)
        return max(self._reach(box.origin[axis], box.size[axis]) for box in boxes) - start

    def _reach(self, origin: Value, size: Value) -> int:
        """An upper bound on origin + size, given the constraints that are on nothing else."""
        loose = self._values(origin)[-1] + self._values(size)[-1]
        if not isinstance(origin, str) or origin == size:
            return loose
        names = [term for term in (origin, size) if isinstance(term, str)]
        scopes = dict.fromkeys(map(frozenset, (names, names[:1], names[1:])))
        constraints = [c for scope in scopes if scope for c in self._small_constraints.get(scope, ())]
        if not constraints:
            return loose
        stop = max(self.checks_left - MOST_CHECKS_PER_SIDE, 0)
        reaches = []
        for length in self._values(size):
            for place in reversed(self._values(origin)):
                self.checks_left -= len(constraints)
                if self.checks_left < stop:
                    return loose
                assignment = dict(zip(names, (place, length), strict=False))
                if not any(constraint.find_breach(assignment, self.domains) for constraint in constraints):
                    reaches.append(place + length)
                    break
        return max(reaches, default=loose)
