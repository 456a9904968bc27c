"""`auto` ends when it is optimal or at a limit, and says which."""

from bench.instances import overfull
from solver import solve
from solver.auto import arms
from solver.auto.bandit import Arm
from solver.auto.rounds import Rounds
from solver.local.cost import CostAnnealing
from solver.model.instance import parse_instance
from tests.solver.local.test_state import context_for


def test_a_cost_at_its_bound_leaves_the_steps_to_the_score(monkeypatch):
    def cycle(self, end):
        raise AssertionError("a cycle would take no step, and so the run would never end")

    monkeypatch.setattr(CostAnnealing, "cycle", cycle)
    instance = overfull.random_tables(40)
    name = parse_instance(instance).variables[0].name
    instance["constraints"].append({"expr": f'var("{name}") >= 0', "penalty": 1})
    result = solve(instance, node_limit=300_000, time_limit=60)
    assert (result.stop_reason, result.cost, result.optimal) == ("node_limit", 0, False)


def test_a_run_that_every_search_declines_still_ends_honestly(monkeypatch):
    monkeypatch.setattr(arms, "SWITCHED_OFF", {"annealing", "learning", "learning neighbourhoods"})
    instance = {"variables": {"a": [0, 1, 2], "b": [0, 1, 2]}, "constraints": ["a != b"], "maximize": "a + b"}
    result = solve(instance, time_limit=60)
    assert (result.stop_reason, result.objective, result.optimal) == ("solved", 3, True)
    instance["variables"]["nowhere"] = []
    result = solve(instance, time_limit=60)
    assert (result.stop_reason, result.optimal) == ("cutoff", False)


def test_a_score_that_rises_late_still_gets_its_cost_lowered():
    instance = {"variables": {"a": {"min": 0, "max": 9}, "b": [0, 1]}, "minimize": "a"}
    context = context_for(parse_instance(instance), node_limit=100_000)

    class LateFinder:
        def run(self, work):
            context.statistics.nodes += 1000
            if context.budget_used() > 0.5:
                context.incumbent.offer([9, 0])
            return True

    searches = arms.Arms(context, None)
    searches.for_cost, searches.for_score = [Arm("late", LateFinder, lambda: 1)], []
    Rounds(searches, lambda: None).run()
    assert (context.incumbent.score, context.incumbent.cost) == (2, 0)
