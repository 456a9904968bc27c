"""What people call a variable's values, and the group that it is in. It needs no validated instance."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Self

from solver.model.base import Assignment, Value
from solver.model.display.labels import Labels
from solver.model.display.tags import VALUE
from solver.model.instance import Instance

MOST_GLOSSED = 4


class Unit(NamedTuple):
    """A group, or a variable that is in none."""

    title: str
    variables: list[str]


class Naming:
    def __init__(self, variables: Sequence[Mapping[str, Any]], labels: Any) -> None:
        """It takes the variables and the labels as `Instance.to_data` gives them."""
        self._labels = Labels(labels)
        self._groups = {each["name"]: each["group"] for each in variables if each.get("group") is not None}
        described = [each for each in variables if each.get("role") or each.get("tags")] or variables
        self._roles = {each["name"]: each.get("role") or VALUE for each in described} if labels else {}

    @classmethod
    def of(cls, instance: Instance) -> Self:
        return cls([vars(variable) for variable in instance.variables], instance.labels)

    def value(self, variable: str, value: Value) -> str:
        role = self._roles.get(variable)
        return str(value) if role is None else self._labels.text(role, value)

    def gloss(self, variables: Sequence[str], assignment: Assignment) -> str:
        """The end of a message that gave plain values: " (0 is Mon 09:00)". Nothing if none has a label."""
        pairs = (
            (assignment[name], self.value(name, assignment[name])) for name in variables if name in assignment
        )
        told = dict.fromkeys(f"{value} is {label}" for value, label in pairs if label != str(value))
        return f" ({', '.join(told)})" if 0 < len(told) <= MOST_GLOSSED else ""

    def units(self, variables: Iterable[str]) -> list[Unit]:
        """These variables, with those of one group together."""
        found: dict[tuple[bool, Value], list[str]] = {}
        for name in variables:
            found.setdefault((name in self._groups, self._groups.get(name, name)), []).append(name)
        return [Unit(_title(key, names), names) for (_, key), names in found.items()]


def _title(key: Value, names: Sequence[str]) -> str:
    if len(names) == 1:
        return names[0]
    return key if isinstance(key, str) else f"group {key}"
