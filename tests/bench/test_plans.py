"""The independent scorers, the plain instances and the CP-SAT models all agree on what a plan costs."""

import json

import pytest

from bench import plans, scorers
from bench.instances import DATA, itc2007, planning, scheduling, toronto, wards
from bench.instances.shuffle import shuffled
from solver.model.check import violations
from solver.model.cost import price
from solver.model.instance import parse_instance

public = pytest.mark.skipif(not DATA.is_dir(), reason="the public instances are absent")


def plain_cost(instance, plan):
    parsed = parse_instance(instance)
    plan = {variable.name: plan[variable.name] for variable in parsed.variables}
    assert not violations(parsed, plan)
    return price(parsed, plan).cost


def published():
    for file, known in json.loads((DATA / "timetabling" / "answers.json").read_text()).items():
        name = file.removesuffix(".ctt").split("/")[1]
        if "cost_of_sol_file" in known:
            yield f"itc2007/{name}", itc2007.solution(name), known["cost_of_sol_file"]
        if "total_cost_of_sol_file" in known:
            yield file, toronto.solution(name), known["total_cost_of_sol_file"]
    yield "wards/01", wards.solution(1), 607
    yield "wards/02", wards.solution(2), 828


@public
def test_scorers_reproduce_the_published_costs():
    solutions = list(published())
    assert len(solutions) == 15
    for name, plan, cost in solutions:
        assert plans.cases()[name].score(plan) == cost, name


@public
@pytest.mark.parametrize("name", ["itc2007/comp02", "toronto/hec-s-92", "wards/01", "wards/02"])
def test_the_plain_instance_has_the_published_cost_in_any_order(name):
    plan, cost = next((plan, cost) for each, plan, cost in published() if each == name)
    instance = plans.cases()[name].make()
    assert plain_cost(instance, plan) == cost
    other, old_names = shuffled(instance, seed=1)
    assert not set(old_names) & set(plan)
    assert plain_cost(other, {new: plan[old] for new, old in old_names.items()}) == cost


@public
def test_the_scorer_and_the_hard_rules_refuse_the_same_rosters():
    instance, published_plan = wards.hard_rules(2), wards.solution(2)
    parsed, verdicts = parse_instance(instance), set()
    for name, domain in list(instance["variables"].items())[::2]:
        plan = published_plan | {name: domain[domain.index(published_plan[name]) - 1]}
        try:
            legal = scorers.roster(2, plan) > 0
        except scorers.IllegalPlanError:
            legal = False
        assert legal == (not violations(parsed, plan)), name
        verdicts.add(legal)
    assert verdicts == {True, False}


@public
@pytest.mark.parametrize(
    ("read", "name", "optimum"),
    [(scheduling.read_jobshop, "ft06", 55), (scheduling.read_psplib, "j301_1", 43)],
)
def test_schedules_have_their_published_optimum(read, name, optimum):
    peer = pytest.importorskip(
        "bench.peers.cpsat_plans", reason="ortools is absent; `make bench` installs it"
    )
    project = read(name)
    plan = peer.minimise(project, time_limit=60, workers=1).plan
    assert scorers.makespan(project, plan) == optimum
    with pytest.raises(scorers.IllegalPlanError):
        scorers.makespan(project, dict.fromkeys(plan, 0))
    assert plain_cost(scheduling.instance(project), plan) == optimum


@pytest.mark.parametrize(
    ("problem", "scorer"),
    [
        (planning.League(4, [{0}, {1}, set(), set()], {(0, 1): [5, 0, 3, 9, 1, 7]}), scorers.league),
        (planning.seating(9, seats=4), scorers.seating),
        (planning.facilities(4, 8), scorers.facilities),
        (planning.facilities(4, 8, open_variables=True), scorers.facilities),
        (planning.tour(7), scorers.tour),
        (planning.deliveries(6, 2), scorers.deliveries),
        (planning.layout(3, 2), scorers.layout),
    ],
)
def test_generated_kinds_cost_the_same_in_all_three_models(problem, scorer):
    peer = pytest.importorskip(
        "bench.peers.cpsat_plans", reason="ortools is absent; `make bench` installs it"
    )
    answer = peer.minimise(problem, time_limit=60, workers=1)
    assert scorer(problem, answer.plan) == answer.cost
    with pytest.raises(scorers.IllegalPlanError):
        scorer(problem, dict.fromkeys(answer.plan, 0))
    assert plain_cost(problem.instance(), answer.plan) == answer.cost
