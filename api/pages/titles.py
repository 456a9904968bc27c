"""Variables, values and constraints in the words of the instance's tags, labels and names."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple, Self

from api.pages.wording import clip
from solver.model.base import Assignment, Value
from solver.model.check import Violation, sort_out
from solver.model.display.tags import DURATION
from solver.model.findings import Fault
from solver.model.instance import Instance
from solver.views.naming import Naming, Unit

MOST_IN_A_SENTENCE = 6
EQUALS = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"


class Rule(NamedTuple):
    """A constraint, or with no index, another part of the cost."""

    title: str
    number: int | None
    is_named: bool


class Titles(Naming):
    """A variable with tags is called by them, as in "Maths, 9A (2)". Any other keeps its name."""

    def __init__(self, variables: Sequence[Mapping[str, Any]], labels: Any) -> None:
        super().__init__(variables, labels)
        self._described = [each for each in variables if each.get("role") or each.get("tags")]

    @classmethod
    def of_stored(cls, instance: Mapping[str, Any]) -> Self:
        return cls(instance["variables"], instance.get("labels"))

    @cached_property
    def _titles(self) -> dict[str, tuple[str, str]]:
        """What each variable is about, and its role where its group has several."""
        groups: dict[object, list[Mapping[str, Any]]] = {}
        for each in self._described:
            key = (each["name"],) if each.get("group") is None else each["group"]
            groups.setdefault(key, []).append(each)
        words, roles = {}, {}
        for group, members in groups.items():
            shared = {field: tag for each in members for field, tag in (each.get("tags") or {}).items()}
            has_parts = len({each.get("role") for each in members}) > 1
            for each in members:
                own = self._tags_in_words(shared | (each.get("tags") or {}))
                if own or isinstance(group, str):
                    words[each["name"]] = own or (str(group),)
                    roles[each["name"]] = (each.get("role") or "") if has_parts else ""
        length = enough_words(set(words.values()))
        found = {name: (", ".join(own[:length]), roles[name]) for name, own in words.items()}
        in_all, so_far = Counter(found.values()), Counter[tuple[str, str]]()
        for name, title in found.items():
            so_far[title] += 1
            if in_all[title] > 1:
                found[name] = f"{title[0]} ({so_far[title]})", title[1]
        return found

    def _tags_in_words(self, tags: Mapping[str, Any]) -> tuple[str, ...]:
        words = []
        for field, tag in tags.items():
            values = tag if isinstance(tag, list) else [tag]
            if values and field != DURATION:
                text = " and ".join(self._labels.text(field, value) for value in values)
                words.append(f"{field} {text}" if text.isdecimal() else text)
        return tuple(words)

    def variable(self, name: str) -> str:
        return ", ".join(filter(None, self._titles.get(name, [name])))

    def subject(self, name: str) -> str | None:
        """The lesson or duty that a variable belongs to, if its tags say."""
        return self._titles[name][0] if name in self._titles else None

    def pair(self, name: str, value: Value) -> str:
        return f"{clip(self.variable(name), 60)}{EQUALS}{clip(self.value(name, value), 60)}"

    def units(self, variables: Iterable[str]) -> list[Unit]:
        return [Unit(self.subject(names[0]) or title, names) for title, names in super().units(variables)]

    def named(self, title: str) -> str | None:
        """The variable with this title, or else with one that differs only in case and spaces."""
        wanted = title.casefold().split()
        alike = [name for name in self._titles if self.variable(name).casefold().split() == wanted]
        return min(alike, key=lambda name: self.variable(name) != title, default=None)

    def reword(self, text: str, names: Iterable[str]) -> str:
        """One of the solver's sentences about these variables. What it quotes stays as it is."""
        titled = [re.escape(name) for name in names if name in self._titles and name in text]
        if not titled:
            return text
        pattern = rf'"[^"]*"|(?<!\w)({"|".join(titled)})(?!\w)'
        return re.sub(pattern, lambda found: f'"{self.variable(found[1])}"' if found[1] else found[0], text)

    def fault(self, fault: Fault | Violation, instance: Instance, assignment: Assignment) -> str:
        """What is wrong. The plain check's own sentence serves where it hides no title and no label."""
        given = [name for name in fault.variables if name in assignment and name in instance.domains]
        reworded = [name for name in given if name in self._titles or self.gloss([name], assignment)]
        if fault.constraint is not None:
            if any(name in fault.detail for name in reworded):
                return "broken by " + some([self.pair(name, assignment[name]) for name in given], "; ")
            return fault.detail + self.gloss(given, assignment)
        if not reworded:
            return fault.detail
        name = given[0]
        sound, _ = sort_out(instance, {name: assignment[name]})
        if sound:
            return f"{self.units(given)[0].title} is filled in only in part"
        allowed = [self.value(name, value) for value in instance.domains[name][: MOST_IN_A_SENTENCE + 1]]
        wanted = clip(self.value(name, assignment[name]))
        return f'{self.variable(name)} cannot be "{wanted}"; it can be {some(allowed, ", ") or "nothing"}'


def enough_words(titles: set[tuple[str, ...]]) -> int:
    """Subject and class may tell all lessons apart, and then teacher and room need no mention."""
    return next(length for length in count(2) if len({each[:length] for each in titles}) == len(titles))


def some(texts: Sequence[str], separator: str) -> str:
    return separator.join(texts[:MOST_IN_A_SENTENCE]) + (" and others" if texts[MOST_IN_A_SENTENCE:] else "")


def stored_rule(instance: Mapping[str, Any], index: int) -> Rule:
    constraint = instance["constraints"][index]
    if isinstance(constraint, str):
        return Rule(clip(constraint), index, False)
    name = constraint.get("name")
    return Rule(clip(name or constraint.get("expr") or constraint["type"]), index, bool(name))
