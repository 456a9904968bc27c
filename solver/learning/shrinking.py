"""Makes an unsatisfiable core smaller, by deletion with refinement."""

from collections.abc import Iterator
from typing import Protocol

from solver.core.clock import Clock


class Refuter(Protocol):
    """After `solve` has said False, `core` has the assumptions that it needed."""

    core: list[int]

    def solve(self, assumptions: list[int], work: int, conflicts: int = ...) -> bool | None: ...


class Shrinker:
    """`core` is refuted at all times. It is minimal once each member was shown to be needed."""

    def __init__(self, refuter: Refuter, core: list[int]) -> None:
        self.refuter, self.core = refuter, core
        self.needed: set[int] = set()

    @property
    def is_minimal(self) -> bool:
        return len(self.core) < 2 or self.needed.issuperset(self.core)

    def shrink(self, clock: Clock, work: int, conflicts: int = 2**60) -> list[int]:
        """One round of attempts, for as long as the work lasts."""
        until = clock.work + work
        for _ in self.attempts(work // 2, conflicts):
            if clock.work >= until or clock.stopped:
                break
        return self.core

    def refine(self) -> set[int]:
        """Keep only the members that the last refutation used."""
        used = set(self.refuter.core)
        self.core = [member for member in self.core if member in used]
        return used

    def attempts(self, work: int, conflicts: int = 2**60) -> Iterator[bool]:
        """Tries to do without each member, the last first. Yields whether the budget was enough to tell."""
        present = set(self.core)
        for member in self.core[::-1]:
            if member not in present or member in self.needed or len(present) == 1:
                continue
            verdict = self.refuter.solve([other for other in self.core if other != member], work, conflicts)
            if verdict:
                self.needed.add(member)
            elif verdict is False:
                present = self.refine()
            yield verdict is not None
