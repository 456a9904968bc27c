"""Read what a command is given, write what it makes, and report bad input."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

import orjson
import typer

from cli.exits import Exit
from solver.formats.assignments import read_assignment, read_start
from solver.formats.reading import read_data
from solver.model import limits, memory
from solver.model.base import Value
from solver.model.collector import collector_paused
from solver.model.errors import InputError
from solver.model.instance import Instance, parse_instance
from solver.model.result import InputWarning, Result
from solver.model.wording import did_you_mean

STANDARD_INPUT = "-"
CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def harmless(text: str) -> str:
    """Text from a file, on one line and unable to steer the terminal."""
    return CONTROL_CHARACTER.sub(lambda match: repr(match[0])[1:-1], text)


def tell(message: str) -> None:
    print(harmless(message), file=sys.stderr)


def refuse(*messages: str) -> NoReturn:
    for message in messages:
        tell(f"error: {message}")
    raise typer.Exit(Exit.BAD_INPUT)


def source_name(path: str) -> str:
    return "standard input" if path == STANDARD_INPUT else path


@contextmanager
def blaming(path: str) -> Iterator[None]:
    """Report bad input as the fault of this file, and exit."""
    try:
        yield
    except InputError as error:
        refuse(*(f"{source_name(path)}: {mistake}" for mistake in error.errors))
    except MemoryError:
        refuse(f"{source_name(path)}: there is not enough memory to read it{memory.describe_limit()}")


def read_bytes(path: str) -> bytes:
    try:
        allowed = limits.current()
    except RuntimeError as error:
        refuse(str(error))
    try:
        if path != STANDARD_INPUT:
            with open(path, "rb") as file:
                content = file.read(allowed.max_body_bytes + 1)
        elif sys.stdin is None or sys.stdin.isatty():
            refuse("name a file, or pipe one in; --help has the details")
        else:
            content = sys.stdin.buffer.read(allowed.max_body_bytes + 1)
    except OSError as error:
        refuse(f"cannot read {path}: {error.strerror}{_nearest_file(path)}")
    if len(content) > allowed.max_body_bytes:
        size = f"{os.path.getsize(path):,}" if os.path.isfile(path) else f"over {allowed.max_body_bytes:,}"
        raise InputError.at("", f"the file has {size} bytes; {allowed.describe('max_body_bytes')}")
    return content


def _nearest_file(path: str) -> str:
    try:
        return "" if os.path.exists(path) else did_you_mean(Path(path).name, os.listdir(Path(path).parent))
    except OSError:
        return ""


def load_request(
    path: str, format: str | None, colours: int | None, as_declared: bool = False
) -> tuple[Instance, dict[str, Any]]:
    """An instance, and the options beside it if the file is a body for POST /v1/jobs."""
    options: dict[str, Any] = {}
    with blaming(path), collector_paused():
        data = read_data(read_bytes(path), format, colours, as_declared)
        if isinstance(data, dict) and "instance" in data and "variables" not in data:
            options, data = data, data.pop("instance")
            try:
                return parse_instance(data), options
            except InputError as error:
                raise error.under("/instance") from None
        instance = parse_instance(data)
    notes = instance.meta.get("reader_notes") if isinstance(instance.meta, Mapping) else None
    for note in notes if isinstance(notes, list) else ():
        tell(f"note: {note}")
    return instance, options


def load_assignment(given: str, instance: Instance, as_start: bool = False) -> dict[str, Value]:
    """`given` is a file, or the JSON itself."""
    is_inline = given.lstrip().startswith("{") and not os.path.exists(given)
    with blaming("the assignment" if is_inline else given):
        if is_inline:
            return read_assignment(os.fsencode(given), instance)
        return (read_start if as_start else read_assignment)(read_bytes(given), instance)


def warn(path: str, warnings: Iterable[InputWarning]) -> None:
    for warning in warnings:
        tell(f"warning: {source_name(path)}: {warning.pointer}: {warning.detail}")


def check_writable(path: str | None) -> None:
    """Refuse now what would otherwise fail only after a long search."""
    if path == STANDARD_INPUT:
        refuse("--xlsx: name a file, such as plan.xlsx")
    if path is not None:
        folder = Path(path).parent
        if os.path.isdir(path) or not os.access(path if os.path.exists(path) else folder, os.W_OK):
            cause = "it is a folder" if os.path.isdir(path) else "it is read-only"
            refuse(f"cannot write {path}: {cause if folder.is_dir() else f'there is no folder {folder}'}")


def write_workbook(path: str | None, instance: Instance, plan: Result | Mapping[str, Value]) -> None:
    if path is not None:
        from solver.formats.workbook import writing

        write(writing.write_workbook(instance, plan), path)


def instance_json(data: Mapping[str, Any]) -> bytes:
    """One variable or constraint to a line, which reads and compares well and is still compact."""
    members = []
    for key, value in data.items():
        if isinstance(value, list) and value and key in ("variables", "constraints"):
            text = b"[\n    " + b",\n    ".join(map(orjson.dumps, value)) + b"\n  ]"
        else:
            text = orjson.dumps(value)
        members.append(b"  " + orjson.dumps(key) + b": " + text)
    return b"{\n" + b",\n".join(members) + b"\n}\n"


def write(content: bytes, path: str | None = None) -> None:
    """Write bytes, so that the output is UTF-8 whatever the locale."""
    if path is None or path == STANDARD_INPUT:
        return _write_to_standard_output(content)
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        refuse(f"cannot write {path}: {error.strerror}")


def _write_to_standard_output(content: bytes) -> None:
    try:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise  # The reader, such as `head`, has had enough. Typer exits quietly.
    except OSError as error:
        # Python would try what is left in the buffer again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        refuse(f"cannot write to standard output: {error.strerror}")
