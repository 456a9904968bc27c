"""Gives a slack variable the value that it has in every best solution.

A slack variable is one that the objective pushes down, and that the rules only ever push up: a makespan with
`start + duration <= makespan` for each task, or a cost with `late -> cost = 5`. At its best it is the
greatest of the demands on it, so it needs no search. The same holds, mirrored, for one that is pushed up.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from solver.formats.flatzinc.bounds import Reach
from solver.formats.flatzinc.definitions import order_definitions
from solver.formats.flatzinc.flat import UNBOUNDED, Call, FlatModel, Operand, Rule, ends, linear, negated

MOST_CASES = 100  # of demands for an exact value, which are compared in pairs


class Demand(NamedTuple):
    """Unless one of the `excuses` holds, the variable must meet the relation."""

    rule: Rule
    relation: Call
    excuses: list[tuple[Operand, int]]


def define_slack(model: FlatModel, reaches: Mapping[str, Reach], decisions: Collection[str]) -> bool:
    """True if any variable became defined."""
    slack = _Slack(model, reaches)
    for name, sign in list(slack.pushed()):
        if name not in decisions and (demands := slack.demands_on(name, sign)) is not None:
            slack.define(name, sign, demands)
    if not slack.has_defined:
        return False
    model.rules = [rule for rule in model.rules if id(rule) not in slack.spent]
    order_definitions(model)
    return True


class _Slack:
    def __init__(self, model: FlatModel, reaches: Mapping[str, Reach]) -> None:
        self.model, self.reaches = model, reaches
        self.users: dict[Operand, list[Rule]] = defaultdict(list)
        for rule in [*model.rules, *model.definitions.values()]:
            for name in rule.call.variables():
                self.users[name].append(rule)
        for rule in model.rules:
            self.users[rule.result].append(rule)
        self.in_objective: set[int] = set()  # rules by `id`, as are the next
        self.spent: set[int] = set()
        self.has_defined = False

    def pushed(self) -> Iterator[tuple[str, int]]:
        """The decisions in the objective's sum, each with 1 if less is better and -1 if more is."""
        model = self.model
        pending = [(model.objective, model.sign)]
        for name, sign in pending:
            if isinstance(name, int):
                continue
            if (rule := model.definitions.get(name)) is None:
                yield name, sign
                continue
            reach = self.reaches[name]
            is_held = reach.may_hit_hole or (reach.may_fall_below if sign > 0 else reach.may_rise_above)
            if rule.call.op == "sum" and not is_held and len(self.users[name]) == (name != model.objective):
                self.in_objective.add(id(rule))
                pending += [
                    (operand, sign if weight > 0 else -sign) for operand, weight in rule.call.weighted()
                ]

    def demands_on(self, name: str, sign: int) -> list[Demand] | None:
        """None if anything but the objective and such demands depends on the variable."""
        others = [rule for rule in self.users[name] if id(rule) not in self.in_objective]
        if len(self.users[name]) - len(others) != (name != self.model.objective):
            return None
        demands = []
        for rule in others:
            test = rule.result
            if test == 1:
                demands.append(Demand(rule, rule.call, []))
                continue
            if self.model.definitions.get(str(test)) is not rule or self.reaches[str(test)].needs_check:
                return None
            for clause in self.users[test]:
                if clause.result != 1 or clause.call.op != "or" or rule.call.op not in ("==", "!=", "<="):
                    return None
                excuses = [literal for literal in clause.call.weighted() if literal[0] != test]
                relation = rule.call if (test, 1) in clause.call.weighted() else negated(rule.call)
                demands.append(Demand(clause, relation, excuses))
        rules = {id(demand.rule) for demand in demands}
        is_sound = len(rules) == len(demands) and rules.isdisjoint(self.spent)
        return demands if is_sound and self._can_meet(name, sign, demands) else None

    def _can_meet(self, name: str, sign: int, demands: list[Demand]) -> bool:
        """Whether the greatest of the demands that apply is sure to meet them all."""
        domain = self.model.domains[name]
        if not isinstance(domain, range) or not domain:
            return False
        best, worst = ends(domain)[::sign]
        if best in ends(UNBOUNDED) and all(demand.excuses for demand in demands):
            return False
        exact = []
        for demand in demands:
            relation = demand.relation
            if relation.op not in ("==", "<="):
                return False
            weight = dict(relation.weighted())[name]
            if relation.op == "<=" and weight * sign > 0:
                return False
            if relation.op == "==" and (len(relation.operands) > 1 or weight * worst + relation.constant):
                if abs(weight) != 1 or sign * (self._asked(name, relation)[sign < 0] - best) < 0:
                    return False
                exact.append(demand)
        if not exact:
            return True
        return len(demands) <= MOST_CASES and all(
            self._exclusive(first, second)
            for first, second in combinations(demands, 2)
            if first in exact or second in exact
        )

    def _asked(self, name: str, equation: Call) -> tuple[int, int]:
        """Bounds on the value that an equation asks of the variable."""
        side = -dict(equation.weighted())[name]
        low = high = side * equation.constant
        for other, weight in zip(equation.variables(), equation.weights, strict=True):
            if other != name:
                domain = self.reaches[other].domain if other in self.reaches else self.model.domains[other]
                least, most = sorted(side * weight * end for end in ends(domain))
                low, high = low + least, high + most
        return low, high

    def _exclusive(self, first: Demand, second: Demand) -> bool:
        """Whether the two never apply together, since they need different values of one variable."""
        needed = dict(self._conditions(first))
        return any(needed.get(name, value) != value for name, value in self._conditions(second))

    def _conditions(self, demand: Demand) -> Iterator[tuple[Operand, int]]:
        pending = [(operand, int(sign < 0)) for operand, sign in demand.excuses]
        for operand, truth in pending:
            yield operand, truth
            if (rule := self.model.definitions.get(str(operand))) and rule.call.op in (
                "==",
                "!=",
                "and",
                "or",
            ):
                call = rule.call if truth else negated(rule.call)
                if call.op == "==" and call.weights in ((1,), (-1,)):
                    yield call.operands[0], -call.constant * call.weights[0]
                elif call.op == "and" and len(pending) < MOST_CASES:
                    pending += [(inner, int(sign > 0)) for inner, sign in call.weighted()]

    def define(self, name: str, sign: int, demands: list[Demand]) -> None:
        model = self.model
        origin = demands[0].rule.origin if demands else name

        def part(call: Call) -> str:
            fresh = model.fresh()
            model.definitions[fresh] = Rule(fresh, call, origin)
            return fresh

        def asked(relation: Call) -> str:
            weight = dict(relation.weighted())[name]
            side, divisor = (-1 if weight > 0 else 1), abs(weight)
            rest = [(other, side * w) for other, w in relation.weighted() if other != name]
            # The quotient is rounded away from the side that the objective likes.
            rounding = divisor - 1 if sign > 0 else 0
            total = part(linear("sum", rest, side * relation.constant + rounding))
            return total if divisor == 1 else part(Call("floor", (total, divisor)))

        values: list[Operand] = [asked(demand.relation) for demand in demands if not demand.excuses]
        if (best := ends(model.domains[name])[sign < 0]) not in ends(UNBOUNDED):
            values.insert(0, best)
        for demand in demands:
            if demand.excuses:
                operands, signs = zip(*demand.excuses, strict=True)
                applies = part(negated(Call("or", operands, signs)))
                values.append(part(Call("choice", (applies, asked(demand.relation), values[0]))))
        model.definitions[name] = Rule(name, Call("max" if sign > 0 else "min", tuple(values)), origin)
        self.spent.update(id(demand.rule) for demand in demands)
        self.has_defined = True
