"""An instance in a learning engine of its own."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from math import gcd
from typing import Any, NamedTuple

from solver.context import Context
from solver.core.clock import OutOfTimeError
from solver.core.statistics import Statistics
from solver.learning.encoding import relations, resources, sums
from solver.learning.encoding.linear import Linear, constant, total
from solver.learning.encoding.rule import Rule
from solver.learning.encoding.variables import Builder
from solver.learning.engine import Engine
from solver.learning.literals import LARGEST_BOUND, TRUE, TooLargeError, at_most, negation, view_of
from solver.model.collector import collector_paused
from solver.model.objective import ObjectiveTerm

# One that may take long is a generator, and yields between its steps.
ENCODERS: dict[str, Callable[[Builder, Any, Rule], Iterator[None] | None]] = {
    "agenda": sums.add_agenda,
    "all_different": resources.add_all_different,
    "circuit": relations.add_circuit,
    "count": sums.add_count,
    "cumulative": resources.add_cumulative,
    "distinct": sums.add_distinct,
    "element": relations.add_element,
    "expr": relations.add_expr,
    "inverse": relations.add_inverse,
    "lex": relations.add_lex,
    "linear": sums.add_linear,
    "no_overlap": resources.add_no_overlap,
    "regular": relations.add_regular,
    "runs": sums.add_runs,
    "table": relations.add_table,
}
WORK_PER_CONSTRAINT = 3000
WORK_PER_NAME = 1000


class Charge(NamedTuple):
    """A part of the cost, and the variables that it depends on."""

    cost: Linear
    names: Sequence[str]


class Objective:
    """A number to minimise, as `scale * view + offset`. The view is at least the sum of the `terms`."""

    def __init__(self, builder: Builder, number: Linear) -> None:
        self.engine = engine = builder.engine
        self.scale, self.offset = gcd(*number.terms.values()) or 1, number.constant
        reduced = Linear({view: coefficient // self.scale for view, coefficient in number.terms.items()})
        self.terms = reduced.signed_terms()
        for _, view in self.terms:
            engine.branching.prefer(view, engine.low(view))
        if len(self.terms) == 1:
            self.view = self.terms[0][1]
        else:
            self.view = engine.new_variable(*builder.bounds(reduced))
            builder.require_nonpositive(reduced - Linear({self.view: 1}))
        if len(self.terms) != 1 or engine.high(self.view) - engine.low(self.view) > 1:
            engine.branching.prefer_low(self.view)
            engine.branching.keep_quiet(self.view)

    def at_most(self, value: int) -> int:
        bound = (value - self.offset) // self.scale
        return at_most(self.view, max(-2 * LARGEST_BOUND, min(bound, 2 * LARGEST_BOUND)))

    def low(self) -> int:
        return self.scale * self.engine.low(self.view) + self.offset

    def value(self) -> int:
        """In the last solution."""
        return self.scale * sum(weight * self.engine.value(view) for weight, view in self.terms) + self.offset


class Encoding:
    """It is built in steps, so that a large instance does not hold up the other searches.

    A `complete` encoding has all units present. Otherwise `loss` is the weight of those left out.
    """

    def __init__(self, context: Context, is_complete: bool, statistics: Statistics | None = None) -> None:
        self.context, self.is_complete = context, is_complete
        self.engine = Engine(context.clock, statistics or context.statistics, context.options.seed)
        self.builder = Builder(self.engine, context.instance, context.variables, is_complete)
        self.loss: Objective | None = None
        self.cost: Objective | None = None
        self.keeps_pinned = True  # otherwise a pinned unit may be left out
        self.selectors: list[int] = []
        self.charges: list[Charge] = []
        self.is_exact = True  # whether a solution's cost is its price, and never more
        self.is_too_large = self.wants_cost = False
        self._steps: list[Iterator[None]] = [self._add_variables()]

    def plan(self, with_selectors: bool = False) -> None:
        """Queue the hard constraints, if asked each under a literal of its own."""
        self._steps.append(self._add_constraints(with_selectors))

    def plan_loss(self) -> None:
        self._steps.append(self._add_loss())

    def plan_cost(self) -> None:
        self.wants_cost = True
        self._steps.append(self._add_cost())

    def build(self, until: int) -> bool:
        """Go on with what is queued until the clock has done this much work. True when all is done."""
        clock = self.context.clock
        try:
            while self._steps and not self.is_too_large:
                with collector_paused():
                    if any(clock.work >= until for _ in self._steps[0]):
                        return False
                self._steps.pop(0)
        except (TooLargeError, RecursionError, OutOfTimeError):
            self.is_too_large = True
        return not self.is_too_large

    @property
    def is_usable(self) -> bool:
        return not self.is_too_large and not self.engine.is_stalled

    def _add_variables(self) -> Iterator[None]:
        for variable in self.context.instance.variables:
            self.builder.add_variable(variable.values)
            self.context.clock.spend_or_raise(WORK_PER_CONSTRAINT)
            yield
        self.builder.tie_units(self.context.pins, self.keeps_pinned)
        self.engine.branching.leading = len(self.builder.numbers) + 1
        constraints = self.context.instance.constraints
        if not self.is_complete and any(c.type in ("no_overlap", "cumulative") for c in constraints):
            yield from self._narrow_to_units()

    def _narrow_to_units(self) -> Iterator[None]:
        """Time windows from the constraints within each unit, such as the order of a job's steps."""
        context = self.context
        alone = Encoding(context, is_complete=True)
        inner = []
        for number, constraint in enumerate(context.instance.constraints):
            if constraint.type in ("expr", "linear") and constraint.penalty is None:
                context.clock.spend_or_raise(WORK_PER_NAME * len(constraint.scope()))
                if len(set(map(context.variables.unit, context.problem.variables_of(number)))) == 1:
                    inner.append(constraint)
        if not inner:
            return
        yield from alone._add_variables()
        for constraint in inner:
            yield from alone._encode(constraint, Rule(alone.builder, False))
            yield
        if alone.engine.propagate():
            for variable, own in enumerate(alone.builder.numbers):
                self.builder.narrow(variable, *alone.builder.bounds(own))

    def _add_constraints(self, with_selectors: bool) -> Iterator[None]:
        for constraint in self.context.instance.constraints:
            if with_selectors:
                self.selectors.append(self.builder.boolean())
                self.engine.branching.prefer_low(view_of(self.selectors[-1]))
            # A false constraint without variables is no assignment's fault.
            if constraint.penalty is None and constraint.scope():
                yield from self._encode(
                    constraint, Rule(self.builder, False, self.selectors[-1] if with_selectors else TRUE)
                )
                yield

    def _encode(self, constraint: Any, rule: Rule) -> Iterator[None]:
        self.context.clock.spend_or_raise(WORK_PER_CONSTRAINT + WORK_PER_NAME * len(constraint.scope()))
        yield from ENCODERS[constraint.type](self.builder, constraint, rule) or ()

    def _add_loss(self) -> Iterator[None]:
        builder, variables = self.builder, self.context.variables
        parts = []
        for unit in range(variables.unit_count):
            parts.append(builder.number(negation(builder.unit_presence(unit))) * variables.weight(unit))
            yield
        self.loss = Objective(builder, total(parts))

    def _add_cost(self) -> Iterator[None]:
        context, builder = self.context, self.builder
        instance = context.instance
        for number in instance.soft:
            constraint = instance.constraints[number]
            if constraint.scope():
                yield from self._encode(constraint, rule := Rule(builder, True))
                self.is_exact &= rule.is_exact
                amount = total(rule.amounts)
            else:
                amount = constant(constraint.amount({}, instance.domains))
            self.charges.append(Charge(amount * (constraint.penalty or 0), constraint.scope()))
            yield
        for term in instance.terms:
            self.charges.append(Charge(self._value_of(term) * term.sign, term.scope()))
            yield
        if penalty := context.options.change_penalty:
            for name, value in (context.options.start_from or {}).items():
                if name in builder.positions:
                    index = context.variables.index(builder.positions[name], value)
                    codes = [builder.declared[builder.positions[name]][index]] if index >= 0 else []
                    self.charges.append(
                        Charge(builder.number(negation(builder.takes(name, codes))) * penalty, [name])
                    )
                    yield
        self.cost = Objective(builder, total(charge.cost for charge in self.charges))

    def _value_of(self, term: ObjectiveTerm) -> Linear:
        """A sum, minimum or maximum at the top skips its operands that have a blank. Nothing is 0."""
        builder, formula, tree = self.builder, self.builder.formula(term.scope()), term.partial.tree
        if self.is_complete:
            return formula.number(term.tree)
        if tree.op not in ("min", "max"):
            return formula.total_of_known(tree.args if tree.op == "add" else [tree])
        known, values = list(map(formula.is_known, tree.args)), list(map(formula.number, tree.args))
        sign = 1 if tree.op == "min" else -1
        neutral = constant(max(builder.bounds(value * sign)[1] for value in values))
        least = builder.minimum(
            [builder.choose(k, v * sign, neutral) for k, v in zip(known, values, strict=True)]
        )
        return builder.choose(builder.any_of(known), least * sign, constant(0))

    def load(self, values: list[int], work: int, also: Iterable[int] = ()) -> bool:
        """Make an assignment the engine's solution, and the guide of its search. False if it is none here."""
        builder, engine = self.builder, self.engine
        self.context.clock.try_spend(200 * len(values))
        if not self.is_complete or -1 not in values:
            fixings = [literal for pair in enumerate(values) for literal in builder.fixing(*pair)]
            if engine.solve([*fixings, *also], work):
                engine.follow_solution()
                return True
        for variable, index in enumerate(values):
            if index >= 0:
                engine.branching.prefer(2 * variable + 2, builder.engine_value(variable, index))
        return False

    def offer(self) -> bool:
        """Give the engine's last solution to the incumbent."""
        cost = self.cost.value() if self.cost and self.is_exact else None
        if cost is None and self.context.incumbent.has_costs:
            self.context.clock.try_spend(100 * self.context.problem.size() + 1000 * len(self.charges))
        return bool(self.context.incumbent.offer(self.builder.solution(), cost))
