"""Every incremental figure of local search, against the plain check."""

from contextlib import suppress
from random import Random

import pytest

from bench.instances import planning
from solver import InputError
from solver.context import Context
from solver.core.clock import Clock
from solver.local.build import constraints, model
from solver.local.build.model import UnsupportedError
from solver.local.search import new_search
from solver.model.check import violations
from solver.model.instance import parse_instance
from solver.model.options import parse_options
from tests.solver.local.instances import LARGER
from tests.solver.mixed import PAIRS, ROUNDS, mixed_instance, with_totals


def context_for(instance, **options):
    return Context(instance, parse_options(options), Clock(1000), "arc")


def assert_agrees(context, state):
    values = state.values()
    assignment = context.variables.assignment(values)
    if not state.signals.has_blanks and -1 in values:  # a follower fell into a hole of its domain
        assert not state.breaks_nothing()
        return
    faults = [fault for fault in violations(context.instance, assignment) if fault.variables]
    assert state.breaks_nothing() == (not faults), (assignment, faults)
    if not faults or state.signals.has_blanks:
        cost = state.cost + context.pricing.change_penalty * state.changed
        assert cost == context.pricing.price(assignment).cost, assignment
        weights = (v.weight for v in context.instance.variables if v.name in assignment)
        assert state.score == sum(weights)


def random_values(context, random, has_blanks):
    variables, values = context.variables, [-1] * context.variables.count
    for unit in range(variables.unit_count):
        members = variables.variables_in([unit])
        if all(map(variables.size, members)) and not (has_blanks and random.random() < 0.3):
            for member in members:
                values[member] = random.randrange(variables.size(member))
    return values


def check_walk(instance, seed, has_blanks, steps):
    """False if local search declines the instance."""
    random = Random(seed)
    options = {}
    if seed % 4 == 0:
        start = {v.name: random.choice(v.values) for v in instance.variables if v.values}
        options = {"start_from": start, "change_penalty": 3}
    context = context_for(instance, **options)
    if not has_blanks and not all(variable.values for variable in instance.variables):
        return True
    try:
        search = new_search(context, has_blanks, True, seed)
    except UnsupportedError:
        return False
    if search is None:
        return True
    state, annealing = search.state, search.annealing
    annealing.weights.rise, annealing.weights.fade = 0.2, 0.05
    state.score_weight, state.hard_weight = 3, 4
    for _ in range(steps):
        annealing.load(random_values(context, random, has_blanks))
        assert_agrees(context, state)
        for annealing.temperature in (50, 1):
            annealing.run(3000)
            assert_agrees(context, state)
    if annealing.best_score >= 0:
        best = context.variables.assignment(annealing.best_values())
        assert not [fault for fault in violations(instance, best) if fault.variables]
        assert context.pricing.price(best).cost == annealing.best_cost
    return True


@pytest.mark.parametrize("has_blanks", [False, True])
@pytest.mark.parametrize("has_tables", [False, True])
def test_mixed_constraints(has_blanks, has_tables, monkeypatch):
    if not has_tables:  # the forms that large domains and sparse grids get
        monkeypatch.setattr(model, "MOST_TABLED", 0)
        monkeypatch.setattr(constraints, "MOST_CELLS", 0)
    seeds = range(max(ROUNDS, len(PAIRS)))
    taken = [check_walk(mixed_instance(seed, seed % 3 > 0), seed, has_blanks, 4) for seed in seeds]
    assert sum(taken) > 0.9 * len(taken)


@pytest.mark.parametrize("has_tables", [False, True])
def test_totals_skip_their_own_blanks(has_tables, monkeypatch):
    if not has_tables:
        monkeypatch.setattr(model, "MOST_TABLED", 0)
    for seed in range(ROUNDS):
        draw, names = Random(seed), "abcdefg"[: 1 + seed % 7]
        variables = {name: draw.choice([[0, 1, 2], [-1, 1], [1, 4]]) for name in names}
        costs = {key: with_totals(draw, names) for key in ("minimize", "maximize")}
        with suppress(InputError):  # a guard on too many values
            assert check_walk(parse_instance({"variables": variables, **costs}), seed, True, 4)


PLANS = {
    "league": lambda: planning.league(6).instance(),
    "seating": lambda: planning.seating(24).instance(),
    "facilities": lambda: planning.facilities(6, 15).instance(),
    "facilities with switches": lambda: planning.facilities(6, 15, open_variables=True).instance(),
    "tour": lambda: planning.tour(12).instance(),
    "deliveries": lambda: planning.deliveries(10, 3).instance(),
    "layout": lambda: planning.layout(4, 3).instance(),
    **LARGER,
}


@pytest.mark.parametrize("has_blanks", [False, True])
@pytest.mark.parametrize("name", PLANS)
def test_instances_with_structure(name, has_blanks):
    instance = parse_instance(PLANS[name]())
    assert all(check_walk(instance, seed, has_blanks, 8) for seed in (0, 1))
