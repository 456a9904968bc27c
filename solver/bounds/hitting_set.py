"""Minimum-weight hitting sets: the lightest units to leave out, given cores that cannot all be assigned."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from solver.bounds.counting import PYTHON_STEP
from solver.core.clock import Clock

MOST_BRANCHES = 3000
DEEPEST = 200


class Core(NamedTuple):
    """At least `need` of the units must be left out. None is pinned; the best candidates come first."""

    units: tuple[int, ...]
    need: int


class HittingSet(NamedTuple):
    units: frozenset[int]
    loss: int  # a lower bound on the weight of any hitting set; exact unless the search gave up


def clusters(cores: Sequence[Core]) -> list[tuple[Core, ...]]:
    """Groups the cores into connected clusters, which can be hit independently."""
    homes: dict[int, list[Core]] = {}
    for core in cores:
        touched = {id(homes[unit]): homes[unit] for unit in core.units if unit in homes}
        merged = [other for cluster in touched.values() for other in cluster] + [core]
        homes.update((unit, merged) for member in merged for unit in member.units)
    return [tuple(cluster) for cluster in {id(cluster): cluster for cluster in homes.values()}.values()]


def minimum_hitting_set(cores: Sequence[Core], weight: Callable[[int], int], clock: Clock) -> HittingSet:
    """Branch and bound, starting from the greedy hitting set."""
    best = greedy_hitting_set(cores, weight)
    best_weight, branches = sum(map(weight, best)), 0

    def branch(chosen: frozenset[int], barred: frozenset[int], spent: int, unmet: Sequence[Core]) -> None:
        nonlocal best, best_weight, branches
        branches += (
            1 if clock.try_spend(PYTHON_STEP * sum(len(core.units) for core in unmet)) else MOST_BRANCHES
        )
        unmet = sorted(_reduced(unmet, chosen, barred), key=lambda core: len(core.units) - core.need)
        if not unmet:
            if spent < best_weight:
                best, best_weight = chosen, spent
            return
        if len(unmet[0].units) < unmet[0].need or spent + _disjoint_loss(unmet, weight) >= best_weight:
            return
        if len(chosen) > DEEPEST:
            branches = MOST_BRANCHES
        for place, unit in enumerate(unmet[0].units):
            if branches < MOST_BRANCHES:
                branch(chosen | {unit}, frozenset(unmet[0].units[:place]), spent + weight(unit), unmet)

    branch(frozenset(), frozenset(), 0, cores)
    return HittingSet(best, best_weight if branches < MOST_BRANCHES else _disjoint_loss(cores, weight))


def _reduced(cores: Sequence[Core], chosen: frozenset[int], barred: frozenset[int]) -> list[Core]:
    reduced = []
    for core in cores:
        need = core.need - len(chosen.intersection(core.units))
        if need > 0:
            reduced.append(Core(tuple(u for u in core.units if u not in chosen and u not in barred), need))
    return reduced


def _disjoint_loss(cores: Sequence[Core], weight: Callable[[int], int]) -> int:
    used: set[int] = set()
    loss = 0
    for core in cores:
        if used.isdisjoint(core.units):
            used.update(core.units)
            loss += sum(sorted(map(weight, core.units))[: core.need])
    return loss


def greedy_hitting_set(cores: Sequence[Core], weight: Callable[[int], int]) -> frozenset[int]:
    hits: dict[int, int] = {}
    for core in cores:
        for unit in core.units:
            hits[unit] = hits.get(unit, 0) + 1
    chosen: set[int] = set()
    for core in cores:
        others = sorted(
            (unit for unit in core.units if unit not in chosen), key=lambda u: weight(u) / hits[u]
        )
        chosen.update(others[: max(core.need - (len(core.units) - len(others)), 0)])
    return frozenset(chosen)
