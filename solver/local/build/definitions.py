"""Finds the variables that others determine, so that they follow their inputs and are not searched on."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from solver.local.build import expressions, rules
from solver.local.build.model import Formula, Model, constant_node, formula_of, substituted, variable_node
from solver.local.build.trees import compare, difference, is_total
from solver.local.constraints.arithmetic import Element, Total
from solver.local.sums import Reading
from solver.model.expression.sums import addends, comparisons_in
from solver.model.expression.tree import Node, slots_in

MOST_LISTED_VALUES = 10_000  # in a domain with holes, which a follower is tested against


class Definition(NamedTuple):
    """A variable's value is a formula, or the item of an `element`. That settles some constraints."""

    inputs: tuple[int, ...]
    source: Any
    settles: tuple[int, ...]


def define_followers(model: Model) -> set[int]:
    """Returns the constraints that then hold by themselves."""
    hard = [(n, c) for n, c in enumerate(model.context.instance.constraints) if c.penalty is None]
    settled = _merge_equal_variables(model, hard)
    definitions: dict[int, Definition] = {}
    for number, constraint in hard:
        if number not in settled and constraint.type in ("expr", "linear", "element"):
            for variable, inputs, source in _defined_by(model, constraint):
                if variable not in definitions and _may_follow(model, variable):
                    definitions[variable] = Definition(inputs, source, (number,))
                    break
    definitions |= _pushed_to_their_bounds(model, definitions)
    for variable in _in_order(definitions):
        _follow(model, variable, definitions[variable].source)
        settled.update(definitions[variable].settles)
    for variable, alias in enumerate(model.aliases):
        if alias != variable:
            model.signal_of[variable], model.has_table[variable] = model.signal_of[alias], False
            model.state.follow(variable, model.signal_of[alias])
    return settled


def _may_follow(model: Model, variable: int) -> bool:
    domain = model.domains[variable]
    is_free = variable not in model.context.pins and model.spans[variable].kind == "integer"
    return is_free and len(domain) > 1 and (isinstance(domain, range) or len(domain) <= MOST_LISTED_VALUES)


def _merge_equal_variables(model: Model, hard: list[tuple[int, Any]]) -> set[int]:
    equal = compare(variable_node(0), "==", variable_node(1))
    aliases, settled = model.aliases, set()

    def root(variable: int) -> int:
        while aliases[variable] != variable:
            aliases[variable] = variable = aliases[aliases[variable]]
        return variable

    for number, constraint in hard:
        if constraint.type == "expr" and "==" in constraint.expr and constraint.tree == equal:
            first, second = map(root, model.numbers(constraint.scope()))
            if model.kinds[first] == model.kinds[second] and second not in model.context.pins:
                aliases[second] = first
                settled.add(number)
    aliases[:] = map(root, range(len(aliases)))
    return settled


def _as_formula(model: Model, constraint: Any) -> Formula:
    if constraint.type == "expr":
        return model.formula(constraint.tree, constraint.scope())
    terms = constraint.terms()
    products = [Node("mul", (constant_node(c), variable_node(slot))) for slot, c in enumerate(terms.values())]
    total = Node("add", (constant_node(0), *products))
    return model.formula(compare(total, constraint.op, constant_node(constraint.rhs)), terms)


def _defined_by(model: Model, constraint: Any) -> Iterator[tuple[int, tuple[int, ...], Any]]:
    if constraint.type == "element":
        inputs = tuple(model.numbers(o for o in (constraint.index, *constraint.array) if isinstance(o, str)))
        if isinstance(constraint.value, str) and constraint.array:
            (variable,) = model.numbers([constraint.value])
            if variable not in inputs:
                yield variable, inputs, constraint
    elif constraint.op == "==" if constraint.type == "linear" else "==" in constraint.expr:
        formula = _as_formula(model, constraint)
        key = (_solutions, formula.tree, model.kinds_of(formula.variables))
        if key not in model.cache:
            model.cache[key] = _solutions(formula.tree, [model.domains[v] for v in formula.variables])
            model.context.clock.spend_or_raise(2000 * len(formula.variables))
        for slot, tree in model.cache[key]:
            source = expressions.part_of(formula, tree)
            yield formula.variables[slot], source.variables, source


def _solutions(tree: Node, domains: list[Any]) -> list[tuple[int, Node]]:
    """The slots that an equation is written for, or can be solved for, each with its value."""
    if (
        tree.op != "compare"
        or tuple(tree.value) != ("==",)
        or len(domains) < 2
        or not is_total(tree, domains)
    ):
        return []
    written = [
        (side.value, other)
        for side, other in (tree.args, tree.args[::-1])
        if side.op == "var" and side.value not in slots_in(other)
    ]
    if written or any(domain and isinstance(domain[0], str) for domain in domains):
        return sorted(written, key=lambda solution: -len(domains[solution[0]]))
    # Of the terms of a sum, only one with more values than any other is likely to have room for the rest.
    slot = max(range(len(domains)), key=lambda slot: len(domains[slot]))
    if len(domains) > 2 and sorted(map(len, domains))[-2] == len(domains[slot]) <= 2 * len(domains):
        return []
    coefficient, rest = _isolated(difference(tree.args[0], tree.args[1]), slot)
    return [(slot, Node("mul", (constant_node(-coefficient), rest)))] if abs(coefficient) == 1 else []


def _isolated(tree: Node, slot: int) -> tuple[int, Node]:
    """The tree as `coefficient * slot + rest`. The coefficient is 0 if the slot is not linear in it."""
    constant, coefficients = addends(tree)
    coefficient = coefficients.pop(variable_node(slot), 0)
    products = [Node("mul", (constant_node(factor), node)) for node, factor in coefficients.items()]
    rest = Node("add", (constant_node(constant), *products))
    return 0 if slot in slots_in(rest) else coefficient, rest


def _pushed_to_their_bounds(model: Model, defined: dict[int, Definition]) -> dict[int, Definition]:
    """A variable that the objective pushes one way, like a makespan, stands where constraints stop it."""
    instance = model.context.instance
    slopes: dict[int, int] = {}
    for term in instance.terms:
        for coefficient, (tree, variables), _, _ in expressions.multiplied_out(
            model, model.formula(term.tree, term.scope())
        )[1]:
            for variable in variables:
                slope = term.sign * coefficient if tree.op == "var" else 0
                slopes[variable] = slope if slope * slopes.get(variable, slope) > 0 else 0
    pushed = {v for v, slope in slopes.items() if slope and v not in defined and _may_follow(model, v)}
    limits: dict[int, list[tuple[int | None, Node]]] = {variable: [] for variable in pushed}
    for number, constraint in enumerate(instance.constraints if limits else ()):
        for variable in limits.keys() & model.numbers(constraint.scope()):
            found = _limits_on(model, constraint, number, variable, slopes[variable] > 0)
            if found is None or any(not pushed.isdisjoint(slots_in(tree)) for _, tree in found):
                del limits[variable]
            else:
                limits[variable] += found
    definitions = {}
    for variable, found in sorted(limits.items()):
        _, low, high = model.spans[variable]
        if found and len(model.domains[variable]) == high - low + 1:
            op, end = ("max", low) if slopes[variable] > 0 else ("min", high)
            source = formula_of(Node(op, (constant_node(end), *(tree for _, tree in found))))
            settles = tuple(number for number, _ in found if number is not None)
            definitions[variable] = Definition(source.variables, source, settles)
    return definitions


def _limits_on(
    model: Model, constraint: Any, number: int, variable: int, falls: bool
) -> list[tuple[int | None, Node]] | None:
    """How far a constraint lets the variable fall, or rise; None if that cannot be said.

    The trees' slots are the numbers of variables. One that settles the constraint comes with its number.
    """
    is_switch = tuple(model.domains[variable][:3]) == (0, 1)
    if constraint.penalty is not None:
        return None
    if constraint.type == "element" and is_switch and falls and constraint.value == 1:
        (index,) = model.numbers([constraint.index]) if isinstance(constraint.index, str) else (variable,)
        places = [
            p
            for p, item in enumerate(constraint.array)
            if isinstance(item, str) and model.numbers([item]) == [variable]
        ]
        return (
            None
            if index == variable
            else [(None, compare(variable_node(index), "==", constant_node(p))) for p in places]
        )
    if constraint.type not in ("expr", "linear"):
        return None
    formula = _as_formula(model, constraint)
    model.context.clock.spend_or_raise(2000 * len(formula.variables))
    if not is_total(formula.tree, [model.domains[v] for v in formula.variables]):
        return None
    tree = substituted(formula.tree, list(map(variable_node, formula.variables)))
    links = comparisons_in(tree) or []
    if len(links) == 1 and links[0][1][0] in "<>":
        left, op, right = links[0]
        smaller, larger = (left, right) if op[0] == "<" else (right, left)
        coefficient, rest = _isolated(difference(smaller, larger, int(len(op) == 1)), variable)
        if coefficient and (coefficient > 0) == falls:
            return []
        if coefficient:  # coefficient * variable + rest <= 0
            quotient = Node("neg", (rest,))
            quotient = (
                quotient
                if abs(coefficient) == 1
                else Node("floordiv", (quotient, constant_node(abs(coefficient))))
            )
            return [(number, Node("neg", (quotient,)) if falls else quotient)]
    if not is_switch:
        return None
    nodes = [constant_node(int(not falls)) if v == variable else variable_node(v) for v in formula.variables]
    refused = Node("not", (substituted(formula.tree, nodes),))
    return [(None, refused if falls else Node("not", (refused,)))]


def _in_order(definitions: dict[int, Definition]) -> list[int]:
    """Each after its inputs. A definition that would close a cycle is left out."""
    order: list[int] = []
    finished: dict[int, bool] = {}
    for first in definitions:
        stack = [] if first in finished else [(first, iter(definitions[first].inputs))]
        while stack:
            variable, inputs = stack[-1]
            finished[variable] = False
            pending = next((v for v in inputs if v in definitions and not finished.get(v)), None)
            if pending is not None and pending not in finished:
                stack.append((pending, iter(definitions[pending].inputs)))
                continue
            stack.pop()
            finished[variable] = True
            if pending is None:
                order.append(variable)
    return order


def _reads_a_hole(model: Model, formula: Formula) -> bool:
    """An input that follows others can fall into a hole of its domain, where a look-up may have no value."""
    return any(
        model.signal_of[v] != v and len(model.domains[v]) <= model.spans[v].high - model.spans[v].low
        for v in formula.variables
    )


def _follow(model: Model, variable: int, source: Any) -> None:
    """The signal stays within the variable's bounds, and a hard constraint says how far it was from them."""
    _, low, high = model.spans[variable]
    if isinstance(source, Formula):
        model.sources[variable] = source
        signal, (_, least, most) = expressions.signal(model, source), expressions.span(model, source)
    else:
        signal = model.output(Element(model.signals, model.inputs([source.index, 0, *source.array]), False))
        spans = [
            model.spans[model.numbers([i])[0]] if isinstance(i, str) else (None, i, i) for i in source.array
        ]
        least, most = min(span[1] for span in spans), max(span[2] for span in spans)
        index = (
            variable_node(model.numbers([source.index])[0])
            if isinstance(source.index, str)
            else constant_node(source.index)
        )
        within = Node("compare", (constant_node(0), index, constant_node(len(source.array))), ("<=", "<"))
        rules.add_rule(model, formula_of(within), 0)
    model.has_table[variable] = False
    model.signal_of[variable] = signal
    if least < low or most > high or (isinstance(source, Formula) and _reads_a_hole(model, source)):
        outside = Total(model.signals, [signal], [(1, 0, 0)], 0, Reading.DISTANCE, low, high)
        model.charge(outside, 0, max((high - low) / rules.STEPS_IN_A_RANGE, 1))
        clamped = Node("min", (constant_node(high), Node("max", (constant_node(low), variable_node(0)))))
        model.signal_of[variable] = model.output(
            expressions.plain_term(model, Formula(clamped, (variable,)), False)
        )
    if len(model.domains[variable]) <= high - low:
        listed = Node("in", (variable_node(0),), tuple(model.domains[variable]))
        model.charge(expressions.plain_term(model, Formula(listed, (variable,)), is_rule=True), 0)
    model.state.follow(variable, model.signal_of[variable])
