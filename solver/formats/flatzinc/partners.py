"""Finds equations on two decisions that leave each value of one a single partner, as `abs(a - b) = 238` can.

The second then becomes a look-up on the first. Otherwise a local search would have to move both at once.
"""

from collections.abc import Collection
from typing import Any

from solver.formats.flatzinc import functions
from solver.formats.flatzinc.definitions import order_definitions
from solver.formats.flatzinc.flat import (
    GLOBALS,
    TESTS,
    Call,
    Domain,
    FlatModel,
    Operand,
    Rule,
    domain_of,
    linear,
    size,
)

MOST_CALLS = 6  # in one equation
WIDEST = 2_000  # from a domain's first value to its last
MOST_TRIALS, MOST_TRIALS_EACH = 100_000, 10_000

# A call with trees for its operands. A leaf is an integer, or "0" or "1" for one of the two decisions.
Tree = Any


def define_partners(model: FlatModel, decisions: Collection[str]) -> None:
    known: dict[tuple[Tree, Operand, Domain, Domain], dict[int, int] | None] = {}
    tables: dict[int, tuple[int, ...]] = {}  # by the `id` of the partners
    leaders: set[str] = set()
    rules, trials = [], 0
    for rule in model.rules:
        names: list[str] = []
        is_equation = rule.call.op == "==" or rule.call.op not in (*TESTS, *GLOBALS)
        tree = _tree(model, rule.call, names, []) if is_equation and isinstance(rule.result, int) else None
        partners = None
        if tree and len(names) == 2 and names[1] not in leaders and names[1] not in decisions:
            key = (tree, rule.result, model.domains[names[0]], model.domains[names[1]])
            cost = size(key[2]) * size(key[3])
            if key not in known and 0 < cost <= min(MOST_TRIALS_EACH, MOST_TRIALS - trials):
                trials += cost
                known[key] = _partners(*key)
            partners = known.get(key)
        if not partners:
            rules.append(rule)
            continue
        leader, follower = names
        first, last, filler = min(partners), max(partners), min(partners.values())
        if id(partners) not in tables:
            tables[id(partners)] = tuple(partners.get(value, filler) for value in range(first, last + 1))
        leaders.add(leader)
        model.domains[leader] = domain_of(partners)
        index = model.fresh()
        model.definitions[index] = Rule(index, linear("sum", [(leader, 1)], 1 - first), rule.origin)
        lookup = Call("lookup", (index,), values=tables[id(partners)])
        model.definitions[follower] = Rule(follower, lookup, rule.origin)
    if leaders:
        model.rules = rules
        order_definitions(model)


def _tree(model: FlatModel, call: Call, names: list[str], seen: list[Call]) -> Tree:
    """None if the call is too large, or is over more than two decisions. Those go into `names`."""
    seen.append(call)
    if len(seen) > MOST_CALLS or len(call.operands) > MOST_CALLS:
        return None
    operands: list[Tree] = []
    for operand in call.operands:
        if isinstance(operand, int):
            operands.append(operand)
        elif operand in model.definitions:
            operands.append(_tree(model, model.definitions[operand].call, names, seen))
        else:
            names += [operand] * (operand not in names)
            operands.append(str(names.index(operand)))
    return None if None in operands or len(names) > 2 else call._replace(operands=tuple(operands))


def _partners(tree: Tree, result: Operand, first: Domain, second: Domain) -> dict[int, int] | None:
    if first[-1] - first[0] > WIDEST:
        return None
    partners = {}
    for a in first:
        fitting = [b for b in second if _value(tree, {"0": a, "1": b}) == result]
        if len(fitting) > 1:
            return None
        if fitting:
            partners[a] = fitting[0]
    return partners


def _value(tree: Tree, slots: dict[str, int]) -> int:
    if isinstance(tree, Call):
        return functions.value(tree, [_value(operand, slots) for operand in tree.operands])
    return slots[tree] if isinstance(tree, str) else int(tree)
