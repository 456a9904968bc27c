"""The plain check of an assignment. It shares no code with the engine, whose answers it verifies."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from solver.model.base import Assignment, Value, Values, normalise
from solver.model.bulk import broken_pairs
from solver.model.fields import read_value
from solver.model.instance import Instance
from solver.model.retyping import numbers, words_of
from solver.model.wording import NameGuesser, listing, show


class Violation(NamedTuple):
    """One way in which an assignment is not consistent.

    `constraint` is an index; it is None for an unknown name, a value outside its domain or a split group.
    `variables` are the assigned variables at fault, and is empty only for a constraint that has none.
    """

    constraint: int | None
    name: str | None
    variables: list[str]
    detail: str


def violations(instance: Instance, assignment: Mapping[str, Any]) -> list[Violation]:
    """All that keeps a partial assignment from being consistent, with one entry per broken constraint."""
    sound, strays = sort_out(instance, assignment)
    given = {*sound, *(stray.variables[0] for stray in strays)}
    return [*strays, *_split_groups(instance, given), *broken_constraints(instance, sound)]


def sort_out(instance: Instance, assignment: Mapping[str, Any]) -> tuple[dict[str, Value], list[Violation]]:
    """Part an assignment into the values that lie in their variables' domains, and the rest."""
    domains = instance.domains
    guesser = NameGuesser(domains)
    sound: dict[str, Value] = {}
    strays = []
    for key, value in assignment.items():
        if type(value) is int and value in domains.get(key, ()):
            sound[key] = value
            continue
        name = key if key in domains else normalise(str(key))
        if name not in domains:
            strays.append(Violation(None, None, [name], f"unknown variable {show(name)}{guesser.hint(name)}"))
        elif (member := _member(value, domains[name])) is not None:
            sound[name] = member
        else:
            detail = f"{show(value)} is not in the domain of {show(name)}, {_describe(domains[name])}"
            strays.append(Violation(None, None, [name], detail + _doubt(value, domains[name])))
    return sound, strays


def _member(given: object, values: Values) -> Value | None:
    try:
        value = given if type(given) is int else read_value(given)
    except ValueError:
        return None
    # A range would compare a string with each of its integers in turn.
    return value if values and type(value) is type(values[0]) and value in values else None


def _doubt(given: object, values: Values) -> str:
    """What a spreadsheet may have done to the value."""
    if isinstance(given, str) and values and isinstance(values, tuple) and isinstance(values[0], str):
        return words_of(values).doubt(given)
    if isinstance(given, str) and len(numbers(given)) > 1:
        return "; its separator could mark thousands or decimals, so write it without one"
    return ""


def _describe(values: Values) -> str:
    if isinstance(values, range):
        return f"which runs from {values[0]} to {values[-1]}"
    return f"which holds {listing(values, 10)}" if values else "which is empty"


def _split_groups(instance: Instance, given: set[str]) -> Iterator[Violation]:
    groups: dict[Value, list[str]] = {}
    for variable in instance.variables:
        if variable.group is not None and variable.weight:
            groups.setdefault(variable.group, []).append(variable.name)
    for group, names in groups.items():
        missing = [name for name in names if name not in given]
        if 0 < len(missing) < len(names):
            detail = f"group {show(group)} is only partly assigned: it lacks {listing(missing, 10)}"
            yield Violation(None, None, [name for name in names if name in given], detail)


def broken_constraints(instance: Instance, assignment: Assignment) -> Iterator[Violation]:
    """The hard constraints broken by an assignment whose values all lie in their domains."""
    domains = instance.domains
    constraints, pairs = instance.constraints, instance.pairs
    for index in sorted(pairs.others + broken_pairs(pairs, list(map(assignment.get, domains)))):
        constraint = constraints[index]
        breach = None if constraint.penalty else constraint.find_breach(assignment, domains)
        if breach is None:
            continue
        scope = constraint.scope()
        at_fault = [name for name in breach.variables if name in assignment]
        # Where constants alone clash, it is assigning any variable at all that makes the constraint bind.
        at_fault = at_fault or [name for name in scope if name in assignment]
        if at_fault or not scope:
            yield Violation(index, constraint.name, list(dict.fromkeys(at_fault)), breach.detail)
