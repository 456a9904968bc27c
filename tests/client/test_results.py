"""A model gives the same typed results in this process and on the service."""

import json
import pickle
from dataclasses import asdict, fields

import openpyxl
import pytest

import cutoff
from cutoff import _results
from cutoff._requests import Options
from solver import Options as SolverOptions
from solver import Result as SolverResult
from solver.model.findings import Findings


@pytest.fixture
def ward():
    model = cutoff.Model("A weekend")
    shift = model.array("shift", {"nurse": ["Ana", "007"], "day": 2}, ["off", "day", "night"])
    model.label("day", ["Sat", "Sun"])
    model.view(rows="nurse", columns="day", show="shift")
    model.add((cutoff.count(shift[:, day], "night", min=1) for day in range(2)), name="night cover")
    model.add(shift["Ana"] == "off", penalty=7, name="Ana's weekend")
    model.minimize((shift != "off").sum(), name="duties")
    return model, shift


def test_the_records_have_the_solvers_fields():
    schemas = SolverResult.model_json_schema()
    records = schemas["$defs"] | {"Result": schemas, "Check": Findings.model_json_schema()}
    del records["InputWarning"]  # a `Mistake`, which has its source too
    for name, schema in records.items():
        assert {each.name for each in fields(getattr(_results, name))} == set(schema["properties"]), name
    assert set(Options.__annotations__) == set(SolverOptions.model_fields)


def test_values_and_costs(solve, ward):
    model, shift = ward
    result = solve(model, strategy="complete", pinned={shift["007", 1]: "off"})
    assert result[shift] == {"Ana": ["off", "night"], "007": ["night", "off"]}
    assert (result["shift[Ana][1]"], result[(shift == "night").sum()]) == ("night", 2)
    assert [(each.name, each.cost) for each in result.penalties] == [("Ana's weekend", 7), ("duties", 2)]
    assert str(result) == "solved: 4 of 4 assigned, cost 9 (optimal)"
    assert pickle.loads(pickle.dumps(result)) == result
    assert json.loads(json.dumps(asdict(result)))["penalties"][0]["cost"] == 7
    with pytest.raises(KeyError, match="no variable 'shift'"):
        result["shift"]


def test_what_does_not_fit_is_explained(solve):
    model = cutoff.Model()
    a, b = model.var("a", [1], weight=2), model.var("b", [1])
    model.add(a != b, name="apart")
    result = solve(model)
    assert (result.outcome, result[a], result[b], result[a + b]) == ("infeasible", 1, None, None)
    assert result.explanation.unassigned[0].options[0].blocked_by[0].name == "apart"
    [culprit] = result.explanation.conflict.constraints
    assert model.source(culprit) == (
        __file__,
        test_what_does_not_fit_is_explained.__code__.co_firstlineno + 3,
    )


def test_a_likely_slip_is_a_warning_at_its_line(solve):
    model = cutoff.Model()
    model.add(model.var("shift", ["early", "night"]) != "nigth")
    with pytest.warns(cutoff.ModelWarning, match='"night"') as caught:
        result = solve(model)
    line = test_a_likely_slip_is_a_warning_at_its_line.__code__.co_firstlineno + 2
    assert (
        [(each.filename, each.lineno) for each in caught] == [result.warnings[0].source] == [(__file__, line)]
    )


def test_a_check_names_what_is_broken_unmet_and_costly(place, ward):
    model, shift = ward
    check = place.check(model, {shift["Ana", 0]: "day", shift["007", 0]: "off", shift["Ana", 1]: None})
    assert (check.consistent, check.assigned, check.cost) == (False, 2, 8)
    assert [(each.constraint, each.name) for each in check.violations] == [(0, "night cover")]
    assert [(each.constraint, each.short_by) for each in check.unmet][-1] == (1, 1)


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.CSV"])
def test_a_saved_plan_comes_back(place, ward, tmp_path, name):
    model, shift = ward
    result = place.solve(model, strategy="complete", pinned={shift["007", 1]: "day"})
    result.save(tmp_path / name)
    if name.endswith("xlsx"):
        rows = [row[:3] for row in openpyxl.load_workbook(tmp_path / name).worksheets[0].values]
        assert ("007", "night", "day") in rows
    assert place.check(model, tmp_path / name) == place.check(model, result)
    again = place.solve(model, start_from=str(tmp_path / name), change_penalty=100, strategy="complete")
    assert again.assignment == result.assignment


def test_a_mistake_is_traced_when_the_plan_is_a_file_too(place, ward, tmp_path):
    model, shift = ward
    (plan := tmp_path / "plan.csv").write_text("shift[Ana][0],off\nshift[Ana][0],day\n")
    with pytest.raises(cutoff.ModelError, match=r"assignment: line 2: .* is listed twice"):
        place.check(model, plan)
    model.add(shift["Ana", 0] == 3)
    for call in (lambda: place.check(model, plan), lambda: place.solve(model, start_from=plan)):
        with pytest.raises(cutoff.ModelError, match=r'model.add\(shift\["Ana", 0\] == 3\)'):
            call()
