"""`auto`: a dive, then bounds, then repair and exact search by turns, until the score meets the bound."""

from functools import cached_property

from solver.auto.bandit import Arm, take_turns
from solver.bounds.components import Components
from solver.bounds.counting import CountingBounds
from solver.bounds.implicit_hitting_sets import ImplicitHittingSets
from solver.bounds.relaxation.bound import RelaxationBound
from solver.context import Context
from solver.core.incumbent import Incumbent
from solver.cp.search.policy import Policy
from solver.cutoffs.strategies import new_search
from solver.exact.belief_guided import BeliefGuidedSearch, distinct_sets
from solver.exact.enumeration import explore
from solver.exact.large_neighbourhood import LargeNeighbourhoodSearch
from solver.exact.prover import Prover, new_schedule
from solver.learning.large_neighbourhood import LearningNeighbourhoodSearch
from solver.learning.optimiser import Optimiser
from solver.local.packing import PackingWalk, find_pieces
from solver.local.walks import BreakoutWalk, CoolingWalk, MinimalPerturbation, TabuWalk
from solver.model.result import StopReason
from solver.partial.greedy import extend
from solver.presolve.graph import Graph

LEAST_SLICE = 1_000_000
MOST_TABU_VALUES = 10_000_000
WIDEST_TABU_DOMAINS = 5_000  # on average; each step looks at every value of what is left out
MOST_TERMS = 500_000
COST_OF_PROPAGATION = 3
GENTLE_TRIES = 20
LIKELY, UNLIKELY = 1.0, 0.12


def search_auto(context: Context) -> StopReason | None:
    """Why the search ended; None when the clock or the node limit stopped it."""
    portfolio = Portfolio(context)
    portfolio.improve()
    if not context.is_optimal():
        return None
    if context.infeasible:
        return "exhausted"
    return "solved" if context.options.max_solutions == 1 else portfolio.find_more_solutions()


class Portfolio:
    def __init__(self, context: Context) -> None:
        self.context = context
        options = context.options
        self.variable_order = (
            options.variable_order if "variable_order" in options.model_fields_set else "dom_wdeg"
        )
        self.prover = self._new_prover()
        self.learning = [
            Arm(lambda: Optimiser(context), lambda: LIKELY),
            Arm(lambda: LearningNeighbourhoodSearch(context), lambda: LIKELY / 2),
        ]
        self.all_units = range(context.variables.unit_count)
        # Enough for any worker to get its bearings in this instance.
        self.slice = LEAST_SLICE + 50 * context.problem.size()

    def _new_prover(self) -> Prover:
        context = self.context
        return Prover(
            context, context.statistics, context.incumbent, self.variable_order, context.options.value_order
        )

    @cached_property
    def gentle(self) -> MinimalPerturbation:
        return MinimalPerturbation(self.context)

    @cached_property
    def graph(self) -> Graph:
        return Graph(self.context.problem)

    @cached_property
    def components(self) -> Components:
        return Components(self.context, self.graph)

    @cached_property
    def relaxation(self) -> RelaxationBound:
        return RelaxationBound(self.context, self.graph, self.components)

    def improve(self) -> None:
        context = self.context
        if context.options.start_from:
            self._try_to_refute()
        else:
            self._dive()
        if not context.is_over():
            extend(context.plan_of(context.incumbent.best_values()))
        if not context.is_over():
            self._bound_and_search()
        if context.incumbent.has_costs:
            take_turns(context, self.learning, self.slice, lambda: None, self._is_finished)
        elif context.options.start_from:
            self._undo_needless_changes()
        # Another proof may have come first, but only the relaxation can put a shortage into words.
        if context.infeasible and not context.shortages and not context.clock.stopped:
            self.relaxation.run(20 * self.slice)

    def _is_finished(self) -> bool:
        return self.context.must_stop() or self.context.is_optimal()

    def _dive(self) -> None:
        """Many problems are easy, and should not pay for what the hard ones need."""
        self._search_everything(self.prover, self.slice // 4, 8 * self.slice)

    def _try_to_refute(self) -> None:
        """A short search for a proof of infeasibility. What it assigns ignores the start, and is not kept."""
        context = self.context
        unused = Incumbent(context.variables, context.clock, context.pins)
        self._search_everything(Prover(context, context.statistics, unused), self.slice // 16, 0)

    def _search_everything(self, prover: Prover, work: int, work_to_end_a_round: int) -> None:
        context = self.context
        if context.admit_only(self.all_units):
            until = context.clock.work + work
            verdict = prover.run_rounds(new_schedule(), until, until + work_to_end_a_round)
        else:
            verdict = None if context.clock.stopped else False
        if verdict is False:
            context.prove_infeasible(context.least_weight(self.all_units))

    def _bound_and_search(self) -> None:
        context = self.context
        graph, parts = self.graph, self.components
        counter = CountingBounds(context, graph, 10 * self.slice)
        cores = counter.cores()
        parts.prove((core.units[0], core.loss) for core in cores)
        may_tighten = not context.is_over() and self.relaxation.run(4 * self.slice)
        exact = ImplicitHittingSets(context, self.prover, parts, cores)
        # The other searches move freely, so the one that spares the starting values goes first.
        for _ in range(GENTLE_TRIES if context.options.start_from else 0):
            if not context.is_over():
                self.gentle.run(2 * self.slice)
        has_small_parts = not context.is_over() and parts.run(4 * self.slice)
        frozen = parts.settled_units.copy()

        turns = self._local_searches(graph, counter, frozen) + self.learning
        turns.append(Arm(lambda: exact, exact.prior, COST_OF_PROPAGATION))
        turns.append(
            Arm(
                lambda: LargeNeighbourhoodSearch(context, self._new_prover(), frozen),
                lambda: UNLIKELY,
                COST_OF_PROPAGATION,
            )
        )
        if sets := distinct_sets(context):
            turns.append(
                Arm(lambda: BeliefGuidedSearch(context, self._new_prover(), sets), lambda: 4 * LIKELY, cost=2)
            )
        if may_tighten:
            turns.append(Arm(lambda: self.relaxation, self.relaxation.prior))
        if has_small_parts:
            turns.append(Arm(lambda: parts, lambda: LIKELY / 2))
        if context.options.start_from:
            turns.append(Arm(lambda: self.gentle, lambda: LIKELY / 2))
        take_turns(context, turns, self.slice, parts.merge, context.is_over)

    def _local_searches(self, graph: Graph, counter: CountingBounds, frozen: list[int]) -> list[Arm]:
        """Tabu search suits pairwise constraints; rebuilding, boxes and tasks; annealing, the rest."""
        context, problem = self.context, self.context.problem
        wide = [p.constraint for p in problem.propagators if p.constraint not in graph.covered]
        wide_size = sum(size for number in wide if (size := len(problem.variables_of(number))) > 1)
        most_values = min(MOST_TABU_VALUES, WIDEST_TABU_DOMAINS * context.variables.count)
        can_tabu = context.variables.unit_count == context.variables.count and problem.values() <= most_values
        if any(context.instance.constraints[number].type in ("no_overlap", "cumulative") for number in wide):
            suited = "rebuilding"
        else:
            suited = "tabu" if can_tabu and 2 * wide_size < problem.size() else "annealing"

        def prior(method: str) -> float:
            return LIKELY if method == suited else UNLIKELY

        turns = [
            Arm(lambda: CoolingWalk(context, frozen), lambda: prior("annealing")),
            Arm(lambda: CoolingWalk(context, frozen, counter.bulks()), lambda: prior("rebuilding")),
        ]
        if suited == "rebuilding" and (pieces := find_pieces(context)):
            turns.append(Arm(lambda: PackingWalk(context, pieces), lambda: LIKELY / 2))
        if can_tabu:
            turns.append(Arm(lambda: TabuWalk(context, graph, frozen), lambda: prior("tabu")))
        sums = [n for n in wide if context.instance.constraints[n].type in ("linear", "count")]
        terms = sum(context.variables.size(v) for number in sums for v in problem.variables_of(number))
        if can_tabu and terms and terms + problem.values() <= MOST_TERMS:
            turns.append(Arm(lambda: BreakoutWalk(context, frozen), lambda: prior("annealing"), cost=2))
        if can_tabu and not context.infeasible:
            turns.append(Arm(lambda: self._finishing_walk(graph, frozen), lambda: prior("tabu")))
        return turns

    def _finishing_walk(self, graph: Graph, frozen: list[int]) -> TabuWalk:
        context = self.context
        within = context.network.domains if context.admit_only(self.all_units) else None
        return TabuWalk(context, graph, frozen, within)

    def _undo_needless_changes(self) -> None:
        context = self.context
        starting = sum(index >= 0 for index in context.incumbent.start)
        kept = -1
        while kept < context.incumbent.merit["kept"] < starting and not context.must_stop():
            kept = context.incumbent.merit["kept"]
            self.gentle.run(2 * self.slice)

    def find_more_solutions(self) -> StopReason | None:
        """One search without restarts, which meets no solution twice."""
        context = self.context
        if not context.admit_only(self.all_units):
            return None
        # Where the whole tree must be searched, `first_fail`, the default, beats the weights of `dom_wdeg`.
        search = new_search(context, context.options.variable_order, context.options.value_order)
        return explore(context, search, Policy(binary=True))
