"""Value symmetry: finds interchangeable values, and a clique to which they can be given in advance."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import count

from solver.cp.problem import Problem
from solver.model import constraints as model
from solver.model.base import Value
from solver.model.expression.tree import Node
from solver.model.options import Options
from solver.presolve.cliques import grow_clique
from solver.presolve.graph import Graph

MOST_VALUES = 5_000
CLIQUE_SEEDS = 30
MOST_CLIQUE_WORK = 300_000


def interchangeable_values(problem: Problem, options: Options) -> dict[Value, int]:
    """Groups the values that are interchangeable: swapping two of a class maps solutions to solutions.

    Gives the number of each value's class, and leaves out the values that are alone in theirs.
    A swap keeps the cost too.
    """
    classes: dict[Value, int] = {}
    domains = set(problem.instance.domains.values())
    if any(len(domain) > MOST_VALUES for domain in domains):
        return {}
    numbers = count(1)

    def set_apart(values: Collection[Value]) -> None:
        """Split every class into its values that are among these, and its others."""
        split = {old: next(numbers) for old in {classes.get(value, 0) for value in values}}
        classes.update({value: split[classes.get(value, 0)] for value in values})

    for values in _distinguished(problem, options, domains):
        set_apart(values)
        problem.clock.try_spend(50 * len(values))
    sizes = Counter(classes.values())
    declared = {value for domain in domains for value in domain if not problem.clock.stopped}
    return {value: number for value, number in classes.items() if sizes[number] > 1 and value in declared}


def _distinguished(
    problem: Problem, options: Options, domains: Collection[Sequence[Value]]
) -> Iterator[Collection[Value]]:
    """Sets of values that the instance treats differently from all other values."""
    yield from (domain for domain in domains if not problem.clock.stopped)
    yield from ([value] for value in (options.pinned or {}).values())
    if options.change_penalty:
        yield from ([value] for value in set((options.start_from or {}).values()))
    # The domains in which no two values are interchangeable.
    asymmetric = {problem.instance.domains[name] for term in problem.instance.terms for name in term.scope()}
    known: dict[object, list[Collection[Value]] | None] = {}
    for constraint in problem.instance.constraints:
        if not problem.clock.try_spend(40):
            return
        key = _shape(constraint)
        if key not in known:
            known[key] = _told_apart(constraint)
            yield from known[key] or ()
        if known[key] is None:
            asymmetric.update(problem.instance.domains[name] for name in constraint.scope())
            if len(asymmetric) == len(domains):
                break
    yield from ([value] for value in set().union(*asymmetric))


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


def find_clique(problem: Problem, classes: dict[Value, int], present: Sequence[int]) -> list[int]:
    """Variables that must all differ, each with values of one class only. Greedy, from several seeds."""
    instance, graph = problem.instance, Graph(problem)
    uniform = {
        domain: len(found := set(map(classes.get, domain))) == 1 and None not in found
        for domain in set(instance.domains.values())
    }
    eligible = {variable for variable in present if uniform[instance.variables[variable].values]}
    work = 0

    @cache
    def neighbours(variable: int) -> set[int]:
        nonlocal work
        others: set[int] = graph.differing(variable)
        work += len(others)
        problem.clock.try_spend(100 * len(others))
        return others & eligible

    def may_go_on(_: int) -> bool:
        return work < MOST_CLIQUE_WORK and not problem.clock.stopped

    ranks = {variable: (-len(problem.constraints_of(variable)), variable) for variable in eligible}
    best: list[int] = []
    for seed in sorted(eligible, key=ranks.__getitem__)[:CLIQUE_SEEDS]:
        clique = grow_clique(seed, neighbours(seed), neighbours, ranks.__getitem__, may_go_on)
        best = max(best, clique, key=len)
        if not may_go_on(0):
            break
    return best
