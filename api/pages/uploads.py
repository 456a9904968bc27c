"""From a form to what can be stored. These functions are pure, so they can run in another process."""

import re

import orjson

from api.labels import read_labels
from api.pages.shortcomings import rule_of
from api.pages.titles import Titles
from api.reading import READER_FIELDS, Mistakes, Submission, read_plan, split_request, to_submission
from api.uploads import Upload
from solver.formats.cells import CellReader
from solver.formats.reading import DIMACS_START
from solver.formats.text import to_utf8
from solver.model.base import Value
from solver.model.check import broken_constraints, sort_out
from solver.model.collector import collector_paused
from solver.model.errors import MAX_MISTAKES, InputError, Mistake
from solver.model.instance import Instance
from store.instances import PackedInstance, pack_instance, unpack_instance, unpack_json

# An experiment's form has a field for each of these.
SET_BY_AN_EXPERIMENT = ("strategy", "time_limit", "seed", "extend")


def is_graph(content: bytes) -> bool:
    return DIMACS_START.match(to_utf8(content)) is not None


def instance_name(file_name: str, upload: Upload) -> str:
    """One graph gives another instance for each number of colours."""
    colours = upload.fields.get("colours")
    return f"{file_name}, {colours} colours" if file_name and colours else file_name


def ask_for_colours(mistakes: Mistakes) -> None:
    """The graph reader's own advice is for the command line."""
    asked = Mistake("/colours", "a DIMACS graph does not say how many colours to use; give the number")
    mistakes.found = [asked if "--colours" in each.detail else each for each in mistakes.found]


def read_job(upload: Upload, owner: str, file_name: str) -> Submission:
    """The start page's form. A JSON file may hold options of its own, which give way to those typed."""
    typed = {name: text for name, text in upload.fields.items() if name not in READER_FIELDS}
    mistakes = Mistakes()
    with collector_paused():
        instance, own = split_request(upload, {}, mistakes)
        ask_for_colours(mistakes)
        given = own.pop("labels", None) or {}, typed.pop("labels", "")
        labels = mistakes.attempt(
            lambda: read_labels(read_labels(given[0]) | read_labels(given[1])), "/labels"
        )
        name = instance_name(file_name, upload)
        try:
            return to_submission(upload, owner, instance, own | typed, labels or None, mistakes, name)
        except InputError as error:
            if instance and "pinned" in upload.plans and error.errors[0].pointer.startswith("/pinned/"):
                check_pins(instance, read_plan(upload.plans["pinned"], instance, "pinned"))
            raise


def read_for_experiment(upload: Upload, owner: str, file_name: str) -> tuple[PackedInstance, bool]:
    """One of an experiment's files, and whether it is a graph. Only a graph takes the form's colours."""
    takes_colours, mistakes = is_graph(upload.content), Mistakes()
    upload = upload if takes_colours else Upload(upload.content)
    with collector_paused():
        instance, own = split_request(upload, {}, mistakes)
        ask_for_colours(mistakes)
        if unused := [name for name in own if name not in SET_BY_AN_EXPERIMENT]:
            mistakes.add(
                "", f"an experiment would not use its {', '.join(unused)}; take that out of the file"
            )
        mistakes.raise_any()
        if instance is None:
            raise InputError.at("", "there is no instance in it")
        return pack_instance(instance, owner, instance_name(file_name, upload)), takes_colours


def read_pins(
    content: bytes, ticked: dict[str, Value], file: bytes | None, variable: str, value: str
) -> dict[str, Value]:
    """Those that were ticked, those of a file, and the one that was typed. Of two, the later holds."""
    with collector_paused():
        instance = unpack_instance(content)
        pins = ticked | ({} if file is None else read_plan(file, instance, "pinned"))
        if variable:
            reader = CellReader(instance)
            name = reader.variable(variable)
            name = name if name in instance.domains else Titles.of(instance).named(name) or name
            pins[name] = reader.value(name, value, labels_first=True)
        check_pins(instance, pins)
        return pins


def check_pins(instance: Instance, pins: dict[str, Value]) -> None:
    """As the options' own check does, but in the instance's words."""
    sound, strays = sort_out(instance, pins)
    faults = [*strays, *(clash for clash in broken_constraints(instance, sound) if clash.variables)]
    titles, mistakes = Titles.of(instance), Mistakes()
    for fault in faults[:MAX_MISTAKES]:
        rule = "" if fault.constraint is None else f"{rule_of(instance, fault.constraint).title}: "
        mistakes.add("/pinned", rule + titles.fault(fault, instance, pins))
    mistakes.raise_any()


def in_own_words(content: bytes, detail: str) -> str:
    """The solver's refusal of pins that leave the rest of a group no value quotes names and gives indices."""
    with collector_paused():
        titles = Titles.of_stored(orjson.loads(unpack_json(content)))
    named_only = re.sub(r'\d+ \(("[^"]*")\)', r"\1", detail)
    return re.sub(r'"([^"]*)"', lambda quoted: f'"{titles.variable(quoted[1])}"', named_only)
