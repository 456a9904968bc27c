"""The `expr` constraint."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import ConfigDict, Field

from solver.model import limits
from solver.model.audit import Audit
from solver.model.base import LARGEST_TERM, Assignment, Domains
from solver.model.constraints.base import BINDS, TYPE, BaseConstraint, Breach, show_values
from solver.model.expression.analysis import analyse
from solver.model.expression.lookup import MissError
from solver.model.expression.shapes import Shapes
from solver.model.expression.sums import Sum, distance, short_of_minimum, sums_in
from solver.model.expression.tree import CONDITIONS, ExpressionError, Node, slots_in
from solver.model.fields import Binding, Text
from solver.model.formula import Reading, check_kinds, read_formula, refuse_formula
from solver.model.spans import overflow, reach_of_sum
from solver.model.wording import show

_set = object.__setattr__


class Expr(BaseConstraint):
    """An expression is true."""

    model_config = ConfigDict(json_schema_extra=None)  # the "expr" key is enough to tell its type

    # Slots are no fields: they are not compared, copied or dumped.
    __slots__ = ("reading",)
    if TYPE_CHECKING:
        reading: Reading

    type: Literal["expr"] = Field("expr", description=TYPE)
    expr: Text = Field(
        description="A subset of Python: integers, quoted strings, names, `+ - * // % **`, comparisons, "
        "`and or not`, `in`, `a if c else b`, `abs min max sum rank`, look-ups in `data`. "
        'Write an unusual name as `var("Room 1")`.'
    )
    binds: Binding = Field("whole", description=BINDS)

    @property
    def tree(self) -> Node:
        """Expressions of one shape share it. The names in `scope` fill its slots."""
        self.scope()
        return self.reading[0].tree

    def scope(self) -> tuple[str, ...]:
        try:
            return self.reading[1]
        except AttributeError:  # it was made or copied outside an instance
            _set(self, "reading", Shapes(limits.current(), {}, {}).read(self.expr))
            return self.reading[1]

    def audit(self, audit: Audit) -> None:
        try:
            reading = read_formula(self.expr, audit)
            if reading is None:
                return
            _set(self, "reading", reading)
            shape, names = reading
            if not (shape.sound_for_all_integers and audit.strings.isdisjoint(names)):
                self.audit_fields(audit)
            elif len(words := self.expr.split(" ", 3)) == 3 and names == (words[0], words[2]):
                audit.note_operator(words[1], shape)
            if self.binds == "early":
                self._audit_sums(audit)
        except ExpressionError as error:
            refuse_formula(self.expr, error, audit)

    def audit_fields(self, audit: Audit) -> None:
        shape, names = self.reading
        if not check_kinds(self.reading, audit) and shape.sound_for_all_integers is None:
            try:  # it recurs, so try to settle it once and for all
                analyse(shape.tree, names, [audit.widest_span] * len(names))
                shape.sound_for_all_integers = True
            except ExpressionError:
                shape.sound_for_all_integers = False

    def _audit_sums(self, audit: Audit) -> None:
        sums = self.early_sums(audit.domains)
        if not sums:
            audit.refuse(
                'only an expression that compares sums can bind early, such as "a + b + c <= 40"; '
                'several may be chained, or joined by "and"',
                "binds",
            )
        for compared in sums:
            reach = abs(compared.rhs) + reach_of_sum(compared.bounds())
            reach = max([reach, *(abs(term.coefficient) for term in compared.terms)])
            if reach > LARGEST_TERM:
                raise ExpressionError(overflow("a sum", reach))

    def early_sums(self, domains: Domains) -> list[Sum]:
        """The comparisons of sums that it consists of; none if it is anything else."""
        names = self.scope()
        shape, key = self.reading[0], tuple(map(domains.__getitem__, names))
        if key not in shape.sums:
            shape.sums[key] = sums_in(shape.tree, names, key)
        return shape.sums[key] or []

    def find_breach(self, assignment: Assignment, domains: Domains) -> Breach | None:
        names = self.scope()
        values = list(map(assignment.get, names))
        try:
            if None in values:
                if self.binds == "whole" or self._can_hold(values, domains):
                    return None
                verdict = "cannot become true"
            elif self.reading[0].evaluate(values):
                return None
            else:
                verdict = "is false"
        except ArithmeticError as error:
            verdict = str(error) if isinstance(error, MissError) else "divides by zero"
        assigned = [name for name in names if name in assignment]
        return Breach(names, f"{show(self.expr)} {verdict} with {show_values(assigned, assignment)}")

    def _can_hold(self, values: list[Any], domains: Domains) -> bool:
        return not any(distance(*s.totals(values)[1:], s.op, s.rhs) for s in self.early_sums(domains))

    def violation(self, assignment: Assignment, domains: Domains) -> int:
        values = list(map(assignment.get, self.scope()))
        if None in values:
            return int(self.binds == "early" and self._is_beyond_mending(values, domains))
        try:
            return int(not self.reading[0].evaluate(values))
        except ArithmeticError:
            return 1

    def can_be_unmet(self) -> bool:
        shape, names = self.reading
        return len(names) >= 3 or shape.has_several_conditions

    def _is_beyond_mending(self, values: list[Any], domains: Domains) -> bool:
        try:
            return not self._can_hold(values, domains)
        except ArithmeticError:
            return True

    def is_broken_as_it_stands(self, assignment: Assignment, domains: Domains) -> bool:
        """Of two variables, one may leave the other no value. That is why it is left out, and no fault."""
        values = list(map(assignment.get, self.scope()))
        binds = values.count(None) < len(values)
        try:
            verdict = self.reading[0].evaluate_as_it_stands(values)
        except ArithmeticError:
            return binds
        if verdict is not None and not verdict:
            return True
        return binds and len(values) >= 3 and self._is_beyond_mending(values, domains)

    def shortfall(self, assignment: Assignment, domains: Domains) -> int:
        """`start >= 9` and `a + b >= c` set no minimum: three terms do, or a count of conditions."""
        values = list(map(assignment.get, self.scope()))
        short = 0
        for compared in self.early_sums(domains):
            terms = compared.terms
            if len(terms) >= 3 or all(term.tree.op in CONDITIONS for term in terms):
                try:
                    assigned = compared.totals(values).assigned
                except ArithmeticError:
                    return 0
                blanks = [None in [values[slot] for slot in slots_in(term.tree)] for term in terms]
                short += short_of_minimum(compared.bounds(), blanks, assigned, compared.op, compared.rhs)
        return short

    def to_data(self) -> dict[str, Any] | str:
        is_bare = self.name is None and self.meta is None and self.penalty is None and self.binds == "whole"
        return self.expr if is_bare else super().to_data()
