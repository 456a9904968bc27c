"""One description of a constraint serves whether it is hard or soft."""

from solver.learning.encoding.linear import Linear, constant
from solver.learning.encoding.variables import Builder
from solver.learning.literals import FALSE, TRUE, negation, view_of


class Rule:
    """Takes the ways to break a constraint. A hard one rules them out; a soft one adds them up."""

    def __init__(self, builder: Builder, is_soft: bool, when: int = TRUE) -> None:
        self.builder, self.is_soft, self.when = builder, is_soft, when
        self.amounts: list[Linear] = []
        self.is_exact = True  # otherwise a solution may overstate the amount

    def only_when(self, literal: int) -> None:
        """For all that follows."""
        self.when = self.builder.all_of((self.when, literal))

    def forbid(self, *literals: int, amount: int = 1) -> None:
        if FALSE in literals:
            return
        if self.is_soft:
            self.amounts.append(self.builder.number(self.builder.all_of((self.when, *literals))) * amount)
        else:
            self.builder.forbid(self.when, *literals)

    def limit(self, excess: Linear) -> None:
        """It is broken by as much as this is above 0."""
        builder = self.builder
        if self.is_soft:
            self.amounts.append(builder.choose(self.when, builder.positive_part(excess), constant(0)))
        else:
            builder.require_nonpositive(excess, self.when)

    def enforced(self) -> int:
        """For a constraint whose amount is 1: the literal under which to post it."""
        if not self.is_soft:
            return self.when
        broken = self.builder.boolean()
        self.builder.engine.branching.prefer_low(view_of(broken))
        self.amounts.append(self.builder.number(broken))
        self.is_exact = False
        return self.builder.all_of((self.when, negation(broken)))
