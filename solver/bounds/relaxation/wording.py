"""Says a shortage in a sentence, from the names of its variables and constraints."""

from collections.abc import Iterable, Mapping, Sequence

from solver.bounds.relaxation.program import Choice, Row
from solver.model.constraints import Count
from solver.model.instance import Instance
from solver.model.wording import counted, show

NAMES_LISTED, NAMES_AS_EXAMPLES = 3, 2


def describe(
    instance: Instance,
    rows: Sequence[Row],
    needs: Mapping[Choice, int],
    demand: int,
    supply: int,
    is_weighted: bool,
) -> str:
    takers = [choice for choice, need in needs.items() if need > 0]
    givers = [choice for choice, need in needs.items() if need < 0]
    minimums = [row for row in rows if row.limit < 0]
    maximums = [row for row in rows if row.limit >= 0]
    if takers and not is_weighted and _is_one_set_that_differs(instance, rows):
        values = counted(supply, "value") + ("" if len(takers) == 1 else " between them")
        return f"{_choices(instance, takers)} must all differ, but have only {values}."
    asking = _both(_choices(instance, takers), _constraints(instance, minimums))
    giving = _both(_constraints(instance, maximums), _choices(instance, givers)) or "their variables"
    needs_verb = "needs" if len(takers) + _source_count(minimums) == 1 else "need"
    one_gives = len(givers) + _source_count(maximums) == 1
    # Anything else may be hours, seats or kilograms, and only the planner's own names can say which.
    takes_one_each = set(needs.values()) == {1} and all(set(row.amounts) == {1} for row in rows)
    if takes_one_each and not minimums and not is_weighted:
        has, them = "has" if one_gives else "have", "it" if len(takers) == 1 else "them"
        places = counted(demand, "place")
        return f"{asking} {needs_verb} {places}, but {giving} {has} only {supply:,} for {them}."
    scale = "on a common scale" if is_weighted else "in all"
    allows = "allows" if one_gives else "allow"
    return f"{asking} {needs_verb} {demand:,} {scale}, but {giving} {allows} only {supply:,}."


def _is_one_set_that_differs(instance: Instance, rows: Sequence[Row]) -> bool:
    source = rows[0].source
    differs = isinstance(source, tuple) or instance.constraints[source].type == "all_different"
    return differs and _source_count(rows) == 1


def _source_count(rows: Iterable[Row]) -> int:
    return len({row.source for row in rows})


def _both(first: str, second: str) -> str:
    return " and ".join(filter(None, (first, second)))


def _choices(instance: Instance, choices: Sequence[Choice]) -> str:
    nouns = {choice.noun for choice in choices}
    plural = "boxes" if nouns == {"box"} else "tasks" if nouns == {"task"} else "variables"
    numbers = sorted(choice.variables[0] for choice in choices)
    return _some([instance.variables[number].name for number in numbers], plural)


def _constraints(instance: Instance, rows: Sequence[Row]) -> str:
    labels = []
    for source in dict.fromkeys(row.source for row in rows):
        if isinstance(source, tuple):
            labels.append(f"{len(source):,} variables that must differ")
        else:
            constraint = instance.constraints[source]
            past = " after its history" if isinstance(constraint, Count) and constraint.history else ""
            labels.append(
                (f"constraint {source}" if constraint.name is None else show(constraint.name)) + past
            )
    return _some(labels, "constraints")


def _some(names: Sequence[str], plural: str) -> str:
    if len(names) > NAMES_LISTED:
        return f"{len(names):,} {plural} ({', '.join(names[:NAMES_AS_EXAMPLES])}, ...)"
    return _both(", ".join(names[:-1]), "".join(names[-1:]))
