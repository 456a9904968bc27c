"""The complete assignments that a run has found."""

from array import array
from collections.abc import Callable
from functools import cached_property
from hashlib import blake2b

from solver.core.incumbent import Incumbent
from solver.core.variables import Variables
from solver.model.base import Value
from solver.model.check import sort_out, violations
from solver.model.collector import collector_paused
from solver.model.instance import Instance

MOST_KEPT = 1000

Listener = Callable[[dict[str, Value]], bool]  # returns True when it wants no more


def checked(instance: Instance, assignment: dict[str, Value]) -> dict[str, Value]:
    """No assignment leaves the solver without passing the plain check."""
    # A false constraint without variables is no assignment's fault; it makes the outcome infeasible.
    with collector_paused():
        faults = [fault for fault in violations(instance, assignment) if fault.variables]
    if faults:
        raise RuntimeError(f"a fault in Cutoff: its own assignment is not consistent: {faults[0].detail}")
    return assignment


class Solutions:
    def __init__(
        self, instance: Instance, variables: Variables, wanted: int | None, incumbent: Incumbent
    ) -> None:
        self._incumbent = incumbent
        self._instance, self._variables, self._wanted = instance, variables, wanted
        self._seen: set[bytes] = set()
        self.kept: list[dict[str, Value]] = []
        self.count = 0
        self.listener: Listener | None = None

    @property
    def enough(self) -> bool:
        return self._wanted is not None and self.count >= self._wanted

    def add(self, values: list[int], may_repeat: bool = False) -> None:
        """Count a solution. Where a search `may_repeat` itself, all its solutions must be added so."""
        if may_repeat:
            digest = blake2b(array("i", values).tobytes(), digest_size=16).digest()
            if digest in self._seen:
                return
            self._seen.add(digest)
        self.count += 1
        if self._incumbent.has_costs:
            self._incumbent.offer(values)
        if len(self.kept) < MOST_KEPT or self.listener:
            solution = self._variables.assignment(values)
            if not (self.kept and self._is_sound_after(self.kept[-1], solution)):
                checked(self._instance, solution)
            if len(self.kept) < MOST_KEPT:
                self.kept.append(solution)
            if self.listener and self.listener(solution):
                self._wanted = self.count

    def _is_sound_after(self, previous: dict[str, Value], solution: dict[str, Value]) -> bool:
        """The plain check, of only the constraints on variables that differ from a checked solution."""
        changed = {name: value for name, value in solution.items() if value != previous[name]}
        if len(solution) < len(previous) or sort_out(self._instance, changed)[1]:
            return False
        constraints, domains = self._instance.constraints, self._instance.domains
        touched = {index for name in changed for index in self._constraints_on.get(name, ())}
        return not any(constraints[index].find_breach(solution, domains) for index in touched)

    @cached_property
    def _constraints_on(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, constraint in enumerate(self._instance.constraints):
            for name in () if constraint.penalty else constraint.scope():
                found.setdefault(name, []).append(index)
        return found

    def countable_unseen(self) -> int:
        """How many of the next solutions need only be counted."""
        if len(self.kept) < MOST_KEPT or self.listener:
            return 0
        return 2**62 if self._wanted is None else self._wanted - self.count - 1
