"""What the planning rules share: figures that must lie from `min` to `max`."""

from abc import abstractmethod
from collections.abc import Iterator

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains
from solver.model.constraints.base import BaseConstraint, Breach
from solver.model.fields import Integer


class Limited(BaseConstraint):
    min: Integer | None = Field(None, description="The lowest figure allowed, 0 or more.")
    max: Integer | None = Field(None, description="The highest figure allowed, 0 or more.")

    @abstractmethod
    def faults(self, assignment: Assignment, domains: Domains) -> Iterator[tuple[int, Breach]]:
        """Each way in which a figure is out of range, with its distance, which is positive."""

    def audit_limits(self, audit: Audit) -> None:
        audit.limits_in_order(self.type, self.min, self.max)
        for key, limit in (("min", self.min), ("max", self.max)):
            if limit is not None and limit < 0:
                audit.amount(limit, key)

    def can_be_unmet(self) -> bool:
        return bool(self.min)

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        return next((breach for _, breach in self.faults(assignment, domains)), None)

    def violation(self, assignment: Assignment, domains: Domains) -> int:
        return sum(distance for distance, _ in self.faults(assignment, domains))

    def above(self, figure: int) -> int:
        return 0 if self.max is None else max(0, figure - self.max)

    def below(self, figure: int) -> int:
        return 0 if self.min is None else max(0, self.min - figure)
