"""The text inside XCSP3's elements: lists, expressions, tuples, matrices and conditions."""

import re
from typing import NamedTuple

import orjson

from solver.formats import terms as t
from solver.formats.budget import Refusal
from solver.formats.terms import Term, Value
from solver.formats.xcsp3 import operators
from solver.formats.xcsp3.variables import INTEGER, Variables, interval
from solver.model.wording import show

TOKEN = re.compile(r"[^\s(),]++\(?|[()]")
REPEAT = re.compile(r"(\S+)x([0-9]{1,18})")
TUPLES = re.compile(r"(?:\s*+\([^()]*+\))*+\s*+")
TUPLE = re.compile(r"\(([^()]*+)\)")
PLAIN_TUPLES = re.compile(r"(?:\([-0-9,*]++\))++")
CONDITION = re.compile(r"\(\s*+(\w++)\s*+,(.+)\)", re.DOTALL)
# Text that is only copied on the way up an expression costs far less than text that is kept.
COPY_DISCOUNT = 16

Row = list[Value | None]


class Condition(NamedTuple):
    """A test such as (le,10), (eq,y), (in,2..5) or (notin,{1,3})."""

    operator: str
    operand: Term | range | list[Term]

    def on(self, term: Term) -> Term:
        if isinstance(self.operand, Term):
            return t.compare(term, t.RELATIONS[self.operator], self.operand)
        if isinstance(self.operand, range):
            inside = t.between(term, self.operand.start, self.operand.stop - 1)
        else:
            inside = t.member(term, self.operand)
        return inside if self.operator == "in" else t.negation(inside)

    def bounds(self) -> tuple[int | None, int | None] | None:
        """The least and most that pass, if the condition is just a pair of fixed bounds."""
        if isinstance(self.operand, range) and self.operator == "in":
            return self.operand.start, self.operand.stop - 1
        if isinstance(self.operand, Term) and isinstance(k := self.operand.constant, int):
            known = {"lt": (None, k - 1), "le": (None, k), "eq": (k, k), "ge": (k, None), "gt": (k + 1, None)}
            return known.get(self.operator)
        return None

    @property
    def width(self) -> int:
        """About how much text each use of the condition adds."""
        return len(self.on(Term("", t.ATOM, 0, 0)).text)


class Notation:
    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.budget = variables.budget

    def words(self, text: str, with_holes: bool = False) -> list[str]:
        """The items of a list as text, with compact forms written out and expressions kept whole."""
        words: list[str] = []
        pending: list[str] = []
        depth = 0
        for word in text.split():
            depth += word.count("(") - word.count(")")
            if depth > 0 or pending:
                pending.append(word)
                if depth <= 0:
                    words.append(" ".join(pending))
                    pending.clear()
            elif word in self.variables.terms or "(" in word:
                words.append(word)
            elif with_holes and word.endswith("]"):
                words.extend(self.variables.cells(word))
            else:
                words.extend(self._written_out(word))
        return words + pending

    def _written_out(self, word: str) -> list[str]:
        if word.endswith("]"):
            return self.variables.expand(word)
        if word[0] in "+-*0123456789" and (repeat := REPEAT.fullmatch(word)):
            self.budget.spend(int(repeat[2]) * (len(word) + 8))
            return [repeat[1]] * int(repeat[2])
        return [word]

    def terms(self, text: str) -> list[Term]:
        """A list of integers, variables, symbols and expressions."""
        # Each open call: its operator, its operands so far, and its set if it has met one.
        calls: list[tuple[str, list[Term], list[list[Term]]]] = [("", [], [])]
        known = self.variables.terms
        for token in TOKEN.findall(text):
            if token in known:
                calls[-1][1].append(known[token])
                self.variables.mentioned.add(token)
            elif token[-1] == "(":
                calls.append((token[:-1], [], []))
            elif token != ")":
                calls[-1][1].extend(self._leaves(token))
            elif len(calls) == 1:
                raise Refusal(f"there is a ')' too many in {show(text.strip())}")
            else:
                name, operands, sets = calls.pop()
                if name == "set" and calls[-1][0] in operators.MEMBERSHIP and len(calls[-1][1]) == 1:
                    calls[-1][2].append(operands)
                else:
                    calls[-1][1].append(self._call(name, operands, sets))
        if len(calls) > 1:
            raise Refusal(f"a ')' is missing from {show(text.strip())}")
        return calls[0][1]

    def _leaves(self, word: str) -> list[Term]:
        if INTEGER.fullmatch(word):
            return [t.literal(int(word))]
        if word in self.variables.symbols:
            return [t.literal(word)]
        if word in ("true", "false"):
            return [t.literal(int(word == "true"))]
        if word.endswith("]") or word in self.variables.shapes:
            names = self.variables.expand(word)
            self.variables.mentioned.update(names)
            return [self.variables.terms[name] for name in names]
        if ".." in word and word[0] != "%" and not REPEAT.fullmatch(word):
            values = interval(word)
            self.budget.spend_items(4 * (values.stop - values.start))
            return [t.literal(value) for value in values]
        words = self._written_out(word)
        if words == [word]:
            if operators.is_known(word):
                raise Refusal(f"{word} is an operator; its '(' must follow with no space, as in add(x,y)")
            if word.startswith("{"):
                raise Refusal("in an expression, a set is written as in in(x,set(1,3))")
            raise self.variables.unknown(word)
        if words and not INTEGER.fullmatch(words[0]):
            raise self.variables.unknown(word)
        return [t.literal(int(words[0]))] * len(words) if words else []

    def _call(self, name: str, operands: list[Term], sets: list[list[Term]]) -> Term:
        if name in operators.MEMBERSHIP:
            if len(operands) != 1 or len(sets) != 1:
                raise Refusal(f"{name} takes a term and a set, as in {name}(x,set(1,3))")
            self.budget.expect(len(operands[0].text) * len(sets[0]))
            result = Condition(name, sets[0]).on(operands[0])
        elif not name:
            raise Refusal("a '(' follows no operator; write calls with no space, as in add(x,y)")
        else:
            result = operators.apply(name, operands, self.budget)
        self.budget.expect(len(result.text))
        self.budget.spend(len(result.text) // COPY_DISCOUNT)
        return result

    def term(self, text: str) -> Term:
        terms = self.terms(text)
        if len(terms) != 1:
            raise Refusal(f"expected one term, but {show(text.strip())} gives {len(terms)}")
        return terms[0]

    def tuples(self, text: str) -> list[list[str]]:
        if not TUPLES.fullmatch(text):
            raise Refusal(f"expected tuples such as (0,1)(2,3), but found {show(_first_stray(text))}")
        return [[cell.strip() for cell in row.split(",")] for row in TUPLE.findall(text)]

    def rows(self, text: str) -> list[Row]:
        """The tuples of a table; None stands for `*`."""
        packed = text.strip()
        if PLAIN_TUPLES.fullmatch(packed):
            as_json = packed[1:-1].replace(")(", "],[").replace("*", "null")
            try:
                rows: list[Row] = orjson.loads(f"[[{as_json}]]")
            except orjson.JSONDecodeError:
                pass  # Such as 007, which is an integer here but not in JSON.
            else:
                return rows
        return [[None if cell == "*" else self.value(cell) for cell in row] for row in self.tuples(text)]

    def transitions(self, text: str) -> list[list[Value]]:
        rows = self.tuples(text)
        if any(len(row) != 3 for row in rows):
            raise Refusal("each transition should be written (state,value,state)")
        return [[source, self.value(value), target] for source, value, target in rows]

    def value(self, word: str) -> Value:
        if word in self.variables.symbols:
            return word
        if not INTEGER.fullmatch(word):
            hint = "; a tuple holds no sets or intervals, so write one for each value"
            is_compressed = word.startswith("{") or ".." in word
            raise Refusal(f"{show(word)} is not an integer or a declared symbol{hint * is_compressed}")
        return int(word)

    def matrix(self, text: str) -> list[list[Term]]:
        """Rows as (a,b)(c,d), or as one reference such as x[][] that spans two dimensions."""
        text = text.strip()
        if text.startswith("("):
            rows = [self.terms(row) for row in _outer_tuples(text)]
        else:
            spans = self.variables.spans(text)
            written = text[text.index("[") + 1 : -1].split("][")
            wide = [span for span, index in zip(spans, written, strict=True) if not index.isdigit()]
            if len(wide) > 2:
                wide = [span for span in wide if len(span) > 1]
            if len(wide) != 2:
                raise Refusal(f"the matrix {show(text)} should span two dimensions, as x[][] does")
            cells, width = self.terms(" ".join(self.variables.cells(text))), len(wide[1])
            rows = [cells[start : start + width] for start in range(0, len(cells), max(width, 1))]
        if len({len(row) for row in rows}) > 1:
            raise Refusal("the rows of a matrix must all have the same length")
        return rows

    def condition(self, text: str) -> Condition:
        match = CONDITION.fullmatch(text.strip())
        if not match or match[1].lower() not in (*t.RELATIONS, *operators.MEMBERSHIP):
            raise Refusal(
                f"the condition {show(text.strip())} should be like (le,10) or (in,2..5), "
                "with one of lt, le, eq, ne, ge, gt, in, notin"
            )
        operator, operand = match[1].lower(), match[2].strip()
        if operator in t.RELATIONS:
            return Condition(operator, self.term(operand))
        if members := re.fullmatch(r"\{(.*)\}|set\((.*)\)", operand, re.DOTALL):
            return Condition(operator, self.terms(members[1] or members[2] or ""))
        return Condition(operator, interval(operand))


def _first_stray(text: str) -> str:
    good = TUPLES.match(text)
    return text[good.end() if good else 0 :].strip()


def _outer_tuples(text: str) -> list[str]:
    """The insides of (a,b)(c,d), where a cell may be an expression with brackets of its own."""
    if not text.endswith(")"):
        raise Refusal(f"expected tuples such as (x,y)(z,w), but found {show(text)}")
    return re.split(r"\)\s*\(", text[1:-1])
