"""Puts a local search together: its state, its moves and its acceptance."""

from typing import NamedTuple

from solver.context import Context
from solver.core.clock import OutOfTimeError
from solver.local.annealing import Annealing
from solver.local.build.model import UnsupportedError
from solver.local.build.neighbourhood import build_neighbourhood
from solver.local.build.state import build_model
from solver.local.state import State

AS_IT_IS, MEND, EVICT = range(3)
ANYWHERE, AT_BROKEN, AT_COSTLY, AT_LEFT_OUT, AT_STALE = range(5)
SKIP = ["xxx"]
TUNING = [2, 0.12, 0.9]


class Search(NamedTuple):
    state: State
    annealing: Annealing
    arms: list[str]
    size: int  # how many variables it can change


def try_search(context: Context, has_blanks: bool, has_costs: bool, seed: int) -> Search | None:
    """None where local search has no move, cannot price the instance, or runs out of time."""
    try:
        return new_search(context, has_blanks, has_costs, seed)
    except (UnsupportedError, OutOfTimeError):
        return None


def new_search(context: Context, has_blanks: bool, has_costs: bool, seed: int) -> Search | None:
    model = build_model(context, has_blanks, has_costs, seed)
    sampler, moves, insert, remove = build_neighbourhood(model)
    arms = {name: (move, AS_IT_IS) for name, move in moves.items()}
    if model.has_hard_constraints:
        arms |= {f"{name}, mended": (move, MEND) for name, move in moves.items() if "chain" not in name}
    focuses = [ANYWHERE, AT_BROKEN] + [AT_COSTLY, AT_STALE] * has_costs
    if insert is not None:
        focuses.append(AT_LEFT_OUT)
        arms |= {
            "insert": (insert, AS_IT_IS),
            "insert, mended": (insert, MEND),
            "insert, evicting": (insert, EVICT),
        }
        if not has_costs:
            arms["remove"] = (remove, AS_IT_IS)
            if "change" in moves:
                arms["change, evicting"] = (moves["change"], EVICT)
    import re

    arms = {k: v for k, v in arms.items() if not re.search(SKIP[0], k)}
    if not arms:
        return None
    penalty = context.pricing.change_penalty * has_costs
    annealing = Annealing(
        sampler, list(arms.values()), focuses, context.clock, context.statistics, penalty, tuple(TUNING)
    )
    return Search(model.state, annealing, list(arms), len(moves["change"].variables) if moves else 0)
