"""Rows on the values of variables: sums, counts and sets of variables that must differ."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from math import gcd
from typing import Any, NamedTuple

from solver.bounds.relaxation.program import MOST_ENTRIES, Program, Row
from solver.bounds.relaxation.volumes import volume_inequalities
from solver.model.base import Value
from solver.model.constraints import BaseConstraint, NoOverlap
from solver.presolve.cliques import is_plain_all_different
from solver.presolve.inequalities import Inequality, inequalities_of
from solver.presolve.value_classes import Intervals, ValueClasses, intervals_of

WORK_PER_TERM = 500
MOST_VALUES_LINKED = 1_000
MOST_DISTINCTIONS = 16


class Option(NamedTuple):
    number: int
    value: Any
    value_class: int


def differing_variables(constraint: BaseConstraint) -> Sequence[str]:
    """Its variables, if all that a constraint asks is that they differ."""
    if is_plain_all_different(constraint):
        return constraint.variables
    if isinstance(constraint, NoOverlap) and constraint.penalty is None:
        names = [box.origin[0] for box in constraint.boxes if box.size == [1]]
        if len(set(names)) == len(constraint.boxes) and all(isinstance(name, str) for name in names):
            return constraint.scope()
    return ()


class ValueRows:
    """A variable has an option for each class of values that these constraints treat alike.

    In a weighted sum it has two, the lowest and the highest value of the class, whose averages give the rest.
    """

    def __init__(self, program: Program) -> None:
        self.program, self.context = program, program.context
        self.classes = ValueClasses(())
        self.rounded_rows: list[Row] = []  # Chvátal-Gomory cuts: 70 seats in rooms of 40 take 80
        self._summed: set[int] = set()
        self._sets: dict[int, Intervals] = {}  # the domain of each variable that may have options
        self._options: dict[int, list[Option]] = {}
        self._classes_at: dict[object, dict[int, set[int]]] = {}

    def build(self, in_cliques: Iterable[int]) -> Iterator[None]:
        """Add the stated rows, in steps. `add_different` may later be given variables from `in_cliques`."""
        instance, variables, clock = self.context.instance, self.context.variables, self.context.clock
        sums: list[tuple[int, Inequality]] = []
        differing: list[tuple[int, list[int]]] = []
        terms_left = MOST_ENTRIES // 2
        for number, constraint in enumerate(instance.constraints):
            clock.spend_or_raise(WORK_PER_TERM)
            if names := differing_variables(constraint):
                differing.append((number, variables.numbers(names)))
            stated = inequalities_of(constraint, instance.domains)
            for inequality in chain(stated, volume_inequalities(self.program, constraint)):
                if len(inequality.terms) > terms_left:
                    break
                terms_left -= len(inequality.terms)
                clock.spend_or_raise(WORK_PER_TERM * len(inequality.terms))
                sums.append((number, inequality))
            yield
        involved = {*in_cliques, *(variable for _, members in differing for variable in members)}
        if not self._classify(involved, [inequality for _, inequality in sums]):
            return
        for number, inequality in sums:
            self._add_sum(number, inequality)
            yield
        for number, members in differing:
            self.add_different(number, members)
            yield

    def _classify(self, involved: set[int], sums: list[Inequality]) -> bool:
        """False if there would be too many classes to afford."""
        number = self.context.variables.number
        tables: dict[int, Mapping[Value, int]] = {}
        for term in self.program.paced((term for inequality in sums for term in inequality.terms), 100):
            involved.add(number(term.name))
            if term.table is None:
                self._summed.add(number(term.name))
            else:
                tables[id(term.table)] = term.table
        domains = {
            variable: self.program.domains.of(variable) for variable in self.program.paced(sorted(involved))
        }
        distinct = dict.fromkeys(domains.values())
        listed = sum(len(domain) for domain in distinct if not isinstance(domain, range))
        if not self.program.reserve(listed // 2):
            return False
        intervals = {domain: self._intervals(domain) for domain in self.program.paced(distinct)}
        sets = list(intervals.values())
        for table in tables.values():
            by_amount = defaultdict(list)
            for value, amount in table.items():
                by_amount[amount].append(value)
            sets += map(self._intervals, by_amount.values())
        self.classes = ValueClasses(sets)
        if not self.program.reserve(self.classes.steps // 2):
            return False
        self.classes.refine()
        self._sets = {variable: intervals[domain] for variable, domain in domains.items()}
        return True

    def _intervals(self, values: Sequence[Value]) -> Intervals:
        return intervals_of(values if isinstance(values, range) else map(self.context.variables.code, values))

    def classes_of(self, variable: int) -> Sequence[int]:
        return self.classes.within(self._sets[variable]) if variable in self._sets else ()

    def _options_of(self, variable: int) -> list[Option]:
        if variable not in self._options:
            classes, variables = self.classes, self.context.variables
            ends = (classes.lowest, classes.highest) if variable in self._summed else (classes.lowest,)
            codes = {end[label]: label for label in self.classes_of(variable) for end in ends}
            numbers = self.program.add_choice("variable", [variable], len(codes))
            values = [variables.value(variable, variables.index(variable, code)) for code in codes]
            self._options[variable] = list(map(Option, numbers, values, codes.values()))
        return self._options[variable]

    def _add_sum(self, number: int, inequality: Inequality) -> None:
        members = self.context.variables.numbers(term.name for term in inequality.terms)
        if not self.program.reserve(sum(len(self.classes_of(variable)) + 4 for variable in members) // 2):
            return
        options, amounts, blanks, most = [], [], defaultdict[int, int](int), 0
        for variable, (_, factor, table, blank, base) in self.program.paced(
            zip(members, inequality.terms, strict=True)
        ):
            highest = blank
            for option, value, _ in self._options_of(variable):
                amount = base + factor * (value if table is None else table.get(value, 0))
                highest = max(highest, amount)
                if amount:
                    options.append(option)
                    amounts.append(amount)
            if blank or table == {}:  # the second adds nothing, but the row needs it to be assigned
                blanks[variable] += blank
            most += highest
        if most > inequality.limit:
            # A weighted variable has options for the ends of its range, but takes the values between too.
            steps = [
                step for term in inequality.terms if term.table is None for step in (term.factor, term.base)
            ]
            self._add_row(
                Row(number, options, amounts, inequality.limit, blanks), members, gcd(*amounts, *steps)
            )

    def _add_row(self, row: Row, members: list[int], divisor: int) -> None:
        """Every assigned term adds a multiple of the divisor."""
        if row.blanks and len(set(map(self.context.variables.unit, members))) == 1:
            # They are blank all together, and then need only just meet the limit.
            row = row._replace(blanks=dict.fromkeys(members, 0) | {members[0]: row.limit})
        self.program.add_row(row)
        if divisor > 1 and row.limit % divisor:
            limit = row.limit - row.limit % divisor
            blanks = {variable: blank - blank % divisor for variable, blank in row.blanks.items()}
            self.rounded_rows.append(row._replace(limit=limit, blanks=blanks))

    def distinctions(self, variables: Iterable[int]) -> list[Intervals]:
        """The sets of values that the rows tell apart in these variables, unless they are many."""
        labels = {option.value_class for variable in variables for option in self._options.get(variable, ())}
        return self.classes.members(sorted(labels)) if 1 < len(labels) <= MOST_DISTINCTIONS else []

    def link(
        self, variable: int, options_in: Mapping[int, list[int]], places: ValueClasses, begin: int, end: int
    ) -> None:
        """Tie another choice to the variable, which covers from its value plus `begin` up to plus `end`.

        `options_in` has that choice's options for each of the `places`. They need a value that covers it.
        """
        own, values = self._options.get(variable, []), self.program.domains.of(variable)
        if min(len(own), len(options_in)) < 2 or len(values) > MOST_VALUES_LINKED:
            return
        if not self.program.reserve(sum(map(len, options_in.values()))):
            return
        key = values, places, begin, end
        if key not in self._classes_at:
            self.context.clock.spend_or_raise(WORK_PER_TERM * len(values))
            self._classes_at[key] = defaultdict(set)
            for value in map(int, values):
                for place in places.meeting(value + begin, value + end):
                    self._classes_at[key][place].update(self.classes.meeting(value, value + 1))
        classes_at = self._classes_at[key]
        needing: dict[frozenset[int], list[int]] = defaultdict(list)
        for place, options in options_in.items():
            needing[frozenset(classes_at[place])] += options
        for classes, options in needing.items():
            sources = [option.number for option in own if option.value_class in classes]
            if len(sources) < len(own):
                self.program.add_link(options, sources)

    def link_values(self, variable: int, options: Iterable[tuple[int, int]]) -> None:
        """`link` for a choice that has an option for each value, given as pairs of option and value."""
        if variable in self._options:
            by_class = defaultdict(list)
            for option, value in options:
                by_class[self.classes.meeting(value, value + 1)[0]].append(option)
            self.link(variable, by_class, self.classes, 0, 1)

    def add_different(self, source: int | tuple[int, ...], members: Sequence[int]) -> None:
        """No class of values is taken by more of the variables than it has values."""
        sizes = self.classes.sizes
        crowded = [
            [label for label in self.classes_of(v) if sizes[label] < len(members)]
            for v in self.program.paced(members)
        ]
        if not self.program.reserve(sum(map(len, crowded))):
            return
        takers = defaultdict(list)
        for variable, labels in self.program.paced(zip(members, crowded, strict=True)):
            for option in self._options_of(variable) if labels else ():
                takers[option.value_class].append(option.number)
        for label, options in self.program.paced(takers.items(), 200):
            if len(options) > sizes[label]:
                self.program.add_row(Row(source, options, [1] * len(options), sizes[label], {}))
