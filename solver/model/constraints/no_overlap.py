"""The `no_overlap` constraint."""

from collections.abc import Sequence
from math import comb
from typing import Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains, Part
from solver.model.constraints.base import TYPE, BaseConstraint, Breach, names_among, show_values, values_of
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
        return names_among(term for box in self.boxes for term in box.origin + box.size)

    def audit_fields(self, audit: Audit) -> None:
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
        blocks = []
        for index, box in enumerate(self.boxes):
            origin, size = values_of(box.origin, assignment), values_of(box.size, assignment)
            if origin is not None and size is not None and all(size):
                blocks.append(Block(origin, list(map(sum, zip(origin, size, strict=True))), index))
        return blocks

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
