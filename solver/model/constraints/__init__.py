"""The constraint types: each a model with its own validation and its plain check."""

from typing import get_args

from solver.model.constraints.agenda import Agenda, AgendaTask
from solver.model.constraints.all_different import AllDifferent
from solver.model.constraints.base import BaseConstraint
from solver.model.constraints.circuit import Circuit
from solver.model.constraints.count import Count
from solver.model.constraints.cumulative import Cumulative, Task
from solver.model.constraints.distinct import Distinct
from solver.model.constraints.element import Element
from solver.model.constraints.expr import Expr
from solver.model.constraints.inverse import Inverse
from solver.model.constraints.lex import Lex
from solver.model.constraints.linear import Linear
from solver.model.constraints.no_overlap import Box, NoOverlap
from solver.model.constraints.regular import Regular
from solver.model.constraints.runs import Runs
from solver.model.constraints.table import Table

__all__ = [
    "TYPES",
    "Agenda",
    "AgendaTask",
    "AllDifferent",
    "BaseConstraint",
    "Box",
    "Circuit",
    "Constraint",
    "Count",
    "Cumulative",
    "Distinct",
    "Element",
    "Expr",
    "Inverse",
    "Lex",
    "Linear",
    "NoOverlap",
    "Regular",
    "Runs",
    "Table",
    "Task",
]

Constraint = (
    Table
    | Expr
    | Element
    | Regular
    | Lex
    | Inverse
    | AllDifferent
    | NoOverlap
    | Cumulative
    | Count
    | Linear
    | Circuit
    | Distinct
    | Runs
    | Agenda
)

TYPES: dict[str, type[Constraint]] = {
    model.model_fields["type"].default: model for model in get_args(Constraint)
}
