from random import Random

from solver import solve
from solver.context import Context
from solver.core.clock import Clock
from solver.exact.belief_guided import BeliefGuidedSearch, distinct_sets
from solver.exact.prover import Prover
from solver.generators import generate
from solver.model.instance import parse_instance
from solver.model.options import Options


def believe(instance, propagation, work):
    context = Context(instance, Options(), Clock(120), propagation)
    prover = Prover(context, context.statistics, context.incumbent)
    BeliefGuidedSearch(context, prover, distinct_sets(context)).run(work)
    return context


def test_beliefs_alone_give_the_verdict_of_a_complete_search():
    verdicts = set()
    for seed in range(80):
        draw, data = Random(seed), generate("quasigroup", seed, order=5, holes=25)
        for variable in data["variables"]:
            variable["domain"] = draw.sample(range(1, 6), draw.randint(3, 4))
        instance = parse_instance(data)
        context, expected = believe(instance, "forward", 10**8), solve(instance, strategy="complete").outcome
        assert context.infeasible == (expected == "infeasible")
        assert (context.incumbent.score == 25) == (expected == "solved")
        verdicts.add(expected)
    assert verdicts == {"solved", "infeasible"}


def test_beliefs_finish_hard_quasigroups_with_few_failures():
    squares = [parse_instance(generate("quasigroup", seed, order=33, holes=381)) for seed in range(4)]
    contexts = [believe(square, "dual", 10**9) for square in squares]
    assert all(context.incumbent.score == 33 * 33 for context in contexts)
    assert sum(context.statistics.failures for context in contexts) < 10_000
