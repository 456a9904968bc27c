"""Which tasks of a schedule make up one job, so that they can share a colour."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from solver.model.constraints import Expr, Linear
from solver.model.errors import InputError
from solver.model.instance import Instance, restore_instance


def find_jobs(stored: Mapping[str, Any], starts: Collection[str]) -> dict[str, int]:
    """A job's number for each start variable: by the tag `job`, by group, or else by chains of precedence."""
    tasks = [variable for variable in stored["variables"] if variable["name"] in starts]
    names = [task["name"] for task in tasks]
    for keys in ([task.get("tags", {}).get("job") for task in tasks], [task.get("group") for task in tasks]):
        if None not in keys and 1 < len(set(map(repr, keys))) < len(tasks):
            return numbered(names, list(map(repr, keys)))
    try:
        heads = chain_heads(restore_instance(stored), names)
    except InputError:  # A limit has been lowered since. The picture can do without.
        heads = names
    # In a project most tasks hang together, and one colour would say nothing.
    is_project = 2 * max(Counter(heads).values(), default=0) > len(names)
    return numbered(names, names if is_project else heads)


def numbered(names: Sequence[str], keys: Sequence[str]) -> dict[str, int]:
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    return {name: numbers[key] for name, key in zip(names, keys, strict=True)}


def precedences(instance: Instance, starts: Collection[str]) -> Iterator[set[str]]:
    for constraint in instance.constraints:
        is_order = isinstance(constraint, Linear) or (
            isinstance(constraint, Expr) and " or " not in constraint.expr
        )
        if is_order and len(pair := {name for name in constraint.scope() if name in starts}) == 2:
            yield pair


def chain_heads(instance: Instance, names: Sequence[str]) -> list[str]:
    """For each name, one that stands for all that precedences join it to."""
    parents = {name: name for name in names}

    def head(name: str) -> str:
        while parents[name] != name:
            parents[name] = parents[parents[name]]
            name = parents[name]
        return name

    for one, other in precedences(instance, parents):
        parents[head(one)] = head(other)
    return [head(name) for name in names]
