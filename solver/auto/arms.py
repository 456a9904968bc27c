"""The searches that `auto` chooses among, each with the share of the time that the instance suggests."""

from functools import cached_property

from solver.auto.bandit import Arm
from solver.bounds.components import Components
from solver.bounds.counting import CountedCore, CountingBounds
from solver.bounds.implicit_hitting_sets import ImplicitHittingSets
from solver.bounds.relaxation.bound import RelaxationBound
from solver.context import Context
from solver.exact.belief_guided import BeliefGuidedSearch, distinct_sets
from solver.exact.large_neighbourhood import LargeNeighbourhoodSearch
from solver.exact.prover import Prover
from solver.explain.conflict import ConflictSearch
from solver.learning.large_neighbourhood import LearningNeighbourhoodSearch
from solver.learning.optimiser import Optimiser
from solver.local.build.ceiling import may_have_ceiling
from solver.local.packing import PackingWalk, find_pieces
from solver.local.score import Completion, Growth
from solver.local.tightening import Tightening
from solver.local.walks import CoolingWalk, TabuWalk
from solver.model.constraints import NoOverlap
from solver.model.instance import Instance
from solver.presolve.graph import Graph
from solver.presolve.schedule import Schedule, find_schedule
from solver.scheduling.search import TaskOrderSearch

LEAST_SLICE = 1_000_000
MOST_TABU_VALUES = 10_000_000
WIDEST_TABU_DOMAINS = 5_000  # on average; each step looks at every value of what is left out
SLOWNESS_OF_PROPAGATION, SLOWNESS_OF_MOVES, SLOWNESS_OF_LEARNING = 3, 3, 2
SUITED, LIKELY, UNLIKELY = 3.0, 1.0, 0.15
RARELY = 0.03
COMPLETION_PATIENCE = 50_000_000
FAR = 0.8  # of the bound
NEAR, SMALL = 0.92, 60  # of the bound, and variables: where an exact search stands a chance

# The names of searches to leave out. Only the ablation benchmark and tests put any here.
SWITCHED_OFF: set[str] = set()


def is_on(name: str) -> bool:
    return name not in SWITCHED_OFF


def switched_on(arms: list[Arm]) -> list[Arm]:
    return [arm for arm in arms if is_on(arm.name)]


def _has_variable_sizes(instance: Instance) -> bool:
    boxes = (
        box for c in instance.constraints if isinstance(c, NoOverlap) and not c.penalty for box in c.boxes
    )
    return any(len(box.size) > 1 and all(isinstance(side, str) for side in box.size) for box in boxes)


class Arms:
    """What several searches share is made once, when the first of them needs it."""

    def __init__(self, context: Context, conflicts: ConflictSearch) -> None:
        self.conflicts = conflicts
        self.context, self.seed = context, context.options.seed
        # Enough for any search to get its bearings in this instance.
        self.slice = LEAST_SLICE + 50 * context.problem.size()
        self.prover = self.new_prover()

    def new_prover(self) -> Prover:
        context, options = self.context, self.context.options
        order = options.variable_order if "variable_order" in options.model_fields_set else "dom_wdeg"
        return Prover(context, context.statistics, context.incumbent, order, options.value_order)

    @cached_property
    def graph(self) -> Graph:
        return Graph(self.context.problem)

    @cached_property
    def components(self) -> Components:
        return Components(self.context, self.graph)

    @cached_property
    def counting(self) -> CountingBounds:
        return CountingBounds(self.context, self.graph, 10 * self.slice)

    @cached_property
    def relaxation(self) -> RelaxationBound:
        return RelaxationBound(self.context, self.graph, self.components)

    @cached_property
    def completion(self) -> list[Arm]:
        def prior() -> float:
            if self._suited == "growth":
                # It mostly succeeds soon or not at all.
                fading = 2 * SUITED / (1 + (arm.work / COMPLETION_PATIENCE) ** 2)
                return max(fading, LIKELY) if self._is_near() else LIKELY
            return LIKELY if self._is_near() else RARELY

        arm = Arm("completion", lambda: Completion(self.context, self.seed), prior, SLOWNESS_OF_MOVES)
        return switched_on([arm])

    @cached_property
    def schedule(self) -> Schedule | None:
        if all(constraint.type == "all_different" for constraint in self.context.instance.constraints):
            return None  # a colouring, in which order means nothing
        return find_schedule(self.context.problem, self.context.pins)

    @cached_property
    def task_orders(self) -> list[Arm]:
        if (schedule := self.schedule) is None:
            return []
        return switched_on(
            [Arm("task orders", lambda: TaskOrderSearch(self.context, schedule), lambda: 2 * LIKELY)]
        )

    @cached_property
    def learning(self) -> list[Arm]:
        context = self.context
        return switched_on(
            [
                Arm(
                    "learning",
                    lambda: Optimiser(context),
                    self._for_proofs,
                    SLOWNESS_OF_LEARNING,
                    proves=True,
                ),
                Arm(
                    "learning neighbourhoods",
                    lambda: LearningNeighbourhoodSearch(context),
                    self._for_neighbourhoods,
                    SLOWNESS_OF_LEARNING,
                ),
                # Only the first lane writes the explanation.
                Arm("conflict", lambda: None if context.lane else self.conflicts, lambda: UNLIKELY),
            ]
        )

    @cached_property
    def counted_cores(self) -> list[CountedCore]:
        cores = self.counting.cores()
        self.components.prove((core.units[0], core.loss) for core in cores)
        return cores

    def may_complete_at_once(self) -> bool:
        """Takes a first look at the bounds, which may settle the score."""
        context = self.context
        has_shortage = bool(self.counted_cores) or context.infeasible
        is_far = context.incumbent.score < FAR * context.bound and self._suited == "tabu"
        return not has_shortage and not is_far

    @cached_property
    def for_score(self) -> list[Arm]:
        context = self.context
        exact = ImplicitHittingSets(context, self.prover, self.components, self.counted_cores)

        def for_cores() -> float:
            """Among boxes and sums, refutations come slowly and their cores are large."""
            is_promising = self._suited == "tabu" or (not context.infeasible and self._suited == "growth")
            return exact.prior() * (1 if is_promising or context.complete_only else UNLIKELY)

        def for_relaxation() -> float:
            """On a few jobs or boxes it starts late, since learning is often done before it is built."""
            waits = self._suited == "ruin and recreate" and context.variables.unit_count <= SMALL / 2
            return UNLIKELY if waits and not self.relaxation.has_begun else self.relaxation.prior()

        arms = [
            *self._local_searches(),
            Arm(
                "relaxation",
                lambda: self.relaxation,
                for_relaxation,
                SLOWNESS_OF_LEARNING,
                proves=True,
            ),
            Arm("hitting sets", lambda: exact, for_cores, 2 * SLOWNESS_OF_PROPAGATION, proves=True),
            Arm(
                "exact neighbourhoods",
                lambda: LargeNeighbourhoodSearch(context, self.new_prover()),
                lambda: UNLIKELY,
                SLOWNESS_OF_PROPAGATION,
            ),
        ]
        if sets := distinct_sets(context):
            arms.append(
                Arm(
                    "beliefs",
                    lambda: BeliefGuidedSearch(context, self.new_prover(), sets),
                    lambda: 2 * SUITED,
                    2,
                )
            )
        return self.completion + switched_on(arms) + self.task_orders + self.learning

    @cached_property
    def for_cost(self) -> list[Arm]:
        """Those that share the time with annealing."""
        arms = [
            Arm("tightening", lambda: Tightening(self.context, self.seed), lambda: SUITED, SLOWNESS_OF_MOVES)
        ]
        applies = may_have_ceiling(self.context) and not self.task_orders
        return switched_on(arms if applies else []) + self.task_orders + self.learning

    def _is_near(self) -> bool:
        context = self.context
        is_near = context.incumbent.score >= NEAR * context.bound or context.variables.unit_count <= SMALL
        return bool(is_near or context.complete_only)

    def _for_proofs(self) -> float:
        """With few units, clause learning may well finish the proof, however far off the bound is."""
        is_small = self.context.variables.unit_count <= SMALL * (2 if self.context.is_solved() else 1)
        is_stuck = self.context.complete_only and not self.context.is_solved()
        return SUITED if is_small or is_stuck else self._if_near()

    def _for_neighbourhoods(self) -> float:
        if self.context.is_over():  # only the cost is left
            return LIKELY
        return 2 * LIKELY if self._suited == "ruin and recreate" else LIKELY / 2

    def _if_near(self) -> float:
        return LIKELY if self._is_near() else UNLIKELY

    @cached_property
    def _can_tabu(self) -> bool:
        variables = self.context.variables
        most_values = min(MOST_TABU_VALUES, WIDEST_TABU_DOMAINS * variables.count)
        return bool(variables.unit_count == variables.count and self.context.problem.values() <= most_values)

    @cached_property
    def _suited(self) -> str:
        """Tabu search suits pairwise constraints; ruin and recreate, boxes and tasks; growth, the rest."""
        problem, constraints = self.context.problem, self.context.instance.constraints
        wide = [p.constraint for p in problem.propagators if p.constraint not in self.graph.covered]
        if any(constraints[number].type in ("no_overlap", "cumulative") for number in wide):
            return "ruin and recreate"
        wide_size = sum(size for number in wide if (size := len(problem.variables_of(number))) > 1)
        return "tabu" if self._can_tabu and 2 * wide_size < problem.size() else "growth"

    def _local_searches(self) -> list[Arm]:
        context, suited = self.context, self._suited
        arms = [
            Arm(
                "growth",
                lambda: Growth(context, self.seed),
                lambda: SUITED if suited == "growth" and not context.complete_only else RARELY,
                SLOWNESS_OF_MOVES,
            )
        ]
        if suited == "tabu":
            arms.append(Arm(suited, lambda: TabuWalk(context, self.graph), lambda: SUITED))
        elif suited == "ruin and recreate":
            # It fills gaps with boxes as they are, and does little where their sizes are to be chosen too.
            prior = UNLIKELY if _has_variable_sizes(context.instance) else SUITED
            arms.append(Arm(suited, lambda: CoolingWalk(context, self.counting.bulks()), lambda: prior))
            if pieces := find_pieces(context):
                arms.append(Arm("skyline", lambda: PackingWalk(context, pieces), lambda: LIKELY))
        return arms
