"""Walk an XCSP3 document: its variables, then its blocks, groups, slides and constraints."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from lxml.etree import _Element as Element

from solver.formats.budget import Budget, OverLimit, Refusal
from solver.formats.xcsp3.catalogue import CATALOGUE
from solver.formats.xcsp3.markup import parse_xml
from solver.formats.xcsp3.node import Node, check_attributes, check_no_text, flag, number, original
from solver.formats.xcsp3.notation import Notation
from solver.formats.xcsp3.objectives import objective
from solver.formats.xcsp3.output import Output, width
from solver.formats.xcsp3.variables import Domain, Variables
from solver.model.errors import MAX_MISTAKES, InputError, Mistake
from solver.model.wording import did_you_mean, listing, show


def read(utf8: bytes, as_declared: bool) -> dict[str, Any]:
    """The instance as plain data."""
    return _Document(parse_xml(utf8)).read(as_declared)


class _Document:
    def __init__(self, root: Element) -> None:
        self.root = root
        self.by_id = {str(element.get("id")): element for element in root.iterfind(".//*[@id]")}
        self.variables = Variables(Budget())
        self.notation = Notation(self.variables)
        self.out = Output(self.variables.budget)
        self.domains: dict[Element, Domain] = {}
        self.mistakes: list[Mistake] = []
        self.notes: list[str] = []
        self.objective: dict[str, list[str]] = {}
        self.sizes_with_holes: dict[str, list[int]] = {}

    def read(self, as_declared: bool) -> dict[str, Any]:
        with self._reading(self.root):
            self._check_root()
        self._stop_on_mistakes()
        for section in self.root.iterchildren("variables"):
            for element in self._children(section):
                with self._reading(element):
                    self._declare(element)
        # Constraints over variables that failed to load would only add confusing mistakes.
        self._stop_on_mistakes()
        for section in self.root:
            with self._reading(section):
                self._read_section(section)
        with self._reading(self.root):
            if (kind := self.root.get("type", "CSP")) not in ("CSP", "COP"):
                raise Refusal(f'type={show(kind)} is not supported; use "CSP" or "COP"')
            if kind == "COP" and self.root.find("objectives") is None:
                raise Refusal('type="COP" needs <objectives>; add them, or write type="CSP"')
        self._stop_on_mistakes()
        if not as_declared and (spare := self.variables.fix_spare_cells()):
            self.notes.append(
                f"array cells that are in no constraint keep their first value: {listing(spare, 3)}"
            )
        # Other solvers answer with x[][], which the names of the cells cannot explain if there are holes.
        meta = {"reader_notes": self.notes, "array_sizes": self.sizes_with_holes}
        return {
            "variables": self.variables.as_data(),
            "constraints": self.out.constraints,
            **self.objective,
            "meta": {key: value for key, value in meta.items() if value} or None,
        }

    @contextmanager
    def _reading(self, element: Element, tag: object = None) -> Iterator[None]:
        """Record a refusal under the element's name and line, and go on with the next element."""
        try:
            yield
        except Refusal as refusal:
            self.mistakes.append(Mistake("", f"line {element.sourceline}, <{tag or element.tag}>: {refusal}"))
            if isinstance(refusal, OverLimit) or len(self.mistakes) == MAX_MISTAKES:
                self._stop_on_mistakes()

    def _stop_on_mistakes(self) -> None:
        if self.mistakes:
            raise InputError(self.mistakes) from None

    def _check_root(self) -> None:
        if self.root.find("presentation") is not None:
            raise Refusal("this is XCSP 2, which is not supported; convert it to XCSP3")
        if self.root.tag != "instance" or self.root.get("format", "XCSP3") != "XCSP3":
            raise Refusal('an XCSP3 file starts with <instance format="XCSP3" type="CSP">')
        if self.root.find("variables") is None:
            raise Refusal("<variables> is missing")
        check_no_text(self.root)

    def _children(self, container: Element) -> Iterator[Element]:
        with self._reading(container):
            check_attributes(container)
            check_no_text(container)
        return iter(container)

    def _read_section(self, section: Element) -> None:
        if section.tag == "constraints":
            self._read_constraints(section)
        elif section.tag == "annotations":
            self.notes.append(
                f"line {section.sourceline}: <annotations> are hints for search, and are not used"
            )
        elif section.tag == "objectives":
            self._read_objective(section)
        elif section.tag != "variables":
            raise Refusal(
                "this element is not supported; an instance has <variables>, <constraints> and <objectives>"
            )

    def _read_objective(self, section: Element) -> None:
        check_attributes(section, ("combination",))
        check_no_text(section)
        if len(section) != 1 or self.objective:
            raise Refusal(
                "give exactly one <minimize> or <maximize>; to combine several, weigh them in a sum"
            )
        element = section[0]
        with self._reading(element):
            if element.tag not in ("minimize", "maximize"):
                raise Refusal("this element is not supported; an objective is <minimize> or <maximize>")
            check_attributes(element, ("type",))
            terms = objective(Node(element, ("list", "coeffs"), (), self.notation, self.by_id))
            self.variables.budget.spend(width(terms))
            self.objective[str(element.tag)] = [term.text for term in terms]

    def _declare(self, element: Element) -> None:
        if element.tag not in ("var", "array"):
            raise Refusal("this element is not supported; declare a <var> or an <array>")
        check_attributes(element, ("type", "as", "size") if element.tag == "array" else ("type", "as"))
        name, source = element.get("id", ""), original(element, self.by_id)
        self.variables.check_new(name)
        kind = element.get("type") or source.get("type", "integer")
        if kind not in ("integer", "symbolic"):
            raise Refusal(f"variables of type {show(kind)} are not supported; use integer or symbolic")
        if element.tag == "var":
            return self.variables.declare(name, self._domain(source, kind))
        cells = self.variables.declare_shape(name, element.get("size", ""), is_full=not len(source))
        if len(source):
            domains = self._mixed_domains(source, name, cells, kind)
        else:
            domains = dict.fromkeys(cells, self._domain(source, kind))
        if len(domains) < len(cells):
            self.sizes_with_holes[name] = self.variables.shapes[name]
        for cell in cells:
            if cell in domains:
                self.variables.declare(cell, domains[cell])

    def _mixed_domains(self, array: Element, name: str, cells: list[str], kind: str) -> dict[str, Domain]:
        check_no_text(array)
        domains: dict[str, Domain] = {}
        others = None
        for part in array:
            if part.tag != "domain":
                raise Refusal(f"<{part.tag}> is not supported here; an array has text or <domain> elements")
            check_attributes(part, ("for", "as"))
            domain = self._domain(original(part, self.by_id), kind)
            for reference in part.get("for", "").split() or [""]:
                stem, bracket, indices = reference.partition("[")
                if reference == "others" and others is None:
                    others = domain
                    continue
                if stem != array.get("id"):
                    raise Refusal(f'for={show(reference)} should name cells of {name}, or once "others"')
                for cell in self.variables.cells(name + bracket + indices):
                    if domains.setdefault(cell, domain) is not domain:
                        raise Refusal(f"{cell} is given two domains; keep one")
        return domains if others is None else dict.fromkeys(cells, others) | domains

    def _domain(self, source: Element, kind: str) -> Domain:
        if len(source):
            raise Refusal(f"<{source[0].tag}> is not supported here; list the values as text")
        if source not in self.domains:
            self.domains[source] = self.variables.read_domain(source.text or "", symbolic=kind == "symbolic")
        return self.domains[source]

    def _read_constraints(self, section: Element) -> None:
        open_blocks = [self._children(section)]
        while open_blocks:
            element = next(open_blocks[-1], None)
            if element is None:
                open_blocks.pop()
            elif element.tag == "block":
                open_blocks.append(self._children(element))
            else:
                with self._reading(element):
                    if element.tag == "group":
                        self._read_group(element)
                    elif element.tag == "slide":
                        self._read_slide(element)
                    else:
                        self._translate(self._node(element), element.get("id"), element)

    def _node(self, element: Element) -> Node:
        tag = str(element.tag)
        if tag not in CATALOGUE:
            hint = did_you_mean(tag, CATALOGUE) or "; docs/file-formats.md lists those that are"
            raise Refusal(f"the constraint <{tag}> is not supported{hint}")
        entry = CATALOGUE[tag]
        check_attributes(element, entry.attributes.split())
        return Node(element, entry.parts.split(), entry.repeats.split(), self.notation, self.by_id)

    def _translate(self, node: Node, label: str | None, place: Element) -> None:
        self.out.name = f"{(label or str(node.element.tag))[:100]} (line {place.sourceline})"
        CATALOGUE[str(node.element.tag)].translate(node, self.out)

    def _read_group(self, group: Element) -> None:
        check_attributes(group)
        check_no_text(group)
        if not len(group) or group[0].tag == "args":
            raise Refusal("a group starts with its constraint, which <args> elements follow")
        node = self._node(group[0])
        for position, args in enumerate(list(group)[1:]):
            known = len(self.mistakes)
            with self._reading(args, node.element.tag):
                if args.tag != "args" or len(args):
                    raise Refusal("a group has one constraint, followed only by <args> that hold text")
                check_attributes(args)
                node.bind(self.notation.words(args.text or ""))
                self._translate(node, group.get("id") and f"{group.get('id')}[{position}]", args)
            if position == 0 and len(self.mistakes) > known:
                break  # The template is probably at fault, and would be blamed for every <args>.

    def _read_slide(self, slide: Element) -> None:
        check_attributes(slide, ("circular",))
        check_no_text(slide)
        if len(slide) < 2 or any(part.tag != "list" or len(part) for part in list(slide)[:-1]):
            raise Refusal("a slide has one or more <list> elements, followed by one constraint")
        node, lists = self._node(slide[-1]), list(slide)[:-1]
        windows = []
        for part in lists:
            check_attributes(part, ("offset", "collect"))
            step = number(part, "offset", 1)
            size = number(part, "collect", node.arity if len(lists) == 1 else 1)
            if step < 1 or size < 1:
                raise Refusal("offset and collect must be at least 1, and the constraint needs parameters")
            windows.append((self.notation.words(part.text or ""), step, size))
        for arguments in self._slide_over(windows, flag(slide, "circular")):
            node.bind(arguments)
            self._translate(node, slide.get("id"), slide)

    def _slide_over(self, windows: list[tuple[list[str], int, int]], circular: bool) -> Iterator[list[str]]:
        if circular and all(words for words, _, _ in windows):
            turns = len(range(0, len(windows[0][0]), windows[0][1]))
        else:
            turns = min((len(words) - size) // step + 1 for words, step, size in windows)
        self.variables.budget.spend(max(turns, 0) * sum(size for _, _, size in windows) * 2)
        for turn in range(turns):
            yield [
                words[(turn * step + i) % len(words)] for words, step, size in windows for i in range(size)
            ]
