"""Implicit hitting sets (Davies and Bacchus): exact search that leaves out one unit of each core it finds."""

from collections import defaultdict, deque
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
    """Takes the connected components in turn, the smallest first, since their losses add up."""

    def __init__(
        self, context: Context, prover: Prover, parts: Components, counted: list[CountedCore]
    ) -> None:
        self.context, self.prover, self.parts = context, prover, parts
        self.counted: dict[int, list[CountedCore]] = defaultdict(list)
        for core in counted:
            context.note_core(core.units)
            self.counted[parts.part_of[core.units[0]]].append(core)
        self.waiting = deque(sorted(range(len(parts.parts)), key=lambda number: len(parts.parts[number])))
        self.searches: dict[int, ComponentSearch] = {}

    def prior(self) -> float:
        """High while few units are set aside, if the component is small or local search has come near."""
        if not self.waiting:
            return 0.15
        context, number = self.context, self.waiting[0]
        near = context.incumbent.score >= NEAR * context.bound or len(self.parts.parts[number]) <= SMALL
        search = self.searches.get(number)
        return 2.0 if near and (search is None or len(search.aside) <= FEW_ASIDE) else 0.15

    def run(self, work: int) -> bool:
        context, variables = self.context, self.context.variables
        until, values = context.clock.work + work, context.incumbent.best_values()
        has_gained = False
        while self.waiting and context.clock.work < until and not context.is_over():
            number = self.waiting.popleft()
            members = variables.variables_in(self.parts.parts[number])
            context.clock.try_spend(20 * len(members) + 200)
            loss = sum(map(variables.weight, {variables.unit(v) for v in members if values[v] < 0}))
            if loss <= self.parts.losses.get(number, 0):
                continue
            if number not in self.searches:
                self.searches[number] = ComponentSearch(self, number)
            search = self.searches[number]
            if search.run(until, work, loss):
                self.waiting.append(number)
            if search.best_loss < loss:
                has_gained = True
                for variable in members:
                    values[variable] = search.best_values.get(variable, -1)
        if has_gained:
            context.incumbent.offer(values)
        return bool(self.waiting)


class ComponentSearch:
    """Tries to assign all units of a component but those set aside, of which there are none at first.

    A refutation gives a core, one of whose units is set aside. A success gives a good assignment; the search
    then starts over from a minimum hitting set of all cores, whose weight bounds the score.
    """

    def __init__(self, owner: ImplicitHittingSets, number: int) -> None:
        self.context, self.prover, self.parts, self.number = owner.context, owner.prover, owner.parts, number
        self.units = sorted(owner.parts.parts[number])
        self.cores: list[Core] = []
        self.aside: set[int] = set()
        self.tried: set[frozenset[int]] = set()
        self.schedule = new_schedule()
        self.spent = 0  # on the units now present
        self.overtime = 4
        self.best_values: dict[int, int] = {}
        self.best_loss = self.context.variables.total_weight + 1
        self.hitting_set_of = cache(self._hitting_set_of)
        for core in owner.counted[number]:
            self._add_core(core.units, core.count)
        self._set_aside(greedy_hitting_set(self.cores, self.context.variables.weight))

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

    def run(self, until: int, work: int, known_loss: int) -> bool:
        """False when it has nothing more to give, as when the proved loss reaches one that is known."""
        context, clock = self.context, self.context.clock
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
                self._keep_solution(present)
                self.tried.add(frozenset(self.aside))
                self._start_over()
                if frozenset(self.aside) in self.tried:
                    return False
            else:
                self._refuted(present)
            if self.parts.losses.get(self.number, 0) >= min(known_loss, self.best_loss):
                return False
        return True

    def _keep_solution(self, present: list[int]) -> None:
        variables = self.context.variables
        if (loss := sum(map(variables.weight, self.aside))) < self.best_loss:
            self.best_loss = loss
            self.best_values = {v: self.prover.solution[v] for v in variables.variables_in(present)}

    def _present(self) -> list[int]:
        return [unit for unit in self.units if unit not in self.aside]

    def _refuted(self, present: list[int]) -> None:
        context = self.context
        self.parts.prove([(self.units[0], context.least_weight(present))])
        question = max(self.spent // 2, LEAST_QUESTION)
        core = self._add_core(self.prover.shrink(present, question, 8 * question), 1)
        dropped = min(core.units, key=lambda unit: (context.variables.weight(unit), -self.prover.blame(unit)))
        self._set_aside(self.aside | {dropped})
