"""Tell a file's format from its content, and hand it to that format's reader."""

import re
from typing import Any

from solver.formats import csp_json, dimacs
from solver.formats.json_text import parse_json
from solver.formats.text import to_utf8
from solver.model.collector import collector_paused
from solver.model.errors import InputError
from solver.model.instance import Instance, parse_instance
from solver.model.wording import show

FORMATS = ("json", "xcsp3", "dimacs", "csp-json", "flatzinc")
SPELLINGS = {
    "xml": "xcsp3",
    "xcsp": "xcsp3",
    "col": "dimacs",
    "fzn": "flatzinc",
    "cspjson": "csp-json",
    "csp_json": "csp-json",
}

XML_START = re.compile(rb"\s*+<")
FLATZINC_START = re.compile(
    rb"(?:\s++|%[^\r\n]*+)*+(?:(?:predicate|var|array|set|constraint|solve|include|enum)\b|(?:int|bool|float)\s*+:)"
)
DIMACS_START = re.compile(rb"\s*+(?:c\b|p\s|e\s+\d|c.*?p\s++(?:edge|col))", re.IGNORECASE | re.DOTALL)
# A leading comment, or a value that is no object, is best explained by the JSON reader.
JSON_START = re.compile(rb"\s*+(?:[{\[\"'/#\d-]|true|false|null)")


def read_instance(content: bytes, format: str | None = None, *, colours: int | None = None) -> Instance:
    """Read an instance in any of FORMATS, in any usual encoding, packed or not. Raises InputError.

    `colours` is the number of colours for a DIMACS graph.
    """
    with collector_paused():
        return parse_instance(read_data(content, format, colours))


def read_data(content: bytes, format: str | None, colours: int | None, as_declared: bool = False) -> Any:
    """A file as plain data in Cutoff's own format, not yet validated.

    `as_declared` keeps the whole domains of XCSP3's spare array cells, for checking plans made elsewhere.
    """
    chosen = _known_format(format) if format else None
    utf8 = to_utf8(content)
    if not utf8 or utf8.isspace():
        raise InputError.at("", "there is nothing to read: the content is empty")
    format = chosen or _detect(utf8)
    if format == "dimacs":
        return dimacs.read(utf8.decode(), colours)
    if colours is not None:
        raise InputError.at(
            "", f"`colours` applies only to DIMACS graphs, and this is {format}; leave it out"
        )
    if format == "xcsp3":
        from solver.formats.xcsp3.document import read  # Only XML should pay for loading lxml.

        return read(utf8, as_declared)
    if format == "flatzinc":
        from solver.formats.flatzinc import translation

        return translation.read(utf8.decode())
    data = parse_json(utf8)
    if format == "csp-json" or (chosen is None and csp_json.recognises(data)):
        return csp_json.read(data)
    return data


def _known_format(given: str) -> str:
    name = given.strip().lower()
    name = SPELLINGS.get(name, name)
    if name not in FORMATS:
        raise InputError.at("", f"unknown format {show(given)}; use one of {', '.join(FORMATS)}")
    return name


def _detect(utf8: bytes) -> str:
    if JSON_START.match(utf8):
        return "json"
    if XML_START.match(utf8):
        return "xcsp3"
    if FLATZINC_START.match(utf8):
        return "flatzinc"
    if DIMACS_START.match(utf8):
        return "dimacs"
    if utf8.lstrip().startswith(b"```"):
        raise InputError.at("", "the content is wrapped in a Markdown code fence; remove the lines with ```")
    start = show(utf8[:200].decode(errors="ignore").strip())
    raise InputError.at(
        "",
        f"cannot tell the format of content that starts with {start}; "
        "a JSON or csp-json instance starts with '{', XCSP3 with '<', FlatZinc with a declaration, "
        "and a DIMACS graph with 'c' or 'p'",
    )
