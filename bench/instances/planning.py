"""Seeded planning problems of several more kinds, each with the instance that a user would write for it."""

from dataclasses import dataclass
from itertools import combinations, permutations
from math import ceil, dist, isqrt
from typing import Any

from bench.instances import InstanceData
from solver.generators.draws import Draws

Pair = tuple[int, int]


@dataclass(frozen=True)
class League:
    """A double round robin with no free round. A break is a second home or away match in a row."""

    teams: int
    closed: list[set[int]]  # the rounds in which each team's ground is not free
    rivals: dict[Pair, list[int]]  # what each round costs for a top match
    break_cost: int = 10
    longest_run: int = 3
    least_apart: int = 3  # rounds from a match to its return

    @property
    def rounds(self) -> int:
        return 2 * self.teams - 2

    def instance(self) -> InstanceData:
        teams = range(self.teams)
        constraints: list[Any] = [
            f"abs(m{a}_{b} - m{b}_{a}) >= {self.least_apart}" for a, b in combinations(teams, 2)
        ]
        for team in teams:
            home = [f"m{team}_{other}" for other in teams if other != team]
            away = [f"m{other}_{team}" for other in teams if other != team]
            constraints.append({"type": "all_different", "name": f"team {team}", "variables": home + away})
            for matches in (home, away):
                tasks = [{"start": match} for match in matches]
                run = {"type": "agenda", "tasks": tasks, "day_length": self.rounds, "measure": "stretch"}
                constraints += [run | {"max": self.longest_run}, run | {"max": 1, "penalty": self.break_cost}]
        return {
            "name": f"league of {self.teams}",
            "data": {"lost_viewers": list(self.rivals.values())},
            "variables": {
                f"m{home}_{away}": [r for r in range(self.rounds) if r not in self.closed[home]]
                for home, away in permutations(teams, 2)
            },
            "constraints": constraints,
            "minimize": [f"lost_viewers[{i}][m{home}_{away}]" for i, (home, away) in enumerate(self.rivals)],
        }


def league(teams: int, seed: int = 0) -> League:
    draws, rounds = Draws(seed), 2 * teams - 2
    closed = [set(draws.subset(rounds // 8, rounds)) for _ in range(teams)]
    top_matches = permutations(range(teams // 3), 2)
    return League(teams, closed, {match: [draws.below(20) for _ in range(rounds)] for match in top_matches})


@dataclass(frozen=True)
class Seating:
    """Guests at tables. A pair at one table earns its affinity, which may be negative."""

    guests: int
    tables: int
    seats: int
    affinity: dict[Pair, int]
    couples: list[Pair]
    feuds: list[Pair]

    def instance(self) -> InstanceData:
        guests = [f"g{guest}" for guest in range(self.guests)]
        return {
            "name": f"seating of {self.guests}",
            "variables": {guest: {"min": 0, "max": self.tables - 1} for guest in guests},
            "constraints": [
                *(
                    {"type": "count", "variables": guests, "values": [table], "max": self.seats}
                    for table in range(self.tables)
                ),
                *(f"g{a} == g{b}" for a, b in self.couples),
                *(f"g{a} != g{b}" for a, b in self.feuds),
            ],
            "maximize": [f"{worth} * (g{a} == g{b})" for (a, b), worth in self.affinity.items()],
        }


def seating(guests: int, seed: int = 0, seats: int = 8) -> Seating:
    """Friends are mostly in the same circle, and a circle does not fit at one table."""
    draws = Draws(seed)
    circle = [draws.below(max(1, guests // 14)) for _ in range(guests)]
    couples = [(guest, guest + 1) for guest in range(0, guests // 3, 2)]
    affinity, feuds = {}, []
    for a, b in combinations(range(guests), 2):
        if (a, b) in couples:
            continue
        if draws.chance(0.4 if circle[a] == circle[b] else 4 / guests):
            affinity[a, b] = draws.between(1, 9)
        elif draws.chance(2 / guests):
            affinity[a, b] = -draws.between(1, 9)
        elif draws.chance(0.5 / guests):
            feuds.append((a, b))
    return Seating(guests, ceil(guests / seats), seats, affinity, couples, feuds)


@dataclass(frozen=True)
class Facilities:
    """Capacitated facility location, with one source for each customer."""

    opening: list[int]
    capacities: list[int]
    demands: list[int]
    transport: list[list[int]]  # by customer, then by site
    open_variables: bool  # whether the user declares a variable for each site, or writes its use in the cost

    def instance(self) -> InstanceData:
        sites = range(len(self.opening))
        customers = [f"c{customer}" for customer in range(len(self.demands))]
        variables: dict[str, Any] = {name: {"min": 0, "max": sites[-1]} for name in customers}
        constraints = [
            {"type": "count", "variables": customers, "values": [site], "sizes": self.demands, "max": most}
            for site, most in enumerate(self.capacities)
        ]
        if self.open_variables:
            used = [f"open{site}" for site in sites]
            variables |= {name: [0, 1] for name in used}
            constraints += [{"type": "element", "array": used, "index": c, "value": 1} for c in customers]
        else:
            used = [f"({' or '.join(f'{name} == {site}' for name in customers)})" for site in sites]
        return {
            "name": f"{len(sites)} sites for {len(customers)} customers",
            "data": {"transport": self.transport},
            "variables": variables,
            "constraints": constraints,
            "minimize": [f"{cost} * {use}" for cost, use in zip(self.opening, used, strict=True)]
            + [f"transport[{i}][{name}]" for i, name in enumerate(customers)],
        }


def facilities(sites: int, customers: int, seed: int = 0, open_variables: bool = False) -> Facilities:
    """About a third of the sites are needed."""
    draws = Draws(seed)
    places, homes = _points(sites, draws), _points(customers, draws)
    demands = [draws.between(5, 35) for _ in homes]
    capacities = [max(35, 3 * sum(demands) * draws.between(50, 150) // (100 * sites)) for _ in places]
    opening = [draws.between(0, 900) + isqrt(capacity) * draws.between(100, 130) for capacity in capacities]
    transport = [
        [round(demand * dist(home, place) / 30) for place in places]
        for home, demand in zip(homes, demands, strict=True)
    ]
    return Facilities(opening, capacities, demands, transport, open_variables)


@dataclass(frozen=True)
class Tour:
    """The travelling salesman problem."""

    distance: list[list[int]]

    def instance(self) -> InstanceData:
        stops = range(len(self.distance))
        return {
            "name": f"tour of {len(stops)}",
            "data": {"distance": self.distance},
            "variables": {f"next{stop}": [other for other in stops if other != stop] for stop in stops},
            "constraints": [{"type": "circuit", "variables": [f"next{stop}" for stop in stops]}],
            "minimize": [f"distance[{stop}][next{stop}]" for stop in stops],
        }


def tour(stops: int, seed: int = 0) -> Tour:
    return Tour(_distances(_points(stops, Draws(seed))))


@dataclass(frozen=True)
class Deliveries:
    """Capacitated vehicle routing. The depot is the last place in `distance`."""

    distance: list[list[int]]
    demands: list[int]
    vehicles: int
    capacity: int

    def instance(self) -> InstanceData:
        """The textbook's giant tour: the customers, then each vehicle's start, then each vehicle's end."""
        count, fleet = len(self.demands), range(self.vehicles)
        starts, ends = [count + v for v in fleet], [count + len(fleet) + v for v in fleet]
        place = [*range(count), *[count] * (2 * len(fleet))]
        vans = [f"van{customer}" for customer in range(count)]
        van_at = [*vans, *fleet, *fleet]
        leaving = [*range(count), *starts]
        variables: dict[str, Any] = {
            f"next{stop}": [other for other in (*range(count), *ends) if other != stop] for stop in leaving
        }
        variables |= {f"next{end}": [starts[(v + 1) % len(fleet)]] for v, end in enumerate(ends)}
        return {
            "name": f"{len(fleet)} vehicles for {count} customers",
            "data": {"distance": [[self.distance[a][b] for b in place] for a in place]},
            "variables": variables | {van: {"min": 0, "max": fleet[-1]} for van in vans},
            "constraints": [
                {"type": "circuit", "variables": list(variables)},
                *(
                    {"type": "element", "array": van_at, "index": f"next{s}", "value": van_at[s]}
                    for s in leaving
                ),
                *(
                    {
                        "type": "count",
                        "variables": vans,
                        "values": [v],
                        "sizes": self.demands,
                        "max": self.capacity,
                    }
                    for v in fleet
                ),
            ],
            "minimize": [f"distance[{stop}][next{stop}]" for stop in leaving],
        }


def deliveries(customers: int, vehicles: int, seed: int = 0) -> Deliveries:
    """The vehicles are nine tenths full."""
    draws = Draws(seed)
    demands = [draws.between(1, 30) for _ in range(customers)]
    capacity = max(30, ceil(sum(demands) / vehicles / 0.9))
    return Deliveries(_distances([*_points(customers, draws), (500, 500)]), demands, vehicles, capacity)


@dataclass(frozen=True)
class Layout:
    """Quadratic assignment: each department gets a cell of a grid, and a pair costs flow times distance."""

    cells: list[Pair]
    flow: dict[Pair, int]

    def instance(self) -> InstanceData:
        departments = [f"d{department}" for department in range(len(self.cells))]
        return {
            "name": f"layout of {len(departments)}",
            "data": {"distance": [[abs(x - u) + abs(y - v) for u, v in self.cells] for x, y in self.cells]},
            "variables": {name: {"min": 0, "max": len(self.cells) - 1} for name in departments},
            "constraints": [{"type": "all_different", "variables": departments}],
            "minimize": [f"{flow} * distance[d{a}][d{b}]" for (a, b), flow in self.flow.items()],
        }


def layout(width: int, height: int, seed: int = 0) -> Layout:
    draws = Draws(seed)
    cells = [(x, y) for x in range(width) for y in range(height)]
    pairs = combinations(range(len(cells)), 2)
    return Layout(cells, {pair: draws.between(1, 10) for pair in pairs if draws.chance(0.35)})


@dataclass(frozen=True)
class Machines:
    """Jobs on unrelated machines, so that the busiest machine ends soonest."""

    minutes: list[list[int]]  # by job, then by machine

    def instance(self) -> InstanceData:
        machines = range(len(self.minutes[0]))
        loads = [
            " + ".join(f"{row[machine]} * (j{job} == {machine})" for job, row in enumerate(self.minutes))
            for machine in machines
        ]
        return {
            "name": f"{len(self.minutes)} jobs on {len(machines)} machines",
            "variables": {f"j{job}": {"min": 0, "max": machines[-1]} for job in range(len(self.minutes))},
            "minimize": f"max({', '.join(loads)})",
        }


def machines(jobs: int, count: int, seed: int = 0) -> Machines:
    draws = Draws(seed)
    return Machines([[draws.between(10, 100) for _ in range(count)] for _ in range(jobs)])


def _points(count: int, draws: Draws) -> list[Pair]:
    return [(draws.below(1000), draws.below(1000)) for _ in range(count)]


def _distances(points: list[Pair]) -> list[list[int]]:
    return [[round(dist(a, b)) for b in points] for a in points]
