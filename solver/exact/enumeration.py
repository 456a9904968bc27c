"""Solution enumeration: runs a tree search round after round, and counts the solutions that it reaches."""

from solver.context import Context
from solver.cp.search.driver import Pause, Search
from solver.cp.search.policy import Policy
from solver.model.result import StopReason


def explore(context: Context, search: Search, policy: Policy) -> StopReason | None:
    while True:
        search.start(policy)
        pause = search_round(context, search, policy.repeats)
        search.finish()
        if pause != Pause.ROUND_ENDED or not search.cut:
            return conclude(context, pause)
        if not policy.next_round(search):
            return "cutoff"
        if context.must_stop():
            return None
        context.statistics.restarts += 1


def conclude(context: Context, pause: Pause) -> StopReason | None:
    """Why a search that cut nothing off has ended."""
    if pause == Pause.INTERRUPTED:
        return None
    if pause == Pause.SOLUTION:
        return "exhausted" if context.infeasible else "solved"
    if not context.solutions.count and not context.infeasible:
        context.prove_infeasible(context.least_weight(range(context.variables.unit_count)))
    return "exhausted"


def search_round(context: Context, search: Search, may_repeat: bool) -> Pause:
    """Pauses at a solution only when no more are wanted."""
    solutions = context.solutions
    while True:
        search.to_skip = unseen = 0 if may_repeat else solutions.countable_unseen()
        pause: Pause = search.resume()
        solutions.count += unseen - search.to_skip
        # With units set aside, a "solution" assigns just the rest, and there is nothing to count.
        if pause != Pause.SOLUTION or context.infeasible:
            return pause
        solutions.add(search.current_values(), may_repeat)
        if solutions.enough:
            return pause
