"""Cliques of variables that must all differ: those that the instance states, and those grown greedily."""

from collections.abc import Callable, Set
from typing import Any, TypeGuard, TypeVar

from solver.model.constraints import AllDifferent, BaseConstraint

Vertex = TypeVar("Vertex")


def is_plain_all_different(
    constraint: BaseConstraint, allow_offsets: bool = False
) -> TypeGuard[AllDifferent]:
    """Whether the constraint is a hard `all_different` with no exempt value and no repeated variable."""
    return (
        isinstance(constraint, AllDifferent)
        and constraint.penalty is None
        and not constraint.except_
        and (allow_offsets or not constraint.offsets)
        and len(set(constraint.variables)) == len(constraint.variables)
    )


def grow_clique(
    seed: Vertex,
    candidates: Set[Vertex],
    neighbours: Callable[[Vertex], Set[Vertex]],
    rank: Callable[[Vertex], Any],
    may_go_on: Callable[[int], bool],
) -> list[Vertex]:
    """A greedy clique: the seed, and those of its neighbours `candidates` that fit, the lowest rank first.

    Before each step `may_go_on` is told how many candidates are left, so that it can charge for the work.
    """
    clique = [seed]
    for vertex in sorted(candidates, key=rank):
        if vertex in candidates:
            if not may_go_on(len(candidates)):
                break
            clique.append(vertex)
            candidates = candidates & neighbours(vertex)
    return clique
