"""Instances that the tests of the pages share."""

from itertools import pairwise

TRIANGLE = b"p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n"
BEST_OF_39 = {"variables": {"crates": {"min": 0, "max": 13}}, "maximize": "3 * crates"}


def long_roster(days=60):
    """Ana works every day, which is more than she wants to."""
    variables = {
        f"d{day}": {"domain": ["E"], "role": "shift", "tags": {"nurse": "Ana", "day": day}}
        for day in range(1, days + 1)
    }
    wish = {"type": "count", "name": "Ana's wish", "variables": list(variables), "values": ["E"], "max": 50}
    view = {"rows": "nurse", "columns": "day", "show": "shift", "totals": {"Hours": {"E": 8}}}
    return {"variables": variables, "constraints": [wish | {"penalty": 1}], "views": [view]}


def job_shop(jobs=3, machines=3):
    """Each job meets the machines in another order, and each machine lists the jobs in another."""
    steps = [[f"j{job}_{step}" for step in range(machines)] for job in range(jobs)]
    names = [name for job in steps for name in job]
    order = [f"{first} + 2 <= {second}" for job in steps for first, second in pairwise(job)]
    order += [f"{job[-1]} + 2 <= makespan" for job in steps]
    in_turn = [
        {
            "type": "no_overlap",
            "name": f"Milling machine {machine + 11}",
            "boxes": [
                {"origin": [steps[job % jobs][(job % jobs + machine) % machines]], "size": [2]}
                for job in range(2 * machine, 2 * machine + jobs)
            ],
        }
        for machine in range(machines)
    ]
    horizon = {"min": 0, "max": 2 * (jobs + machines)}
    return {"variables": dict.fromkeys([*names, "makespan"], horizon), "constraints": order + in_turn}


def row_of_boxes(count=20):
    variables = {f"x{at}": {"domain": [at], "group": f"box{at}"} for at in range(count)}
    boxes = [{"origin": [name, 0], "size": [1, 1]} for name in variables]
    return {"variables": variables, "constraints": [{"type": "no_overlap", "boxes": boxes}]}
