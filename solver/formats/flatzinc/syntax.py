"""FlatZinc's text. Its items never nest, apart from annotations, so patterns are enough to read them."""

import re
from typing import Any

from solver.formats.budget import Budget, Refusal
from solver.formats.flatzinc import predicates
from solver.formats.flatzinc.flat import (
    BOOLEAN,
    UNBOUNDED,
    Call,
    Domain,
    FlatModel,
    Output,
    Rule,
    domain_of,
    intersection,
)
from solver.model.errors import InputError
from solver.model.wording import show

COMMENT_OR_STRING = re.compile(r'%[^\n]*+|"(?:[^"\\\n]|\\.)*+"?')
CONSTRAINT = re.compile(r"constraint\s++(\w++)\s*+\(([^()]*+)\)\s*+(::.*)?", re.DOTALL)
KEYWORD = re.compile(r"(?:solve|predicate)\b")
ARRAY_TYPE = re.compile(r"array\s*+\[([^\]]*+)\]\s*+of\b")
GOAL = re.compile(r"\b(?:satisfy|(minimize|maximize)\s++([-\w@]++))\Z")
NAME = re.compile(r"_*[A-Za-z]\w*", re.ASCII)
INTEGER = re.compile(r"-?(?:[0-9]{1,19}|0x[0-9A-Fa-f]{1,16}|0o[0-7]{1,21})")
FLOAT = re.compile(r"[0-9](?:\.[0-9]|[eE][-+]?[0-9])")
ITEM = re.compile(r"\[[^\]]*+\]?|\{[^}]*+\}?|[^,\s][^,]*+")
CELL = re.compile(r"\[(?<=\w\[)\s*+([0-9]{1,18})\s*+\]")
DEFINES = re.compile(r"\bdefines_var\s*+\(\s*+([\w@]++)")
OUTPUT = re.compile(r"\boutput_var\b|\boutput_array\s*+\(\s*+\[([^\]]*+)\]")
COMPILE_FIRST = (
    'if this is a MiniZinc model, run it with: minizinc --solver "$(cutoff minizinc-config)" MODEL.mzn'
)
NO_FLOATS = "only integers and Booleans are supported; scale it to an integer"


def parse(text: str, budget: Budget) -> FlatModel:
    parser = _Parser(budget)
    text = COMMENT_OR_STRING.sub(lambda match: "" if match[0][0] == "%" else '""', text)
    line = 1
    for piece in text.replace("\r\n", "\n").replace("\r", "\n").split(";"):
        item = piece.lstrip()
        line += piece.count("\n", 0, len(piece) - len(item))
        try:
            if item:
                # The old form x[3] becomes a word, so that the only brackets left are around lists.
                parser.read(CELL.sub(r"@\1", item.rstrip()), line)
        except Refusal as refusal:
            raise InputError.at("", f"line {line}: {refusal}") from None
        line += item.count("\n")
    if not parser.has_goal:
        raise InputError.at("", 'the "solve" item is missing; the file may be cut off')
    return parser.model


class _Parser:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.model = FlatModel()
        self.has_goal = False
        # A variable stands for its own name, an array for a list, and a set for a range or a tuple.
        self.known: dict[str, Any] = {"false": 0, "true": 1}
        self.signatures = predicates.Signatures(self.model, budget)

    def read(self, item: str, line: int) -> None:
        if self.has_goal:
            raise Refusal(f'nothing may follow the "solve" item, but {show(item)} does; {COMPILE_FIRST}')
        if match := CONSTRAINT.fullmatch(item):
            arguments = [self._value(text.rstrip()) for text in ITEM.findall(match[2])]
            defines = DEFINES.search(match[3] or "")
            defined = self._value(defines[1]) if defines else None
            origin = f"{match[1][:100]} (line {line})"
            self.signatures.post(match[1], arguments, origin, defined if isinstance(defined, str) else None)
        elif not (keyword := KEYWORD.match(item)):
            self._declaration(item, line)
        elif keyword[0] == "solve":
            self._goal(item)

    def _goal(self, item: str) -> None:
        if not (goal := GOAL.search(item)):
            raise Refusal(
                f'"solve" should end in satisfy, or in minimize or maximize and a name; {COMPILE_FIRST}'
            )
        self.has_goal = True
        if goal[1]:
            self.model.objective, self.model.sign = self._value(goal[2]), 1 if goal[1] == "minimize" else -1
            if not isinstance(self.model.objective, str | int):
                raise Refusal(f"the objective {show(goal[2])} should be an integer variable")

    def _declaration(self, item: str, line: int) -> None:
        kind, _, rest = item.partition(":")
        head, _, given = rest.partition("=")
        name, _, annotations = (part.strip() for part in head.partition("::"))
        if not NAME.fullmatch(name) or kind.startswith("constraint"):
            raise Refusal(f"{show(item)} is not FlatZinc; {COMPILE_FIRST}")
        if name in self.known:
            raise Refusal(f"{show(name)} is declared twice; rename one")
        array = ARRAY_TYPE.match(kind)
        words = kind[array.end() if array else 0 :].split()
        length = len(self._index_set(array[1])) if array else None
        value = self._value(given.strip()) if given.strip() else None
        if value is not None and length != (len(value) if isinstance(value, list) else None):
            raise Refusal(f"the value of {show(name)} does not have the length that its type gives")
        if words[:1] != ["var"]:
            if value is None:
                raise Refusal(f"the parameter {show(name)} has no value; {COMPILE_FIRST}")
            self.known[name] = value
            return
        domain = self._domain(name, "".join(words[1:]))
        if value is None:
            self.budget.spend_items(4 * (length or 1))
            cells: list[Any] = [name] if length is None else [self.model.fresh() for _ in range(length)]
            self.model.domains.update(dict.fromkeys(cells, domain))
        else:
            cells = value if array else [value]
            self._confine(name, cells, domain, f"the type of {name} (line {line})")
        self.known[name] = cells if array else cells[0]
        if output := OUTPUT.search(annotations):
            self._output(name, cells, output[1] if array else None, words[1:] == ["bool"])

    def _confine(self, name: str, cells: list[Any], domain: Domain, origin: str) -> None:
        self.budget.spend_items(len(cells))
        for cell in cells:
            if isinstance(cell, str):
                self.model.domains[cell] = intersection(self.model.domains[cell], domain)
            elif not isinstance(cell, int):
                raise Refusal(f"{show(name)} can hold only integers, Booleans and variables")
            elif cell not in domain:
                self.model.rules.append(Rule(1, Call("in", (cell,), values=domain), origin))

    def _output(self, name: str, cells: list[Any], shape: str | None, is_boolean: bool) -> None:
        index_sets = None if shape is None else [self._index_set(text) for text in ITEM.findall(shape)]
        places = 1
        for index_set in index_sets or ():
            places = min(places * len(index_set), len(cells) + 1)
        if places != len(cells):
            raise Refusal(f"the output annotation of {show(name)} does not fit its {len(cells):,} cells")
        self.model.outputs.append(Output(name, index_sets, cells, is_boolean))

    def _domain(self, name: str, kind: str) -> Domain:
        if kind in ("bool", "int"):
            return BOOLEAN if kind == "bool" else UNBOUNDED
        if kind == "float" or FLOAT.search(kind):
            raise Refusal(f"{show(name)} is a float variable, and {NO_FLOATS}")
        if kind.startswith("setof"):
            raise Refusal(
                f"{show(name)} is a set variable; compile the model for Cutoff, whose library turns sets "
                'into Booleans: minizinc -c --solver "$(cutoff minizinc-config)" MODEL.mzn'
            )
        domain = self._value(kind)
        if not isinstance(domain, range | tuple):
            raise Refusal(f"the type of {show(name)} should be bool, int, a range or a set, not {show(kind)}")
        return domain

    def _index_set(self, text: str) -> range:
        found = self._value(text.strip())
        if found == ():
            return range(1, 1)
        if not isinstance(found, range) or found.stop - found.start > 2**31:
            raise Refusal(f"{show(text)} should be an index set such as 1..9; {COMPILE_FIRST}")
        return found

    def _value(self, text: str) -> Any:
        if (value := self.known.get(text)) is not None:
            return value
        if text[:1] == "[" and text[-1] == "]" and "[" not in text[1:]:
            items = ITEM.findall(text[1:-1])
            cells = list(map(self.known.get, items))
            return [self._value(item.rstrip()) for item in items] if None in cells else cells
        if INTEGER.fullmatch(text):
            # Remembered, as the same few numbers recur all through a file.
            value = self.known[text] = int(text, 0 if "x" in text or "o" in text else 10)
            return value
        if text[:1] in "-{0123456789" and FLOAT.search(text):
            return float("nan")  # Harmless in a parameter that nothing uses.
        if text[:1] == "{" and text[-1] == "}":
            return domain_of(self._integer(item) for item in text[1:-1].split(",") if item.strip())
        low, dots, high = text.partition("..")
        if dots:
            return range(self._integer(low), self._integer(high) + 1)
        array, at, index = text.partition("@")
        if at and INTEGER.fullmatch(index) and isinstance(known := self.known.get(array), list):
            if not 1 <= (position := self._integer(index)) <= len(known):
                raise Refusal(f"{array}[{index}] is outside the array, which has {len(known):,} cells")
            return known[position - 1]
        problem = "is not declared" if NAME.fullmatch(text) else f"is not a FlatZinc value; {COMPILE_FIRST}"
        raise Refusal(f"{show(text)} {problem}")

    def _integer(self, text: str) -> int:
        if not INTEGER.fullmatch(text := text.strip()):
            raise Refusal(f"{show(text)} should be an integer; {COMPILE_FIRST}")
        return int(self._value(text))
