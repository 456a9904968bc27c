"""Compiles expressions to the quickest form that means the same: a table, a sum, or a graph of terms."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from solver.local.build.model import NO_LIMIT, Formula, Model, variable_node
from solver.local.build.trees import MANY_OPERANDS, analysis_of, as_count
from solver.local.constraints import arithmetic
from solver.local.sums import Reading
from solver.local.term import Term
from solver.model.expression.evaluate import evaluator
from solver.model.expression.sums import addends
from solver.model.expression.totals import has_total
from solver.model.expression.tree import Node, renumbered
from solver.model.spans import Span

SMALL_MATRIX = 10_000  # cells, up to which a pair is always tabulated
CELLS_IN_LARGE_MATRICES = 4_000_000
CELLS_IN_ALL = 30_000_000


class Addend(NamedTuple):
    """`coefficient * formula`. While one of its variables is blank, the formula lies from `low` to `high`."""

    coefficient: int
    formula: Formula
    low: int = 0
    high: int = 0


class Range(NamedTuple):
    reading: Any
    low: int = -NO_LIMIT - 1
    high: int = NO_LIMIT + 1


def spans_of(model: Model, formula: Formula) -> list[Span]:
    return [model.spans[variable] for variable in formula.variables]


def span(model: Model, formula: Formula) -> Span:
    key = (span, formula.tree, model.kinds_of(formula.variables))
    if key not in model.cache:
        model.cache[key] = analysis_of(spans_of(model, formula)).span(formula.tree)
    found: Span = model.cache[key]
    return found


def part_of(formula: Formula, node: Node) -> Formula:
    tree, slots = renumbered(node)
    return Formula(tree, tuple([formula.variables[slot] for slot in slots]))


def multiplied_out(model: Model, formula: Formula) -> tuple[int, list[Addend]]:
    key = (multiplied_out, formula.tree)
    if key not in model.cache:
        constant, coefficients = addends(formula.tree)
        model.cache[key] = constant, [(factor, *renumbered(node)) for node, factor in coefficients.items()]
        model.context.clock.spend_or_raise(2000 * len(coefficients))
    constant, parts = model.cache[key]
    variables = formula.variables
    return constant, [
        Addend(factor, Formula(tree, tuple([variables[slot] for slot in slots])))
        for factor, tree, slots in parts
    ]


def constant_value(tree: Node) -> int:
    try:
        return int(evaluator(tree)([]))
    except ArithmeticError:  # a condition guards it, so its value is never used
        return 0


def has_totals(model: Model, formula: Formula) -> bool:
    """Such a formula can have a value though a variable is blank, so no table can stand for it."""
    return model.has_blanks and has_total(formula.tree)


def is_unary(model: Model, formula: Formula) -> bool:
    is_tabled = len(formula.variables) == 1 and model.has_table[formula.variables[0]]
    return is_tabled and not has_totals(model, formula)


def unary_table(model: Model, formula: Formula, is_rule: bool = False) -> list[int]:
    (variable,) = formula.variables
    key = (unary_table, formula.tree, model.kinds[variable], is_rule)
    if key not in model.cache:
        model.cache[key] = model.pairs.values_of(model.program(formula.tree, 1), variable, is_rule)
        model.context.clock.spend_or_raise(1000 + 20 * len(model.domains[variable]))
    table: list[int] = model.cache[key]
    return table


def affords_matrix(model: Model, variables: Sequence[int], may_be_large: bool) -> bool:
    """Whether there is room for one more matrix on these two variables. If so, it is taken."""
    cells = len(model.domains[variables[0]]) * len(model.domains[variables[1]])
    key, room = (
        ("cells", CELLS_IN_ALL)
        if cells <= SMALL_MATRIX
        else ("large", CELLS_IN_LARGE_MATRICES * may_be_large)
    )
    if model.cache.get(key, 0) + cells > room:
        return False
    model.cache[key] = model.cache.get(key, 0) + cells
    model.context.clock.spend_or_raise(10 * cells)
    return True


def is_pair(model: Model, variables: Sequence[int]) -> bool:
    return len(set(variables)) == len(variables) == 2 and all(model.has_table[v] for v in variables)


def pair_matrix(model: Model, formula: Formula, is_rule: bool, may_be_large: bool) -> Any:
    """None unless the formula is on two variables, and worth a matrix."""
    if not is_pair(model, formula.variables) or has_totals(model, formula):
        return None
    key = (pair_matrix, formula.tree, model.kinds_of(formula.variables), is_rule)
    if key not in model.cache and affords_matrix(model, formula.variables, may_be_large):
        first, second = formula.variables
        model.cache[key] = model.pairs.tabulate(model.program(formula.tree, 2), first, second, is_rule)
    return model.cache.get(key)


def flat_sum(model: Model, parts: Sequence[Addend], constant: int, limits: Range, binds_early: bool) -> int:
    """Adds a sum of unary formulas to `Sums`, and returns its number. An early output skips its blanks."""
    by_variable: dict[int, list[Addend]] = {}
    for part in parts:
        by_variable.setdefault(part.formula.variables[0], []).append(part)
    profiles, factors = [], []
    for variable, own in by_variable.items():
        factors.append(own[0].coefficient if len(own) == 1 else 1)
        own = [own[0]._replace(coefficient=1)] if len(own) == 1 else own
        key = (
            flat_sum,
            model.kinds[variable],
            *[(c, formula.tree, low, high) for c, formula, low, high in own],
        )
        if key not in model.cache:
            tables = [[part.coefficient * size for size in unary_table(model, part.formula)] for part in own]
            bounds = [sorted((c * low, c * high)) for c, _, low, high in own]
            sizes = list(map(sum, zip(*tables, strict=True)))
            model.cache[key] = model.sums.profile(sizes, *map(sum, zip(*bounds, strict=True)))
        profiles.append(model.cache[key])
    model.context.clock.spend_or_raise(500 * len(parts))
    model.note_set(list(by_variable))
    model.counted.update(by_variable)
    sleeps_at = len(by_variable) + (limits.reading == Reading.OUTPUT) if binds_early else 1
    number: int = model.sums.add(list(by_variable), profiles, factors, constant, *limits, sleeps_at)
    return number


def _flat_signal(model: Model, parts: Sequence[Addend], constant: int, skips_blanks: bool = False) -> int:
    number = flat_sum(model, parts, constant, Range(Reading.OUTPUT), binds_early=skips_blanks)
    return model.sum_output(number, [part.formula.variables[0] for part in parts])


def _total_of_placed(model: Model, formula: Formula) -> Term:
    """For a `total` node: each term adds nothing while it is blank."""
    constant, parts = without_constants([Addend(1, part_of(formula, term)) for term in formula.tree.args])
    unary = [part for part in parts if is_unary(model, part.formula)]
    inputs = [signal(model, part.formula) for part in parts if not is_unary(model, part.formula)]
    inputs += [_flat_signal(model, unary, 0, skips_blanks=True)] if unary else []
    placed = arithmetic.Total(
        model.signals, inputs, [(1, 0, 0)] * len(inputs), constant, *Range(Reading.OUTPUT)
    )
    placed.sleeps_at = NO_LIMIT
    return placed


def without_constants(parts: Sequence[Addend]) -> tuple[int, list[Addend]]:
    constant = sum(c * constant_value(formula.tree) for c, formula, _, _ in parts if not formula.variables)
    return constant, [part for part in parts if part.formula.variables]


def total(model: Model, parts: Sequence[Addend], constant: int, limits: Range, binds_early: bool) -> Term:
    """A sum of any formulas. Unless it binds early, the unary ones among them become one input."""
    unary = [] if binds_early else [part for part in parts if is_unary(model, part.formula)]
    rest = parts if len(unary) < 2 else [part for part in parts if not is_unary(model, part.formula)]
    inputs = [signal(model, part.formula) for part in rest]
    weights = [(coefficient, low, high) for coefficient, _, low, high in rest]
    if len(unary) >= 2:
        inputs.append(_flat_signal(model, unary, 0))
        weights.append((1, 0, 0))
    return arithmetic.Total(model.signals, inputs, weights, constant, *limits)


def signal(model: Model, formula: Formula) -> int:
    """The signal that has this formula's value. It is blank when a variable outside its totals is."""
    if formula.tree.op == "var":
        return model.signal_of[formula.variables[formula.tree.value]]
    if formula.tree.op == "const":
        return model.constant(model.variables.code(formula.tree.value))
    key = (signal, formula)
    if key not in model.cache:
        constant, parts = _long_sum(model, formula)
        if parts and all(is_unary(model, part.formula) for part in parts):
            model.cache[key] = _flat_signal(model, parts, constant)
        else:
            model.cache[key] = model.output(term(model, formula))
    found: int = model.cache[key]
    return found


def _long_sum(model: Model, formula: Formula) -> tuple[int, list[Addend]]:
    """Its constant and other terms, if it is a sum of many; otherwise no terms."""
    if formula.tree.op not in ("add", "neg", "mul") or len(formula.variables) < MANY_OPERANDS:
        return 0, []
    constant, parts = multiplied_out(model, formula)
    more, parts = without_constants(parts)
    return constant + more, parts if len(parts) >= MANY_OPERANDS else []


def _is_long_extremum(model: Model, formula: Formula, node: Node) -> bool:
    if node.op not in ("min", "max") or len(node.args) < MANY_OPERANDS:
        return False
    return span(model, part_of(formula, node)).kind == "integer"


def extremum(model: Model, formula: Formula) -> Term:
    inputs = [signal(model, part_of(formula, operand)) for operand in formula.tree.args]
    return arithmetic.Extremum(model.signals, inputs, 1 if formula.tree.op == "max" else -1)


def term(model: Model, formula: Formula) -> Term:
    """A term with this formula's value, which must be defined everywhere."""
    if formula.tree.op == "total":
        return _total_of_placed(model, formula)
    if len(formula.variables) < MANY_OPERANDS and not has_totals(model, formula):
        return plain_term(model, formula, is_rule=False)
    spans = spans_of(model, formula)
    formula = formula._replace(tree=as_count(formula.tree, spans))
    constant, parts = _long_sum(model, formula)
    if parts:
        return total(model, parts, constant, Range(Reading.OUTPUT), binds_early=False)
    if _is_long_extremum(model, formula, formula.tree):
        return extremum(model, formula)
    slots: dict[int, int] = {}

    def outline(node: Node) -> Node:
        """The node, with a slot in place of each total, long sum or extremum."""
        node = as_count(node, spans)
        if node.op == "var" or (node.op == "add" and len(node.args) >= MANY_OPERANDS):
            part = part_of(formula, node)
            is_input = node.op == "var" or bool(_long_sum(model, part)[1])
        else:
            is_input = node.op == "total" or _is_long_extremum(model, formula, node)
        if is_input:
            return variable_node(slots.setdefault(signal(model, part_of(formula, node)), len(slots)))
        return Node(node.op, tuple(map(outline, node.args)), node.value)

    tree = outline(formula.tree)
    return arithmetic.Formula(model.signals, list(slots), model.program(tree, len(slots)), False)


def plain_term(model: Model, formula: Formula, is_rule: bool) -> Term:
    inputs = [model.signal_of[variable] for variable in formula.variables]
    return arithmetic.Formula(model.signals, inputs, model.program(formula.tree, len(inputs)), is_rule)
