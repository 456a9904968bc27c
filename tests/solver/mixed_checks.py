"""Solves a mixed instance under random options, and checks all of the result against brute force."""

from functools import cached_property
from itertools import combinations
from random import Random

from solver import InputError, solve
from solver.model.cost import price
from solver.model.expression.totals import is_total
from solver.model.expression.tree import nodes_in
from tests.solver.mixed import mixed_instance, total_weight, units_of, ways_to_assign

NODE_LIMIT = 3000
LEVELS = ["none", "forward", "arc", "dual", "strong"]
VARIABLE_ORDERS = ["input", "first_fail", "first_fail_degree", "dom_wdeg", "random"]
VALUE_ORDERS = ["min", "max", "middle", "random", "least_constraining", "min_domain_sum"]
TECHNIQUES = {"backjumping": True, "unimportant": True}
# Given the nodes, these search the whole tree.
EXACT = [
    *("auto", "auto", "auto", "auto", "complete", "complete", "complete:branching=binary", "best_first"),
    *("pdbt", "pdbt:local_search=hill_climbing", "lds", "dds", "prb", "restarts:base=1", "ib:widen=true"),
    {"name": "complete", **TECHNIQUES},
    {"name": "restarts", "base": 2, **TECHNIQUES},
    {"name": "best_first", "searches": 2, "slice": 1},
    {"name": "dbs", "depth": 1, "then": "complete"},
]
INEXACT = [
    *("lan:limit=1", "lan:limit=2,restarts=2", "dbs:depth=1", "credit:credit=3", "ib:breadth=1"),
    *("bbs:backtracks=1", "lds:discrepancies=1", "local_search", "local_search:method=annealing"),
]


class BruteForce:
    """The plain check of an instance's hard constraints, on every assignment."""

    def __init__(self, instance, pins):
        self.instance, self.pins = instance, pins
        self.scopes = {
            number: list(dict.fromkeys(constraint.scope()))
            for number, constraint in enumerate(instance.constraints)
            if not constraint.penalty
        }
        self._verdicts = {}

    def breaks(self, number, assignment):
        key = number, *map(assignment.get, self.scopes[number])
        if key not in self._verdicts:
            constraint = self.instance.constraints[number]
            binds = any(name in assignment for name in self.scopes[number])
            self._verdicts[key] = binds and bool(constraint.find_breach(assignment, self.instance.domains))
        return self._verdicts[key]

    def broken(self, assignment):
        return [number for number in self.scopes if self.breaks(number, assignment)]

    def extensions(self, units, numbers, may_skip):
        """The assignments of these units that keep the pins, and break none of these constraints."""
        found = [{}]
        for unit in units:
            names = {variable.name for variable in unit}
            touched = [number for number in numbers if names.intersection(self.scopes[number])]
            ways = [w for w in ways_to_assign(unit) if all(self.pins.get(n, v) == v for n, v in w.items())]
            grown = [assignment | way for assignment in found for way in ways]
            grown = [a for a in grown if not any(self.breaks(number, a) for number in touched)]
            found = grown + found if may_skip and names.isdisjoint(self.pins) else grown
        return found

    @cached_property
    def consistent(self):
        return self.extensions(units_of(self.instance), self.scopes, may_skip=True)

    @cached_property
    def solutions(self):
        return [a for a in self.consistent if len(a) == len(self.instance.variables)]

    def score(self, assignment):
        return sum(variable.weight for variable in self.instance.variables if variable.name in assignment)

    def is_solvable(self, numbers):
        """Whether these constraints have a solution on their own, given the pins."""
        names = {name for number in numbers for name in self.scopes[number]}
        singles = [[variable] for variable in self.instance.variables if variable.name in names]
        return bool(self.extensions(singles, numbers, may_skip=False))


def draw_options(instance, seed):
    draw = Random(f"options {seed}")
    strategy = draw.choice(EXACT + INEXACT)
    options = {"strategy": strategy, "seed": seed, "time_limit": 600, "node_limit": NODE_LIMIT}
    for key, choices in [
        ("propagation", LEVELS),
        ("variable_order", VARIABLE_ORDERS),
        ("value_order", VALUE_ORDERS),
    ]:
        if strategy != "auto" or draw.random() < 0.3:
            options[key] = draw.choice(choices)
    if str(strategy).startswith("local_search") or draw.random() < 0.1:
        options["node_limit"] = draw.choice([0, 3, 40])
    elif draw.random() < 0.4:
        options["max_solutions"] = draw.choice([None, None, 2])
    values = {v.name: draw.choice(v.values) for v in instance.variables if v.values}
    if values and draw.random() < 0.25:
        options["pinned"] = dict(draw.sample(sorted(values.items()), draw.randint(1, min(2, len(values)))))
    if draw.random() < 0.3:
        options["start_from"] = {
            v.name: draw.choice(v.values) for v in instance.variables if v.values and draw.random() < 0.85
        }
        options["change_penalty"] = draw.choice([0, 0, 2])
    return options


def check_seed(seed):
    """Returns the result, or None if the pins were rightly refused."""
    instance = mixed_instance(seed, costs=Random(seed).random() < 0.3)
    options = draw_options(instance, seed)
    try:
        return check(instance, options)
    except Exception as error:
        error.add_note(f"seed {seed}: solve({instance.to_data()}, **{options})")
        raise


def check(instance, options):
    truth = BruteForce(instance, options.get("pinned", {}))
    try:
        result = solve(instance, **options)
    except InputError:
        assert not truth.consistent, "the pins were refused, though they can be kept"
        return None
    for part in (
        check_score,
        check_outcome,
        check_cost,
        check_start,
        check_blockers,
        check_conflict,
        check_unmet,
    ):
        part(truth, options, result)
    return result


def check_score(truth, options, result):
    assert result.assignment in truth.consistent
    assert result.score == truth.score(result.assignment)
    assert max(map(truth.score, truth.consistent)) <= result.bound <= total_weight(truth.instance)
    assert result.optimal == (result.score == result.bound and result.cost == result.cost_bound)
    if options["strategy"] == "auto" and result.stop_reason != "node_limit":
        assert result.score == result.bound
    assigned = result.assignment.items()
    assert not any(assigned < other.items() for other in truth.consistent), "more would fit"


def check_outcome(truth, options, result):
    assert (result.outcome == "solved") == (result.assigned == result.total)
    assert result.outcome != "infeasible" or not truth.solutions
    assert all(solution in truth.solutions for solution in result.solutions)
    assert len({str(sorted(solution.items())) for solution in result.solutions}) == len(result.solutions)
    assert len(result.solutions) == min(result.solution_count, 1000)
    has_ended = options["strategy"] in EXACT and result.stop_reason != "node_limit"
    if has_ended or result.stop_reason == "exhausted":
        assert result.outcome == ("solved" if truth.solutions else "infeasible")
        wanted = options.get("max_solutions", 1) or len(truth.solutions)
        assert result.solution_count == min(wanted, len(truth.solutions))
    if result.closest is not None:
        assert result.closest.violated == truth.broken(result.closest.assignment)


def check_cost(truth, options, result):
    start, change_penalty = options.get("start_from", {}), options.get("change_penalty", 0)

    def cost(assignment):
        changes = sum(assignment.get(name) != value for name, value in start.items())
        return price(truth.instance, assignment).cost + change_penalty * changes

    assert result.cost == cost(result.assignment) == sum(penalty.cost for penalty in result.penalties)
    if truth.instance.has_costs or change_penalty:
        assert result.cost_bound <= min(cost(a) for a in truth.consistent if truth.score(a) == result.score)
    else:
        assert result.cost_bound == 0
    strategy = options["strategy"]
    is_complete = (strategy["name"] if isinstance(strategy, dict) else strategy).startswith("complete")
    if is_complete and result.outcome == "solved" and options["node_limit"] == NODE_LIMIT:
        assert result.optimal or result.stats.nodes + result.stats.failures >= NODE_LIMIT


def check_start(truth, options, result):
    start = options.get("start_from")
    if start is not None:
        assert result.changed == [name for name in start if result.assignment.get(name) != start[name]]
    if start in truth.consistent:
        assert result.score >= truth.score(start) and not result.dropped


def check_blockers(truth, options, result):
    instance = truth.instance
    assert [entry.variable for entry in result.explanation.unassigned] == result.unassigned
    for entry in result.explanation.unassigned:
        variable = instance.variables[instance.positions[entry.variable]]
        assert [option.value for option in entry.options] == list(variable.values)
        for option in entry.options:
            tried = {entry.variable: option.value}
            broken = truth.broken(result.assignment | tried)
            if variable.group is not None and not broken:
                continue  # the blockers are then those of another member
            assert [blocker.constraint for blocker in option.blocked_by] == broken != []
            for blocker in option.blocked_by:
                culprits = {name: result.assignment[name] for name in blocker.variables}
                assert truth.breaks(blocker.constraint, culprits | tried)


def check_conflict(truth, options, result):
    conflict = result.explanation.conflict
    assert (conflict is not None) == (result.outcome == "infeasible")
    if conflict is None:
        return
    assert conflict.core and set(conflict.core) <= set(conflict.variables)
    assert not any(assignment.keys() >= set(conflict.core) for assignment in truth.consistent), "a false core"
    if not conflict.constraints:
        assert [len(truth.instance.domains[name]) for name in conflict.variables] == [0]
        return
    assert set(conflict.variables) == {
        name for number in conflict.constraints for name in truth.scopes[number]
    }
    assert not truth.is_solvable(conflict.constraints)
    # Encoding values that lie far apart can use up the work that an explanation is given.
    values = [value for domain in truth.instance.domains.values() for value in domain]
    is_sparse = any(isinstance(value, int) and abs(value) > 1000 for value in values)
    assert conflict.minimal or is_sparse or options["node_limit"] < NODE_LIMIT
    for rest in combinations(conflict.constraints, len(conflict.constraints) - 1) if conflict.minimal else ():
        assert truth.is_solvable(rest), "the conflict is not minimal"


def check_unmet(truth, options, result):
    listed = {unmet.constraint: unmet for unmet in result.unmet}
    assert listed.keys() <= truth.scopes.keys()
    for number, scope in truth.scopes.items():
        constraint = truth.instance.constraints[number]
        blanks = [v for v in truth.instance.variables if v.name in scope and v.name not in result.assignment]
        if number in listed:
            assert blanks
            fillings = (result.assignment | way for way in ways_to_assign(blanks))
            # These are judged on what is placed, which some filling might mend.
            is_on_placed = constraint.type == "circuit" or (
                constraint.type == "expr"
                and any(is_total(n) or n.op in ("min", "max", "or") for n in nodes_in(constraint.tree))
            )
            assert (
                listed[number].short_by
                or is_on_placed
                or all(truth.breaks(number, filled) for filled in fillings)
            )
        elif constraint.type in ("table", "regular") and len(blanks) < len(scope) >= 3:
            bound_early = constraint.model_copy(update={"binds": "early"})
            assert not bound_early.find_breach(result.assignment, truth.instance.domains)
        elif constraint.type == "count" and blanks and not (constraint.window or constraint.value_sizes):
            sizes = zip(
                constraint.variables, constraint.sizes or [1] * len(constraint.variables), strict=True
            )
            reached = sum(size for name, size in sizes if result.assignment.get(name) in constraint.values)
            assert reached >= (constraint.min or 0)
