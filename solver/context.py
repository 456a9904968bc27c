"""What the parts of one run share."""

from collections import deque
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from solver.core.clock import Clock
from solver.core.incumbent import Incumbent
from solver.core.statistics import Statistics
from solver.cp.build.problem import build_problem
from solver.cp.network import Network
from solver.model.cost import least_cost
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.result import Closest, InputWarning, Shortage
from solver.model.slips import find_warnings
from solver.partial.assignment import PartialAssignment
from solver.partial.checker import Checker
from solver.partial.rules.build import build_rules
from solver.presolve.implied import ImpliedConstraints
from solver.pricing import Pricing
from solver.solutions import Solutions

MOST_UNREAD_BATCHES = 64
PATIENCE_WITH_WIDE_RANGES = 10_000_000  # in work: a few hundredths of a second


class Context:
    """A built problem, the best assignment so far, and what has been proved."""

    def __init__(self, instance: Instance, options: Options, clock: Clock, propagation: str) -> None:
        self.instance, self.options, self.clock = instance, options, clock
        if options.strategy.name == "auto":
            imply = ImpliedConstraints(instance).cumulatives
            self.problem = build_problem(instance, clock, propagation, imply, PATIENCE_WITH_WIDE_RANGES)
        else:  # the published strategies search the instance as it is stated, and propagate as they are told
            self.problem = build_problem(instance, clock, propagation)
        self.variables = variables = self.problem.variables
        self.statistics = Statistics(options.node_limit)
        pins = {variables.number(name): value for name, value in (options.pinned or {}).items()}
        self.pins: dict[int, int] = {v: variables.index(v, value) for v, value in pins.items()}
        self.pinned_units: set[int] = {variables.unit(variable) for variable in pins}
        self.pricing = pricing = Pricing(instance, options)
        # It must not refer to `self`, or the engine's memory would wait for the garbage collector.
        price = (
            (lambda values: pricing.price(variables.assignment(values)).cost) if pricing.has_costs else None
        )
        self.incumbent = Incumbent(variables, clock, self.pins, price)
        self.network = Network(
            self.problem, Checker(self.new_plan(), self.statistics) if propagation == "none" else None
        )
        self.solutions = Solutions(instance, variables, options.max_solutions, self.incumbent)

        self.bound: int = variables.total_weight
        self.cost_floor = pricing.fixed_cost + least_cost(instance, complete=False)  # for any score
        self._cost_bounds: dict[int, int] = {}  # by score
        self.prove_cost(variables.total_weight, pricing.fixed_cost + least_cost(instance, complete=True))
        self.infeasible = bool(self.problem.contradictions)
        self.complete_only = False  # whether the caller has no use for a partial assignment
        self.core: list[int] | None = None  # units that cannot all be assigned, when some are known
        self.shortages: list[Shortage] = []  # the largest first; each is a conflict
        self.closest: Closest | None = None
        self.local_search_cache: dict[object, Any] = {}  # what one local search works out and the next reuses

        # On several cores, each process is a lane. `auto` calls `exchange` between its turns, and may then
        # find a better incumbent and better bounds here.
        self.lane, self.lanes = 0, 1
        self.exchange: Callable[[], None] = lambda: None
        self.clauses_to_share: list[Any] = []  # in batches, which only clause learning reads
        self.clauses_from_others: deque[Any] = deque(maxlen=MOST_UNREAD_BATCHES)

    @cached_property
    def warnings(self) -> list[InputWarning]:
        return find_warnings(self.instance)

    def new_plan(self) -> PartialAssignment:
        return PartialAssignment(self.problem, self.incumbent, build_rules(self.problem))

    @cached_property
    def _scratch_plan(self) -> PartialAssignment:
        return self.new_plan()

    def plan_of(self, values: list[int]) -> PartialAssignment:
        """A plan holding these values, good until the next call."""
        self._scratch_plan.load(values)
        return self._scratch_plan

    def admit_only(self, units: Iterable[int], fixed: list[int] | None = None) -> bool:
        """Make these units the ones present, with their pins or else `fixed` values, and propagate."""
        self.network.clear()
        return self.admit(units, fixed)

    def admit(self, units: Iterable[int], fixed: list[int] | None = None) -> bool:
        """Add units to those present. If propagation fails, they stay absent."""
        variables = self.variables.variables_in(units)
        if fixed is not None:
            values = [fixed[variable] for variable in variables]
        else:
            values = [self.pins.get(variable, -1) for variable in variables] if self.pins else []
        return bool(self.network.try_admit(variables, values))

    def prove_infeasible(self, loss: int) -> None:
        """Every consistent assignment leaves out at least this much weight."""
        self.infeasible = True
        self.bound = min(self.bound, self.variables.total_weight - loss)

    def prove_cost(self, score: int, least: int) -> None:
        """Every consistent assignment with this score costs at least so much."""
        self._cost_bounds[score] = max(least, self._cost_bounds.get(score, least))

    @property
    def cost_bound(self) -> int:
        """The least that an assignment with the incumbent's score can cost, as far as is proved."""
        return max(self.cost_floor, self._cost_bounds.get(self.incumbent.score, self.cost_floor))

    def is_solved(self) -> bool:
        """Every variable has a value, and no constraint without variables is false."""
        return self.incumbent.score == self.variables.total_weight and not self.infeasible

    def is_optimal(self) -> bool:
        return bool(self.incumbent.score >= self.bound and self.incumbent.cost <= self.cost_bound)

    def note_core(self, units: list[int]) -> None:
        if self.core is None or len(units) < len(self.core):
            self.core = units

    def least_weight(self, units: Iterable[int]) -> int:
        """What it costs to leave out one of these units, of which the pinned ones must stay."""
        return min(
            (self.variables.weight(unit) for unit in units if unit not in self.pinned_units), default=0
        )

    def budget_used(self) -> float:
        """The used share of `node_limit`, so that the run can repeat; without one, of the time limit."""
        options, statistics = self.options, self.statistics
        if options.node_limit is None:
            return float(self.clock.seconds() / self.clock.deadline)
        return float((statistics.nodes + statistics.failures + 1) / (options.node_limit + 1))

    def must_stop(self) -> bool:
        return bool(self.clock.stopped or self.statistics.at_limit())

    def is_over(self) -> bool:
        """The run must stop, or the score cannot be bettered."""
        return self.must_stop() or self.incumbent.score >= self.bound
