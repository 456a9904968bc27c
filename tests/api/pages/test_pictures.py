import pytest

from api.pages.drawing import Span
from api.pages.experiment_plots import curves
from api.pages.pictures import draw_plan
from api.pages.plots import thinned
from solver.model.instance import parse_instance
from tests.api.pages.examples import job_shop, row_of_boxes


def draw(variables, constraints, assignment):
    return draw_plan(
        parse_instance({"variables": variables, "constraints": constraints}).to_data(), assignment
    )


def outlines(picture):
    return [(block.label, *block[:4]) for block in picture.blocks]


def test_boxes_lie_where_they_were_placed_within_their_room():
    variables = {"x": {"domain": [0, 2], "group": "desk"}, "w": [2], "lost": [0], "empty": []}
    boxes = [
        {"origin": ["x", 1], "size": ["w", 1]},
        {"origin": ["lost", 0], "size": [1, 1]},
        {"origin": ["empty", 0], "size": [1, 1]},
    ]
    [picture], _, _ = draw(variables, [{"type": "no_overlap", "boxes": boxes}], {"x": 2, "w": 2})
    assert outlines(picture) == [("desk", 50, 50, 50, 50)]
    assert picture.unplaced.shown == ["lost", "empty"]


def test_a_third_dimension_gives_layers_and_one_dimension_gives_rows():
    tall, flat = {"origin": ["a", 0, 0], "size": [1, 1, 2]}, {"origin": ["b", 0, 1], "size": [1, 1, 1]}
    lines = [
        {"type": "no_overlap", "name": name, "boxes": [{"origin": [name], "size": [1]}]} for name in "ab"
    ]
    constraints = [{"type": "no_overlap", "boxes": [tall, flat]}, *lines]
    (rows, *layers), _, _ = draw({"a": [0], "b": [1]}, constraints, {"a": 0, "b": 1})
    assert outlines(rows) == [("a", 0, 5, 50, 40), ("b", 50, 55, 50, 40)]
    assert [[block.label for block in layer.blocks] for layer in layers] == [["a"], ["a", "b"]]


def test_a_gantt_chart_has_the_load_below_it():
    tasks = [{"start": "a", "duration": 3, "demand": 1}, {"start": "b", "duration": 2, "demand": 2}]
    constraint = {"type": "cumulative", "tasks": tasks, "capacity": "crew"}
    [picture], _, _ = draw({"a": [0], "b": [2], "crew": [1, 4]}, [constraint], {"a": 0, "b": 2})
    assert outlines(picture) == [("a", 0, 5, 75, 40), ("b", 50, 55, 50, 40)]
    assert (picture.capacity, picture.load) == (4, "M0 100H0V75H50V25H75V50H100V100z")


def test_many_tasks_share_rows_and_become_paths():
    starts = {f"t{index}": index // 2 for index in range(1000)}
    tasks = [{"start": name, "duration": 1, "demand": 1} for name in starts]
    variables = {name: [start] for name, start in starts.items()}
    [picture], _, _ = draw(variables, [{"type": "cumulative", "tasks": tasks, "capacity": 2}], starts)
    assert (picture.height, picture.blocks, "".join(picture.paths.values()).count("M")) == (60, [], 1000)


def test_without_a_shape_variables_are_grouped_in_the_order_of_their_values():
    variables = {"a": ["Wed"], "b": ["Mon", "Tue", "Wed"], "c": [10, 9], "d": [10, 9], "e": []}
    _, _, grouped = draw(variables, [], {"a": "Wed", "b": "Wed", "c": 10, "d": 9})
    groups = [(value, takers.shown) for value, takers in grouped.groups.shown]
    assert groups == [(9, ["d"]), (10, ["c"]), ("Mon", []), ("Tue", []), ("Wed", ["a", "b"])]
    assert grouped.left_out.shown == ["e"]


def test_ticks_are_round_numbers():
    assert Span(-7, 33).ticks()[:3] == [(5, "-5"), (17.5, "0"), (30, "5")]


def test_a_curve_runs_over_one_limit_in_rising_order():
    configurations = [
        {"strategy": {"name": "lan", "limit": 5}},
        {"strategy": {"name": "lan", "limit": 1}},
        {"strategy": {"name": "lan", "limit": 2}, "value_order": "max"},
        {"time_limit": 2.0},
        {"time_limit": 0.5},
    ]
    found = [(curve.name, curve.members) for curve in curves(configurations)]
    assert found == [("lan", [1, 0]), ("lan value_order=max", [2]), ("auto", [4, 3])]


def test_thinning_keeps_both_ends():
    assert thinned(range(101), 3) == [0, 50, 100]


def test_many_full_values_lie_as_rows():
    def layout(values, takers):
        assignment = {f"v{index}": index % values for index in range(values * takers)}
        variables = [{"name": name, "domain": [value]} for name, value in assignment.items()]
        return draw_plan({"variables": variables, "constraints": []}, assignment)[2].layout

    assert [layout(4, 10), layout(18, 1), layout(18, 10)] == ["few", "many", "rows"]


def test_small_boxes_keep_their_names_and_a_group_is_not_placed_once():
    names = [f"c{number:04}_0" for number in range(30)]
    variables = {name: [at] for at, name in enumerate(names)} | {
        n: {"domain": [], "group": "job"} for n in "ab"
    }
    boxes = [{"origin": [name, 0], "size": [1, 1]} for name in variables]
    [picture], _, _ = draw(
        variables, [{"type": "no_overlap", "boxes": boxes}], dict(zip(names, range(30), strict=True))
    )
    assert picture.lettering(picture.blocks[7]).lines == ["c0007", "0"]
    assert picture.unplaced.shown == ["job"]


@pytest.mark.parametrize("count", [20, 60, 100, 300])
def test_a_name_is_written_whole_or_not_at_all(count):
    [picture], _, _ = draw(**row_of_boxes(count), assignment={f"x{at}": at for at in range(count)})
    assert all("".join(picture.lettering(block).lines) in ("", block.label) for block in picture.blocks)


@pytest.mark.parametrize("told_by", ["precedence", "group", "tags"])
def test_the_steps_of_a_job_share_a_colour_that_no_other_job_has(told_by):
    shop = job_shop(jobs=10, machines=3)
    if told_by != "precedence":
        shop["constraints"] = shop["constraints"][-3:]
        for name, domain in shop["variables"].items():
            shop["variables"][name] = {
                "domain": domain,
                told_by: name[:2] if told_by == "group" else {"job": name[:2]},
            }
    [picture], _, _ = draw(**shop, assignment=dict.fromkeys(shop["variables"], 0))
    colours = {(block.label[:2], block.hue) for block in picture.blocks}
    assert len(colours) == len({hue for _, hue in colours}) == 10


def test_an_agenda_is_not_taken_for_a_gantt_chart():
    agenda = {"type": "agenda", "tasks": [{"start": "a"}], "day_length": 3, "measure": "gaps", "max": 0}
    pictures, _, grouped = draw({"a": [0]}, [agenda], {"a": 0})
    assert (pictures, grouped.groups.total) == ([], 1)


def test_a_room_s_chart_shows_by_name_only_the_exams_that_use_it():
    variables = {name: {"domain": [0, 1], "group": n // 2} for n, name in enumerate(["art", "a", "law", "l"])}
    tasks = [{"start": "art", "duration": 1, "demand": "a"}, {"start": "law", "duration": 1, "demand": "l"}]
    room = {"type": "cumulative", "tasks": tasks, "capacity": 1}
    [picture], _, _ = draw(variables, [room], {"art": 0, "a": 0, "law": 0, "l": 1})
    assert [block.label for block in picture.blocks] == ["law"]
