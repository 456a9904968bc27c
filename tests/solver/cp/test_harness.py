"""Every constraint against its plain check, on small random instances. After Gecode's test suite."""

import os
from functools import cache
from itertools import product
from random import Random

import pytest

from solver import solve
from solver.core.clock import Clock
from solver.cp.build import global_constraints, tables
from solver.cp.build.problem import build_problem
from solver.cp.network import Network
from solver.model.check import broken_constraints, violations
from solver.model.errors import InputError
from solver.model.instance import parse_instance
from tests.solver.cp.cases import CASES, DATA, Draw

ROUNDS = int(os.environ.get("HARNESS_ROUNDS", "30"))
LEVELS = ["forward", "arc", "dual", "strong"]


class Trial:
    """One random instance, and what brute force says of it."""

    def __init__(self, case, seed):
        draw = Draw(f"{case} {seed}")
        constraint = CASES[case].make(draw)
        self.data = {"data": DATA, "variables": draw.domains, "constraints": [constraint]}
        self.instance = parse_instance(self.data)
        self.constraint = self.instance.constraints[0]
        self.names = list(draw.domains)
        self.values = [sorted(values) for values in draw.domains.values()]
        self.solutions = cache(self._solutions)

    def is_broken(self, assignment):
        return any(broken_constraints(self.instance, assignment))

    def _solutions(self, present):
        """The consistent assignments of just these variables, as indices."""
        names = [self.names[variable] for variable in present]
        rows = product(*(range(len(self.values[variable])) for variable in present))
        values = product(*(self.values[variable] for variable in present))
        return [
            row
            for row, chosen in zip(rows, values, strict=True)
            if not self.is_broken(dict(zip(names, chosen, strict=True)))
        ]


@cache
def trials(case):
    made = []
    for seed in range(ROUNDS):
        try:
            made.append(Trial(case, seed))
        except InputError as refusal:
            assert "2^62" in str(refusal) or "too large" in str(refusal) or "limit" in str(refusal)
    assert len(made) > ROUNDS / 2
    return made


class Walk:
    """Admits variables, removes values and backtracks at random, checking the domains at each step."""

    def __init__(self, trial, level, exact):
        self.trial, self.exact, self.random = trial, exact, Random(str(trial.data) + level)
        self.network = Network(build_problem(trial.instance, Clock(600), level))
        self.domains = self.network.domains
        self.states = [{}]  # by level: the indices that the walk itself has left to each present variable
        self.log = [trial.data, level]

    def step(self):
        allowed = dict(self.states[-1])
        absent = [variable for variable in range(len(self.trial.names)) if variable not in allowed]
        unfixed = [variable for variable in allowed if len(self.domains.indices(variable)) > 1]
        if self.random.random() < 0.1 or not (absent or unfixed):
            return self.return_to(self.random.randrange(len(self.states)))
        if absent and (not unfixed or self.random.random() < 0.5):
            batch = self.random.sample(
                absent, self.random.choice([1, self.random.randint(1, len(absent)), len(absent)])
            )
            allowed |= {variable: set(range(len(self.trial.values[variable]))) for variable in batch}
            self.log.append(("admit", batch))
            self.domains.open_level()
            survived = self.network.admit(batch, [])
        else:
            variable = self.random.choice(unfixed)
            self.network.refresh(variable)
            left = self.domains.indices(variable)
            kept = set(self.random.sample(left, self.random.choice([1, 1, len(left) - 1, len(left) // 2])))
            allowed[variable] = kept
            self.log.append(("keep", variable, kept))
            self.domains.open_level()
            survived = self.domains.discard(variable, list(set(left) - kept)) and self.network.propagate()
        if survived and self.random.random() < 0.3:
            self.log.append("repeat")
            survived = self.network.repeat_events(list(allowed))
        self.states.append(allowed)
        self.check(allowed, survived)
        return None if survived else self.return_to(len(self.states) - 2)

    def return_to(self, level):
        self.log.append(("return", level))
        self.domains.return_to(level)
        del self.states[level + 1 :]

    def check(self, allowed, survived):
        present = tuple(sorted(allowed))
        rows = self.trial.solutions(present)
        for place, variable in enumerate(present):
            rows = [row for row in rows if row[place] in allowed[variable]]
        assert survived or not rows, f"lost every solution: {self.log}"
        if not survived:
            return
        left = {variable: self.domains.indices(variable) for variable in present}
        for place, variable in enumerate(present):
            used = {row[place] for row in rows}
            assert used <= set(left[variable]), f"lost a value of {variable}: {self.log}"
            if self.exact and len(present) == len(self.trial.names):
                assert used == set(left[variable]), f"{variable} keeps a useless value: {self.log}"
        fixed = {
            self.trial.names[variable]: self.trial.values[variable][indices[0]]
            for variable, indices in left.items()
            if len(indices) == 1
        }
        assert not self.trial.is_broken(fixed), f"inconsistent: {self.log}"


def walk_all(case, levels, claims=True):
    for trial in trials(case):
        scope = trial.constraint.scope()
        if not scope:
            problem = build_problem(trial.instance, Clock(600), "arc")
            assert bool(problem.contradictions) == trial.is_broken({})
            continue
        claim = CASES[case].arc_consistent_from
        distinct = len(set(scope)) == len(scope) or trial.constraint.type == "table"
        for level in levels:
            walk = Walk(
                trial, level, claims and claim and distinct and LEVELS.index(level) >= LEVELS.index(claim)
            )
            for _ in range(25):
                walk.step()


@pytest.mark.parametrize("case", CASES)
def test_propagation_keeps_every_solution_and_no_inconsistency(case):
    walk_all(case, LEVELS if "different" in case or case == "permutation" else LEVELS[:2])


@pytest.mark.parametrize(
    "case", [case for case in CASES if "expr" in case or case in ("allowed", "forbidden")]
)
def test_without_listing_combinations(case, monkeypatch):
    monkeypatch.setattr(tables, "LARGEST_LISTED", -1)
    monkeypatch.setattr(tables, "LARGEST_RELATION", -1)
    walk_all(case, LEVELS[:2])


@pytest.mark.parametrize(
    "case", [case for case in CASES if case.startswith(("all_d", "no_overlap", "cumul"))]
)
def test_in_the_form_for_huge_scopes(case, monkeypatch):
    monkeypatch.setattr(global_constraints, "HUGE", 0)
    walk_all(case, LEVELS[:2], claims=False)


@pytest.mark.parametrize("case", CASES)
def test_accepts_is_exact(case, monkeypatch):
    monkeypatch.setattr(tables, "LARGEST_LISTED", -1)
    for trial in trials(case):
        for propagator in build_problem(trial.instance, Clock(600), "arc").propagators:
            if trial.constraint.type not in ("no_overlap", "cumulative", "inverse"):
                rows = product(*(range(len(values)) for values in trial.values))
                everything = tuple(range(len(trial.names)))
                assert list(filter(propagator.holds_for, rows)) == trial.solutions(everything), trial.data


@pytest.mark.parametrize("case", CASES)
def test_search_finds_exactly_the_solutions(case):
    for number, trial in enumerate(trials(case)):
        level = LEVELS[number % len(LEVELS)]
        result = solve(trial.instance, strategy="complete", max_solutions=None, propagation=level)
        expected = trial.solutions(tuple(range(len(trial.names))))
        assert result.solution_count == len(expected), (trial.data, level)
        found = {
            tuple(
                values.index(solution[name]) for name, values in zip(trial.names, trial.values, strict=True)
            )
            for solution in result.solutions
        }
        assert found <= set(expected) and len(found) == min(len(expected), 1000), (trial.data, level)
        assert not [fault for fault in violations(trial.instance, result.assignment) if fault.variables]
