"""The learning searches alone, against brute force."""

import os
import pickle
from functools import cache
from itertools import product
from random import Random

import pytest

from solver import InputError, start
from solver.context import Context
from solver.core.clock import Clock
from solver.learning.large_neighbourhood import LearningNeighbourhoodSearch
from solver.learning.optimiser import Optimiser
from solver.model.instance import parse_instance
from solver.model.options import Options, check_options
from tests.solver.mixed import is_consistent, mixed_instance, units_of, ways_to_assign

ROUNDS = int(os.environ.get("LEARNING_ROUNDS", "24"))
SLICE = 200_000


def with_costs(seed):
    """A mixed instance with some soft constraints and perhaps an objective, pins and a start."""
    draw, plain = Random(seed), mixed_instance(seed)
    data = plain.to_data()
    for place, constraint in enumerate(data["constraints"]):
        if draw.random() < 0.3:
            written = {"expr": constraint} if isinstance(constraint, str) else constraint
            data["constraints"][place] = written | {"penalty": draw.randint(1, 5)}
    numbers = [v.name for v in plain.variables if v.values and isinstance(v.values[0], int)]
    if numbers and draw.random() < 0.6:
        shapes = ["{} - 3 * {} + 2 * {}", "max({} + 1, {}, 2 * {})", "abs({} - {}) * {}"]
        data[draw.choice(["minimize", "maximize"])] = draw.choice(shapes).format(*draw.choices(numbers, k=3))
    values = {v.name: draw.choice(v.values) for v in plain.variables if v.values}
    options = {"seed": seed}
    if values and draw.random() < 0.2:
        options["pinned"] = dict([draw.choice(list(values.items()))])
    if draw.random() < 0.2:
        options |= {"start_from": values, "change_penalty": 2}
    return parse_instance(data), Options(**options)


def begin(instance, options):
    check_options(instance, options)
    context = Context(instance, options, Clock(1e9), "arc")
    start.begin(context)
    return context


def standing(context, assignment):
    score = sum(v.weight for v in context.instance.variables if v.name in assignment)
    return -score, context.pricing.price(assignment).cost


def optimum(context):
    return _optimum(context.options.seed)


@cache
def _optimum(seed):
    context = begin(*with_costs(seed))
    pins = (context.options.pinned or {}).items()
    choices = [[{}, *ways_to_assign(unit)] for unit in units_of(context.instance)]
    assignments = [{name: value for way in ways for name, value in way.items()} for ways in product(*choices)]
    assignments.sort(key=len, reverse=True)
    best = (1, 0)
    for assignment in assignments:
        is_in_reach = sum(v.weight for v in context.instance.variables if v.name in assignment) >= -best[0]
        if is_in_reach and pins <= assignment.items() and is_consistent(context.instance, assignment):
            best = min(best, standing(context, assignment))
    return best


def incumbent_standing(context):
    assignment = context.variables.assignment(context.incumbent.best_values())
    assert is_consistent(context.instance, assignment)
    assert standing(context, assignment) == (-context.incumbent.score, context.incumbent.cost)
    return standing(context, assignment)


def contexts():
    for seed in range(ROUNDS):
        try:
            yield seed, begin(*with_costs(seed))
        except InputError:
            continue


@pytest.mark.parametrize("bound_share", [0.0, 1.0])
def test_the_optimiser_proves_the_optimum(bound_share, monkeypatch):
    """By bounding alone, and by cores alone. Every bound on the way is true."""
    for name in ("BOUND_SHARE", "LEAST_BOUND_SHARE", "MOST_BOUND_SHARE"):
        monkeypatch.setattr(f"solver.learning.optimiser.{name}", bound_share)
    proved = 0
    for seed, context in contexts():
        best, optimiser = optimum(context), Optimiser(context)
        while optimiser.run(SLICE // 20):
            assert context.bound >= -best[0], seed
            assert context.incumbent.score < -best[0] or context.cost_bound <= best[1], seed
        if context.is_optimal():
            assert incumbent_standing(context) == best == (-context.bound, context.cost_bound), seed
            assert context.infeasible == (context.bound < context.variables.total_weight), seed
            proved += 1
    assert proved > 0.8 * ROUNDS


def test_the_neighbourhood_search_reaches_the_best_score():
    reached = 0
    for seed, context in contexts():
        best, search = optimum(context), LearningNeighbourhoodSearch(context)
        if -best[0] < context.variables.total_weight:
            context.prove_infeasible(context.variables.total_weight + best[0])
        for _ in range(20):
            if incumbent_standing(context) != best:
                search.run(SLICE)
        assert incumbent_standing(context) >= best, seed
        reached += incumbent_standing(context) == best
    assert reached > 0.8 * ROUNDS


def job_shop(jobs, seed, deadline=None):
    draw = Random(seed)
    variables, constraints, ends, machines = {}, [], [], [[] for _ in range(jobs)]
    for job in range(jobs):
        end = None
        for machine in draw.sample(range(jobs), jobs):
            name, size = f"t{job}_{machine}", draw.randint(1, 50)
            variables[name] = {"domain": {"min": 0, "max": (deadline or 10**6) - size}, "group": job}
            constraints += [f"{end} <= {name}"] if end else []
            machines[machine].append({"origin": [name], "size": [size]})
            end = f"{name} + {size}"
        ends.append(end)
    constraints += [{"type": "no_overlap", "boxes": boxes} for boxes in machines]
    return parse_instance(
        {"variables": variables, "constraints": constraints, "minimize": f"max({', '.join(ends)})"}
    )


def test_both_searches_agree_on_a_job_shop_with_a_million_times():
    instance = job_shop(6, seed=1)
    exact, near = begin(instance, Options(node_limit=20_000)), begin(instance, Options(node_limit=20_000))
    optimiser, search = Optimiser(exact), LearningNeighbourhoodSearch(near)
    while optimiser.run(SLICE) and not exact.must_stop():
        pass
    assert exact.is_optimal()
    while not near.must_stop() and incumbent_standing(near) != incumbent_standing(exact):
        search.run(10 * SLICE)
    assert incumbent_standing(near) == incumbent_standing(exact)


@pytest.mark.parametrize("seed", range(3))
def test_knapsacks_on_optional_jobs_cut_off_no_optimum(seed, monkeypatch):
    data = job_shop(5, seed, deadline=150).to_data()
    for variable in data["variables"]:
        variable["weight"] = 1 + variable["group"] * seed % 3
    standings = []
    for _ in range(2):
        context = begin(parse_instance(data), Options())
        optimiser = Optimiser(context)
        while optimiser.run(SLICE):
            pass
        assert context.is_optimal() and context.infeasible
        standings.append(incumbent_standing(context))
        monkeypatch.setattr("solver.learning.encoding.resources.limit_energy", lambda *arguments: None)
    assert standings[0] == standings[1]


def test_shared_clauses_lose_no_better_answer():
    shared = 0
    for seed, context in contexts():
        best, twin = optimum(context), begin(context.instance, context.options)
        pairs = [(context, Optimiser(context)), (twin, Optimiser(twin))]
        while pairs[0][1].run(SLICE // 50):
            (sender, teacher), (receiver, learner) = pairs
            message = pickle.loads(pickle.dumps(teacher.export_clauses()))
            receiver.incumbent.offer(sender.incumbent.best_values())
            learner.import_clauses(message)
            shared += len(message.clauses)
            pairs.reverse()
        for each, optimiser in pairs:
            while optimiser.run(SLICE):
                pass
            assert not each.is_optimal() or incumbent_standing(each) == best, seed
    assert shared > ROUNDS


def test_it_gives_up_on_numbers_too_large_for_it():
    instance = parse_instance({"variables": {"a": [0, 10**15], "b": [0, 1]}, "constraints": ["a > b"]})
    context = begin(instance, Options())
    assert not Optimiser(context).run(SLICE)
    assert not LearningNeighbourhoodSearch(context).run(SLICE)
    assert not context.infeasible
