"""Puts the expressions of a flat model together again, and collects the variables that they are over.

A defined variable is inlined where that keeps things small. Otherwise it stays a variable, and its defining
constraint comes before every other constraint on it.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from solver.formats import terms as t
from solver.formats.budget import Budget, Refusal
from solver.formats.flatzinc import functions
from solver.formats.flatzinc.bounds import Reach, listed_values, window
from solver.formats.flatzinc.flat import (
    GLOBALS,
    RELATIONS,
    TESTS,
    UNBOUNDED,
    Call,
    Domain,
    FlatModel,
    Operand,
    ends,
    linear,
    negated,
    size,
    within,
)
from solver.formats.terms import Term
from solver.model.errors import InputError

# Sizes count the occurrences of variables. Up to the first a definition is copied to each of a few uses, and
# up to the second it may go inside another function. Beyond that a search gains by keeping its value.
SMALL, MEDIUM = 4, 12
FEW_USES = 8
DEEPEST = 30
# A term's bounds can be far looser than its variable's, and a product of two must not overflow.
LARGEST = 2**30


class Writer:
    def __init__(
        self, model: FlatModel, reaches: Mapping[str, Reach], labels: Mapping[str, str], budget: Budget
    ) -> None:
        """`labels` are the names that the model's output gives its variables."""
        self.model, self.reaches, self.labels, self.budget = model, reaches, labels, budget
        self.domains: dict[str, Domain] = {}  # of the instance's variables
        self.leaders: dict[str, str | None] = {}  # for each of them that is no decision, one that it follows
        self.names: dict[str, str] = {}  # of the flat variables that are in the instance
        self.constraints: list[dict[str, Any]] = []
        self.tables: dict[str, list[int]] = {}
        self.narrowed: list[str] = []
        self.inlined: dict[Operand, Call] = {}
        self._terms: dict[str, Term] = {}
        self._sizes: dict[Operand, int] = {}
        self._depths: dict[Operand, int] = {}
        self._leads: dict[Operand, str | None] = {}
        self._lookups: dict[int, Term] = {}  # by the `id` of the entries
        self._taken = {label.partition("[")[0] for label in labels.values()} | model.domains.keys()
        self.origin = ""

    @contextmanager
    def writing(self, origin: str) -> Iterator[None]:
        outer, self.origin = self.origin, origin
        try:
            yield
        except Refusal as refusal:
            raise InputError.at("", f"{origin}: {refusal}") from None
        self.origin = outer

    def add(self, kind: str, length: int, **fields: Any) -> None:
        """`length` is about how many items the fields hold."""
        self.budget.spend_items(length + 5)
        self.constraints.append({"type": kind, **fields, "name": self.origin})

    def add_expr(self, term: Term) -> None:
        if term.constant is None or not term.constant:
            self.add("expr", len(term.text) // 8, expr=term.text if term.constant is None else "0 == 1")

    def write_variables(self) -> None:
        """The decisions and definitions that a rule, the objective or the output depends on."""
        model = self.model
        uses, nested, needed = self._count_uses()
        for name, domain in model.domains.items():
            if name not in model.definitions and (name in uses or not domain):
                self._terms[name] = self._declare(name, self.labels.get(name, name), domain)
                self._leads[name] = self.names[name]
        for name, rule in model.definitions.items():
            if name in uses:
                with self.writing(rule.origin):
                    self._define(name, self.flattened(rule.call), uses[name], name in nested, name in needed)

    def _count_uses(self) -> tuple[Counter[Operand], set[Operand], set[Operand]]:
        """Also those that are nested in more than a sum or a clause, and those that must be variables."""
        model = self.model
        uses: Counter[Operand] = Counter(dict.fromkeys([model.objective, *model.shown()], 0))
        nested: set[Operand] = set()
        needed: set[Operand] = set()
        for rule in model.rules:
            uses.update((*rule.call.operands, rule.result))
            if rule.call.op in (*GLOBALS, "element", "pow"):
                needed.update(rule.call.operands[rule.call.op == "element" :], (rule.result,))
        for name, rule in reversed(model.definitions.items()):
            if self.reaches[name].needs_check:
                uses[name] += bool(uses[name])
            if name in uses:
                uses.update(rule.call.operands)
                if rule.call.op not in ("sum", "and", "or"):
                    nested.update(rule.call.operands)
                if rule.call.op in ("element", "pow"):
                    needed.update(rule.call.operands[rule.call.op == "element" :])
        return uses, nested, needed

    def _define(self, name: str, call: Call, uses: int, is_nested: bool, is_needed: bool) -> None:
        names = list(call.variables())
        self._leads[name] = next(filter(None, map(self._leads.get, names)), None)
        self.inlined[name] = call
        if call.op == "element":
            return self._keep(name)
        term = self._terms[name] = self.expression(call)
        self.budget.expect(len(term.text))
        length = sum(self._sizes.get(operand, 1) for operand in names)
        depth = 1 + max((self._depths.get(operand, 0) for operand in names), default=0)
        if uses > 1:
            is_small = length <= (SMALL if uses <= FEW_USES else SMALL // 2)
        else:
            is_small = length <= MEDIUM or not is_nested
        is_risky = depth > DEEPEST or (is_nested and max(-term.low, term.high) > LARGEST)
        stays = not is_small or is_risky or (is_needed and not term.shift)
        if stays and term.constant is None and self.fits(name) and name != self.model.objective:
            self._keep(name)
        else:
            self._sizes[name], self._depths[name] = length, depth

    def fits(self, name: str) -> bool:
        return size(self.reaches[name].domain) <= self.budget.limits.max_domain_size

    def _keep(self, name: str) -> None:
        self.variable(name)
        del self.inlined[name]
        self._terms[name] = t.variable(self.names[name], *ends(self.domains[self.names[name]]))

    def _declare(self, name: str, label: str, domain: Domain) -> Term:
        self.names[name], self.domains[label] = label, domain
        return t.variable(label, *ends(domain))

    def _hidden(self, stem: str) -> str:
        name = f"_{stem}"
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def variable(self, operand: Operand, beside: tuple[Operand, ...] = ()) -> str:
        """A variable with the operand's value. One made for an integer follows one of those `beside` it."""
        if isinstance(operand, int):
            label = self._hidden(f"fixed{len(self.domains)}")
            self.domains[label] = (operand,)
            self.leaders[label] = next(filter(None, map(self._leads.get, beside)), None)
            return label
        if operand not in self.names:
            call, domain = self.inlined[operand], self.reaches[operand].domain
            if not self.fits(operand):
                domain = listed_values(operand, self.model, self.reaches)
            if size(domain) > self.budget.limits.max_domain_size:
                self.narrowed.append(self.labels.get(operand, operand))
                domain = window(domain, self.budget.limits.max_domain_size)
            with self.writing(self.model.definitions[operand].origin):
                if call.op == "element":
                    fields = self._element_fields(call)
                term = self._declare(operand, self.labels.get(operand) or self._hidden(operand), domain)
                self.leaders[self.names[operand]] = self._leads[operand]
                if call.op == "element":
                    self.add("element", len(fields["array"]), **fields, value=term.variable)
                else:
                    self._equate(term, call, self._terms[operand])
        return self.names[operand]

    def _equate(self, variable: Term, call: Call, value: Term) -> None:
        names = [self.term(operand).variable for operand in call.operands]
        if call.op == "sum" and len(names) > 1 and all(names):
            fields = {"variables": [variable.variable, *names], "coefficients": [-1, *call.weights]}
            self.add("linear", len(names), **fields, op="==", rhs=-call.constant)
        else:
            self.add_expr(t.compare(variable, "==", value))

    def copy(self, label: str, operand: Operand) -> None:
        """A second name for an operand, or a first one for an integer."""
        if isinstance(operand, int):
            self.domains[label] = (operand,)
        else:
            original = self.variable(operand)
            self.domains[label], self.leaders[label] = self.domains[original], self._leads[operand]
            with self.writing(f"{label} is {original}"):
                self.add_expr(t.compare(t.variable(label, 0, 0), "==", t.variable(original, 0, 0)))

    def plain(self, operand: Operand) -> Operand:
        """For the fields that take a name or an integer."""
        return known if (known := self.term(operand).plain) is not None else self.variable(operand)

    def amount(self, operand: Operand) -> Operand:
        """As `plain`, for the fields that are never negative. It requires that of the operand."""
        amount = self.plain(operand)
        if isinstance(amount, str):
            self.domains[amount] = within(self.domains[amount], 0, UNBOUNDED[-1])
        elif amount < 0:
            self.add_expr(t.FALSE)
            return 0
        return amount

    def element(self, call: Call, value: Operand) -> None:
        fields = self._element_fields(call)
        self.add("element", len(fields["array"]), **fields, value=self.plain(value))

    def _element_fields(self, call: Call) -> dict[str, Any]:
        """An index such as `7 * x + 3`, which picks from a column of a matrix, gives way to x itself."""
        index, *cells = call.operands
        position = self.flattened(linear("sum", [(index, 1)], -1))
        inner = self.term(position.operands[0]) if len(position.operands) == 1 else None
        if inner is not None and inner.variable and inner.low >= 0 and inner.high <= len(cells):
            chooser: Operand = inner.variable
            places = [position.weights[0] * value + position.constant for value in range(inner.high + 1)]
        else:
            chooser, places = self.plain(index), list(range(-1, len(cells)))
        # The index never takes a place outside the array, so any cell will do there.
        usable = [place for place in places if 0 <= place < len(cells)] or [0]
        array = [self.plain(cells[place if 0 <= place < len(cells) else usable[0]]) for place in places]
        return {"array": array, "index": chooser}

    def term(self, operand: Operand) -> Term:
        return self._terms[operand] if isinstance(operand, str) else t.literal(operand)

    def flattened(self, call: Call) -> Call:
        """With the sums inside a sum written out, and so for `and`, `or`, `min` and `max`."""
        if call.op == "sum" or call.op in RELATIONS:
            terms, constant = [], call.constant
            for operand, weight in call.weighted():
                if (inner := self.inlined.get(operand)) and inner.op == "sum":
                    terms += [(each, weight * factor) for each, factor in inner.weighted()]
                    constant += weight * inner.constant
                else:
                    known = self.term(operand).constant
                    terms.append((operand if known is None else known, weight))
            return linear(call.op, terms, constant)
        if call.op in ("min", "max"):
            inners = [(each, self.inlined.get(each)) for each in call.operands]
            parts = [inner.operands if inner and inner.op == call.op else (each,) for each, inner in inners]
            return call._replace(operands=tuple(dict.fromkeys(each for part in parts for each in part)))
        return call

    def expression(self, call: Call) -> Term:
        """`call` is flattened."""
        terms = list(map(self.term, call.operands))
        constants = [term.constant for term in terms if isinstance(term.constant, int)]
        if len(constants) == len(terms):
            return t.literal(functions.value(call, constants))
        if call.op == "lookup":
            return self._lookup(terms[0], call.values)
        if call.op not in ("and", "or"):
            return functions.expression(call, terms)
        literals = [self.term(each) if sign > 0 else self._negation(each) for each, sign in call.weighted()]
        literals.sort(key=lambda literal: literal.constant is None)
        return t.all_of(literals) if call.op == "and" else t.any_of(literals)

    def _negation(self, operand: Operand) -> Term:
        test = self.inlined.get(operand)
        if test and test.op in TESTS and self._depths.get(operand, 0) <= DEEPEST:
            return self.expression(negated(test))
        return t.negation(self.term(operand))

    def _lookup(self, index: Term, entries: Domain) -> Term:
        if id(entries) not in self._lookups:
            name = self._hidden(f"table{len(self.tables)}")
            self.tables[name] = [entries[0], *entries]  # Ours count from 0.
            self._lookups[id(entries)] = Term(name, t.ATOM, min(entries), max(entries))
        if index.low < 0:
            index = t.extreme("max", [index, t.literal(0)])
        if index.high > len(entries):
            index = t.extreme("min", [index, t.literal(len(entries))])
        table = self._lookups[id(entries)]
        return table._replace(text=f"{table.text}[{index.text}]")
