"""Adds the constraints that are written as expressions or sums, and the objective."""

from collections.abc import Sequence

from solver.local.build import expressions
from solver.local.build.expressions import Addend, Range, is_unary, part_of
from solver.local.build.model import NO_LIMIT, Formula, Model, UnsupportedError
from solver.local.build.trees import MANY_OPERANDS, analysis_of, is_total, violation
from solver.local.constraints.arithmetic import Total
from solver.local.sums import Reading
from solver.model.expression.sums import distance, sums_in
from solver.model.expression.tree import Node, renumbered
from solver.model.objective import ObjectiveTerm

STEPS_IN_A_RANGE = 32  # on a wide range, a violation of this share of it counts as typical
_DIFFERENT = Node("compare", (Node("var", (), 0), Node("var", (), 1)), ("!=",))


def limits_of(op: str, rhs: int, is_capped: bool) -> Range:
    if op == "!=":
        return Range(Reading.EQUALS, rhs, rhs)
    low = -NO_LIMIT - 1 if op[0] == "<" else rhs + (op == ">")
    high = NO_LIMIT + 1 if op[0] == ">" else rhs - (op == "<")
    return Range(Reading.BROKEN if is_capped else Reading.DISTANCE, low, high)


def add_sum(model: Model, parts: Sequence[Addend], limits: Range, penalty: int, binds_early: bool) -> None:
    constant, parts = expressions.without_constants(parts)
    binds_early = binds_early and model.has_blanks
    if parts and all(is_unary(model, part.formula) for part in parts):
        model.charge_sum(expressions.flat_sum(model, parts, constant, limits, binds_early), penalty)
        return
    term = expressions.total(model, parts, constant, limits, binds_early)
    if binds_early:
        # A term on several variables is blank even when some of them have values, and then the sum binds.
        term.sleeps_at = len(parts) + any(len(part.formula.variables) > 1 for part in parts)
    spans = [(abs(part.coefficient), expressions.span(model, part.formula)) for part in parts]
    steps = [factor * max((span.high - span.low) / STEPS_IN_A_RANGE, 1) for factor, span in spans]
    model.charge(
        term, penalty, max(sum(steps) / max(len(steps), 1), 1) if limits.reading == Reading.DISTANCE else 1
    )


def _is_total(model: Model, formula: Formula) -> bool:
    key = (is_total, formula.tree, model.kinds_of(formula.variables))
    if key not in model.shared_cache:
        model.shared_cache[key] = is_total(formula.tree, [model.domains[v] for v in formula.variables])
    return bool(model.shared_cache[key])


def _comparisons(model: Model, formula: Formula, is_capped: bool) -> list[tuple[list[Addend], Range]]:
    """The sums that the formula limits, if it does nothing else. Both ends of one sum come together."""
    key = (sums_in, formula.tree, model.kinds_of(formula.variables), is_capped)
    if key not in model.shared_cache:
        domains = [model.domains[variable] for variable in formula.variables]
        found: dict[tuple[object, ...], Range] = {}
        last_read, sums = model.known_sums
        if formula is not last_read:
            sums = sums_in(formula.tree, [""] * len(domains), domains) or []
        for number, compared in enumerate(sums):
            terms, limits = compared.terms, limits_of(compared.op, compared.rhs, is_capped)
            if terms and terms[0].coefficient < 0:
                terms = [term._replace(coefficient=-term.coefficient) for term in terms]
                limits = Range(limits.reading, -limits.high, -limits.low)
            name = (number if compared.op == "!=" else -1, *terms)
            known = found.get(name, limits)
            if max(known.low, limits.low) > min(known.high, limits.high):
                name, known = (number, *terms), limits
            found[name] = Range(limits.reading, max(known.low, limits.low), min(known.high, limits.high))
        model.shared_cache[key] = [
            ([(c, *renumbered(tree), low, high) for c, tree, low, high in name[1:]], limits)
            for name, limits in found.items()
        ]
        model.context.clock.spend_or_raise(5000 * sum(map(len, found)))
    variables = formula.variables
    return [
        (
            [
                Addend(c, Formula(tree, tuple([variables[s] for s in slots])), *ends)
                for c, tree, slots, *ends in terms
            ],
            limits,
        )
        for terms, limits in model.shared_cache[key]
    ]


def add_rule(model: Model, formula: Formula, penalty: int) -> None:
    """An expression that must be true once all its variables have values."""
    tree, variables = formula
    if is_unary(model, formula):
        add_unary_rule(model, variables[0], expressions.unary_table(model, formula, is_rule=True), penalty)
    elif tree == _DIFFERENT and expressions.is_pair(model, variables):
        model.charge_clique(variables, penalty)
    elif matrix := expressions.pair_matrix(model, formula, is_rule=True, may_be_large=False):
        model.charge_pair(variables, matrix, penalty)
    elif not variables or not _is_total(model, formula):
        model.charge(expressions.plain_term(model, formula, is_rule=True), penalty)
    elif tree.op == "and" and not penalty and not model.has_blanks:
        for operand in tree.args:
            add_rule(model, part_of(formula, operand), penalty)
    elif len(sums := _comparisons(model, formula, bool(penalty))) == 1 and _is_worth_a_sum(sums[0][0]):
        add_sum(model, *sums[0], penalty, binds_early=False)
    elif penalty:
        model.charge(expressions.term(model, Formula(Node("not", (tree,)), variables)), penalty)
    else:
        graded, step = _graded(model, formula)
        model.charge(expressions.term(model, Formula(graded, variables)), 0, step)


def _graded(model: Model, formula: Formula) -> tuple[Node, float]:
    """By how much the rule is broken, and what a typical violation of it comes to."""
    key = (violation, formula.tree, model.kinds_of(formula.variables))
    if key not in model.shared_cache:
        analysis = analysis_of(expressions.spans_of(model, formula))
        graded = violation(formula.tree, analysis)
        model.shared_cache[key] = graded, max(analysis.span(graded).high / STEPS_IN_A_RANGE, 1)
        model.context.clock.spend_or_raise(10_000 * len(formula.variables))
    found: tuple[Node, float] = model.shared_cache[key]
    return found


def _is_worth_a_sum(parts: Sequence[Addend]) -> bool:
    return len(parts) >= MANY_OPERANDS or (
        len(parts) > 1 and all(len(p.formula.variables) == 1 for p in parts)
    )


def add_unary_rule(model: Model, variable: int, broken: list[int], penalty: int) -> None:
    if penalty:
        model.pairs.add_costs(variable, broken, penalty)
    else:
        model.pairs.restrict(variable, 0, len(broken), [index for index, bad in enumerate(broken) if bad])


def add_early_rule(model: Model, formula: Formula, penalty: int) -> None:
    """Comparisons of sums that bind while some of their variables are blank."""
    sums = _comparisons(model, formula, bool(penalty))
    is_defined = all(_is_total(model, part.formula) for parts, _ in sums for part in parts)
    if not (sums and is_defined and all(_holds_when_blank(*compared) for compared in sums)):
        raise UnsupportedError
    if len(sums) == 1 or not penalty:
        for parts, limits in sums:
            add_sum(model, parts, limits, penalty, binds_early=True)
        return
    inputs = []
    for parts, limits in sums:
        constant, parts = expressions.without_constants(parts)
        term = expressions.total(model, parts, constant, limits, binds_early=True)
        term.sleeps_at = NO_LIMIT
        inputs.append(model.output(term))
    model.charge(Total(model.signals, inputs, [(1, 0, 0)] * len(inputs), 0, Reading.BROKEN, 0, 0), penalty)


def _holds_when_blank(parts: Sequence[Addend], limits: Range) -> bool:
    lowest = sum(min(c * low, c * high) for c, _, low, high in parts)
    highest = sum(max(c * low, c * high) for c, _, low, high in parts)
    if limits.reading == Reading.EQUALS:
        return not distance(lowest, highest, "!=", limits.low)
    return lowest <= limits.high and highest >= limits.low


def add_objective_term(model: Model, objective: ObjectiveTerm) -> None:
    tree = objective.partial.tree if model.has_blanks else objective.tree
    formula, sign = model.formula(tree, objective.scope()), objective.sign
    top = formula.tree.op if model.has_blanks and formula.variables else None
    if top in ("min", "max") and is_unary(model, formula):
        blank = objective.value({})
        model.constant_cost += sign * blank
        model.pairs.add_costs(
            formula.variables[0], [v - blank for v in expressions.unary_table(model, formula)], sign
        )
    elif top in ("min", "max"):
        term = expressions.extremum(model, formula)
        term.sleeps_at = NO_LIMIT
        model.charge(
            term, sign, best=objective.extent.partial_low if sign > 0 else objective.extent.partial_high
        )
    elif top == "add":
        for operand in formula.tree.args:
            add_costs(model, part_of(formula, operand), sign)
    else:
        add_costs(model, formula, sign)


def add_costs(model: Model, formula: Formula, factor: int) -> None:
    """A formula times a factor, which counts for nothing while a variable outside its totals is blank."""
    if expressions.has_totals(model, formula):
        _add_cost(model, formula, factor)
        return
    constant, parts = expressions.multiplied_out(model, formula)
    if model.has_blanks and formula.variables and (constant or len(parts) > 1):
        constant, parts = 0, [Addend(1, formula)]
    more, parts = expressions.without_constants(parts)
    model.constant_cost += factor * (constant + more)
    for coefficient, part, _, _ in parts:
        if factor * coefficient:  # a charge of 0 would be a hard constraint
            _add_cost(model, part, factor * coefficient)


def _add_cost(model: Model, formula: Formula, factor: int) -> None:
    if is_unary(model, formula):
        model.pairs.add_costs(formula.variables[0], expressions.unary_table(model, formula), factor)
    elif matrix := expressions.pair_matrix(model, formula, is_rule=False, may_be_large=True):
        model.charge_pair(formula.variables, matrix, factor)
    else:
        _, low, high = expressions.span(model, formula)
        low, high = (min(low, 0), max(high, 0)) if model.has_blanks else (low, high)
        model.charge(expressions.term(model, formula), factor, best=low if factor > 0 else high)
