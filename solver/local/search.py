"""Puts a local search together: its state, its moves and its acceptance."""

from typing import NamedTuple

from solver.context import Context
from solver.core.clock import OutOfTimeError
from solver.local.annealing import Annealing, Finish, Focus
from solver.local.build.ceiling import Ceiling
from solver.local.build.model import UnsupportedError
from solver.local.build.neighbourhood import build_neighbourhood
from solver.local.build.state import build_model
from solver.local.state import State


class Search(NamedTuple):
    state: State
    annealing: Annealing
    free: list[int]  # the variables that it can change
    has_only_differences: bool  # among its hard constraints
    ceiling: Ceiling | None


def try_search(
    context: Context, has_blanks: bool, has_costs: bool, seed: int, has_ceiling: bool = False
) -> Search | None:
    """None where local search has no move, cannot price the instance, or runs out of time."""
    try:
        return new_search(context, has_blanks, has_costs, seed, has_ceiling)
    except (UnsupportedError, OutOfTimeError):
        return None


def new_search(
    context: Context, has_blanks: bool, has_costs: bool, seed: int, has_ceiling: bool = False
) -> Search | None:
    model = build_model(context, has_blanks, has_costs, seed, has_ceiling)
    sampler, moves, insert, remove = build_neighbourhood(model)
    operators = {name: (move, Finish.NOTHING) for name, move in moves.items()}
    if model.has_hard_constraints:  # a chain is a repair already
        operators |= {
            f"{name}, mended": (move, Finish.MEND) for name, move in moves.items() if "chain" not in name
        }
    focuses = [Focus.ANYWHERE, Focus.AT_BROKEN] + [Focus.AT_COSTLY, Focus.AT_STALE] * has_costs
    if insert is not None:
        focuses.append(Focus.AT_LEFT_OUT)
        operators |= {f"insert, {finish.name.lower()}": (insert, finish) for finish in Finish}
    if remove is not None and not has_costs:  # with costs, the score is held
        operators["remove"] = (remove, Finish.NOTHING)
        if "change" in moves:
            operators["change, evict"] = (moves["change"], Finish.EVICT)
    if not operators:
        return None
    penalty = context.pricing.change_penalty * has_costs
    annealing = Annealing(
        sampler, list(operators.values()), focuses, context.clock, context.statistics, penalty
    )
    return Search(
        model.state,
        annealing,
        moves["change"].variables if moves else [],
        model.has_only_differences,
        model.ceiling,
    )
