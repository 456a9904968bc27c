"""The ITC-2007 curriculum timetables, by Di Gaspero, McCollum and Schaerf.

Lecture 0 of course c0007 has the variables `c0007_0_period` and `c0007_0_room`, in the group `c0007_0`.
Periods are numbered from 0 through the week, and rooms from 0 in the order of the file.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bench.instances import DATA, InstanceData

FOLDER = DATA / "timetabling" / "itc2007"


@dataclass(frozen=True)
class Closure:
    """A room that is closed for a day, both numbered from 0."""

    room: int
    day: int


def load(name: str, closure: Closure | None = None) -> InstanceData:
    """The hard rules alone."""
    header, sections = read(name)
    day_length = int(header["Periods_per_day"])
    periods = range(int(header["Days"]) * day_length)
    unavailable = {
        (course, int(day) * day_length + int(period))
        for course, day, period in sections["UNAVAILABILITY_CONSTRAINTS"]
    }
    lectures = {
        course: [f"{course}_{i}" for i in range(int(count))] for course, _, count, *_ in sections["COURSES"]
    }

    variables: list[dict[str, Any]] = []
    boxes: list[dict[str, Any]] = []
    for course in lectures:
        for lecture in lectures[course]:
            available = [period for period in periods if (course, period) not in unavailable]
            rooms = {"min": 0, "max": len(sections["ROOMS"]) - 1}
            variables.append({"name": f"{lecture}_period", "domain": available, "group": lecture})
            variables.append({"name": f"{lecture}_room", "domain": rooms, "group": lecture})
            boxes.append({"origin": [f"{lecture}_period", f"{lecture}_room"], "size": [1, 1]})
    if closure:
        boxes.append({"origin": [closure.day * day_length, closure.room], "size": [day_length, 1]})

    constraints: list[dict[str, Any]] = []
    for label, courses in _clashing_courses(sections).items():
        scope = [f"{lecture}_period" for course in courses for lecture in lectures[course]]
        if len(scope) > 1:
            constraints.append({"type": "all_different", "name": label, "variables": scope})
    constraints.append({"type": "no_overlap", "name": "one lecture per room and period", "boxes": boxes})
    return {
        "name": name,
        "meta": {"periods_per_day": day_length, "rooms": [room for room, _ in sections["ROOMS"]]},
        "variables": variables,
        "constraints": constraints,
    }


def with_views(name: str) -> InstanceData:
    """The hard rules, with a week to hand out for each curriculum, teacher and room."""
    header, sections = read(name)
    teachers = {course: teacher for course, teacher, *_ in sections["COURSES"]}
    instance = load(name)
    for time, room in zip(instance["variables"][::2], instance["variables"][1::2], strict=True):
        course = time["group"].rpartition("_")[0]
        curricula = [curriculum for curriculum, _, *courses in sections["CURRICULA"] if course in courses]
        time |= {
            "role": "time",
            "tags": {"course": course, "teacher": teachers[course], "curriculum": curricula},
        }
        room["role"] = "room"
    days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][: int(header["Days"])]
    periods = [f"Period {number + 1}" for number in range(int(header["Periods_per_day"]))]
    view = {"each": ["curriculum", "teacher", "room"], "rows": "period", "columns": "day"}
    return instance | {
        "labels": {"time": {"day": days, "period": periods}, "room": [room for room, _ in sections["ROOMS"]]},
        "views": [view | {"show": ["course", "teacher", "room"]}],
    }


def with_costs(name: str) -> InstanceData:
    """The hard rules, and the competition's four costs."""
    header, sections = read(name)
    week = {"type": "agenda", "day_length": int(header["Periods_per_day"])}
    seats = [int(count) for _, count in sections["ROOMS"]]
    instance: InstanceData = with_views(name) | {"data": {"seats": seats}, "minimize": []}
    lectures = {
        course: [f"{course}_{i}" for i in range(int(count))] for course, _, count, *_ in sections["COURSES"]
    }
    for course, _, _, days, students in sections["COURSES"]:
        tasks = [{"start": f"{lecture}_period"} for lecture in lectures[course]]
        rooms = [f"{lecture}_room" for lecture in lectures[course]]
        instance["constraints"] += [
            week
            | {
                "name": f"days of {course}",
                "tasks": tasks,
                "measure": "days",
                "min": int(days),
                "penalty": 5,
            },
            {"type": "distinct", "name": f"rooms of {course}", "variables": rooms, "max": 1, "penalty": 1},
        ]
        standing = " + ".join(f"max(0, {students} - seats[{room}])" for room in rooms)
        instance["minimize"].append({"name": f"students of {course} without a seat", "expr": standing})
    for curriculum, _, *courses in sections["CURRICULA"]:
        tasks = [{"start": f"{lecture}_period"} for course in courses for lecture in lectures[course]]
        label = f"isolated lectures of {curriculum}"
        instance["constraints"].append(
            week | {"name": label, "tasks": tasks, "measure": "isolated", "max": 0, "penalty": 2}
        )
    return instance


def solution(name: str) -> dict[str, int]:
    """The published `.sol` file as an assignment."""
    header, sections = read(name)
    rooms = [room for room, _ in sections["ROOMS"]]
    seen: Counter[str] = Counter()
    assignment = {}
    for line in (FOLDER / f"{name}.sol").read_text().strip().splitlines():
        course, room, day, period = line.split()
        lecture = f"{course}_{seen[course]}"
        seen[course] += 1
        assignment[f"{lecture}_period"] = int(day) * int(header["Periods_per_day"]) + int(period)
        assignment[f"{lecture}_room"] = rooms.index(room)
    return assignment


def room_days(instance: InstanceData, assignment: Mapping[str, Any]) -> dict[Closure, list[str]]:
    """For each room and day in use, the lectures that closing it would displace."""
    held = defaultdict(list)
    for lecture in dict.fromkeys(variable["group"] for variable in instance["variables"]):
        if f"{lecture}_room" in assignment:
            day = assignment[f"{lecture}_period"] // instance["meta"]["periods_per_day"]
            held[Closure(assignment[f"{lecture}_room"], day)].append(lecture)
    return dict(held)


def _clashing_courses(sections: Mapping[str, list[list[str]]]) -> dict[str, list[str]]:
    """Named sets of courses whose lectures all need different periods."""
    taught = defaultdict(list)
    for course, teacher, *_ in sections["COURSES"]:
        taught[teacher].append(course)
    return (
        {f"course {course}": [course] for course, *_ in sections["COURSES"]}
        | {f"teacher {teacher}": courses for teacher, courses in taught.items() if len(courses) > 1}
        | {f"curriculum {curriculum}": courses for curriculum, _, *courses in sections["CURRICULA"]}
    )


def read(name: str) -> tuple[dict[str, str], dict[str, list[list[str]]]]:
    """The header's values, and the words of each line of each section."""
    header_lines: list[list[str]] = []
    sections: dict[str, list[list[str]]] = {}
    current = header_lines
    for line in (FOLDER / f"{name}.ctt").read_text().splitlines():
        words = line.split()
        if len(words) > 1:
            current.append(words)
        elif words:
            current = sections[words[0].rstrip(":")] = []
    return {key.rstrip(":"): value for key, value, *_ in header_lines}, sections
