"""Model a constraint problem with Python's operators, and solve it on a Cutoff service or in this process."""

from cutoff._arrays import Array
from cutoff._client import Client
from cutoff._constraints import (
    agenda,
    all_different,
    circuit,
    count,
    cumulative,
    distinct,
    inverse,
    lex,
    linear,
    no_overlap,
    regular,
    runs,
    table,
)
from cutoff._errors import ModelError, ModelWarning, ServiceError
from cutoff._expressions import (
    Constraint,
    Expression,
    Variable,
    all_of,
    any_of,
    element,
    if_else,
    maximum,
    minimum,
    rank,
)
from cutoff._job import Job
from cutoff._model import Model
from cutoff._results import Check, Result

__all__ = [
    "Array",
    "Check",
    "Client",
    "Constraint",
    "Expression",
    "Job",
    "Model",
    "ModelError",
    "ModelWarning",
    "Result",
    "ServiceError",
    "Variable",
    "agenda",
    "all_different",
    "all_of",
    "any_of",
    "circuit",
    "count",
    "cumulative",
    "distinct",
    "element",
    "if_else",
    "inverse",
    "lex",
    "linear",
    "maximum",
    "minimum",
    "no_overlap",
    "rank",
    "regular",
    "runs",
    "table",
]
