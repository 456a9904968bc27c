"""The cost of a complete plan by each problem's own rules. These share no code with the solver.

Each raises `IllegalPlanError` for a plan that breaks a hard rule.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import combinations, groupby, pairwise, permutations
from typing import Any

from bench.instances import itc2007, toronto, wards
from bench.instances.planning import Deliveries, Facilities, Layout, League, Machines, Seating, Tour
from bench.instances.scheduling import Project

Plan = Mapping[str, Any]


class IllegalPlanError(Exception):
    pass


def _require(holds: bool, rule: str) -> None:
    if not holds:
        raise IllegalPlanError(rule)


def _all_differ(items: list[Any]) -> bool:
    return len(set(items)) == len(items)


def timetable(name: str, plan: Plan) -> int:
    header, sections = itc2007.read(name)
    day_length = int(header["Periods_per_day"])
    seats = [int(count) for _, count in sections["ROOMS"]]
    times: dict[str, list[tuple[int, int]]] = {}
    taught: dict[str, list[tuple[int, int]]] = defaultdict(list)
    booked: list[tuple[tuple[int, int], int]] = []
    cost = 0
    for course, teacher, lectures, least_days, students in sections["COURSES"]:
        rooms = [plan[f"{course}_{i}_room"] for i in range(int(lectures))]
        times[course] = [divmod(plan[f"{course}_{i}_period"], day_length) for i in range(int(lectures))]
        _require(all(0 <= day < int(header["Days"]) for day, _ in times[course]), f"the week of {course}")
        taught[teacher] += times[course]
        booked += zip(times[course], rooms, strict=True)
        cost += sum(max(0, int(students) - seats[room]) for room in rooms) + len(set(rooms)) - 1
        cost += 5 * max(0, int(least_days) - len({day for day, _ in times[course]}))
    _require(_all_differ(booked), "one lecture per room and period")
    _require(all(map(_all_differ, taught.values())), "one lecture per teacher and period")
    for course, day, period in sections["UNAVAILABILITY_CONSTRAINTS"]:
        _require((int(day), int(period)) not in times[course], f"the availability of {course}")
    for curriculum, _, *courses in sections["CURRICULA"]:
        busy = [time for course in courses for time in times[course]]
        _require(_all_differ(busy), f"curriculum {curriculum}")
        cost += 2 * sum((day, hour - 1) not in busy and (day, hour + 1) not in busy for day, hour in busy)
    return cost


def exams(name: str, periods: int, plan: Plan) -> int:
    """The total, which the literature divides by the number of students."""
    _require(all(1 <= period <= periods for period in plan.values()), "the number of periods")
    cost = 0
    for sat in toronto.students(name):
        for a, b in combinations(sat, 2):
            apart = abs(plan[f"e{a}"] - plan[f"e{b}"])
            _require(apart > 0, f"exams {a} and {b} share a student")
            cost += 32 >> apart
    return cost


def roster(number: int, plan: Plan) -> int:
    ward = wards.read(number)
    rows = {nurse.name: [plan[f"{nurse.name}_{day}"] for day in range(ward.days)] for nurse in ward.nurses}
    for nurse in ward.nurses:
        _check_contract(ward, nurse, rows[nurse.name])
    cost = sum(weight for name, day, shift, weight in ward.on_requests if rows[name][day] != shift)
    cost += sum(weight for name, day, shift, weight in ward.off_requests if rows[name][day] == shift)
    present = Counter(duty for row in rows.values() for duty in enumerate(row))
    for day, shift, wanted, under, over in ward.cover:
        surplus = present[day, shift] - wanted
        cost += over * surplus if surplus > 0 else under * -surplus
    return cost


def _check_contract(ward: wards.Ward, nurse: wards.Nurse, row: list[str]) -> None:
    works = [shift != wards.OFF for shift in row]
    shifts = Counter(shift for shift in row if shift != wards.OFF)
    minutes = sum(ward.minutes[shift] * count for shift, count in shifts.items())
    weekends = {day // 7 for day in range(ward.days) if day % 7 >= 5 and works[day]}
    runs = [(working, len(list(days))) for working, days in groupby(works)]
    rules = {
        "days off": not any(works[day] for day in nurse.days_off),
        "successions": all(b not in ward.cannot_follow.get(a, ()) for a, b in pairwise(row)),
        "shift counts": all(count <= nurse.most_shifts[shift] for shift, count in shifts.items()),
        "minutes": nurse.least_minutes <= minutes <= nurse.most_minutes,
        "weekends": len(weekends) <= nurse.most_weekends,
        "longest run": all(length <= nurse.longest_run for working, length in runs if working),
        "shortest runs": all(
            length >= (nurse.shortest_run if working else nurse.shortest_rest)
            for working, length in runs[1:-1]
        ),
    }
    for rule, holds in rules.items():
        _require(holds, f"the {rule} of {nurse.name}")


def makespan(project: Project, plan: Plan) -> int:
    starts = [plan[f"t{task}"] for task in range(len(project.durations))]
    ends = [start + duration for start, duration in zip(starts, project.durations, strict=True)]
    _require(min(starts) >= 0, "nothing starts before 0")
    _require(all(ends[a] <= starts[b] for a, b in project.precedences), "the precedences")
    for capacity, demands in zip(project.capacities, project.demands, strict=True):
        for moment in {starts[task] for task in demands}:
            load = sum(demand for task, demand in demands.items() if starts[task] <= moment < ends[task])
            _require(load <= capacity, f"a capacity at time {moment}")
    return int(max(ends))


def league(problem: League, plan: Plan) -> int:
    teams = range(problem.teams)
    at_home: list[dict[int, bool]] = [{} for _ in teams]
    for home, away in permutations(teams, 2):
        when = plan[f"m{home}_{away}"]
        _require(when not in problem.closed[home], f"the ground of team {home}")
        _require(abs(when - plan[f"m{away}_{home}"]) >= problem.least_apart, "time before the return match")
        at_home[home][when], at_home[away][when] = True, False
    cost = sum(costs[plan[f"m{home}_{away}"]] for (home, away), costs in problem.rivals.items())
    for venues in at_home:
        _require(sorted(venues) == list(range(problem.rounds)), "one match in each round")
        runs = [len(list(run)) for _, run in groupby(venues[r] for r in range(problem.rounds))]
        _require(max(runs) <= problem.longest_run, "the longest run")
        cost += problem.break_cost * (problem.rounds - len(runs))
    return int(cost)


def seating(problem: Seating, plan: Plan) -> int:
    """The affinity earned, negated, so that less is better."""
    table = [plan[f"g{guest}"] for guest in range(problem.guests)]
    _require(set(table) <= set(range(problem.tables)), "the number of tables")
    _require(max(Counter(table).values()) <= problem.seats, "the seats at a table")
    _require(all(table[a] == table[b] for a, b in problem.couples), "couples sit together")
    _require(all(table[a] != table[b] for a, b in problem.feuds), "enemies sit apart")
    return -sum(worth for (a, b), worth in problem.affinity.items() if table[a] == table[b])


def facilities(problem: Facilities, plan: Plan) -> int:
    load: Counter[int] = Counter()
    cost = 0
    for customer, demand in enumerate(problem.demands):
        load[plan[f"c{customer}"]] += demand
        cost += problem.transport[customer][plan[f"c{customer}"]]
    for site, opening in enumerate(problem.opening):
        is_open = plan[f"open{site}"] if problem.open_variables else load[site] > 0
        _require(load[site] <= problem.capacities[site] * is_open, f"the capacity of site {site}")
        cost += opening * is_open
    return cost


def tour(problem: Tour, plan: Plan) -> int:
    stops = [0]
    for _ in problem.distance:
        stops.append(plan[f"next{stops[-1]}"])
    _require(stops[-1] == 0 and _all_differ(stops[1:]), "one tour through every stop")
    return sum(problem.distance[a][b] for a, b in pairwise(stops))


def deliveries(problem: Deliveries, plan: Plan) -> int:
    depot = len(problem.demands)
    served, cost = [], 0
    for vehicle in range(problem.vehicles):
        route, stop = list[int](), plan[f"next{depot + vehicle}"]
        while stop < depot and len(route) <= depot:
            route.append(stop)
            stop = plan[f"next{stop}"]
        _require(sum(problem.demands[stop] for stop in route) <= problem.capacity, "a vehicle's capacity")
        cost += sum(problem.distance[a][b] for a, b in pairwise([depot, *route, depot]))
        served += route
    _require(sorted(served) == list(range(depot)), "each customer is served once")
    return cost


def layout(problem: Layout, plan: Plan) -> int:
    cells = [problem.cells[plan[f"d{department}"]] for department in range(len(problem.cells))]
    _require(_all_differ(cells), "one department in a cell")
    return sum(
        flow * (abs(cells[a][0] - cells[b][0]) + abs(cells[a][1] - cells[b][1]))
        for (a, b), flow in problem.flow.items()
    )


def machines(problem: Machines, plan: Plan) -> int:
    loads: Counter[int] = Counter()
    for job, minutes in enumerate(problem.minutes):
        loads[plan[f"j{job}"]] += minutes[plan[f"j{job}"]]
    return max(loads.values())
