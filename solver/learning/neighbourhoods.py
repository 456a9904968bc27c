"""Ways to choose the units that a step of large neighbourhood search may change."""

from collections.abc import Iterator, Sequence
from random import Random

from solver.context import Context
from solver.learning.encoding.encoding import Encoding
from solver.model.constraints import Element, Expr, Linear
from solver.model.expression.tree import slots_in

WORK_PER_UNIT = 60
MOST_TRIES = 30
MOST_PER_CONSTRAINT = 12


def defined_variables(context: Context) -> set[int]:
    """The variables that an equation computes from others. Fixing one would tie the hands of its inputs."""
    positions, size = context.instance.positions, context.variables.size
    defined: set[int] = set()
    for constraint in context.instance.constraints:
        names: Sequence[str] = ()
        if constraint.penalty is not None:
            continue
        if isinstance(constraint, Element) and isinstance(constraint.value, str):
            names = [constraint.value]
        elif isinstance(constraint, Expr) and constraint.tree.value == ("==",):
            left, right = constraint.tree.args
            lone = [
                a.value
                for a, b in ((left, right), (right, left))
                if a.op == "var" and a.value not in slots_in(b)
            ]
            names = [constraint.scope()[slot] for slot in lone if len(constraint.scope()) > 1]
        elif isinstance(constraint, Linear) and constraint.op == "==":
            terms = constraint.terms()
            sizes = sorted((size(positions[name]), name) for name in terms)
            if len(sizes) > 1 and sizes[-1][0] > sizes[-2][0] and abs(terms[sizes[-1][1]]) == 1:
                names = [sizes[-1][1]]
        defined.update([positions[name] for name in names if positions[name] not in defined][:1])
    return defined


class Neighbourhoods:
    """Each method yields units, those to free first coming first. `values` is the assignment to move from."""

    def __init__(self, context: Context, encoding: Encoding, random: Random) -> None:
        self.context, self.encoding, self.random = context, encoding, random
        variables = context.variables
        self.unit_of = list(map(variables.unit, range(variables.count)))
        self.members = [variables.variables_in([unit]) for unit in range(variables.unit_count)]
        positions = context.instance.positions
        parts = [*context.instance.constraints, *context.instance.terms]
        scopes = [
            list(dict.fromkeys(self.unit_of[positions[name]] for name in part.scope())) for part in parts
        ]
        self.scopes = [scope for scope in scopes if len(scope) > 1]
        self.scopes_of: list[list[list[int]]] = [[] for _ in self.members]
        for scope in self.scopes:
            for unit in scope:
                self.scopes_of[unit].append(scope)
        context.clock.try_spend(WORK_PER_UNIT * (5 * len(parts) + sum(map(len, scopes))))
        self.values: list[int] = []

    def at_random(self) -> Iterator[int]:
        yield from self.random.sample(range(len(self.members)), len(self.members))

    def in_a_row(self) -> Iterator[int]:
        """Variables that were declared together usually belong together."""
        first = self.random.randrange(len(self.members))
        yield from range(first, len(self.members))
        yield from range(first)

    def whole_constraints(self) -> Iterator[int]:
        for _ in self.scopes:
            scope = self.random.choice(self.scopes)
            yield from self.random.sample(scope, len(scope))

    def by_value(self) -> Iterator[int]:
        """The variables that share a value: a colour class, a period, the load of a bin."""
        declared = self.encoding.builder.declared
        yield self._troubled()
        holders: dict[int | None, list[int]] = {}
        for variable, index in enumerate(self.values):
            holders.setdefault(declared[variable][index] if index >= 0 else None, []).append(
                self.unit_of[variable]
            )
        for units in self.random.sample(list(holders.values()), len(holders)):
            yield from self.random.sample(units, len(units))

    def connected(self) -> Iterator[int]:
        return self._spread([self.random.randrange(len(self.members))])

    def around_trouble(self) -> Iterator[int]:
        """Around something that is left out, or that costs."""
        return self._spread([self._troubled() for _ in range(self.random.randint(1, 2))])

    def _troubled(self) -> int:
        random, charges, engine = self.random, self.encoding.charges, self.encoding.engine
        if -1 in self.values and (not charges or self.context.incumbent.score < self.context.bound):
            return self.unit_of[random.choice([v for v, index in enumerate(self.values) if index < 0])]
        for cost, names in random.choices(charges, k=MOST_TRIES) if charges else ():
            views = [view for _, view in cost.signed_terms()]
            if names and any(engine.value(view) > engine.low(view) for view in views):
                return self.unit_of[self.context.instance.positions[random.choice(names)]]
        return random.randrange(len(self.members))

    def _spread(self, reached: list[int]) -> Iterator[int]:
        """A random walk through the constraint graph that stays near its start."""
        random, seen = self.random, set(reached)
        yield from reached
        misses = 0
        while misses < MOST_TRIES:
            misses += 1
            if scopes := self.scopes_of[reached[int(len(reached) * random.random() ** 2)]]:
                scope = random.choice(scopes)
                self.context.clock.try_spend(10 * WORK_PER_UNIT)
                for unit in random.sample(scope, min(len(scope), MOST_PER_CONSTRAINT)):
                    if unit not in seen:
                        seen.add(unit)
                        reached.append(unit)
                        misses = 0
                        yield unit

    def time_window(self) -> Iterator[int]:
        """The tasks nearest to a moment, and some of those left out that could run then."""
        builder, random = self.encoding.builder, self.random
        times = {}
        for variable in sorted(builder.starts):
            if declared := builder.declared[variable]:
                index = self.values[variable]
                times[variable] = declared[index] if index >= 0 else random.choice(declared)
        moment = random.choice(list(times.values()) or [0])
        for variable in sorted(times, key=lambda variable: abs(times[variable] - moment)):
            yield self.unit_of[variable]
