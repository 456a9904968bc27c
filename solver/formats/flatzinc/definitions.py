"""Finds the variables that are functions of others, so that only the rest are decisions."""

from collections.abc import Collection

from solver.formats.flatzinc.flat import UNBOUNDED, Call, FlatModel, Rule, linear, size


def choose_definitions(model: FlatModel, decisions: Collection[str]) -> None:
    """First where `defines_var` says so; then wherever a rule allows it, except for these `decisions`."""
    rules = [rule for rule in model.rules if not _define(model, rule, rule.defines)]
    model.rules = [rule for rule in rules if not _define(model, rule, _candidate(model, rule, decisions))]
    order_definitions(model)


def solved_for(name: str, relation: Call) -> Call:
    """The sum that a variable with a weight of 1 or -1 equals, when the two sides are equal."""
    sign = -relation.weights[relation.operands.index(name)]
    others = [(operand, sign * weight) for operand, weight in relation.weighted() if operand != name]
    return linear("sum", others, sign * relation.constant)


def _define(model: FlatModel, rule: Rule, name: str | None) -> bool:
    if name is None or name in model.definitions:
        return False
    call = rule.call
    if rule.result == name and name not in call.operands:
        model.definitions[name] = rule
    elif rule.result == 1 and call.op == "==" and abs(dict(call.weighted()).get(name, 0)) == 1:
        model.definitions[name] = Rule(name, solved_for(name, call), rule.origin)
    return name in model.definitions


def _candidate(model: FlatModel, rule: Rule, decisions: Collection[str]) -> str | None:
    if isinstance(rule.result, str):
        return None if rule.result in decisions else rule.result
    if rule.call.op != "==":
        return None
    # The total of a sum follows its parts, but no part of `a + b + c == 1` follows the others.
    positives = sum(weight > 0 for weight in rule.call.weights)
    on_its_side = {1: positives, -1: len(rule.call.weights) - positives}
    totals = [
        name
        for name, weight in zip(rule.call.variables(), rule.call.weights, strict=True)
        if abs(weight) == 1 and name not in decisions and name not in model.definitions
        if on_its_side[weight] == 1 or name == model.objective or model.domains[name] == UNBOUNDED
    ]
    return max(totals, key=lambda name: (name == model.objective, size(model.domains[name])), default=None)


def order_definitions(model: FlatModel) -> None:
    """A topological order, by depth-first search. A definition that closes a cycle becomes a rule again."""
    waiting, model.definitions = model.definitions, {}
    for first in list(waiting):
        if first not in waiting:
            continue
        path = {first: waiting.pop(first)}
        stack = [(first, path[first].call.variables())]
        while stack:
            name, operands = stack[-1]
            operand = next((each for each in operands if each in waiting or each in path), None)
            if operand in waiting:
                path[operand] = waiting.pop(operand)
                stack.append((operand, path[operand].call.variables()))
                continue
            stack.pop()
            if operand is None:
                model.definitions[name] = path.pop(name)
            else:
                model.rules.append(path.pop(name))
