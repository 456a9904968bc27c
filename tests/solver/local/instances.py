"""Instances that are large enough for each special form of local search, and small enough to check often."""

from itertools import pairwise
from random import Random


def roster():
    rows = [[f"n{nurse}_{day}" for day in range(14)] for nurse in range(5)]
    rules = []
    for row in rows:
        hours = " + ".join(f"8 * ({day} == 'E') + 10 * ({day} == 'N')" for day in row)
        weekends = " + ".join(f"({a} != 'off' or {b} != 'off')" for a, b in pairwise(row[4:11]))
        rules += [
            {"type": "runs", "variables": row, "values": ["E", "N"], "min": 2, "max": 4},
            {"type": "runs", "variables": row, "values": ["off"], "min": 2, "open_ends": False, "penalty": 3},
            {"type": "count", "variables": row, "values": ["N"], "max": 2, "window": 5},
            {"expr": f"40 <= {hours} <= 90", "binds": "early"},
            {"expr": f"{weekends} <= 4", "binds": "early", "penalty": 7},
            *(f"not ({a} == 'N' and {b} == 'E')" for a, b in pairwise(row)),
        ]
    for column in zip(*rows, strict=True):
        rules.append({"type": "count", "variables": list(column), "values": ["E"], "min": 2, "penalty": 10})
    nights = ["(" + " + ".join(f"({day} == 'N')" for day in row) + ")" for row in rows]
    return {
        "variables": {day: ["off", "E", "N"] for row in rows for day in row},
        "constraints": rules,
        "minimize": [f"max({', '.join(nights)}) - min({', '.join(nights)})", f"abs({nights[0]} - 3)"],
    }


def timetable():
    random, lessons = Random(1), range(14)
    variables, rules = [], []
    for lesson in lessons:
        variables += [
            {"name": f"t{lesson}", "domain": sorted(random.sample(range(12), 10)), "group": lesson},
            {"name": f"r{lesson}", "domain": [0, 1, 2], "group": lesson},
        ]
    for measure in ("days", "gaps", "isolated", "load", "stretch"):
        names = [f"t{lesson}" for lesson in random.sample(lessons, 6)]
        tasks = [{"start": name, "duration": random.randint(1, 2)} for name in names]
        limits = {"min": 2, "max": 2, "penalty": 2}
        rules += [
            {"type": "all_different", "variables": names},
            {"type": "agenda", "tasks": tasks, "day_length": 4, "measure": measure, **limits},
            {"type": "distinct", "variables": ["r" + name[1:] for name in names], "max": 1, "penalty": 1},
        ]
    boxes = [{"origin": [f"t{n}", f"r{n}"], "size": [1 + (n < 3), 1]} for n in lessons]
    return {
        "data": {"seats": [10, 30, 20], "near": [0, 4, 2, 0]},
        "variables": variables,
        "constraints": [*rules, {"type": "no_overlap", "boxes": boxes}],
        "minimize": [f"max(0, {3 * n} - seats[r{n}])" for n in lessons]
        + [f"{n} * near[min(abs(t0 - t{n}), 3)]" for n in lessons[1:]],
    }


def schedule():
    """Ends and loads that equations define, and a makespan that only inequalities do."""
    random, tasks = Random(2), range(7)
    lengths = [random.randint(500, 3000) for _ in tasks]
    variables = {f"{kind}{task}": {"min": 0, "max": 20_000} for task in tasks for kind in "se"}
    variables |= {f"m{task}": [0, 1, 2] for task in tasks} | {"twin": [0, 1, 2], "rate": [2, 5, 9]}
    variables |= {"span": {"min": 0, "max": 19_000}, "load": {"min": 0, "max": 9000}}
    load = " + ".join(f"{lengths[task]} * (m{task} == 0)" for task in tasks)
    return {
        "variables": variables,
        "constraints": [
            *(f"e{task} == s{task} + {lengths[task]}" for task in tasks),
            *(f"span >= e{task}" for task in tasks),
            f"load == {load}",
            "twin == m1",
            "e0 <= s1 or e1 + 100 <= s0",
            {"type": "element", "array": [2, 5, 8], "index": "m2", "value": "rate"},
            {"type": "linear", "variables": ["e2", "s3"], "coefficients": [1, -1], "op": "<=", "rhs": 0},
            {
                "type": "no_overlap",
                "boxes": [{"origin": [f"s{t}", f"m{t}"], "size": [lengths[t], 1]} for t in tasks],
            },
            {
                "type": "cumulative",
                "tasks": [{"start": f"s{t}", "duration": lengths[t], "demand": f"m{t}"} for t in tasks],
                "capacity": 2,
                "penalty": 1,
            },
        ],
        "minimize": ["3 * span + rate * twin", "abs(load - 5000)"],
    }


def optional_tours():
    """Two vans that share the stops, of which some may be skipped."""
    random, stops = Random(3), range(8)
    names = [[f"{van}{stop}" for stop in stops] for van in "ab"]
    return {
        "data": {"far": [[random.randint(1, 9) * (a != b) for b in stops] for a in stops]},
        "variables": {name: {"min": 0, "max": 7} for van in names for name in van},
        "constraints": [
            *({"type": "circuit", "variables": van} for van in names),
            *(f"(a{stop} == {stop}) != (b{stop} == {stop})" for stop in stops[1:]),
        ],
        "minimize": [f"far[{stop}][{van[stop]}]" for van in names for stop in stops],
    }


def long_rows():
    """Windows too long for a sum each, and rules that continue from a history or from the row's own end."""
    random, row = Random(4), [f"d{day}" for day in range(400)]
    history, sizes = random.choices(range(3), k=50), random.choices([1, 2], k=len(row))
    count = {"type": "count", "variables": row, "values": [2, 1], "value_sizes": [3, 1], "sizes": sizes}
    runs = {"type": "runs", "variables": row[:20], "values": [1, 2], "min": 2, "max": 4}
    return {
        "variables": {day: [0, 1, 2] for day in row},
        "constraints": [
            count | {"window": 70, "min": 135, "max": 145, "history": history, "penalty": 1},
            count | {"window": 300, "min": 590, "max": 600, "cyclic": True, "penalty": 2},
            count | {"window": 90, "max": 230},
            runs | {"history": [0, 1], "penalty": 3},
            runs | {"cyclic": True, "penalty": 5},
        ],
    }


LARGER = {make.__name__: make for make in (roster, timetable, schedule, optional_tours, long_rows)}
