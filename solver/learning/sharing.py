"""Learnt clauses in terms of the instance's variables, so that engines in other processes can use them."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from solver.learning.encoding.variables import Builder
from solver.learning.literals import at_least, bound_of, negation, view_of

WORK_PER_LITERAL = 100


class Atom(NamedTuple):
    """A variable's index compares with this one, or it does not. A blank comes after the last index."""

    variable: int
    op: Literal[">=", "=="]
    position: int
    holds: bool


class SharedClauses(NamedTuple):
    """Each clause holds in every answer to the question that is below `best`, which is a loss or a cost."""

    question: str
    best: int
    clauses: list[list[Atom]]


class Translator:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.sent: set[int] = set()  # the facts that the others have

    def export(self) -> list[list[Atom]]:
        """The facts and short clauses that are new, and speak only of the instance's variables."""
        builder, engine = self.builder, self.builder.engine
        last_view = 2 * len(builder.numbers) + 1
        equalities = {
            literal: (view, value)
            for (view, value), literal in builder.equalities.items()
            if view < last_view
        }
        engine.clock.try_spend(WORK_PER_LITERAL * (len(builder.equalities) + last_view))

        def atom(literal: int) -> Atom | None:
            holds = not view_of(literal) & 1
            literal = literal if holds else negation(literal)
            if 0 < view_of(literal) < last_view:
                return self._atom(view_of(literal), ">=", bound_of(literal), holds)
            if view_of(literal) and literal in equalities:
                return self._atom(equalities[literal][0], "==", equalities[literal][1], holds)
            return None

        facts = [at_least(view, engine.low(view)) for view in range(2, last_view + 1)]
        facts += filter(engine.is_fact, map(negation, equalities))
        units = [[fact] for fact in facts if fact not in self.sent]
        self.sent.update(facts)
        clauses = ([atom(literal) for literal in clause] for clause in units + engine.take_short_clauses())
        return [list(filter(None, clause)) for clause in clauses if None not in clause]

    def _atom(self, view: int, op: Literal[">=", "=="], value: int, holds: bool) -> Atom | None:
        variable = view // 2 - 1
        if value > self.builder.engine_value(variable, -1):  # past the blank, where no index is
            return None
        declared, value = self.builder.declared[variable], value + self.builder.numbers[variable].constant
        return Atom(variable, op, bisect_left(declared, value), holds)

    def add(self, clauses: Iterable[list[Atom]]) -> None:
        for clause in clauses:
            self.builder.engine.add_clause(list(self._literals(clause)))

    def _literals(self, clause: list[Atom]) -> Iterator[int]:
        builder = self.builder
        for variable, op, position, holds in clause:
            number, is_blank = builder.numbers[variable], position == len(builder.declared[variable])
            value = builder.engine_value(variable, -1 if is_blank else position) + number.constant
            literal = builder.equals(number, value) if op == "==" else builder.nonpositive(-number + value)
            yield literal if holds else negation(literal)
