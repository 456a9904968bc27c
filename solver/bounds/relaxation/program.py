"""The relaxation in exact integers and in the instance's terms, beside its copy in the numerical solver."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from solver.bounds.relaxation.primal_dual import PrimalDual
from solver.context import Context
from solver.model.base import Value
from solver.presolve.unary import UnaryDomains

MOST_ENTRIES = 400_000
WORK_PER_ENTRY = 300

Item = TypeVar("Item")


class Choice(NamedTuple):
    """A variable's value, a task's start or a box's place. It takes one option while it is assigned."""

    noun: str
    variables: tuple[int, ...]
    options: range


class Row(NamedTuple):
    """The amounts of the options taken add up to at most `limit`. A minimum has every sign reversed."""

    source: int | tuple[int, ...]  # a constraint, or a clique of variables
    options: list[int]
    amounts: list[int]
    limit: int
    blanks: Mapping[int, int]  # what a variable adds while it is unassigned, if not 0


class Program:
    """Every consistent partial assignment meets the rows. So does any average of such assignments."""

    def __init__(self, context: Context, component_of: Mapping[int, int], component_count: int) -> None:
        self.context, self.component_of = context, component_of
        variables = context.variables
        self.domains = UnaryDomains(context.problem, context.pins)
        self.typical_weight = variables.total_weight / max(variables.unit_count, 1)
        self.solver = PrimalDual(context.clock, self.typical_weight, component_count)
        self.rows: dict[int, Row] = {}  # by their number in the solver
        self.choice_of: list[Choice] = []  # by option
        self.unit_columns: dict[int, int] = {}
        self.room = MOST_ENTRIES
        self._columns: list[int] = []  # by option

    def reserve(self, entries: int) -> bool:
        """Charge for making so many entries. False if the program would grow too large."""
        if entries > self.room:
            return False
        self.room -= entries
        self.context.clock.spend_or_raise(WORK_PER_ENTRY * entries)
        return True

    def paced(self, items: Iterable[Item], work_each: int = 500) -> Iterator[Item]:
        """For long loops: charges for each item, and raises `OutOfTimeError` when the clock stops."""
        spend = self.context.clock.spend_or_raise
        for item in items:
            spend(work_each)
            yield item

    def values_of(self, term: Value) -> Sequence[Any]:
        """What a variable's name, or a number, can stand for."""
        return self.domains.of(self.context.variables.number(term)) if isinstance(term, str) else (term,)

    def add_choice(self, noun: str, variables: Sequence[int], count: int) -> range:
        """The numbers of its options."""
        options = range(len(self._columns), len(self._columns) + count)
        if count:
            self._columns += self.solver.add_choice(self._presence_of_all(variables), count)
            self.choice_of += [Choice(noun, tuple(variables), options)] * count
        return options

    def add_row(self, row: Row) -> None:
        columns = [*map(self._columns.__getitem__, row.options), *map(self.presence, row.blanks)]
        amounts = row.amounts + [-blank for blank in row.blanks.values()]
        if columns:
            # A constraint asks nothing while all its variables are blank, so the limit must allow for that.
            limit = max(row.limit - sum(row.blanks.values()), 0)
            self.rows[self.solver.add_row(columns, amounts, limit)] = row

    def add_link(self, options: list[int], sources: list[int]) -> None:
        """Taking one of the options needs one of the sources, which are options of another choice."""
        columns = [self._columns[option] for option in options + sources]
        self.solver.add_row(columns, [1] * len(options) + [-1] * len(sources), 0)

    def presence(self, variable: int) -> int:
        """The column that says whether the variable is assigned."""
        context, unit = self.context, self.context.variables.unit(variable)
        if unit not in self.unit_columns:
            self.unit_columns[unit] = self.solver.add_unit(
                context.variables.weight(unit), unit in context.pinned_units, self.component_of[unit]
            )
        return self.unit_columns[unit]

    def _presence_of_all(self, variables: Sequence[int]) -> int:
        columns = list(dict.fromkeys(map(self.presence, variables)))
        if len(columns) == 1:
            return columns[0]
        component = self.component_of[self.context.variables.unit(variables[0])]
        joint: int = self.solver.add_unit(0, False, component)
        self.solver.add_row([*columns, joint], [1] * len(columns) + [-1], len(columns) - 1)
        return joint
