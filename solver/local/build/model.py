"""What the builders of one local search share."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from solver.context import Context
from solver.expressions.program import Program
from solver.local.constraints.agenda import Agenda
from solver.local.constraints.arithmetic import Element, Total
from solver.local.constraints.boxes import Cumulative, NoOverlap
from solver.local.constraints.occupancy import Distinct, Occupancy
from solver.local.constraints.pointers import Inverse
from solver.local.pairs import Pairs
from solver.local.state import State
from solver.local.sums import Sums
from solver.local.term import Alphabet, Signals, Term
from solver.model.base import Value
from solver.model.expression.sums import Sum
from solver.model.expression.tree import Node, renumbered
from solver.model.spans import span_of

MOST_TABLED = 4096  # values of a variable that has tables
MOST_TABLED_IN_ALL = 8_000_000
FEW_VARIABLES = 40
WORK_IN_A_MOVE = 500_000
NO_LIMIT = 2**62
_SUGGESTING = (Agenda, Cumulative, Distinct, Element, Inverse, NoOverlap, Total)


class UnsupportedError(Exception):
    """Local search cannot price the instance exactly, or be built in time. The other searches go on."""


class Formula(NamedTuple):
    """An expression whose slots stand for these distinct variables."""

    tree: Node
    variables: tuple[int, ...]


def substituted(tree: Node, nodes: Sequence[Node]) -> Node:
    if tree.op == "var":
        replacement: Node = nodes[tree.value]
        return replacement
    return Node(tree.op, tuple([substituted(arg, nodes) for arg in tree.args]), tree.value)


def variable_node(number: int) -> Node:
    return Node("var", (), number)


def constant_node(value: Value) -> Node:
    return Node("const", (), value)


def formula_of(tree: Node) -> Formula:
    """From a tree whose slots are the numbers of variables."""
    tree, variables = renumbered(tree)
    return Formula(tree, tuple(variables))


class Model:
    """The state under construction, and the structure that the moves are made from.

    Without `has_blanks` every variable keeps a value, and those that an equation defines follow their inputs.
    """

    def __init__(self, context: Context, has_blanks: bool, seed: int) -> None:
        self.context, self.variables, self.has_blanks = context, context.variables, has_blanks
        self.domains = [variable.values for variable in context.instance.variables]
        self.spans = list(map(span_of, self.domains))
        kinds: dict[Any, int] = {}
        self.kinds = [kinds.setdefault(domain, len(kinds)) for domain in self.domains]
        most = MOST_TABLED
        while sum(size for size in map(len, self.domains) if size <= most) > MOST_TABLED_IN_ALL:
            most //= 2
        self.has_table = [len(domain) <= most for domain in self.domains]

        self.signals = Signals(self.variables, has_blanks, seed)
        self.pairs, self.sums = Pairs(self.signals, self.has_table), Sums(self.signals)
        self.state = State(self.signals, self.pairs, self.sums, sorted(context.pinned_units))
        self.constant_cost = 0
        self.has_hard_constraints, self.has_only_differences = False, True
        self.aliases = list(
            range(self.variables.count)
        )  # of variables that must be equal, one stands for all
        self.signal_of = list(range(self.variables.count))
        self.sources: dict[int, Formula] = {}  # of the variables that follow a formula
        self.ceiling: Any = None
        self.known_sums: tuple[Formula | None, list[Sum]] = None, []  # of the constraint in hand
        self.cliques_overlap, self.largest_clique = False, 0  # which sets of different variables become edges
        self.cache: dict[Any, Any] = {}
        self.shared_cache = context.local_search_cache  # for what does not depend on the state
        self._constants: dict[int, int] = {}
        self._scopes: dict[int, frozenset[int] | None] = {}
        self._sum_charges: list[tuple[int, int]] = []

        self.sets: dict[tuple[int, ...], None] = {}  # variables that compete for values
        self.rows: dict[tuple[int, ...], None] = {}
        self.counted: set[int] = set()  # the variables in sums and in `distinct`
        self.has_suggestions = False
        self.grids: list[Term] = []
        self.circuits: list[tuple[list[int], int]] = []
        self.elements: list[list[int]] = []

    def numbers(self, names: Iterable[str]) -> list[int]:
        positions, aliases = self.context.instance.positions, self.aliases
        return [aliases[positions[name]] for name in names]

    def formula(self, tree: Node, names: Iterable[str]) -> Formula:
        numbers = self.numbers(names)
        if len(set(numbers)) == len(numbers):
            return Formula(tree, tuple(numbers))
        return formula_of(substituted(tree, list(map(variable_node, numbers))))

    def kinds_of(self, variables: Iterable[int]) -> tuple[int, ...]:
        return tuple(map(self.kinds.__getitem__, variables))

    def constant(self, value: int) -> int:
        if value not in self._constants:
            self._constants[value] = self.new_constant(value)
        return self._constants[value]

    def new_constant(self, value: int) -> int:
        signal: int = self.signals.new(value)
        self._scopes[signal] = frozenset()
        return signal

    def inputs(self, operands: Iterable[Value]) -> list[int]:
        """The signal of each name or integer."""
        positions = self.context.instance.positions
        return [
            self.signal_of[self.aliases[positions[operand]]]
            if isinstance(operand, str)
            else self.constant(operand)
            for operand in operands
        ]

    def program(self, tree: Node, slots: int) -> Program:
        key = (Program, tree, slots)
        if key not in self.cache:
            self.cache[key] = Program(tree, slots, self.variables)
        return self.cache[key]

    def alphabet(self, values: Iterable[Value]) -> Alphabet:
        codes = sorted(set(map(self.variables.code, values)))
        key = (Alphabet, *codes)
        if key not in self.cache:
            self.cache[key] = Alphabet(codes)
        return self.cache[key]

    def _scope(self, signals: Sequence[int]) -> frozenset[int] | None:
        """The variables behind these signals; None if they are many."""
        found: set[int] = set()
        for signal in signals:
            scope = self._scopes.get(signal, (signal,))
            if scope is None or len(found) > FEW_VARIABLES:
                return None
            found.update(scope)
        return frozenset(found)

    def output(self, term: Term) -> int:
        signal: int = self.state.add_function(term)
        self._scopes[signal] = self._scope(term.inputs)
        self.context.clock.spend_or_raise(1000)
        return signal

    def sum_output(self, number: int, variables: Sequence[int]) -> int:
        signal: int = self.state.sum_output(number)
        self._scopes[signal] = self._scope(variables)
        return signal

    def charge(self, term: Term, penalty: int, step: float = 1, best: int = 0) -> None:
        """A penalty of 0 makes it hard. A violation of `step` then weighs as much as a clash."""
        self._note_constraint(
            penalty, is_difference=isinstance(term, Occupancy) and not isinstance(term, Distinct)
        )
        if isinstance(term, NoOverlap | Cumulative):  # each change is compared with every box or task
            self.state.most_changes = min(self.state.most_changes, 16 + WORK_IN_A_MOVE // len(term.inputs))
        self.has_suggestions |= isinstance(term, _SUGGESTING)
        self.state.add_term(term, penalty, best, 1 / step, self._scope(term.inputs))

    def charge_sum(self, number: int, penalty: int) -> None:
        self._note_constraint(penalty)
        self._sum_charges.append((number, penalty))

    def charge_pair(self, variables: Sequence[int], matrix: Any, penalty: int) -> None:
        self._note_constraint(penalty)
        self.pairs.add(variables[0], variables[1], matrix, penalty)

    def charge_clique(self, variables: Sequence[int], penalty: int) -> None:
        self._note_constraint(penalty, is_difference=True)
        self.pairs.add_clique(variables, penalty)

    def _note_constraint(self, penalty: int, is_difference: bool = False) -> None:
        self.has_hard_constraints |= not penalty
        self.has_only_differences &= is_difference or bool(penalty)

    def bind_early(self, term: Term) -> Term:
        """It asks nothing only while all its variables are blank."""
        term.sleeps_at = sum(self._scopes.get(signal, True) != frozenset() for signal in term.inputs)
        return term

    def note_set(self, signals: Sequence[int]) -> None:
        if tuple(signals) in self.sets:
            return
        count = self.variables.count
        members = tuple(dict.fromkeys(signal for signal in signals if signal < count))
        if len(members) > 1:
            self.sets[members] = None

    def note_row(self, signals: Sequence[int]) -> None:
        if len(set(signals)) == len(signals) > 2 and max(signals) < self.variables.count:
            self.rows[tuple(signals)] = None

    def seal(self, starts: list[int], changed: int) -> State:
        for number, penalty in self._sum_charges:  # now that the sums no longer move in memory
            self.state.charge_sum(number, penalty, 1 if penalty else 1 / self.sums.typical_step(number))
        self.state.seal(self.constant_cost, starts, changed)
        self.cache.clear()
        return self.state
