"""The instance's variables in the engine, and the presence of its units."""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from solver.core.variables import FIRST_STRING, Variables
from solver.learning.encoding.arithmetic import Arithmetic
from solver.learning.encoding.expressions import Formula
from solver.learning.encoding.linear import Linear, constant
from solver.learning.engine import Engine
from solver.learning.literals import FALSE, TRUE, at_least, at_most, negation
from solver.model.base import Value, Values
from solver.model.instance import Instance

if TYPE_CHECKING:
    from solver.learning.encoding.tasks import Resource

FEW_FOR_A_MAP = 16


class Builder(Arithmetic):
    """Variable i of the instance is the engine's variable i + 1, and strings are their ranks.

    Unless the encoding `is_complete`, a variable has one more value, above its own, for unassigned.
    So a literal for one of its own values implies its presence, and its presence is a bound.
    """

    def __init__(self, engine: Engine, instance: Instance, variables: Variables, is_complete: bool) -> None:
        super().__init__(engine)
        self.instance, self.variables, self.is_complete = instance, variables, is_complete
        self.positions = instance.positions
        self.numbers: list[Linear] = []
        self.declared: list[Sequence[int]] = []
        self.presences: list[int] = []
        self.orders: dict[tuple[Hashable, ...], tuple[int, int]] = {}  # by pair of tasks
        self.ranges: dict[int, tuple[int, int]] = {}  # of some variables while they are assigned
        self.partial_losses: list[tuple[list[tuple[int, int]], int]] = []  # terms, and the view of their sum
        self.starts: set[int] = set()
        self.disjunctions: list[tuple[int, int, int]] = []  # two starts, and the literal of their order
        self.resources: list[Resource] = []
        self._coded: dict[Values, Sequence[int]] = {}
        self.can_fail: dict[int, bool] = {}  # by the identity of a tree
        self._columns: dict[str, dict[int, int]] = {}

    def code(self, value: Value) -> int:
        return self.variables.code(value) - FIRST_STRING if isinstance(value, str) else int(value)

    def add_variable(self, domain: Values) -> None:
        if domain not in self._coded:
            self._coded[domain] = domain if isinstance(domain, range) else sorted(map(self.code, domain))
        declared = values = self._coded[domain]
        if not declared:
            values = [0]
        elif not self.is_complete:
            blank = declared[-1] + 1
            values = range(declared[0], blank + 1) if isinstance(declared, range) else [*declared, blank]
        number = self.integer(values)
        self.numbers.append(number)
        self.declared.append(declared)
        self.presences.append(self.nonpositive(number - declared[-1]) if declared else FALSE)

    def tie_units(self, pins: Mapping[int, int], keeps_pinned: bool) -> None:
        for unit in range(self.variables.unit_count):
            first, *others = self.variables.variables_in([unit])
            for other in others:
                self.forbid(self.presences[first], negation(self.presences[other]))
                self.forbid(self.presences[other], negation(self.presences[first]))
            if self.is_complete:
                self.engine.add_fact(self.presences[first])
        for variable, index in pins.items():
            for literal in self.fixing(variable, index):
                self.forbid(TRUE if keeps_pinned else self.presences[variable], negation(literal))

    def narrow(self, variable: int, low: int, high: int) -> None:
        """If it is assigned, it lies in this range."""
        number = self.numbers[variable]
        self.ranges[variable] = low, high
        self.require_nonpositive(-number + low)
        self.require_nonpositive(number - high, self.presences[variable])

    def add_start(self, variable: int, is_ordered: bool) -> None:
        """Tell the search that a variable is the start of a task."""
        self.starts.add(variable)
        self.engine.branching.add_start(2 * variable + 2, self.engine_value(variable, -1) - 1, is_ordered)

    def unit_presence(self, unit: int) -> int:
        return self.presences[self.variables.variables_in([unit])[0]]

    def engine_value(self, variable: int, index: int) -> int:
        declared = self.declared[variable]
        value = declared[index] if index >= 0 else declared[-1] + 1 if declared else 0
        return value - self.numbers[variable].constant

    def fixing(self, variable: int, index: int) -> tuple[int, int]:
        value = self.engine_value(variable, index)
        return at_least(2 * variable + 2, value), at_most(2 * variable + 2, value)

    def solution(self) -> list[int]:
        """The engine's last solution, as an index or -1 for each variable."""
        self.engine.clock.try_spend(60 * len(self.numbers))
        indices = []
        values = self.engine.values(len(self.numbers) + 1)[1:]
        for value, number, declared in zip(values, self.numbers, self.declared, strict=True):
            value += number.constant
            index = value - declared.start if isinstance(declared, range) else bisect_left(declared, value)
            indices.append(index if 0 <= index < len(declared) else -1)
        return indices

    def term(self, term: Value) -> Linear:
        """A variable by its name, or an integer."""
        return self.numbers[self.positions[term]] if isinstance(term, str) else constant(term)

    def span(self, term: Value) -> tuple[int, int]:
        """Its declared bounds."""
        declared = self.declared[self.positions[term]] if isinstance(term, str) else [term]
        return (declared[0], declared[-1]) if declared else (0, 0)

    def formula(self, names: Sequence[str]) -> Formula:
        numbers = list(map(self.term, names))
        return Formula(self, numbers, self.code, lambda slots: self.all_present(names[s] for s in slots))

    def presence(self, name: str) -> int:
        return self.presences[self.positions[name]]

    def all_present(self, terms: Iterable[Value], when: int = TRUE) -> int:
        if self.is_complete:
            return when
        return self.all_of([when, *self._unit_presences(terms)])

    def any_present(self, names: Sequence[str]) -> int:
        """A constraint without variables always binds."""
        return TRUE if self.is_complete or not names else self.any_of(self._unit_presences(names))

    def _unit_presences(self, terms: Iterable[Value]) -> list[int]:
        variables = [self.positions[term] for term in terms if isinstance(term, str)]
        if self.variables.unit_count == self.variables.count or len(set(variables)) == 1:
            return [self.presences[variable] for variable in variables]
        return list(map(self.unit_presence, set(map(self.variables.unit, variables))))

    def column(self, name: str) -> dict[int, int]:
        """The literal of each declared value."""
        if name not in self._columns:
            number, declared = self.term(name), self.declared[self.positions[name]]
            self._columns[name] = {value: self.equals(number, value) for value in declared}
        return self._columns[name]

    def is_declared(self, name: str, code: int) -> bool:
        declared = self.declared[self.positions[name]]
        return bool(declared) and code <= declared[-1] and declared[bisect_left(declared, code)] == code

    def takes(self, name: str, codes: Iterable[int]) -> int:
        """It is assigned, to one of these values."""
        return self.member(self.term(name), [code for code in codes if self.is_declared(name, code)])

    def filled(self, term: Value, default: int) -> Linear:
        """Its value, or the default while it is unassigned."""
        number = self.term(term)
        if self.is_complete or not isinstance(term, str):
            return number
        if self.presence(term) == FALSE:
            return constant(default)
        last = self.span(term)[1]
        if self.has_few_values(number, FEW_FOR_A_MAP):
            return self.apply(lambda value: value if value <= last else default, number)
        result = self.choose(self.presence(term), number, constant(default))
        self.require_nonpositive(result - max(last, default))
        return result
