"""Sets up the techniques that an exact strategy has switched on."""

from solver.context import Context
from solver.cp.search.driver import Search
from solver.cp.search.policy import Policy
from solver.cutoffs.best_first.backjumping import Backjumping
from solver.cutoffs.best_first.conflict_sets import ConflictSets
from solver.cutoffs.best_first.unimportant import IMPORTANT, Unimportant
from solver.model.strategies import ExactStrategy
from solver.presolve.symmetry import find_clique, interchangeable_values


def with_techniques(
    kind: type[Backjumping], inner: Policy, strategy: ExactStrategy, context: Context, search: Search
) -> Backjumping:
    order, variables = search.variable_order, context.variables
    unimportant = None
    if strategy.unimportant:
        order.raise_to(range(variables.count), IMPORTANT)
        unimportant = Unimportant(context.network, order)
    policy = kind(search, inner, ConflictSets(context.network) if strategy.backjumping else None, unimportant)
    if (strategy.clique or strategy.symmetry) and context.options.max_solutions == 1:
        problem = context.problem
        classes = interchangeable_values(problem, context.options)
        # A clique's next variable is left only unused values of one class, so it has a single branch.
        clique = find_clique(problem, classes, search.free_variables()) if strategy.clique and classes else []
        order.raise_to(clique, IMPORTANT + 1)
        policy.break_symmetry(
            {variables.code(value): number for value, number in classes.items()},
            list(range(variables.count)) if strategy.symmetry else clique,
        )
    return policy
