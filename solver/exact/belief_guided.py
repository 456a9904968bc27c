"""Exact search with values ordered by belief propagation, for instances that are mostly permutations."""

from solver.context import Context
from solver.exact.belief_propagation import BeliefPropagation
from solver.exact.prover import Prover
from solver.model.constraints import AllDifferent
from solver.presolve.cliques import is_plain_all_different

MOST_MESSAGES = 300_000
MOST_WIDTH = 16  # constraints on one variable; a product of more odds could leave a double's range


def distinct_sets(context: Context) -> list[AllDifferent]:
    """The plain `all_different` constraints, if permutations dominate and there may yet be a solution."""
    instance, problem = context.instance, context.problem
    if context.infeasible or "value_order" in context.options.model_fields_set:
        return []
    found = list(filter(is_plain_all_different, instance.constraints))
    if (
        sum(len(instance.domains[name]) for constraint in found for name in constraint.variables)
        > MOST_MESSAGES
    ):
        return []
    permuted = sum(len(c.variables) for c in found if _is_permutation(context, c))
    return found if 2 * permuted >= problem.size() else []


def _is_permutation(context: Context, constraint: AllDifferent) -> bool:
    values = {value for name in constraint.variables for value in context.instance.domains[name]}
    return len(values) == len(constraint.variables)


class BeliefGuidedSearch:
    def __init__(self, context: Context, prover: Prover, constraints: list[AllDifferent]) -> None:
        self.context, self.prover = context, prover
        variables = context.variables
        factors: dict[int, list[list[int]]] = {}
        full: list[bool] = []
        for constraint in constraints:
            numbers: dict[int | str, int] = {}
            for variable in variables.numbers(constraint.variables):
                by_value = factors.setdefault(variable, [[] for _ in range(variables.size(variable))])
                for index, taken in enumerate(by_value):
                    factor = numbers.setdefault(variables.value(variable, index), len(full) + len(numbers))
                    if len(taken) < MOST_WIDTH:
                        taken.append(factor)
            full += [len(numbers) == len(constraint.variables)] * len(numbers)
        self.beliefs = BeliefPropagation(context.network.domains, factors, full)

    def run(self, work: int) -> bool:
        context = self.context
        units, until = range(context.variables.unit_count), context.clock.work + work
        if context.infeasible or not context.admit_only(units):
            return False
        if self.prover.run_rounds(self.beliefs, until, until + 4 * work) is False:
            context.prove_infeasible(context.least_weight(units))
        return True
