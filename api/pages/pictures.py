"""A picture of the plan: placed boxes, a Gantt chart, or else the variables grouped by value."""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain
from typing import Any, NamedTuple

from api.pages.chains import find_jobs
from api.pages.drawing import TALLEST, WIDEST, Block, Picture, Span
from api.pages.titles import Titles
from api.pages.wording import Some, clip, first
from solver.model.base import Value

Data = Mapping[str, Any]

MOST_PICTURES = 6
MOST_BLOCKS = 30_000  # in one picture
MOST_LAYERS = 6
MOST_ROWS = 40
ROW_PIXELS = 30
CELL_PIXELS = 84
MOST_VALUES = 48
MOST_PER_VALUE = 16
MOST_WIDE_COLUMNS = 8
MOST_IN_A_COLUMN = 4


@dataclass(frozen=True)
class ValueGroups:
    groups: Some[tuple[Value, Some[str]]]  # by value, or by its label if it has one
    left_out: Some[str]

    @property
    def layout(self) -> str:
        """Many columns are narrow, so full ones would be a long scroll: those lie as rows."""
        if self.groups.total <= MOST_WIDE_COLUMNS:
            return "few"
        return "rows" if any(takers.total > MOST_IN_A_COLUMN for _, takers in self.groups.shown) else "many"


class Placed(NamedTuple):
    name: str
    origin: list[int]
    size: list[int]
    start: Value  # the first term of its origin


class Scene:
    """An instance's terms under an assignment."""

    def __init__(self, instance: Data, assignment: Data) -> None:
        self._variables = {variable["name"]: variable for variable in instance["variables"]}
        self._instance, self._assignment = instance, assignment
        self._titles = Titles.of_stored(instance)

    @cached_property
    def _jobs(self) -> dict[Value, int]:
        shapes = [each for each in self._instance["constraints"] if has_shape(each)]
        starts = {box["origin"][0] for each in shapes for box in each.get("boxes", ())}
        starts |= {task["start"] for each in shapes for task in each.get("tasks", ())}
        return dict(find_jobs(self._instance, starts).items())

    def job(self, task: Placed) -> int:
        """The same in every row and chart. What cannot move is in no job."""
        return self._jobs.get(task.start, -1)

    def values(self, terms: Sequence[Value]) -> list[Any]:
        return [self._assignment.get(term) if isinstance(term, str) else term for term in terms]

    def bounds(self, term: Value) -> list[int]:
        domain = self._variables[term]["domain"] if isinstance(term, str) else [term]
        return [domain["min"], domain["max"]] if isinstance(domain, dict) else [*domain[:1], *domain[-1:]]

    def name(self, box: Data) -> str:
        """What its first variable's tags say, or else the name of its group or its own."""
        name = next((term for term in (*box["origin"], *box["size"]) if isinstance(term, str)), None)
        if name is None:
            return "fixed"
        group = self._variables[name].get("group")  # a number says less than a variable's name
        return clip(self._titles.subject(name) or (group if isinstance(group, str) else name), 60)

    def is_placed(self, box: Data) -> bool:
        return None not in self.values([*box["origin"], *box["size"]])

    def placed(self, boxes: Sequence[Data]) -> list[Placed]:
        chosen = filter(self.is_placed, boxes)
        return [
            Placed(self.name(box), self.values(box["origin"]), self.values(box["size"]), box["origin"][0])
            for box in chosen
        ]

    def unplaced(self, boxes: Iterable[Data]) -> Some[str]:
        return first(
            list(dict.fromkeys(self.name(box) for box in boxes if not self.is_placed(box))), MOST_PER_VALUE
        )

    def room(self, boxes: Sequence[Data], placed: Sequence[Placed], axis: int) -> Span:
        """Where the boxes may lie, unless that dwarfs where they do."""
        used = extent(placed, axis)
        ends = list(used)
        for box in boxes:
            origin, size = self.bounds(box["origin"][axis]), self.bounds(box["size"][axis])
            if origin and size:
                ends += [origin[0], origin[-1] + size[0]]
        allowed = Span(min(ends), max(ends))
        return allowed if allowed.length <= 4 * used.length else used


def extent(placed: Sequence[Placed], axis: int) -> Span:
    return Span(
        min(box.origin[axis] for box in placed), max(box.origin[axis] + box.size[axis] for box in placed)
    )


def has_shape(constraint: Data | str) -> bool:
    """An `agenda` has tasks too, but they have no demand to draw."""
    if isinstance(constraint, str):
        return False
    return bool(constraint.get("tasks" if constraint["type"] == "cumulative" else "boxes"))


def draw_plan(instance: Data, assignment: Data) -> tuple[list[Picture], int, ValueGroups | None]:
    """The pictures, how many constraints with a shape have none, and the groups if there is no picture."""
    scene = Scene(instance, assignment)
    lines: list[tuple[str, Data]] = []
    others: list[tuple[str, Data]] = []
    for index, constraint in enumerate(instance["constraints"]):
        if has_shape(constraint):
            is_line = "boxes" in constraint and len(constraint["boxes"][0]["origin"]) == 1
            title = clip(constraint.get("name") or f"{constraint['type']} #{index}")
            (lines if is_line else others).append((title, constraint))
    pictures = list(draw_lines(scene, lines[:MOST_ROWS]))
    for title, constraint in others[:MOST_PICTURES]:
        pictures += (draw_boxes if "boxes" in constraint else draw_tasks)(scene, title, constraint)
    if not pictures:
        return [], 0, group_by_value(instance, assignment)
    return pictures, len(lines[MOST_ROWS:]) + len(others[MOST_PICTURES:]), None


def caption(placed: int, total: int, noun: str) -> str:
    drawn = f"; the first {MOST_BLOCKS:,} are drawn" if placed > MOST_BLOCKS else ""
    return f"{placed:,} of {total:,} {noun} placed{drawn}"


def draw_boxes(scene: Scene, title: str, constraint: Data) -> Iterator[Picture]:
    """Beyond two dimensions, a picture for each of the first layers in which a box begins."""
    boxes = constraint["boxes"]
    placed = scene.placed(boxes)
    if not placed:
        return
    across, down = scene.room(boxes, placed, 0), scene.room(boxes, placed, 1)
    cell = min(CELL_PIXELS, WIDEST / across.length)
    height = max(min(CELL_PIXELS * down.length, TALLEST, max(cell, ROW_PIXELS) * down.length), 60)
    layers = sorted({tuple(box.origin[2:]) for box in placed})
    for number, layer in enumerate(layers[:MOST_LAYERS], start=1):
        blocks = [
            Block(origin[0], origin[1], size[0], size[1], hue, name, f"{name} at {origin}, size {size}")
            for hue, (name, origin, size, _) in enumerate(placed[:MOST_BLOCKS])
            if all(
                0 <= at - low < length for at, low, length in zip(layer, origin[2:], size[2:], strict=True)
            )
        ]
        where = f"; layer {number} of {len(layers):,}, at {', '.join(map(str, layer[:4]))}" if layer else ""
        words = caption(len(placed), len(boxes), "boxes") + where
        picture = Picture(
            title, words, round(height), max(round(cell * across.length), 120), y_ticks=down.ticks()
        )
        picture.place(blocks, across, down)
        picture.unplaced = scene.unplaced(boxes) if number == 1 else None
        yield picture


def bar(box: Placed, row: int, hue: int, more: str = "") -> Block:
    start, length = box.origin[0], box.size[0]
    return Block(
        start, row + 0.1, length, 0.8, hue, box.name, f"{box.name}: {start} to {start + length}{more}"
    )


def draw_lines(scene: Scene, lines: Sequence[tuple[str, Data]]) -> Iterator[Picture]:
    """Constraints of one dimension share a chart, a row each, as the machines of a job shop do."""
    rows = [scene.placed(constraint["boxes"]) for _, constraint in lines]
    placed = list(chain.from_iterable(rows))
    if not placed:
        return
    blocks = [bar(box, row, scene.job(box)) for row, boxes in enumerate(rows) for box in boxes]
    total, down = sum(len(constraint["boxes"]) for _, constraint in lines), Span(0, len(rows))
    picture = Picture("One at a time", caption(len(placed), total, "boxes"), (ROW_PIXELS + 8) * len(rows))
    picture.row_names = [title for title, _ in lines]
    picture.place(blocks[:MOST_BLOCKS], extent(placed, 0), down)
    picture.unplaced = scene.unplaced(box for _, constraint in lines for box in constraint["boxes"])
    yield picture


def draw_tasks(scene: Scene, title: str, constraint: Data) -> Iterator[Picture]:
    """A task is taken as a box whose second size is its demand."""
    boxes = [
        {"origin": [task["start"]], "size": [task["duration"], task["demand"]]}
        for task in constraint["tasks"]
    ]
    placed = sorted(scene.placed(boxes), key=lambda task: task.origin)
    # One with no demand is not on this resource, as an exam is not in a room that it did not choose.
    drawn = [task for task in placed if task.size[1]][:MOST_BLOCKS]
    if not drawn:
        return
    rows = list(range(len(drawn))) if len(drawn) <= MOST_ROWS // 2 else share_rows(drawn)
    across, down = scene.room(boxes, drawn, 0), Span(0, max(rows) + 1)
    blocks = [
        bar(task, row, scene.job(task), f", demand {task.size[1]}")
        for row, task in zip(rows, drawn, strict=True)
    ]
    height = min(ROW_PIXELS * down.length, TALLEST)
    picture = Picture(title, caption(len(placed), len(boxes), "tasks"), height)
    picture.place(blocks, across, down)
    picture.unplaced = scene.unplaced(boxes)
    [capacity] = scene.values([constraint["capacity"]])
    picture.capacity = max(scene.bounds(constraint["capacity"]), default=0) if capacity is None else capacity
    picture.load = load_outline(drawn, across, Span(0, picture.capacity))
    yield picture


def share_rows(tasks: Sequence[Placed]) -> list[int]:
    """The fewest rows in which tasks, sorted by start, do not overlap."""
    rows = []
    free_from: list[tuple[int, int]] = []
    for task in tasks:
        fits = free_from and free_from[0][0] <= task.origin[0]
        rows.append(heapq.heappop(free_from)[1] if fits else len(free_from))
        heapq.heappush(free_from, (task.origin[0] + task.size[0], rows[-1]))
    return rows


def load_outline(tasks: Sequence[Placed], across: Span, up: Span) -> str:
    changes: Counter[int] = Counter()
    for _, [start], [duration, demand], _ in tasks:
        changes[start] += demand
        changes[start + duration] -= demand
    times = sorted(changes)
    loads = accumulate(changes[time] for time in times)
    steps = (
        f"H{across.percent(at):g}V{100 - up.percent(load):g}" for at, load in zip(times, loads, strict=True)
    )
    return f"M0 100{''.join(steps)}z"


def group_by_value(instance: Data, assignment: Data) -> ValueGroups:
    """Integers come in order of size, and then strings as the domains list them."""
    variables = instance["variables"]
    titles = Titles.of_stored(instance)
    takers: dict[Value, dict[str, list[str]]] = {}
    for name, value in assignment.items():
        takers.setdefault(value, {}).setdefault(titles.value(name, value), []).append(titles.variable(name))
    listed = [domain for each in variables if isinstance(domain := each["domain"], list) and domain]
    # The longest domains first: a short one may skip values, and so misplace them.
    worded = sorted((domain for domain in listed if isinstance(domain[0], str)), key=len, reverse=True)
    strings = dict.fromkeys(chain.from_iterable(worded))
    values = [
        *sorted(value for value in takers if isinstance(value, int)),
        *(value for value in strings if value in takers or len(strings) <= MOST_VALUES),
    ]
    groups = [
        (value if label == str(value) else label, first(names, MOST_PER_VALUE))
        for value in values
        for label, names in takers.get(value, {str(value): []}).items()
    ]
    left_out = titles.units(each["name"] for each in variables if each["name"] not in assignment)
    return ValueGroups(first(groups, MOST_VALUES), first([unit.title for unit in left_out], MOST_PER_VALUE))
