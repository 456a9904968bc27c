"""The nurse rosters of Curtois and Qu. The variable `A_3` is nurse A's shift on day 3, or "off"."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from bench.instances import DATA, InstanceData

FOLDER = DATA / "rosters"
OFF = "off"

Constraint = dict[str, Any]


@dataclass(frozen=True)
class Nurse:
    name: str
    most_shifts: dict[str, int]
    most_minutes: int
    least_minutes: int
    longest_run: int
    shortest_run: int
    shortest_rest: int
    most_weekends: int
    days_off: set[int]

    @property
    def shifts(self) -> list[str]:
        return [shift for shift, most in self.most_shifts.items() if most]


@dataclass(frozen=True)
class Ward:
    days: int
    minutes: dict[str, int]
    cannot_follow: dict[str, set[str]]
    nurses: list[Nurse]
    on_requests: list[tuple[str, int, str, int]]  # nurse, day, shift, weight
    off_requests: list[tuple[str, int, str, int]]
    cover: list[tuple[int, str, int, int, int]]  # day, shift, wanted, weight for under, weight for over


def read(number: int) -> Ward:
    sections: dict[str, list[list[str]]] = {}
    for line in (FOLDER / f"Instance{number}.txt").read_text().splitlines():
        if line.startswith("SECTION_"):
            rows = sections[line.strip().removeprefix("SECTION_")] = []
        elif line.strip() and not line.startswith("#"):
            rows.append(line.strip().split(","))
    days_off = {nurse: set(map(int, days)) for nurse, *days in sections["DAYS_OFF"]}
    nurses = []
    for name, limits, *figures in sections["STAFF"]:
        most_shifts = {shift: int(most) for shift, most in (limit.split("=") for limit in limits.split("|"))}
        most, least, longest, shortest, rest, weekends = map(int, figures)
        nurses.append(
            Nurse(
                name, most_shifts, most, least, longest, shortest, rest, weekends, days_off.get(name, set())
            )
        )
    on, off = (
        [(nurse, int(day), shift, int(weight)) for nurse, day, shift, weight in sections[key]]
        for key in ("SHIFT_ON_REQUESTS", "SHIFT_OFF_REQUESTS")
    )
    return Ward(
        days=int(sections["HORIZON"][0][0]),
        minutes={shift: int(length) for shift, length, _ in sections["SHIFTS"]},
        cannot_follow={shift: set(after.split("|")) - {""} for shift, _, after in sections["SHIFTS"]},
        nurses=nurses,
        on_requests=on,
        off_requests=off,
        cover=[
            (int(d), shift, int(n), int(under), int(over)) for d, shift, n, under, over in sections["COVER"]
        ],
    )


def with_costs(number: int) -> InstanceData:
    """The contracts as hard rules, with requests and cover as soft ones."""
    ward = read(number)
    domains = _domains(ward)
    constraints = [rule for nurse in ward.nurses for rule in _contract(ward, nurse)]
    refused = 0
    for name, day, shift, weight in ward.on_requests:
        if shift in domains[f"{name}_{day}"]:
            constraints.append({"type": "expr", "expr": f"{name}_{day} == '{shift}'", "penalty": weight})
        else:
            refused += weight
    for name, day, shift, weight in ward.off_requests:
        if shift in domains[f"{name}_{day}"]:
            constraints.append({"type": "expr", "expr": f"{name}_{day} != '{shift}'", "penalty": weight})
    for day, shift, wanted, under, over in ward.cover:
        cover = {"type": "count", "variables": [f"{n.name}_{day}" for n in ward.nurses], "values": [shift]}
        if wanted:
            constraints.append(cover | {"name": f"{shift} on day {day}", "min": wanted, "penalty": under})
        constraints.append(
            cover | {"name": f"too many on {shift} on day {day}", "max": wanted, "penalty": over}
        )
    instance = {"name": f"ward {number}", "variables": domains, "constraints": constraints}
    if refused:
        return instance | {"minimize": [{"name": "requests that a contract rules out", "expr": str(refused)}]}
    return instance


def hard_rules(number: int) -> InstanceData:
    """The contracts alone, in `regular`, `count`, `table` and `expr`. Each nurse is an independent part."""
    ward = read(number)
    constraints: list[Constraint] = []
    for nurse in ward.nurses:
        row = _row(ward, nurse)
        too_soon = [[a, b] for a in nurse.shifts for b in nurse.shifts if b in ward.cannot_follow[a]]
        if too_soon:
            constraints += [
                {"type": "table", "variables": [row[day], row[day + 1]], "forbidden": too_soon}
                for day in range(ward.days - 1)
                if not {day, day + 1} & nurse.days_off
            ]
        minutes = " + ".join(
            f"{ward.minutes[shift]} * ({row[day]} == '{shift}')"
            for day in range(ward.days)
            if day not in nurse.days_off
            for shift in nurse.shifts
        )
        constraints += [
            _run_automaton(nurse, row),
            *_shift_limits(ward, nurse),
            {"type": "expr", "expr": f"{nurse.least_minutes} <= {minutes} <= {nurse.most_minutes}"},
            _weekends(ward, nurse),
        ]
    return {"name": f"ward {number}, hard rules", "variables": _domains(ward), "constraints": constraints}


def solution(number: int) -> dict[str, str]:
    """The published `.sol` file as an assignment."""
    rows = [line.split() for line in (FOLDER / f"Instance{number}.sol").read_text().strip().splitlines()]
    return {
        f"{nurse}_{day}": OFF if shift == "." else shift
        for nurse, shifts in rows
        for day, shift in enumerate(shifts)
    }


def _row(ward: Ward, nurse: Nurse) -> list[str]:
    return [f"{nurse.name}_{day}" for day in range(ward.days)]


def _domains(ward: Ward) -> dict[str, list[str]]:
    return {
        name: [OFF] if day in nurse.days_off else [OFF, *nurse.shifts]
        for nurse in ward.nurses
        for day, name in enumerate(_row(ward, nurse))
    }


def _contract(ward: Ward, nurse: Nurse) -> list[Constraint]:
    row, shifts = _row(ward, nurse), nurse.shifts
    rules = [
        {
            "type": "runs",
            "name": f"days in a row of {nurse.name}",
            "variables": row,
            "values": shifts,
            "min": nurse.shortest_run,
            "max": nurse.longest_run,
        },
        {
            "type": "runs",
            "name": f"rest of {nurse.name}",
            "variables": row,
            "values": [OFF],
            "min": nurse.shortest_rest,
        },
        {
            "type": "count",
            "name": f"minutes of {nurse.name}",
            "variables": row,
            "values": shifts,
            "value_sizes": [ward.minutes[shift] for shift in shifts],
            "min": nurse.least_minutes,
            "max": nurse.most_minutes,
        },
        *_shift_limits(ward, nurse),
        _weekends(ward, nurse) | {"binds": "early"},
    ]
    if any(ward.cannot_follow[shift] & set(shifts) for shift in shifts):
        values = [OFF, *shifts]
        rules.append(
            {
                "type": "regular",
                "name": f"successions of {nurse.name}",
                "variables": row,
                "start": OFF,
                "accept": values,
                "transitions": [
                    [a, b, b] for a in values for b in values if b not in ward.cannot_follow.get(a, ())
                ],
                "binds": "early",
            }
        )
    return rules


def _shift_limits(ward: Ward, nurse: Nurse) -> list[Constraint]:
    count = {"type": "count", "variables": _row(ward, nurse)}
    return [
        count | {"name": f"{shift} shifts of {nurse.name}", "values": [shift], "max": most}
        for shift, most in nurse.most_shifts.items()
        if 0 < most < ward.days
    ]


def _weekends(ward: Ward, nurse: Nurse) -> Constraint:
    row = _row(ward, nurse)
    worked = " + ".join(f"({row[day]} != 'off' or {row[day + 1]} != 'off')" for day in range(5, ward.days, 7))
    return {"type": "expr", "name": f"weekends of {nurse.name}", "expr": f"{worked} <= {nurse.most_weekends}"}


def _run_automaton(nurse: Nurse, row: list[str]) -> Constraint:
    """A state counts the days of the current run. The first run may be short, and so may the last."""
    work = [f"work {days}" for days in range(1, nurse.longest_run + 1)]
    first_work = [f"first {state}" for state in work]
    rest = [f"rest {days}" for days in range(1, nurse.shortest_rest + 1)]
    on_duty = [("start", first_work[0]), (rest[-1], work[0]), *pairwise(first_work), *pairwise(work)]
    off_duty = [("start", rest[-1]), (rest[-1], rest[-1]), *pairwise(rest)]
    off_duty += [(state, rest[0]) for state in first_work + work[nurse.shortest_run - 1 :]]
    return {
        "type": "regular",
        "name": f"runs of {nurse.name}",
        "variables": row,
        "start": "start",
        "accept": first_work + work + rest,
        "transitions": [[a, shift, b] for a, b in on_duty for shift in nurse.shifts]
        + [[a, OFF, b] for a, b in off_duty],
    }
