"""Reads from a pilot run at which temperatures annealing does its work.

They differ a thousandfold between instances, and a cycle wastes all the time that it spends outside them.
"""

from math import sqrt
from typing import NamedTuple

PILOT_COOLING = 0.6  # from one stage to the next
STILL_MOBILE = 0.9  # of the variables that move when it is hottest
STILL_MOLTEN = 0.1  # of the fall in cost from the hottest stage to the coldest
STILL_CLIMBING = 0.02  # of the highest rate of uphill moves
STILL_GAINING = 0.005  # of the fall in cost below the hot end
HEADROOM = 2  # a pilot is noisy, and starting too cold costs more than starting too hot


class Stage(NamedTuple):
    """What a pilot saw at one temperature."""

    temperature: float
    cost: float
    climbs: float  # uphill moves that were accepted, for each unit of work
    mobile: int  # variables that moved


def is_frozen(stages: list[Stage]) -> bool:
    return len(stages) > 3 and stages[-1].climbs <= STILL_CLIMBING / 4 * max(stage.climbs for stage in stages)


def useful_range(stages: list[Stage]) -> tuple[float, float]:
    """From where the variables or the cost begin to freeze, to where little moves or is left to gain."""
    lowest, highest = min(stage.cost for stage in stages), max(stage.cost for stage in stages)
    most_mobile, most_climbs = max(stage.mobile for stage in stages), max(stage.climbs for stage in stages)
    mobile = min(stage for stage in stages if stage.mobile >= STILL_MOBILE * most_mobile)
    molten = min(stage for stage in stages if stage.cost - lowest >= STILL_MOLTEN * (highest - lowest))
    hot = max(mobile, molten)
    climbing = min(stage for stage in stages if stage.climbs >= STILL_CLIMBING * most_climbs)
    gaining = min(stage for stage in stages if stage.cost - lowest >= STILL_GAINING * (hot.cost - lowest))
    cold = max(climbing, gaining).temperature * PILOT_COOLING
    return min(HEADROOM * hot.temperature, stages[0].temperature), min(cold, hot.temperature / 4)


def between(first: float, last: float, share: float) -> float:
    """Geometric interpolation, by square roots alone, which every machine rounds alike."""
    ratio = last / first
    for _ in range(12):
        ratio, share = sqrt(ratio), 2 * share
        if share >= 1:
            first, share = first * ratio, share - 1
    return first
