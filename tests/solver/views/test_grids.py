from solver.formats.workbook.lines import line_of
from solver.model.instance import parse_instance
from solver.views.marks import marked_grids
from solver.views.plan import Plan
from tests.solver.views.examples import SCHOOL, WARD

WEEK = {"maths_time": 5, "maths_room": 1, "choir": 3}
WEEKEND = {"ana_0": "night", "ana_1": "day", "ben_0": "off", "ben_1": "day"}


def grids(instance, assignment, **changes):
    grid_sets = marked_grids(Plan(parse_instance(instance | changes), assignment))
    return {grid.title: grid for each in grid_sets for grid in each.grids}


def lines(grid):
    return {spot: " | ".join(map(line_of, shown)) for spot in grid.cells if (shown := grid.shown(*spot))}


def texts(notes):
    return {place: [note.text for note in each] for place, each in notes.items()}


def test_a_week_for_each_class_teacher_and_room():
    found = grids(SCHOOL, WEEK)
    assert list(found) == [
        "Class: 9A",
        "Class: 9B",
        "Teacher: Lind",
        "Teacher: Okafor",
        "Room: Hall",
        "Room: Lab 1",
    ]
    choir = {(0, 1): "Choir · Lind · Hall", (1, 1): "Choir · Lind · Hall (continued)"}
    assert lines(found["Class: 9B"]) == choir
    assert lines(found["Class: 9A"]) == choir | {(2, 1): "Maths · Okafor · Lab 1"}
    assert lines(found["Room: Lab 1"]) == {(2, 1): "Maths · 9A · Okafor"}


def test_a_lesson_that_is_left_out_is_listed_once_under_the_grids_that_miss_it():
    missed = {
        title: [item.entry.name for item in grid.left_out]
        for title, grid in grids(SCHOOL, {"choir": 0}).items()
    }
    assert {title: names for title, names in missed.items() if names} == {
        "Class: 9A": ["maths"],
        "Teacher: Okafor": ["maths"],
    }


def test_a_roster_hides_days_off_and_has_totals():
    [grid] = grids(WARD, WEEKEND).values()
    assert lines(grid) == {(0, 0): "night", (0, 1): "day", (1, 1): "day"}
    assert {total.title: total.figures for total in grid.row_totals} == {
        "day": [1, 1],
        "night": [1, 0],
        "Total": [2, 1],
        "Hours": [20, 8],
    }
    assert [total.figures for total in grid.column_totals] == [[0, 2], [1, 0], [1, 2]]


def test_a_blank_is_open_and_the_cover_that_it_hides_is_marked_on_its_day():
    [grid] = grids(WARD, {"ana_1": "day", "ben_0": "day", "ben_1": "off"}).values()
    assert lines(grid)[0, 0] == "?"
    assert grid.column_totals[1].title == "night"
    assert texts(grid.cell_notes) == {(3, 0): ["count: short by 1"]}


def test_costs_are_marked_on_the_cells_or_the_row_that_they_are_about():
    ana = {"variables": ["ana_0", "ana_1"], "values": ["day", "night"], "max": 1}
    constraints = [
        {"type": "count", "name": "load", "penalty": 3, **ana},
        {"expr": "ben_1 == 'off'", "penalty": 2},
    ]
    wishes = {"name": "wishes", "expr": "(ana_0 == 'night') + 5 * (ben_0 == 'day')"}
    [grid] = grids(WARD, WEEKEND, constraints=constraints, minimize=[wishes]).values()
    assert texts(grid.cell_notes).pop((0, 4)) == ["load: costs 3"] and grid.row_totals[2].title == "Total"
    plain = [{"rows": "nurse", "columns": "day"}]
    [grid] = grids(WARD, WEEKEND, constraints=constraints, minimize=[wishes], views=plain).values()
    assert texts(grid.row_notes) == {0: ["load: costs 3"]}
    assert texts(grid.cell_notes) == {(1, 1): ["ben_1 == 'off': costs 2"], (0, 0): ["wishes: costs 1"]}


def test_a_gap_is_marked_in_the_free_period_of_its_own_class_only():
    tasks = [{"start": "maths_time"}, {"start": "choir"}]
    gaps = {"type": "agenda", "tasks": tasks, "day_length": 3, "measure": "gaps", "max": 0, "penalty": 2}
    found = grids(SCHOOL, WEEK, constraints=[gaps])
    assert {title: list(grid.cell_notes) for title, grid in found.items() if grid.notes} == {
        "Class: 9A": [(1, 1)]
    }


def test_a_roster_of_duties_marks_a_nurses_limit_on_her_row():
    duties = {
        f"d{day}": {"domain": ["Ana", "Ben"], "role": "nurse", "tags": {"day": day, "shift": "E"}}
        for day in range(3)
    }
    limit = {"type": "count", "variables": list(duties), "values": ["Ben"], "max": 1}
    instance = {"variables": duties, "constraints": [limit], "views": [{"rows": "nurse", "columns": "day"}]}
    [grid] = grids(instance, {"d0": "Ben", "d1": "Ana", "d2": "Ben"}).values()
    assert (lines(grid), texts(grid.row_notes)) == (
        {(1, 0): "E", (0, 1): "E", (1, 2): "E"},
        {1: ["count: broken"]},
    )
