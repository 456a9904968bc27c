"""The constraints that are simply broken or not: expr, table, element, regular, lex, circuit and inverse."""

from collections.abc import Sequence
from itertools import pairwise

from solver.learning.encoding import tables
from solver.learning.encoding.expressions import Formula, can_fail, excess_of
from solver.learning.encoding.linear import constant, total
from solver.learning.encoding.rule import Rule
from solver.learning.encoding.sums import compare_range
from solver.learning.encoding.variables import Builder
from solver.learning.literals import FALSE, TRUE, negation
from solver.learning.propagators.graphs import Circuit
from solver.model import constraints as model
from solver.model.expression.tree import slots_in

MOST_PAIRS = 20_000  # of values, for the support encoding


def add_expr(builder: Builder, constraint: model.Expr, rule: Rule) -> None:
    names, tree = constraint.scope(), constraint.tree
    formula = builder.formula(names)
    if constraint.binds == "early" and not builder.is_complete:
        _add_early_sums(builder, constraint, rule)
        return
    if rule.is_soft:
        holds = builder.all_of((formula.defined(tree), formula.truth(tree)))
        rule.forbid(builder.all_present(names), negation(holds))
        return
    is_difference = tree.value == ("!=",) and all(side.op == "var" for side in tree.args) and len(names) == 2
    if is_difference and all(map(builder.has_few_values, formula.slots)):
        builder.engine.link_values(builder.column(names[0]), builder.column(names[1]), rule.when, False)
        return
    when = builder.all_present(names, rule.when)
    if not (when == TRUE and len(names) == 2 and _add_disjunction(builder, constraint, formula)):
        formula.require(tree, when)
    if id(tree) not in builder.can_fail:
        builder.can_fail[id(tree)] = can_fail(tree)
    if builder.can_fail[id(tree)]:
        builder.forbid(when, negation(formula.defined(tree)))


def _add_disjunction(builder: Builder, constraint: model.Expr, formula: Formula) -> bool:
    """`a + 3 <= b or b + 5 <= a` is two tasks on a machine, and needs one literal. Otherwise False."""
    tree = constraint.tree
    if tree.op != "or" or len(tree.args) != 2:
        return False
    if not all(
        side.op == "compare" and side.value[0][0] in "<>" and len(side.args) == 2 for side in tree.args
    ):
        return False
    first, second = (excess_of(*formula.links(side)[0]) for side in tree.args)
    both = first + second
    if both.terms or both.constant <= 0:
        return False
    order = builder.either(first, second)
    if first.terms.keys() == {view for slot in formula.slots for view in slot.terms} and sorted(
        first.terms.values()
    ) == [-1, 1]:
        one, other = (builder.positions[name] for name in constraint.scope())
        builder.disjunctions.append((one, other, order))
        builder.add_start(one, is_ordered=True)
        builder.add_start(other, is_ordered=True)
    return True


def _add_early_sums(builder: Builder, constraint: model.Expr, rule: Rule) -> None:
    names = constraint.scope()
    formula = builder.formula(names)
    rule.only_when(builder.any_present(names))
    hard = Rule(builder, False, rule.enforced())
    for compared in constraint.early_sums(builder.instance.domains):
        lowest, highest = [], []
        for (coefficient, tree, _, _), (low, high) in zip(compared.terms, compared.bounds(), strict=True):
            known = builder.all_present([names[slot] for slot in slots_in(tree)])
            hard.forbid(known, negation(formula.defined(tree)))
            value = formula.number(tree)
            for side, end in ((lowest, low), (highest, high)):
                side.append(builder.choose(known, value, constant(end // (coefficient or 1))) * coefficient)
        compare_range(hard, total(lowest), total(highest), compared.op, compared.rhs)
    hard.only_when(builder.all_present(names))
    formula.require(constraint.tree, hard.when)
    hard.forbid(negation(formula.defined(constraint.tree)))


def add_table(builder: Builder, constraint: model.Table, rule: Rule) -> None:
    names, given = constraint.variables, constraint.allowed or constraint.forbidden or []
    builder.engine.clock.spend_or_raise(tables.WORK_PER_CELL * len(given) * len(names))
    rows = [[cell if cell is None else builder.code(cell) for cell in row] for row in given]
    is_early = constraint.binds == "early" and not builder.is_complete
    if is_early:
        rule.only_when(builder.any_present(names))
    when, is_allowed = rule.enforced(), constraint.forbidden is None
    sizes = [len(builder.declared[builder.positions[name]]) for name in names]
    is_small_pair = len(names) == 2 and sizes[0] * sizes[1] <= MOST_PAIRS
    if is_small_pair and not is_early and (is_allowed or len(rows) > max(sizes)):
        _add_binary_table(builder, names, rows, is_allowed, when)
    elif not is_allowed:
        for row in rows:
            cells = [builder.takes(n, [cell]) for n, cell in zip(names, row, strict=True) if cell is not None]
            builder.forbid(when, *cells, builder.all_present(names) if None in row and not is_early else TRUE)
    elif is_early:
        columns = [
            {cell: builder.takes(name, [cell]) for row in rows if (cell := row[place]) is not None}
            for place, name in enumerate(names)
        ]
        blanks = [negation(builder.presence(name)) for name in names]
        tables.require_row_with_blanks(builder, columns, blanks, rows, when)
    else:
        tables.require_row(builder, list(map(builder.term, names)), rows, builder.all_present(names, when))


def _add_binary_table(
    builder: Builder, names: Sequence[str], rows: Sequence[tables.Row], is_allowed: bool, when: int
) -> None:
    for side in (0, 1):
        own, other = builder.column(names[side]), builder.column(names[1 - side])
        builder.engine.clock.spend_or_raise(10 * len(own) * len(other))
        listed: dict[int | None, set[int | None]] = {value: set() for value in (None, *own)}
        for row in rows:
            if row[side] in listed:
                listed[row[side]].add(row[1 - side])
        supports = {}
        for value in own:
            cells = listed[value] | listed[None]
            supports[value] = [w for w in other if (w in cells or None in cells) == is_allowed]
        unless = negation(when), negation(builder.presence(names[1 - side]))
        tables.require_supports(builder, own, other, supports, unless)


def add_element(builder: Builder, constraint: model.Element, rule: Rule) -> None:
    when = builder.all_present(constraint.scope(), rule.enforced())
    index, value = builder.term(constraint.index), builder.term(constraint.value)
    items = list(map(builder.term, constraint.array))
    builder.require_nonpositive(-index, when)
    builder.require_nonpositive(index - len(items) + 1, when)
    cases = [(builder.equals(index, place), item) for place, item in enumerate(items)]
    cases = [case for case in cases if case[0] != FALSE]
    if not cases:
        builder.forbid(when)
    elif not any(item.terms for _, item in cases) or when != TRUE:
        outside = negation(builder.between(index, 0, len(items) - 1))
        builder.require_zero(builder.select([*cases, (outside, cases[0][1])]) - value, when)
    else:
        builder.require_selected(value, [option for option, _ in cases], [item for _, item in cases])


def add_regular(builder: Builder, constraint: model.Regular, rule: Rule) -> None:
    names = constraint.variables
    is_early = constraint.binds == "early"
    rule.only_when(builder.any_present(names) if is_early else builder.all_present(names))
    when = rule.enforced()
    transitions = [(state, builder.code(letter), target) for state, letter, target in constraint.transitions]
    alphabet = list(dict.fromkeys(letter for _, letter, _ in transitions))
    letters = [
        builder.column(name)
        if builder.has_few_values(builder.term(name))
        else {code: builder.takes(name, [code]) for code in alphabet if builder.is_declared(name, code)}
        for name in names
    ]
    blanks = [negation(builder.presence(name)) if is_early else FALSE for name in names]
    tables.require_word(builder, letters, blanks, (constraint.start, constraint.accept, transitions), when)


def add_lex(builder: Builder, constraint: model.Lex, rule: Rule) -> None:
    when = builder.all_present(constraint.scope(), rule.enforced())
    for row, following in pairwise(constraint.rows):
        tied = when
        for first, second in zip(row, following, strict=True):
            difference = builder.term(first) - builder.term(second)
            builder.require_nonpositive(difference, tied)
            tied = builder.all_of((tied, builder.nonpositive(-difference)))
        if constraint.strict:
            builder.forbid(tied)


def _pointers(builder: Builder, names: Sequence[str], offset: int, when: int) -> list[list[int]]:
    """For each variable, the literal of each position. One that is assigned holds a position."""
    builder.engine.grow(20 * len(names) ** 2)
    for name in names:
        assigned = builder.all_present([name], when)
        builder.require_nonpositive(-builder.term(name) + offset, assigned)
        builder.require_nonpositive(builder.term(name) - (offset + len(names) - 1), assigned)
    return [[builder.takes(name, [offset + place]) for place in range(len(names))] for name in names]


def add_circuit(builder: Builder, constraint: model.Circuit, rule: Rule) -> None:
    when = builder.all_present(constraint.variables, rule.enforced())
    arcs = _pointers(builder, constraint.variables, constraint.offset, when)
    builder.forbid(when, *(row[node] for node, row in enumerate(arcs)))
    for entering in zip(*arcs, strict=True):
        builder.require_at_most_one([arc for arc in entering if arc != FALSE], when)
        builder.engine.add_clause([negation(when), *entering])
    builder.engine.add_propagator(Circuit(arcs, when))


def add_inverse(builder: Builder, constraint: model.Inverse, rule: Rule) -> None:
    when = rule.enforced()
    forth = _pointers(builder, constraint.variables, constraint.offset, when)
    back = _pointers(builder, constraint.inverse, constraint.offset, when)
    for own, other, names in ((forth, back, constraint.inverse), (back, forth, constraint.variables)):
        for source, row in enumerate(own):
            for target, literal in enumerate(row):
                builder.forbid(
                    when, literal, builder.presence(names[target]), negation(other[target][source])
                )
