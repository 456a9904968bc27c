"""Job shops and the PSPLIB projects of Kolisch and Sprecher. The variable `t7` is the start of task 7."""

from dataclasses import dataclass
from typing import Any

from bench.instances import DATA, InstanceData

FOLDER = DATA / "scheduling"


@dataclass(frozen=True)
class Project:
    """A machine of a job shop is a resource with a capacity of 1."""

    name: str
    durations: list[int]
    precedences: list[tuple[int, int]]
    capacities: list[int]
    demands: list[dict[int, int]]  # for each resource, the demand of each task that uses it


def read_jobshop(name: str) -> Project:
    lines = (FOLDER / "jobshop" / f"{name}.txt").read_text().splitlines()
    (_, machines), *jobs = (list(map(int, line.split())) for line in lines if line.strip()[:1].isdigit())
    project = Project(name, [], [], [1] * machines, [{} for _ in range(machines)])
    for job in jobs:
        for step, (machine, duration) in enumerate(zip(job[::2], job[1::2], strict=True)):
            task = len(project.durations)
            project.durations.append(duration)
            project.demands[machine][task] = 1
            if step:
                project.precedences.append((task - 1, task))
    return project


def read_psplib(name: str) -> Project:
    text = (FOLDER / "psplib" / f"{name}.sm").read_text()

    def table(title: str) -> list[list[int]]:
        lines = text.split(title)[1].split("*")[0].splitlines()
        return [list(map(int, line.split())) for line in lines if line.strip()[:1].isdigit()]

    tasks = table("REQUESTS/DURATIONS:")
    (capacities,) = table("RESOURCEAVAILABILITIES:")
    return Project(
        name,
        [task[2] for task in tasks],
        [(row[0] - 1, after - 1) for row in table("PRECEDENCE RELATIONS:") for after in row[3:]],
        capacities,
        [{i: task[3 + r] for i, task in enumerate(tasks) if task[3 + r]} for r in range(len(capacities))],
    )


def instance(project: Project) -> InstanceData:
    """The horizon is the sum of the durations, as a user who knows nothing of the answer would set it."""
    durations = project.durations
    horizon = sum(durations)
    constraints: list[Any] = [f"t{a} + {durations[a]} <= t{b}" for a, b in project.precedences]
    for resource, (capacity, demands) in enumerate(zip(project.capacities, project.demands, strict=True)):
        if capacity == 1:
            boxes = [{"origin": [f"t{task}"], "size": [durations[task]]} for task in demands]
            constraints.append({"type": "no_overlap", "name": f"machine {resource}", "boxes": boxes})
        else:
            tasks = [{"start": f"t{i}", "duration": durations[i], "demand": d} for i, d in demands.items()]
            constraints.append(
                {"type": "cumulative", "name": f"resource {resource}", "tasks": tasks, "capacity": capacity}
            )
    followed = {before for before, _ in project.precedences}
    ends = [f"t{task} + {duration}" for task, duration in enumerate(durations) if task not in followed]
    return {
        "name": project.name,
        "variables": {f"t{task}": {"min": 0, "max": horizon - d} for task, d in enumerate(durations)},
        "constraints": constraints,
        "minimize": f"max([{', '.join(ends)}])",
    }


def jobshop(name: str) -> InstanceData:
    return instance(read_jobshop(name))


def psplib(name: str) -> InstanceData:
    return instance(read_psplib(name))
