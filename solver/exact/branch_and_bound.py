"""Depth-first branch and bound: from one solution to the cheapest, and a proof that it is."""

from solver.context import Context
from solver.core.clock import OutOfTimeError
from solver.cp.build.costs import add_cost_limit
from solver.cp.build.problem import build_problem
from solver.cp.network import Network
from solver.cp.search.driver import Pause, Search
from solver.cp.search.policy import Policy
from solver.cp.search.value_order import ValueOrder
from solver.cp.search.variable_order import VariableOrder


def minimise_cost(context: Context, policy: Policy) -> None:
    """The incumbent is a solution. Improve on it until it is optimal, or the run must stop."""
    options, incumbent, score = context.options, context.incumbent, context.variables.total_weight
    # The limit is one more propagator, so it needs a network of its own, and one that propagates.
    level = "forward" if options.propagation == "none" else options.propagation
    try:
        problem = build_problem(context.instance, context.clock, level)
        limit, constant = add_cost_limit(problem, incumbent.start, context.pricing.change_penalty)
    except OutOfTimeError:
        return
    constant += context.pricing.fixed_cost
    network = Network(problem)
    limit.ceiling = incumbent.cost - 1 - constant
    pause = Pause.ROUND_ENDED
    if network.try_admit(range(context.variables.count), incumbent.pins):
        context.prove_cost(score, constant + limit.lower_bound())
        order = VariableOrder(network, options.variable_order, options.seed)
        values = ValueOrder(network, options.value_order, options.seed)
        search = Search(network, order, values, context.statistics, incumbent)
        search.start(policy)
        while not context.is_optimal() and (pause := search.resume()) == Pause.SOLUTION:
            incumbent.offer(search.current_values())
            limit.ceiling = incumbent.cost - 1 - constant
        search.finish()
    context.statistics.checks += network.checks
    if pause == Pause.ROUND_ENDED and not context.clock.stopped:
        context.prove_cost(score, incumbent.cost)
