"""Merges equal variables, moves rules on one variable into its domain, and resolves away switches."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import product

from solver.formats.flatzinc import functions
from solver.formats.flatzinc.flat import (
    BOOLEAN,
    RELATIONS,
    TESTS,
    Call,
    Domain,
    FlatModel,
    Operand,
    Rule,
    domain_of,
    intersection,
    linear,
    negated,
    size,
    within,
)

MOST_ROUNDS = 5  # MiniZinc has done most of this already
WIDEST_WITH_HOLES = 10_000


def simplify(model: FlatModel) -> None:
    replacements: dict[str, Operand] = {}
    for _ in range(MOST_ROUNDS):
        model.rules = [rule for rule in _substitute(model, replacements) if not _absorb(model, rule)]
        replacements = _merge_equals(model)
        if not replacements:
            break
    else:
        model.rules = [rule for rule in _substitute(model, replacements) if not _absorb(model, rule)]
    _resolve_switches(model)


def narrowed(domain: Domain, test: Call) -> Domain | None:
    """The values that pass a test of one variable; None if there are too many to list."""
    if test.op == "in":
        return intersection(domain, test.values)
    if test.op in ("<=", "==") and domain:
        (weight,), low, high = test.weights, domain[0], domain[-1]
        if test.op == "==":
            return () if test.constant % weight else within(domain, *[-test.constant // weight] * 2)
        if weight > 0:
            return within(domain, low, -test.constant // weight)
        return within(domain, -(test.constant // weight), high)
    if size(domain) > WIDEST_WITH_HOLES:
        return None
    return domain_of(value for value in domain if functions.value(test, (value,)))


def _substitute(model: FlatModel, replacements: Mapping[str, Operand]) -> list[Rule]:
    """Also turns a test whose result is known into one that must hold."""

    def new(operand: Operand) -> Operand:
        return replacements.get(operand, operand) if isinstance(operand, str) else operand

    model.objective = new(model.objective)
    model.outputs = [output._replace(cells=list(map(new, output.cells))) for output in model.outputs]
    rules, replaced = [], replacements.keys()
    for rule in model.rules:
        result, call, origin, defines = rule
        is_touched = not replaced.isdisjoint(call.operands)
        if not (is_touched or result == 0 or result in replaced):
            rules.append(rule)
            continue
        if is_touched:
            call = call._replace(operands=tuple(map(new, call.operands)))
            if call.op in RELATIONS:
                call = linear(call.op, call.weighted(), call.constant)
        result, defined = new(result), new(defines or 0)
        if result == 0 and call.op in TESTS:
            result, call = 1, negated(call)
        rules.append(Rule(result, call, origin, defined if isinstance(defined, str) else None))
    return rules


def _absorb(model: FlatModel, rule: Rule) -> bool:
    """Put the rule into its variables' domains, if they can say all of it."""
    call, domains = rule.call, model.domains
    if rule.result != 1 or call.op not in TESTS:
        return False
    if call.op == "and" and all(isinstance(operand, str) for operand in call.operands):
        for name, sign in zip(call.variables(), call.weights, strict=True):
            domains[name] = within(domains[name], int(sign > 0), int(sign > 0))
        return True
    if len(call.operands) != 1 or not isinstance(only := call.operands[0], str):
        return False
    domain = narrowed(domains[only], call)
    domains[only] = domains[only] if domain is None else domain
    return domain is not None


def _merge_equals(model: FlatModel) -> dict[str, Operand]:
    """Takes out each variable that equals another or has one value, and says what replaces it."""
    domains, shown = model.domains, model.shown()
    parents: dict[str, str] = {}

    def root(name: str) -> str:
        while name in parents:
            parents[name] = parents.get(parents[name], parents[name])
            name = parents[name]
        return name

    rules = []
    for rule in model.rules:
        call = rule.call
        if rule.result == 1 and call.op == "==" and not call.constant and call.weights in ((1, -1), (-1, 1)):
            kept, merged = sorted(map(root, call.variables()), key=lambda name: name not in shown)
            if kept != merged:
                parents[merged] = kept
                domains[kept] = intersection(domains[kept], domains.pop(merged))
        else:
            rules.append(rule)
    model.rules = rules
    fixed = {name: domain[0] for name, domain in domains.items() if size(domain) == 1}
    for name in fixed:
        del domains[name]
    return {name: fixed.get(root(name), root(name)) for name in [*parents, *fixed]}


def _resolve_switches(model: FlatModel) -> None:
    """Variable elimination: `b -> p` and `not b -> q` become `p or q`, when nothing else looks at b."""
    pinned = model.shown() | {model.objective}
    occurrences: dict[Operand, list[int]] = defaultdict(list)
    for index, rule in enumerate(model.rules):
        if rule.result == 1 and rule.call.op == "or":
            for name in rule.call.variables():
                occurrences[name].append(index)
        else:
            pinned.update(rule.call.operands, (rule.result,))
    gone: set[int] = set()
    for switch, indices in occurrences.items():
        if switch in pinned or model.domains[str(switch)] != BOOLEAN or not gone.isdisjoint(indices):
            continue
        clauses = [model.rules[index] for index in indices]
        on, off = ([c for c in clauses if (switch, sign) in c.call.weighted()] for sign in (1, -1))
        if len(set(indices)) < len(indices) or len(on) * len(off) > len(clauses):
            continue
        gone.update(indices)
        for first, second in product(on, off):
            literals = [each for c in (second, first) for each in c.call.weighted() if each[0] != switch]
            call = Call("or", tuple(name for name, _ in literals), tuple(sign for _, sign in literals))
            model.rules.append(Rule(1, call, first.origin))
    model.rules = [rule for index, rule in enumerate(model.rules) if index not in gone]
