from random import Random

from solver import solve
from solver.model.instance import parse_instance
from solver.presolve.implied import ImpliedConstraints
from tests.solver.mixed import best_score


def packing(sizes, width, height, low=0, high=9, penalty=None):
    """Boxes that may turn, kept inside the area by constraints rather than by their domains."""
    variables, constraints, boxes = {}, [], []
    for i, (a, b) in enumerate(sizes):
        variables |= {f"{axis}{i}": {"min": low, "max": high} for axis in "xy"}
        variables |= {f"{side}{i}": [a, b] for side in "wh"}
        constraints += [
            {"expr": f"x{i} + w{i} <= {low + width}", "penalty": penalty},
            {"expr": f"y{i} <= {low + height} - h{i}", "penalty": penalty},
            {"type": "table", "variables": [f"w{i}", f"h{i}"], "allowed": [[a, b], [b, a]]},
        ]
        boxes.append({"origin": [f"x{i}", f"y{i}"], "size": [f"w{i}", f"h{i}"]})
    constraints.append({"type": "no_overlap", "boxes": boxes})
    return parse_instance({"variables": variables, "constraints": constraints})


def capacities(instance):
    return [
        implied.capacity for implied in ImpliedConstraints(instance).cumulatives(instance.constraints[-1])
    ]


def test_only_a_tight_packing_gets_cumulatives():
    sizes = [(1, 3), (2, 2), (1, 2), (3, 1)]
    assert capacities(packing(sizes, 4, 3, low=-2)) == [3, 4]
    assert capacities(packing(sizes, 8, 8)) == []


def test_soft_walls_make_no_packing_tight():
    assert capacities(packing([(1, 3), (2, 2), (1, 2), (3, 1)], 4, 3, penalty=1)) == []


def test_the_cumulatives_lose_no_solution():
    counts = []
    for seed in range(25):
        random = Random(seed)
        sizes = [(random.randint(1, 2), random.randint(1, 3)) for _ in range(3)]
        instance = packing(sizes, random.randint(2, 4), 3, low=random.randint(-1, 1), high=4)
        if capacities(instance):
            auto, plain = (solve(instance, strategy=s, max_solutions=None) for s in ("auto", "complete"))
            assert auto.solution_count == plain.solution_count
            counts.append(plain.solution_count)
    assert sum(count > 0 for count in counts) >= 3


def test_a_box_with_one_coordinate_takes_no_room():
    variables = {f"x{i}": {"domain": [0], "weight": 5} for i in range(4)} | {
        f"y{i}": [0, 1] for i in range(4)
    }
    boxes = [{"origin": [f"x{i}", f"y{i}"], "size": [1, 1]} for i in range(4)]
    instance = parse_instance(
        {"variables": variables, "constraints": [{"type": "no_overlap", "boxes": boxes}]}
    )
    assert capacities(instance) == [2, 1]
    assert solve(instance).bound == best_score(instance) == 22
