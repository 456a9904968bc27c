"""One constraint element, read with the arguments of its group or slide filled in."""

import re
from collections.abc import Callable, Mapping, Sequence, Sized
from typing import Any, TypeVar

from lxml.etree import _Element as Element

from solver.formats.budget import Refusal
from solver.formats.terms import Term
from solver.formats.xcsp3.notation import Condition, Notation
from solver.formats.xcsp3.variables import INTEGER
from solver.model.wording import did_you_mean, show

PARAMETER = re.compile(r"%(\.\.\.|[0-9]{1,9})")
REMARKS = ("id", "class", "note")
# The attributes that a part may have, whichever constraint it is in.
PART_ATTRIBUTES = {
    "list": ("startIndex",),
    "matrix": ("startRowIndex", "startColIndex"),
    "index": ("rank",),
    "values": ("closed", "covered"),
    "conditions": ("startIndex",),
}

Parsed = TypeVar("Parsed")


def check_attributes(element: Element, allowed: Sequence[str] = ()) -> None:
    for name in map(str, element.attrib):
        if name not in REMARKS and name not in allowed:
            hint = did_you_mean(name, allowed) or "; it is not part of XCSP3-core"
            raise Refusal(
                f"the attribute {name}={show(element.get(name))} of <{element.tag}> is not supported{hint}"
            )


def check_no_text(element: Element) -> None:
    for text in (element.text, *(child.tail for child in element)):
        if text and not text.isspace():
            raise Refusal(f"the text {show(text.strip())} belongs to no child of <{element.tag}>")


def flag(element: Element, name: str, default: bool = False) -> bool:
    given = element.get(name, str(default)).strip().lower()
    if given not in ("true", "false"):
        raise Refusal(f'{name}={show(given)} should be "true" or "false"')
    return given == "true"


def number(element: Element, name: str, default: int = 0) -> int:
    given = element.get(name, str(default)).strip()
    if not INTEGER.fullmatch(given):
        raise Refusal(f"{name}={show(given)} should be an integer")
    return int(given)


def same_length(**parts: Sized) -> None:
    if len({len(part) for part in parts.values()}) > 1:
        lengths = " and ".join(f"<{tag}> has {len(part)}" for tag, part in parts.items())
        raise Refusal(f"{lengths} items; they must have the same number")


def names_of(terms: Sequence[Term]) -> list[str] | None:
    """The variables' names, or None if any term is more than a variable."""
    names = [term.variable for term in terms if term.variable is not None]
    return names if len(names) == len(terms) else None


class Node:
    """`shape` lists the tags of the parts that the element may have, and `repeats` those it may repeat."""

    def __init__(
        self,
        element: Element,
        shape: Sequence[str],
        repeats: Sequence[str],
        notation: Notation,
        by_id: Mapping[str, Element],
    ) -> None:
        self.element = element
        self.notation = notation
        self.variables = notation.variables
        self._parts: dict[str, list[Element]] = {}
        self._texts: dict[str, list[str]] = {}
        self._parsed: dict[tuple[str, object], Any] = {}
        self._arguments: Sequence[str] | None = None
        if len(element):
            check_no_text(element)
            for part in element:
                self._add_part(part, shape, repeats, by_id)
        else:
            # The short form leaves out the tags of the only part.
            self._parts[shape[0]] = [element]
            self._texts[shape[0]] = [element.text or ""]
        found = [name for texts in self._texts.values() for text in texts for name in PARAMETER.findall(text)]
        self.arity = 1 + max((int(name) for name in found if name != "..."), default=-1)
        self.takes_rest = "..." in found

    def _add_part(
        self, part: Element, shape: Sequence[str], repeats: Sequence[str], by_id: Mapping[str, Element]
    ) -> None:
        tag = str(part.tag)
        if tag not in shape:
            expected = ", ".join(f"<{known}>" for known in shape)
            raise Refusal(f"<{tag}> is not supported here; the parts are {expected}")
        if tag in self._parts and tag not in repeats:
            raise Refusal(f"<{tag}> is given twice; keep one")
        check_attributes(part, ("as", *PART_ATTRIBUTES.get(tag, ())))
        source = original(part, by_id)
        if len(source):
            raise Refusal(f"<{tag}> holds the element <{source[0].tag}>, where only text can go")
        self._parts.setdefault(tag, []).append(part)
        self._texts.setdefault(tag, []).append(source.text or "")
        if source is not part:
            self.variables.budget.spend(len(source.text or ""))

    def bind(self, arguments: Sequence[str]) -> None:
        if len(arguments) < self.arity or (len(arguments) > self.arity and not self.takes_rest):
            raise Refusal(f"the template takes {self.arity} arguments, but gets {len(arguments)}")
        self._arguments = arguments

    def has(self, tag: str) -> bool:
        return tag in self._parts

    def only_one_of(self, *tags: str) -> str:
        present = [tag for tag in tags if self.has(tag)]
        if len(present) != 1:
            raise Refusal(f"give exactly one of {', '.join(f'<{tag}>' for tag in tags)}")
        return present[0]

    def parts(self, tag: str) -> list[Element]:
        if tag not in self._parts:
            raise Refusal(f"<{tag}> is missing")
        return self._parts[tag]

    def part(self, tag: str) -> Element:
        return self.parts(tag)[0]

    def texts(self, tag: str) -> list[str]:
        self.parts(tag)
        if self._arguments is None:
            return self._texts[tag]
        # Parsing text again for each set of arguments is work, even if nothing comes of it.
        self.variables.budget.spend(sum(map(len, self._texts[tag])) // 2)
        return [PARAMETER.sub(self._argument, text) for text in self._texts[tag]]

    def text(self, tag: str) -> str:
        return self.texts(tag)[0]

    def _argument(self, parameter: re.Match[str]) -> str:
        arguments = self._arguments or ()
        text = " ".join(arguments[self.arity :]) if parameter[1] == "..." else arguments[int(parameter[1])]
        self.variables.budget.spend(len(text) // 2)
        return text

    def parsed(self, tag: str, parse: Callable[[str], Parsed]) -> Parsed:
        """A part with no parameters is parsed once, and shared by the whole group."""
        if (tag, parse) in self._parsed:
            known: Parsed = self._parsed[tag, parse]
            return known
        result = parse(self.text(tag))
        if "%" not in self._texts[tag][0]:
            self._parsed[tag, parse] = result
        return result

    def terms(self, tag: str = "list") -> list[Term]:
        return self.notation.terms(self.text(tag))

    def lists(self) -> list[list[Term]]:
        lists = [self.notation.terms(text) for text in self.texts("list")]
        if len({len(terms) for terms in lists}) > 1:
            raise Refusal("the lists must all have the same length")
        return lists

    def term(self, tag: str) -> Term:
        return self.notation.term(self.text(tag))

    def matrix(self, tag: str = "matrix") -> list[list[Term]]:
        return self.notation.matrix(self.text(tag))

    def condition(self) -> Condition:
        return self.notation.condition(self.text("condition"))

    def names(self, tag: str = "list") -> list[str]:
        terms = self.terms(tag)
        for term in terms:
            if term.variable is None:
                raise Refusal(f"<{tag}> takes only variables here, not {show(term.text)}")
        return names_of(terms) or []

    def constants(self, tag: str) -> list[Term]:
        terms = self.terms(tag)
        for term in terms:
            if term.constant is None:
                raise Refusal(f"<{tag}> takes only constants here, not {show(term.text)}")
        return terms


def original(element: Element, by_id: Mapping[str, Element]) -> Element:
    """The element whose content this one borrows with `as`, or itself."""
    name = element.get("as")
    if name is None:
        return element
    if name not in by_id or by_id[name].get("as") is not None:
        raise Refusal(f"as={show(name)} must name an element that has content of its own")
    if len(element) or (element.text or "").strip():
        raise Refusal(f"<{element.tag}> has both content and as={show(name)}; keep one")
    return by_id[name]
