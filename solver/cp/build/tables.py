"""Choose the form of a set of rows: a relation, a packed or compact table, or a list of forbidden rows."""

from collections.abc import Sequence
from math import prod

from solver.cp.problem import Problem
from solver.cp.propagator import Propagator
from solver.cp.propagators.compact_table import CompactTable
from solver.cp.propagators.negative_table import NegativeTable
from solver.cp.propagators.packed_table import PackedRows, PackedTable
from solver.cp.relation import Relation
from solver.cp.structures.tuples import Tuples
from solver.model.constraints import Table

# All in combinations of values.
ALWAYS_LISTED = 256
LARGEST_LISTED = 70_000  # of a constraint that is not given as a table
LARGEST_RELATION = 1_100_000
ALLOWANCE = 100_000_000  # steps spent on the larger ones, for the whole problem: a few tenths of a second

Form = Relation | tuple[Tuples, bool]  # rows come with whether they are the allowed ones


def _affords(problem: Problem, combinations: float, largest: int, work: int) -> bool:
    if combinations > largest:
        return False
    if combinations > ALWAYS_LISTED or work > ALWAYS_LISTED:
        spent = problem.shared.get("spent", 0) + combinations * work
        if spent > ALLOWANCE:
            return False
        problem.shared["spent"] = spent
    return True


def add_form(problem: Problem, scope: list[int], form: Form) -> None:
    if isinstance(form, Relation):
        problem.add_relation(scope[0], scope[1], form)
    elif form[1]:
        if (rows := problem.shared.get(form[0])) is None:
            rows = problem.shared[form[0]] = PackedRows(form[0])
            problem.clock.spend_or_raise(4 * form[0].count)
        problem.add_propagator(
            PackedTable(scope, rows) if rows.is_usable else CompactTable(scope, form[0], problem.clock)
        )
    else:
        problem.add_propagator(NegativeTable(scope, form[0]))


def table_form(problem: Problem, scope: list[int], table: Table) -> Form:
    """`scope` may repeat a variable; the form is over the distinct ones."""
    distinct, allowed = list(dict.fromkeys(scope)), table.forbidden is None
    tuples = Tuples(problem.variables, distinct)
    tuples.read(problem, scope, table.allowed or table.forbidden or [])
    key = (allowed, tuples.content())
    if key not in problem.shared:
        combinations = tuples.combinations()
        dense = combinations <= 16 * tuples.count
        if tuples.arity == 2 and (dense or _affords(problem, combinations, LARGEST_RELATION, 1)):
            problem.shared[key] = tuples.relation(problem, allowed)
        elif not allowed and dense and tuples.count > 1:
            problem.shared[key] = tuples.complement(problem, distinct), True
        else:
            problem.shared[key] = tuples, allowed
    return problem.shared[key]


def add_early_table(problem: Problem, scope: list[int], table: Table) -> None:
    """A table that binds while some of its variables are unassigned."""
    distinct, allowed = list(dict.fromkeys(scope)), table.forbidden is None
    rows = table.allowed or table.forbidden or []
    # The instance holds equal rows in one list, which then need not be read again.
    columns = [(problem.variables.kind(variable), distinct.index(variable)) for variable in scope]
    key = "early", id(table.allowed), id(table.forbidden), *columns
    if key not in problem.shared:
        tuples = Tuples(problem.variables, distinct)
        tuples.read(problem, scope, rows, with_blanks=allowed)
        problem.shared[key] = problem.shared.setdefault(("early", tuples.content()), tuples)
    tuples = problem.shared[key]
    problem.add_propagator(
        CompactTable(distinct, tuples, problem.clock, True)
        if allowed
        else NegativeTable(distinct, tuples, True)
    )


def tabulate(problem: Problem, scope: list[int], propagator: Propagator, work: int) -> Form | None:
    """All that a propagator accepts of its distinct variables, if affordable at `work` steps a try."""
    if len(scope) > 16 or problem.propagation == "none":
        return None
    if not _affords(problem, prod(map(problem.variables.size, scope)), LARGEST_LISTED, work):
        return None
    tuples = Tuples(problem.variables, scope)
    tuples.collect(problem, scope, propagator, work)
    return tuples.relation(problem, True) if len(scope) == 2 else (tuples, True)


def add_or_tabulate(problem: Problem, propagator: Propagator, names: Sequence[str]) -> None:
    """Add a propagator that binds late; on one or two variables, as its rows, which are arc consistent."""
    scope = problem.variables.numbers(dict.fromkeys(names))
    if len(scope) <= 2 and (form := tabulate(problem, scope, propagator, 4 * len(names))):
        add_form(problem, scope, form)
    else:
        problem.add_propagator(propagator)
