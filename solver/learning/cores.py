"""Lower bounds from unsatisfiable cores: OLL (Andres and others), on integer terms (Gange and others)."""

from solver.learning.encoding.encoding import Objective
from solver.learning.literals import at_least, at_most, bound_of, negation, view_of
from solver.learning.shrinking import Shrinker

WORK_PER_TERM = 60
CONFLICTS_PER_TRIAL = 30
LONGEST_SHRUNK = 200


class CoreSearch:
    """Assumes that each term is at its least. A core shows that a sum of terms is not, and becomes a term.

    Heavy terms come first (stratification), and new terms wait until the old ones give no more cores
    (Berg and Järvisalo). An objective with one term is probed in growing steps.
    """

    def __init__(self, objective: Objective, sums: list[tuple[list[tuple[int, int]], int]]) -> None:
        """`sums` are views that the encoding has already made for sums of some terms."""
        self.objective, self.engine = objective, objective.engine
        self.weights = {view: weight for weight, view in objective.terms}
        self.waiting: set[int] = set()
        for terms, total in sorted(sums, key=lambda known: -self.engine.low(known[1])):
            self._substitute(terms, total)
        self.threshold = max(self.weights.values(), default=0)
        self.step = 0

    def run(self, work: int) -> bool:
        """True when it came upon a solution. The bound goes to the objective's variable."""
        engine, clock = self.engine, self.engine.clock
        until = clock.work + work
        while clock.work < until and self.tighten():
            began = clock.work
            verdict = engine.solve(self._assumptions(), until - clock.work)
            if verdict is None:
                self.step //= 2
                break
            if verdict:
                self._widen()
                return True
            if engine.is_refuted:
                break
            core = engine.core
            if 1 < len(core) <= LONGEST_SHRUNK:
                core = Shrinker(engine, core).shrink(
                    clock, 4 * (clock.work - began) + work // 8, CONFLICTS_PER_TRIAL
                )
            self._relax(core)
        self.tighten()
        return False

    def tighten(self) -> bool:
        """Post the bound, and cap each term by the gap that is left (hardening)."""
        engine, total = self.engine, self.objective.view
        if not engine.propagate():
            return False
        engine.clock.try_spend(WORK_PER_TERM * len(self.weights))
        lows = {view: engine.low(view) for view in self.weights}
        bound = sum(self.weights[view] * low for view, low in lows.items())
        gap = engine.high(total) - bound
        engine.add_fact(at_least(total, min(bound, engine.high(total) + 1)))
        for view, weight in self.weights.items():
            if 0 <= gap < weight * (engine.high(view) - lows[view]):
                engine.add_fact(at_most(view, lows[view] + gap // weight))
        return not engine.is_refuted and not engine.clock.stopped

    def _assumptions(self) -> list[int]:
        engine = self.engine
        views = [
            v for v, weight in self.weights.items() if weight >= self.threshold and v not in self.waiting
        ]
        views = [view for view in views if engine.low(view) < engine.high(view)]
        if len(self.weights) > 1 or not views:
            return [at_most(view, engine.low(view)) for view in views]
        self.step = min(self.step, (engine.high(views[0]) - engine.low(views[0])) // 2)
        return [at_most(views[0], engine.low(views[0]) + self.step)]

    def _widen(self) -> None:
        self.step //= 2
        if not self.waiting:
            lighter = [weight for weight in self.weights.values() if weight < self.threshold]
            self.threshold = max(lighter, default=0) * 2 // 3
        self.waiting.clear()

    def _relax(self, core: list[int]) -> None:
        """Take in a core: bounds on terms that cannot all hold."""
        engine = self.engine
        engine.add_clause(list(map(negation, core)))
        views = [view_of(literal) ^ 1 for literal in core]
        if len(core) < 2:
            self.step = 2 * self.step + 1
            if core and len(self.weights) > 1:
                self._raise(views[0])
            return
        least = 1 - sum(map(bound_of, core))
        total = engine.new_variable(least, max(least, sum(map(engine.high, views))))
        terms = [(1, view) for view in views]
        engine.add_sum([(1, total + 1), *terms], 0)
        engine.branching.prefer_low(total)
        self._substitute(terms, total)
        self.waiting.add(total)

    def _substitute(self, terms: list[tuple[int, int]], total: int) -> None:
        """Move as much weight as they all have from these terms to a view that stands for their sum."""
        moved = min(self.weights.get(view, 0) // coefficient for coefficient, view in terms)
        if not moved:
            return
        for coefficient, view in terms:
            self.weights[view] -= moved * coefficient
            if not self.weights[view]:
                del self.weights[view]
        self.weights[total] = self.weights.get(total, 0) + moved

    def _raise(self, view: int) -> None:
        """A term that failed alone may be far above its bound, which steps of 1 would never reach."""
        engine, step = self.engine, 1
        while engine.low(view) + step < engine.high(view):
            probe = at_most(view, engine.low(view) + step)
            if engine.solve([probe], 2**40, CONFLICTS_PER_TRIAL) is not False or engine.is_refuted:
                return
            engine.add_fact(negation(probe))
            step *= 2
