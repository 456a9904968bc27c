"""From counts and from expressions that compare sums, to sums of terms."""

from collections import Counter
from collections.abc import Iterable, Sequence

from solver.cp.problem import Problem
from solver.cp.propagators.term_sums import TermSums
from solver.cp.structures.terms import Limit, Listing, Summand
from solver.expressions.narrowing import Narrowing
from solver.expressions.program import Program
from solver.model import constraints as model
from solver.model.base import LARGEST_TERM
from solver.model.expression.evaluate import evaluator
from solver.model.expression.sums import Sum, SumTerm, comparisons_in
from solver.model.expression.tree import Node, renumbered, slots_in
from solver.model.spans import reach_of_sum

MOST_LISTED = 512  # values of a variable, for a term on it to be worked out at each
NEVER = Limit(0, 0, 1, 0)


def add_weighted_count(problem: Problem, constraint: model.Count) -> None:
    variables = problem.variables
    names, sizes = constraint.unrolled()
    scope, worth, largest = variables.numbers(names), constraint.worth(), constraint.largest_value_size()
    listings: dict[tuple[int, int], Listing] = {}
    summands = []
    for variable, size in zip(scope, sizes or [1] * len(scope), strict=True):
        key = variables.kind(variable), size
        if key not in listings:
            problem.clock.spend_or_raise(50 * len(worth))
            loads = [(variables.index(variable, value), size * own) for value, own in worth.items()]
            listings[key] = Listing([load for load in loads if load[0] >= 0], 0)
        summands.append(Summand([variable], listings[key], 0, size * largest))
    limits = [Limit(*window) for window in constraint.windows(problem.instance.domains)]
    problem.clock.spend_or_raise(500 * len(limits))
    problem.add_propagator(TermSums(variables, summands, limits, True))


def sums_of_single_variables(problem: Problem, constraint: model.Expr) -> list[Sum]:
    """The sums that it compares, if no term has two variables and the totals stay within 64 bits."""
    links = comparisons_in(constraint.tree) or []
    if not links or not all(_is_separable(left) and _is_separable(right) for left, _, right in links):
        return []
    sums = constraint.early_sums(problem.instance.domains)
    reaches = [abs(compared.rhs) + reach_of_sum(compared.bounds()) for compared in sums]
    reaches += [abs(term.coefficient) for compared in sums for term in compared.terms]
    return sums if max(reaches, default=0) <= LARGEST_TERM else []


def _is_separable(node: Node) -> bool:
    operands = [operand for operand in node.args if operand.op != "const"]
    if node.op in ("add", "neg") or (node.op == "mul" and len(operands) < 2):
        return all(map(_is_separable, operands))
    return len(slots_in(node)) < 2


def add_compared_sums(problem: Problem, scope: list[int], sums: Sequence[Sum], binds_early: bool) -> None:
    """`scope` gives the variable in each slot of the terms' trees."""
    summands: list[Summand] = []
    limits = []
    for compared in sums:
        first = len(summands)
        summands += summands_of(problem, scope, compared.terms)
        try:
            rhs = compared.rhs - constant_of(compared.terms)
        except ArithmeticError:
            limits += [Limit(first, len(summands), None, None), NEVER]
            continue
        least = None if compared.op in ("<", "<=") else rhs + (compared.op == ">")
        most = None if compared.op in (">", ">=") else rhs - (compared.op == "<")
        limits.append(Limit(first, len(summands), least, most, compared.op == "!="))
    problem.add_propagator(TermSums(problem.variables, summands, limits, binds_early))


def constant_of(terms: Iterable[SumTerm]) -> int:
    """What the terms without variables add. May raise `ArithmeticError`."""
    return sum(term.coefficient * evaluator(term.tree)(()) for term in terms if not slots_in(term.tree))


def summands_of(problem: Problem, scope: list[int], terms: Iterable[SumTerm]) -> list[Summand]:
    """The terms that have variables. Those on one variable are joined, which narrows their range."""
    alike: dict[object, list[SumTerm]] = {}
    for number, term in enumerate(terms):
        if slots := slots_in(term.tree):
            alike.setdefault(("slot", slots[0]) if len(slots) == 1 else number, []).append(term)
    summands = []
    for parts in alike.values():
        products = [Node("mul", (Node("const", (), part.coefficient), part.tree)) for part in parts]
        tree, slots = renumbered(products[0] if len(parts) == 1 else Node("add", tuple(products)))
        variables = [scope[slot] for slot in slots]
        ranges = [sorted((part.coefficient * part.low, part.coefficient * part.high)) for part in parts]
        is_scaled = len(parts) == 1 and parts[0].tree.op == "var"
        meaning = parts[0].coefficient if is_scaled else _meaning(problem, tree, variables)
        summands.append(Summand(variables, meaning, *map(sum, zip(*ranges, strict=True))))
        problem.clock.spend_or_raise(1000 * len(parts))
    return summands


def _meaning(problem: Problem, tree: Node, scope: list[int]) -> Listing | Narrowing:
    variables = problem.variables
    is_listed = len(scope) == 1 and variables.size(scope[0]) <= MOST_LISTED
    key = "term", tree, variables.kind(scope[0]) if is_listed else None
    if key not in problem.shared:
        problem.shared[key] = (
            _listing(problem, tree, scope[0])
            if is_listed
            else Narrowing(Program(tree, len(scope), variables))
        )
    return problem.shared[key]


def _listing(problem: Problem, tree: Node, variable: int) -> Listing:
    evaluate = evaluator(tree)
    values: list[int | None] = []
    for index in range(problem.variables.size(variable)):
        try:
            values.append(int(evaluate([problem.variables.value(variable, index)])))
        except ArithmeticError:
            values.append(None)
    problem.clock.spend_or_raise(300 * len(values))
    counts = Counter(value for value in values if value is not None)
    return Listing(enumerate(values), max(counts, key=counts.__getitem__, default=0))
