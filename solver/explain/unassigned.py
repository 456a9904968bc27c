"""For each variable that is left out, what blocks its values."""

from typing import Any

from solver.context import Context
from solver.model.result import UnassignedVariable
from solver.model.wording import show
from solver.partial.blockers import Blockers, least_blocked

MOST_VALUES = 50
# Over all the variables, so that an explanation stays quick to make and to send.
VALUES_IN_ALL = 3_000
LOOKS_IN_ALL = 100_000
WORK_PER_VALUE = 2_000


def explain_unassigned(context: Context, values: list[int]) -> list[UnassignedVariable]:
    variables = context.variables
    left_out = [variable for variable, index in enumerate(values) if index < 0]
    if not left_out:
        return []
    plan = context.plan_of(values)
    wanted = min(max(VALUES_IN_ALL // len(left_out), 1), MOST_VALUES)
    looked_at = max(LOOKS_IN_ALL // len(left_out), wanted)
    entries = []
    for variable in left_out:
        has_time = context.clock.try_spend(WORK_PER_VALUE * wanted)
        blocked = least_blocked(plan, variable, looked_at, wanted) if has_time else []
        entry = {
            "variable": variables.names[variable],
            "options": [_option(context, variable, index, blockers) for index, blockers in blocked],
            "truncated": len(blocked) < variables.size(variable),
            "note": _note(context, variable, blocked) if has_time else "time ran out before it was explained",
        }
        entries.append(UnassignedVariable.model_validate(entry))
    return entries


def _option(context: Context, variable: int, index: int, blockers: Blockers) -> dict[str, Any]:
    names, constraints = context.variables.names, context.instance.constraints
    return {
        "value": context.variables.value(variable, index),
        "blocked_by": [
            {
                "constraint": number,
                "name": constraints[number].name,
                "variables": [names[v] for v in culprits],
            }
            for number, culprits in blockers.items()
        ],
    }


def _note(context: Context, variable: int, blocked: list[tuple[int, Blockers]]) -> str | None:
    if not blocked:
        return "its domain is empty"
    group = context.instance.variables[variable].group
    if group is not None:
        return f"group {show(group)} is assigned whole or not at all, and as a whole it does not fit"
    if not all(blockers for _, blockers in blocked):
        return "it would still fit, but the run ended first or had extend off"
    return None
