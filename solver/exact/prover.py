"""Decides whether a set of units can all be assigned, and shrinks one that cannot to a core."""

from collections import deque
from collections.abc import Iterator, Sequence

from solver.context import Context
from solver.core.incumbent import Incumbent
from solver.core.statistics import Statistics
from solver.cp.search.driver import Pause, Search
from solver.cp.search.policy import Policy
from solver.cp.search.restarts import Restarts
from solver.cp.search.value_order import ValueOrder
from solver.cp.search.variable_order import VariableOrder

FIRST_ALLOWANCE = 20


class Prover:
    """Exact search under `dom_wdeg` with restarts. Its constraint weights are kept between calls.

    Budgets are in the clock's units of work, so an answer does not depend on the machine.
    """

    def __init__(
        self,
        context: Context,
        statistics: Statistics,
        incumbent: Incumbent,
        variable_order: str = "dom_wdeg",
        value_order: str = "min",
    ) -> None:
        self.context, self.statistics = context, statistics
        network, seed = context.network, context.options.seed
        self.order = VariableOrder(network, variable_order, seed)
        self.order.random_ties = self.order.follows_conflicts = True
        self.values = ValueOrder(network, value_order, seed)
        self.values.hints = [-1] * context.variables.count
        self.search = Search(network, self.order, self.values, statistics, incumbent)
        self.search.remembers_values = True
        self.solution: list[int] = []

    def decide(self, units: Sequence[int], work: int, fixed: list[int] | None = None) -> bool | None:
        """None when the work ran out first. After True, `solution` has the values."""
        until = self.context.clock.work + work
        if not self.context.admit_only(units, fixed):
            return None if self.context.clock.stopped else False
        return self.run_rounds(new_schedule(), until, until)

    def run_rounds(self, schedule: Policy, start_until: int, stop_at: int) -> bool | None:
        """Search the units that are present. A round begun before `start_until` may go on to `stop_at`."""
        while True:
            self.search.start(schedule)
            pause = self.search.resume(stop_at)
            if pause == Pause.SOLUTION:
                self.solution = self.search.current_values()
            self.search.finish()
            if pause != Pause.ROUND_ENDED:
                return True if pause == Pause.SOLUTION else None
            if not self.search.cut:
                return False
            schedule.next_round(self.search)
            self.statistics.restarts += 1
            if self.context.clock.work >= start_until:
                return None

    def blame(self, unit: int) -> int:
        """The failures that the unit's constraints have caused."""
        if self.order.degrees is None:
            return 0
        return sum(map(self.order.degrees.blame_of, self.context.variables.variables_in([unit])))

    def shrink(self, units: Sequence[int], work_per_question: int, work: int) -> list[int]:
        """A smaller part of `units`, which were just refuted, that is refuted too; the most blamed first."""
        clock = self.context.clock
        until = clock.work + work

        def is_refuted(part: list[int]) -> bool:
            allowed = min(work_per_question, until - clock.work)
            return allowed > 0 and self.decide(part, allowed) is False

        core = self._suspects(units)
        size = 2
        while size < len(core) and not is_refuted(core[:size]):
            size += size // 2
        core = core[:size]
        chunk = len(core)
        while chunk > 1 and clock.work < until and not clock.stopped:
            chunk = (chunk + 3) // 4
            core.sort(key=self.blame, reverse=True)
            for end in range(len(core), 0, -chunk):
                rest = core[: max(end - chunk, 0)] + core[end:]
                if clock.work < until and not clock.stopped and is_refuted(rest):
                    core = rest
        return core

    def _suspects(self, units: Sequence[int]) -> list[int]:
        """The units, those likeliest to be in the conflict first."""
        context = self.context
        if context.admit_only(units):
            return sorted(units, key=self.blame, reverse=True)
        # Propagation alone refutes them, so the conflict lies around the constraint that failed.
        variables = context.variables
        if context.network.culprit < 0:
            seeds = [v for v in variables.variables_in(units) if variables.size(v) == 0][:1]
        else:
            seeds = sorted(context.problem.variables_of(context.network.culprit), key=variables.size)
        present = set(units)
        near = list(spread(context, [variables.unit(variable) for variable in seeds], present))
        return near + sorted(present.difference(near))


def new_schedule() -> Restarts:
    return Restarts("geometric", FIRST_ALLOWANCE, binary=True)


def spread(context: Context, seeds: Sequence[int], within: set[int]) -> Iterator[int]:
    """The units of `within` that the seeds reach through constraints, breadth first."""
    problem, variables = context.problem, context.variables
    queue = deque(unit for unit in dict.fromkeys(seeds) if unit in within)
    reached, crossed = set(queue), set()
    while queue:
        yield queue[0]
        for variable in variables.variables_in([queue.popleft()]):
            for constraint in problem.constraints_of(variable):
                if constraint in crossed:
                    continue
                crossed.add(constraint)
                for unit in map(variables.unit, problem.variables_of(constraint)):
                    if unit in within and unit not in reached:
                        reached.add(unit)
                        queue.append(unit)
