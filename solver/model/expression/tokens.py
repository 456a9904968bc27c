"""Cut the text of an expression into tokens."""

import re
from collections.abc import Container, Iterator
from typing import Any, NamedTuple

from solver.model.base import clean_text
from solver.model.expression.tree import ExpressionError
from solver.model.limits import Limits
from solver.model.wording import show

FUNCTIONS = ("abs", "min", "max", "sum", "rank")
_KEYWORDS = ("and", "or", "not", "in", "if", "else", "True", "False")

# `\w` lacks the combining marks without which many scripts cannot spell a word.
_LETTER = r"[\w\u0300-\u036f\u0483-\u0489\u0591-\u05c7\u0610-\u061a\u064b-\u065f\u0900-\u109f\u1780-\u17d3]"
_RESERVED = rf"(?:{'|'.join(_KEYWORDS)})(?!{_LETTER})|(?:{'|'.join(FUNCTIONS)}|var)\s*+\("
_NAME = rf"\b(?![\W\d]|{_RESERVED})(?<!\.){_LETTER}++(?:\[[-\w,]++\])*+"
# The closing quote is optional, so that text full of unclosed quotes is still scanned only once.
_STRING = r"""(?:'(?:[^'\\]|\\.)*+'?+|"(?:[^"\\]|\\.)*+"?+)"""

# Splitting at these leaves the skeleton of an expression at the even places, and them at the odd ones.
split_at_names = re.compile(f"({_NAME})").split
# Several times quicker, and right for plain ASCII text in which it finds none of the `RESERVED_WORDS`.
split_at_words = re.compile(r"([A-Za-z_](?<![\w.].)\w*+)", re.ASCII).split
RESERVED_WORDS = frozenset((*_KEYWORDS, *FUNCTIONS, "var"))
split_at_names_and_strings = re.compile(
    rf"({_STRING}|(?<![\w.])var\s*+\(\s*+{_STRING}\s*+\)|{_NAME})", re.S
).split

_TOKEN = re.compile(rf"[0-9][\w.]*|\w{_LETTER}*|\*\*|//|<<|>>|<>|=>|=<|->|&&|\|\||[<>=!]==?|\S")
_INTEGER = re.compile(r"([0-9]+(?:_[0-9]+)*)(?:\.0*)?")
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}|.)", re.S)
_CLOSED = re.compile(r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+["]""", re.S)
_ESCAPED = dict(zip("\\'\"abfnrtv", "\\'\"\a\b\f\n\r\t\v", strict=True))
_SYMBOLS = {*"+-*%<>()[]{},", "**", "//", "<=", ">=", "==", "!=", *_KEYWORDS, *FUNCTIONS}

_HINTS = {
    symbol: hint
    for symbols, hint in {
        "= ===": 'use "==" to compare',
        "/ ÷": 'use "//" to divide and round down, or multiply the other side instead',
        "& &&": 'use "and"',
        "| ||": 'use "or"',
        "! ~ ¬": 'use "not"',
        "<> !== ≠": 'use "!="',
        "=< ≤": 'use "<="',
        "≥": 'use ">="',
        "=> ->": 'use ">=" to compare, or "not a or b" for "a implies b"',
        "^": 'use "**" for a power, or "!=" for exclusive or',
        "? :": 'write a choice as "a if condition else b"',
        "\u2018 \u2019 \u201c \u201d `": "use straight quotes",
        "\u2212 \u2013 \u2014": 'use "-"',
        "\u00d7": 'use "*"',
        "var": 'it takes one name in quotes, as in var("Room 1")',
    }.items()
    for symbol in symbols.split()
}


class Token(NamedTuple):
    kind: str  # "const", "var", "data", "end", or the symbol itself
    value: Any
    position: int


def is_bare_name(name: str) -> bool:
    """Whether an expression takes the name as it stands."""
    if name.isascii() and name.isidentifier() and name not in RESERVED_WORDS:
        return True
    return split_at_names(name) == ["", name, ""]


def is_string(piece: str) -> bool:
    return piece[0] in "'\""


def name_in(piece: str) -> str:
    """The variable that a name, or a `var("...")`, stands for."""
    return _unquote(piece[piece.index("(") + 1 : -1].strip()) if piece[-1] == ")" else piece


def _unquote(literal: str) -> str:
    if not _CLOSED.fullmatch(literal):
        raise ExpressionError(f"the string {show(literal[1:])} has no closing quote")
    if "\\" not in literal:
        return clean_text(literal[1:-1])
    text = _ESCAPE.sub(_unescape, literal[1:-1])
    try:
        # JSON writers spell one character as two escapes, which the round trip joins.
        return clean_text(text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass"))
    except ValueError as error:
        raise ExpressionError(str(error)) from None


def _unescape(match: re.Match[str]) -> str:
    code = match[1]
    if len(code) > 1:
        return chr(int(code[1:], 16))
    if code not in _ESCAPED:
        raise ExpressionError(f"unknown escape {show(match[0])}; write a backslash itself twice")
    return _ESCAPED[code]


def set_data_aside(pieces: list[str], tables: Container[str], variables: Container[str]) -> list[str]:
    """Move the names of tables into the skeleton, and split their subscripts. A variable's name wins."""
    kept = [pieces[0]]
    for piece, after in zip(pieces[1::2], pieces[2::2], strict=True):
        table, bracket, rest = piece.partition("[")
        if table not in tables or (piece in variables and not after.lstrip().startswith("[")):
            kept += (piece, after)
            continue
        inner = set_data_aside(split_at_names(bracket + rest), tables, variables) if bracket else [""]
        kept[-1] += table + inner[0]
        kept += inner[1:]
        kept[-1] += after
    return kept


def tokenise(
    pieces: list[str], names: tuple[str, ...], limits: Limits, tables: Container[str]
) -> Iterator[Token]:
    """The tokens of a text that was split at its names and strings."""
    slots = {name: slot for slot, name in enumerate(names)}
    position = 0
    for index, piece in enumerate(pieces):
        if index % 2 == 0:
            for match in _TOKEN.finditer(piece):
                text, start = match[0], position + match.start()
                yield Token("data", text, start) if text in tables else _token(text, start, limits)
        elif is_string(piece):
            yield Token("const", _unquote(piece), position)
        else:
            yield Token("var", slots[name_in(piece)], position)
        position += len(piece)
    yield Token("end", None, position)


def _token(text: str, position: int, limits: Limits) -> Token:
    if text in ("True", "False"):
        return Token("const", int(text == "True"), position)
    if text in _SYMBOLS:
        return Token(text, None, position)
    if integer := _INTEGER.fullmatch(text):
        digits = integer[1].replace("_", "").lstrip("0") or "0"
        if len(digits) > 19 or int(digits) > limits.max_integer:
            raise ExpressionError(f"{show(text)} is too large: {limits.describe('max_integer')}", position)
        return Token("const", int(digits), position)
    other_names = 'a name that is not a plain word is written as var("Room 1")'
    if text[0].isdigit():
        raise ExpressionError(f"{show(text)} is not an integer; {other_names}", position)
    raise ExpressionError(f"{show(text)} is not allowed here; {_HINTS.get(text, other_names)}", position)
