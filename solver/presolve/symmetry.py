"""Finds the values that an instance treats alike, and a clique to which they can be given in advance."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import count

from solver.context import Context
from solver.model import constraints as model
from solver.model.base import Value
from solver.model.expression.tree import Node

MOST_VALUES = 5_000
CLIQUE_STARTS = 30
MOST_CLIQUE_WORK = 300_000


def interchangeable_values(context: Context) -> dict[Value, int]:
    """A class for each value that has a like. Swapping two of a class maps solutions to solutions."""
    classes: dict[Value, int] = {}
    domains = set(context.instance.domains.values())
    if any(len(domain) > MOST_VALUES for domain in domains):
        return {}
    numbers = count(1)

    def set_apart(values: Collection[Value]) -> None:
        """No value among these is like one that is not."""
        split = {old: next(numbers) for old in {classes.get(value, 0) for value in values}}
        classes.update({value: split[classes.get(value, 0)] for value in values})

    for values in _distinguished(context, domains):
        set_apart(values)
        context.clock.try_spend(50 * len(values))
    sizes = Counter(classes.values())
    declared = {value for domain in domains for value in domain if not context.clock.stopped}
    return {value: number for value, number in classes.items() if sizes[number] > 1 and value in declared}


def _distinguished(context: Context, domains: Collection[Sequence[Value]]) -> Iterator[Collection[Value]]:
    """Sets of values that the instance tells from the rest."""
    yield from (domain for domain in domains if not context.clock.stopped)
    yield from ([value] for value in (context.options.pinned or {}).values())
    if context.options.change_penalty:
        yield from ([value] for value in set((context.options.start_from or {}).values()))
    # The domains under a term or a constraint that tells each value from each other.
    spoilt = {context.instance.domains[name] for term in context.instance.terms for name in term.scope()}
    known: dict[object, list[Collection[Value]] | None] = {}
    for constraint in context.instance.constraints:
        if not context.clock.try_spend(40):
            return
        key = _shape(constraint)
        if key not in known:
            known[key] = _told_apart(constraint)
            yield from known[key] or ()
        if known[key] is None:
            spoilt.update(context.instance.domains[name] for name in constraint.scope())
            if len(spoilt) == len(domains):
                break
    yield from ([value] for value in set().union(*spoilt))


def _shape(constraint: model.BaseConstraint) -> object:
    if isinstance(constraint, model.Expr):
        return id(constraint.tree), constraint.binds
    if isinstance(constraint, model.Table):
        return id(constraint.allowed), id(constraint.forbidden)
    return id(constraint)


def _told_apart(constraint: model.BaseConstraint) -> list[Collection[Value]] | None:
    """The sets of values that a constraint names; None if it may care about more than these and equality."""
    match constraint:
        case model.AllDifferent() if len(set(constraint.offsets or ())) < 2:
            return [constraint.except_ or ()]
        case model.Count() if constraint.value_sizes:
            sized = list(zip(constraint.values, constraint.value_sizes, strict=True))
            return [[value for value, size in sized if size == own] for own in set(constraint.value_sizes)]
        case model.Count() | model.Runs():
            return [constraint.values]
        case model.Distinct():
            return []
        case model.Expr() if constraint.binds == "whole":
            return _told_apart_by(constraint.tree)
        case model.Table():
            return _told_apart_by_rows(constraint.allowed or constraint.forbidden or [])
    return None


def _told_apart_by(tree: Node) -> list[Collection[Value]] | None:
    found: list[Collection[Value]] = []
    nodes = [tree]
    for node in nodes:
        if node.op in ("and", "or", "not"):
            nodes += node.args
        elif node.op == "in" and node.args[0].op == "var":
            found.append(node.value)
        elif (
            node.op == "compare"
            and {*node.value} <= {"==", "!="}
            and all(term.op in ("var", "const") for term in node.args)
        ):
            found += [[term.value] for term in node.args if term.op == "const"]
        else:
            return None
    return found


def _told_apart_by_rows(rows: list[list[Value | None]]) -> list[Collection[Value]] | None:
    if len(rows) > MOST_VALUES:
        return None
    values = list(dict.fromkeys(cell for row in rows for cell in row if cell is not None))
    table = set(map(tuple, rows))
    # A swap and a rotation between them make every permutation.
    for images in (values[:2][::-1] + values[2:], values[1:] + values[:1]):
        image: dict[Value | None, Value] = dict(zip(values, images, strict=True))
        if any(tuple(map(image.get, row)) not in table for row in table):
            return [[value] for value in values]
    return [values]


def find_clique(context: Context, classes: dict[Value, int], present: Sequence[int]) -> list[int]:
    """Variables that must all differ, each with values of one class only. Greedy, from several starts."""
    instance, problem = context.instance, context.problem
    uniform = {
        domain: len(found := set(map(classes.get, domain))) == 1 and None not in found
        for domain in set(instance.domains.values())
    }
    fit = {variable for variable in present if uniform[instance.variables[variable].values]}
    neighbours: dict[int, set[int]] = {}
    work = 0

    def around(variable: int) -> set[int]:
        nonlocal work
        if variable not in neighbours:
            numbers = [n for n in problem.constraints_of(variable) if _must_differ(instance.constraints[n])]
            others = [other for number in numbers for other in problem.variables_of(number)]
            neighbours[variable] = fit.intersection(others) - {variable}
            work += len(others)
            context.clock.try_spend(100 * len(others))
        return neighbours[variable]

    ties = {variable: len(problem.constraints_of(variable)) for variable in fit}
    best: list[int] = []
    for start in sorted(fit, key=lambda variable: (-ties[variable], variable))[:CLIQUE_STARTS]:
        clique, candidates = [start], around(start)
        while candidates and work < MOST_CLIQUE_WORK and not context.clock.stopped:
            clique.append(max(candidates, key=lambda variable: (ties[variable], -variable)))
            candidates = candidates & around(clique[-1])
        best = max(best, clique, key=len)
        if work >= MOST_CLIQUE_WORK or context.clock.stopped:
            break
    return best


def _must_differ(constraint: model.BaseConstraint) -> bool:
    if isinstance(constraint, model.Expr):
        tree = constraint.tree
        return (
            tree.op == "compare" and [*tree.value] == ["!="] and all(term.op == "var" for term in tree.args)
        )
    return isinstance(constraint, model.AllDifferent) and not constraint.except_
