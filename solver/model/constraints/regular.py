"""The `regular` constraint."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

from pydantic import Field

from solver.model.audit import Audit
from solver.model.base import Assignment, Domains, Value
from solver.model.constraints.base import BINDS, TYPE, BaseConstraint, Breach, show_values
from solver.model.fields import Binding, ListOf, Scalar, Text
from solver.model.wording import counted


class Regular(BaseConstraint):
    """The values, in order, spell a word that an automaton accepts."""

    type: Literal["regular"] = Field("regular", description=TYPE)
    variables: ListOf[Text] = Field(description="The letters of the word.")
    start: Scalar = Field(description="The first state: an integer or a string.")
    accept: ListOf[Scalar] = Field(description="The states in which the word may end.")
    transitions: ListOf[ListOf[Scalar]] = Field(
        description="Each is `[state, value, next state]`. A state and value may lead to several states."
    )
    binds: Binding = Field("whole", description=BINDS)

    def scope(self) -> Sequence[str]:
        return self.variables

    def audit_fields(self, audit: Audit) -> None:
        kind = audit.common_kind(self.variables, "variables")
        audit.within_limit(self.start, "start")
        audit.all_within_limit(self.accept, "accept")
        for index, transition in enumerate(self.transitions):
            if len(transition) != 3:
                given = counted(len(transition), "item")
                audit.refuse(f"expected [state, value, next state], not {given}", "transitions", index)
                continue
            audit.within_limit(transition[0], "transitions", index, 0)
            audit.value_of_kind(transition[1], kind, "these variables take", "transitions", index, 1)
            audit.within_limit(transition[2], "transitions", index, 2)

    def can_be_unmet(self) -> bool:
        return len(self.variables) >= 3

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        word = list(map(assignment.get, self.variables))
        return None if self.binds == "whole" and None in word else self._read(word, assignment)

    def is_broken_as_it_stands(self, assignment: Assignment, domains: Domains) -> bool:
        word = list(map(assignment.get, self.variables))
        binds = len(set(self.variables)) >= 3 and word.count(None) < len(word)
        return binds and self._read(word, assignment) is not None

    def _read(self, word: list[Value | None], assignment: Assignment) -> Breach | None:
        """Where the word has None, any transition will do."""
        targets: dict[tuple[Value, Value | None], set[Value]] = defaultdict(set)
        for state, letter, target in self.transitions:
            targets[state, letter].add(target)
            targets[state, None].add(target)
        states = {self.start}
        for name, value in zip(self.variables, word, strict=True):
            states = {target for state in states for target in targets.get((state, value), ())}
            if not states:
                letter = f"any value of {name}" if value is None else show_values([name], assignment)
                return Breach(self.variables, f"no transition allows {letter}")
        if states.isdisjoint(self.accept):
            return Breach(self.variables, "the word does not end in an accepting state")
        return None
