"""The `no_overlap` constraint."""

from collections.abc import Sequence
from itertools import chain
from math import comb
from operator import add
from typing import Any, Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains, Part, Value
from solver.model.constraints.base import TYPE, BaseConstraint, Breach, names_among, show_values
from solver.model.fields import ListOf, Term
from solver.model.geometry import Block, count_overlaps, find_overlap
from solver.model.wording import counted


class Box(Part):
    """Covers `origin` up to, but not including, `origin + size` in each dimension."""

    origin: ListOf[Term] = Field(
        description="Its lowest corner: a variable name or an integer per dimension."
    )
    size: ListOf[Term] = Field(
        description="Its extent: a variable name or an integer per dimension, 0 or more."
    )


class NoOverlap(BaseConstraint):
    """No two boxes share a point. Holds among the boxes whose variables are all assigned."""

    naming_fields = ("boxes",)

    type: Literal["no_overlap"] = Field("no_overlap", description=TYPE)
    boxes: ListOf[Box] = Field(description="The boxes, all with the same number of dimensions.")

    def scope(self) -> Sequence[str]:
        return [term for box in self.boxes for term in box.origin + box.size if type(term) is str]

    def audit_fields(self, audit: Audit) -> None:
        origins, sizes = [box.origin for box in self.boxes], [box.size for box in self.boxes]
        lengths = {*map(len, origins), *map(len, sizes)}
        if len(lengths) == 1 and 0 not in lengths and audit.are_sound(chain(*origins), chain(*sizes)):
            return
        for index, box in enumerate(self.boxes):
            dimensions = len(self.boxes[0].origin) or len(box.origin)
            if not box.origin:
                audit.refuse("a box needs at least one dimension", "boxes", index, "origin")
                continue
            for key, terms, check in (
                ("origin", box.origin, audit.integer_term),
                ("size", box.size, audit.amount),
            ):
                if len(terms) != dimensions:
                    wanted = counted(dimensions, "item")
                    audit.refuse(
                        f"expected {wanted}, one per dimension, not {len(terms):,}", "boxes", index, key
                    )
                for axis, term in enumerate(terms):
                    check(term, "boxes", index, key, axis)

    def _blocks(self, assignment: Assignment) -> list[Block]:
        origins = _by_axis([box.origin for box in self.boxes], assignment)
        sizes = _by_axis([box.size for box in self.boxes], assignment)
        return [
            Block(origin, tuple(map(add, origin, size)), index)
            for index, (origin, size) in enumerate(zip(zip(*origins), zip(*sizes), strict=True))  # noqa: B905
            if None not in origin and all(size)
        ]

    def violation(self, assignment: Assignment, domains: Domains) -> int:
        return count_overlaps(self._blocks(assignment))

    def largest_amount(self, audit: Audit) -> int:
        return comb(len(self.boxes), 2)

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        pair = find_overlap(self._blocks(assignment))
        if pair is None:
            return None
        first, second = sorted(block.number for block in pair)
        terms = [term for box in (self.boxes[first], self.boxes[second]) for term in box.origin + box.size]
        names = names_among(terms)
        return Breach(names, f"boxes {first} and {second} overlap with {show_values(names, assignment)}")


def _by_axis(points: list[list[Value]], assignment: Assignment) -> list[list[Any]]:
    """For each axis, the value of every point's term: None where it is an unassigned variable."""
    value_of = assignment.get
    return [[value_of(t) if type(t) is str else t for t in terms] for terms in zip(*points, strict=True)]
