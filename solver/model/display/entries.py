"""Entries: the records of a plan, such as lessons or duties, that views lay out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from solver.model.base import Value
from solver.model.display.tags import VALUE
from solver.model.variable import Variable


@dataclass(frozen=True, eq=False, slots=True)
class Entry:
    name: str
    variables: dict[str, str]  # the variable that fills each role
    tags: dict[str, list[Value]]
    borrowed: tuple[str, ...]  # those of its variables that an earlier entry of its group has too


def find_entries(variables: Sequence[Variable]) -> list[Entry]:
    """An entry for each group or lone variable. Where some have roles or tags, the others are in none."""
    described = [variable for variable in variables if variable.role or variable.tags]
    described = described or [variable for variable in variables if variable.weight]
    units: dict[tuple[bool, Value], list[Variable]] = {}
    for variable in described:
        key = (False, variable.name) if variable.group is None else (True, variable.group)
        units.setdefault(key, []).append(variable)
    # A group gives its entry a name unless that could also be another entry's.
    taken = {variable.name for variable in described}
    entries = []
    for (_, unit), members in units.items():
        records = list(_records(members))
        for record in records:
            name = str(unit)
            is_free = name not in taken or any(member.name == name for member in members)
            if len(records) > 1 or not is_free or not (record[0].role or record[0].tags):
                name = record[0].name
            taken.add(name)
            roles = {variable.role or VALUE: variable.name for variable in record}
            borrowed = tuple(v.name for v in record if record is not records[0] and v in records[0])
            entries.append(Entry(name, roles, _merged_tags(record, roles), borrowed))
    return entries


def _records(members: Sequence[Variable]) -> Iterator[list[Variable]]:
    """A role that repeats splits a group: the n-th time goes with the n-th room, and a lone room with all."""
    by_role: dict[str, list[Variable]] = {}
    for variable in members:
        by_role.setdefault(variable.role or VALUE, []).append(variable)
    lists = sorted(by_role.values(), key=len, reverse=True)
    for n in range(len(lists[0])):
        yield [each[n % len(each)] for each in lists if n < len(each) or len(each) == 1]


def _merged_tags(record: Sequence[Variable], roles: dict[str, str]) -> dict[str, list[Value]]:
    tags: dict[str, list[Value]] = {}
    for variable in record:
        for field, tag in (variable.tags or {}).items():
            if field not in roles and tag != []:
                values = tags.setdefault(field, [])
                values += [
                    value for value in (tag if isinstance(tag, list) else [tag]) if value not in values
                ]
    return tags
