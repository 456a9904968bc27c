"""The rules for partial assignments against the plain check, with no search between."""

from random import Random

import pytest

from solver import Options
from solver.context import Context
from solver.core.clock import Clock
from solver.partial.blockers import blockers_of
from solver.partial.greedy import keep_what_fits
from tests.solver.cp.cases import CASES
from tests.solver.cp.test_harness import trials


@pytest.mark.parametrize("case", CASES)
def test_a_rule_refuses_exactly_the_values_that_break_its_constraint(case):
    """Assigns and unassigns at random, so that a rule's state is built up and taken down in any order."""
    for trial in trials(case)[::2]:
        if not trial.constraint.scope():
            continue
        # With no propagation, expressions are not turned into tables.
        context = Context(trial.instance, Options(strategy="complete"), Clock(600), "none")
        draw, assignment = Random(str(trial.data)), context.new_plan()
        usable = [variable for variable, values in enumerate(trial.values) if values]
        for _ in range(25 if usable else 0):
            variable, values = draw.choice(usable), assignment.values()
            values[variable] = -1
            assignment.load(values)
            before = context.variables.assignment(values)
            assert not trial.is_broken(before), f"unassigning broke it: {trial.data}"

            values[variable] = draw.randrange(len(trial.values[variable]))
            tried = {trial.names[variable]: trial.values[variable][values[variable]]}
            is_broken = trial.is_broken(before | tried)
            assert keep_what_fits(assignment, values) == ({variable: 0} if is_broken else {}), (
                trial.data,
                before,
                tried,
            )
            if is_broken:
                culprits = [
                    trial.names[culprit] for culprit in blockers_of(assignment, variable, values[variable])[0]
                ]
                assert trial.is_broken({name: before[name] for name in culprits} | tried), (
                    trial.data,
                    before,
                    tried,
                )
