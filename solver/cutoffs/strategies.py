"""Runs any strategy but auto: settles the root, then sets up the strategy's search."""

from solver.context import Context
from solver.cp.search.driver import Search
from solver.cp.search.policy import Policy
from solver.cp.search.restarts import Restarts
from solver.cp.search.value_order import ValueOrder
from solver.cp.search.variable_order import VariableOrder
from solver.cutoffs.bbs import Bbs
from solver.cutoffs.best_first.backjumping import Backjumping
from solver.cutoffs.best_first.resumable import Resumable
from solver.cutoffs.best_first.search import BestFirst
from solver.cutoffs.best_first.techniques import with_techniques
from solver.cutoffs.credit import Credit
from solver.cutoffs.dbs import Dbs
from solver.cutoffs.dds import Dds
from solver.cutoffs.ib import Ib
from solver.cutoffs.lan import Lan
from solver.cutoffs.lds import Lds
from solver.cutoffs.partial_domain.closest import search_locally, search_partial_domains
from solver.cutoffs.prb import Prb
from solver.exact.branch_and_bound import minimise_cost
from solver.exact.enumeration import conclude, explore
from solver.model import strategies
from solver.model.result import StopReason


def search_tree(context: Context) -> StopReason | None:
    """Why the search ended; None when the clock or the node limit stopped it."""
    if not settle_root(context):
        return None
    strategy = context.options.strategy
    if isinstance(strategy, strategies.Pdbt):
        return search_partial_domains(context, strategy.local_search)
    if isinstance(strategy, strategies.LocalSearch):
        return search_locally(context, strategy.method)
    if isinstance(strategy, strategies.BestFirst):
        return _search_best_first(context, strategy)
    if isinstance(strategy, strategies.Complete) and context.incumbent.has_costs:
        return _search_for_the_cheapest(context, strategy)
    return _search_depth_first(context)


def _search_for_the_cheapest(context: Context, strategy: strategies.Complete) -> StopReason | None:
    has_started_solved = context.is_solved() and context.options.max_solutions == 1
    stop_reason = "solved" if has_started_solved else _search_depth_first(context)
    if not context.is_solved() or context.is_optimal():
        return stop_reason
    if not context.must_stop():
        minimise_cost(context, Policy(binary=strategy.branching == "binary"))
    # A count that is whole stays so, even if the cost was not proved in time.
    return stop_reason if context.is_optimal() or stop_reason == "exhausted" else None


def _search_depth_first(context: Context) -> StopReason | None:
    options, strategy = context.options, context.options.strategy
    search = new_search(context, options.variable_order, options.value_order)
    policy = policy_for(strategy, context, search)
    if isinstance(strategy, strategies.ExactStrategy) and strategy.techniques():
        policy = with_techniques(Backjumping, policy, strategy, context, search)
    return explore(context, search, policy)


def _search_best_first(context: Context, strategy: strategies.BestFirst) -> StopReason | None:
    options, given = context.options, context.options.model_fields_set
    search = new_search(
        context,
        options.variable_order if "variable_order" in given else "first_fail_degree",
        options.value_order if "value_order" in given else "least_constraining",
    )
    policy = with_techniques(Resumable, Policy(), strategy, context, search)
    search.start(policy)
    pause = BestFirst(context, search, policy, strategy.searches, strategy.slice).run()
    search.finish()
    return conclude(context, pause)


def policy_for(strategy: strategies.BaseStrategy, context: Context, search: Search) -> Policy:
    policy: Policy
    match strategy:
        case strategies.Complete():
            return Policy(binary=strategy.branching == "binary")
        case strategies.Lan():
            return Lan(search.variable_order, strategy.limit, strategy.restarts)
        case strategies.Ib():
            return Ib(strategy.breadth, strategy.widen)
        case strategies.Restarts():
            search.variable_order.random_ties = True
            return Restarts(strategy.schedule, strategy.base)
        case strategies.Bbs():
            return Bbs(strategy.backtracks)
        case strategies.Dds():
            return Dds(strategy.depth)
        case strategies.Prb():
            return Prb(strategy.step, context.variables.count, context.options.seed)
        case strategies.Lds():
            policy = Lds(strategy.discrepancies)
        case strategies.Dbs():
            policy = Dbs(strategy.depth)
        case strategies.Credit():
            policy = Credit(strategy.credit, halve=strategy.split == "halve")
        case _:
            raise NotImplementedError(strategy.name)
    policy.then = Ib(1) if strategy.then is None else policy_for(strategy.then, context, search)
    policy.repeats |= policy.then.repeats
    return policy


def new_search(context: Context, variable_order: str, value_order: str) -> Search:
    network, seed = context.network, context.options.seed
    order, values = VariableOrder(network, variable_order, seed), ValueOrder(network, value_order, seed)
    if context.options.start_from:
        values.hints = context.incumbent.start
    # A node is of no use until the groups that hold a pin are whole.
    for variable in context.variables.variables_in(context.pinned_units):
        if variable not in context.pins:
            order.set_tier(variable, 2**30)
    return Search(network, order, values, context.statistics, context.incumbent)


def settle_root(context: Context) -> bool:
    """Admit every unit or, if propagation refutes that, all but a few. False if the clock stopped."""
    variables = context.variables
    units = range(variables.unit_count)
    if context.admit_only(units):
        return True
    if context.clock.stopped:
        return False
    context.prove_infeasible(context.least_weight(units))

    def standing(unit: int) -> tuple[bool, int, int]:
        ties = sum(
            len(context.problem.constraints_of(variable)) for variable in variables.variables_in([unit])
        )
        return unit not in context.pinned_units, -variables.weight(unit), ties

    # Of units that clash, the last to come is set aside: the lightest, then the one with most constraints.
    waiting = sorted(units, key=standing)
    done, batch = 0, 1
    while done < len(waiting) and not context.clock.stopped:
        if context.admit(waiting[done : done + batch]):
            done, batch = done + batch, 2 * batch
        elif batch > 1:
            batch //= 2
        else:
            done += 1
    return not context.clock.stopped
