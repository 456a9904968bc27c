"""Implicit hitting sets (Davies and Bacchus): exact search that leaves out one unit of each core it finds."""

from collections.abc import Iterable
from functools import cache

from solver.bounds.components import Components
from solver.bounds.counting import CountedCore
from solver.bounds.hitting_set import Core, HittingSet, clusters, greedy_hitting_set, minimum_hitting_set
from solver.context import Context
from solver.exact.prover import Prover, new_schedule

LEAST_QUESTION = 200_000
NEAR, SMALL, FEW_ASIDE = 0.9, 60, 5


class ImplicitHittingSets:
    """Tries to assign all units but those set aside, of which there are none at first.

    A refutation gives a core, one of whose units is set aside. A success gives a good assignment; the search
    then starts over from a minimum hitting set of all cores, whose weight bounds the score.
    """

    def __init__(
        self, context: Context, prover: Prover, parts: Components, counted: list[CountedCore]
    ) -> None:
        self.context, self.prover, self.parts = context, prover, parts
        self.cores: list[Core] = []
        self.aside: set[int] = set()
        self.tried: set[frozenset[int]] = set()
        self.schedule = new_schedule()
        self.spent = 0  # on the units now present
        self.overtime = 4
        self.hitting_set_of = cache(self._hitting_set_of)
        for core in counted:
            self._add_core(core.units, core.count)
        self._set_aside(greedy_hitting_set(self.cores, context.variables.weight))

    def prior(self) -> float:
        """High while few units are set aside, and local search has come near to assigning the rest."""
        context = self.context
        near = context.incumbent.score >= NEAR * context.bound or context.variables.count <= SMALL
        return 2.0 if near and len(self.aside) <= FEW_ASIDE else 0.15

    def _hitting_set_of(self, cluster: tuple[Core, ...]) -> HittingSet:
        return minimum_hitting_set(cluster, self.context.variables.weight, self.context.clock)

    def _add_core(self, units: list[int], need: int) -> Core:
        self.context.note_core(units)
        self.cores.append(Core(tuple(unit for unit in units if unit not in self.context.pinned_units), need))
        return self.cores[-1]

    def _start_over(self) -> None:
        hitting_sets = [self.hitting_set_of(cluster) for cluster in clusters(self.cores)]
        self.parts.prove((min(hit.units), hit.loss) for hit in hitting_sets)
        self._set_aside({unit for hit in hitting_sets for unit in hit.units})

    def _set_aside(self, units: Iterable[int]) -> None:
        self.aside, self.schedule, self.spent = set(units), new_schedule(), 0

    def run(self, work: int) -> bool:
        context, clock = self.context, self.context.clock
        until = clock.work + work
        while clock.work < until and not context.is_over():
            present, began = self._present(), clock.work
            verdict: bool | None = False
            if context.admit_only(present):
                verdict = self.prover.run_rounds(self.schedule, until, until + self.overtime * work)
            self.spent += clock.work - began
            if verdict is None or clock.stopped:
                # A round that is cut short is wasted, so the next may run on for longer.
                self.overtime *= 2 if clock.work >= until + self.overtime * work else 1
            elif verdict:
                self.tried.add(frozenset(self.aside))
                self._start_over()
                if frozenset(self.aside) in self.tried:
                    return False
            else:
                self._refuted(present)
        return True

    def _present(self) -> list[int]:
        return [unit for unit in range(self.context.variables.unit_count) if unit not in self.aside]

    def _refuted(self, present: list[int]) -> None:
        context = self.context
        context.prove_infeasible(context.least_weight(present))
        question = max(self.spent // 2, LEAST_QUESTION)
        core = self._add_core(self.prover.shrink(present, question, 8 * question), 1)
        dropped = min(core.units, key=lambda unit: (context.variables.weight(unit), -self.prover.blame(unit)))
        self._set_aside(self.aside | {dropped})
