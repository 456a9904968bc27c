"""What a run gives back."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Outcome = Literal["solved", "infeasible", "partial"]
StopReason = Literal["solved", "exhausted", "cutoff", "time_limit", "node_limit", "cancelled"]


class _Output(BaseModel):
    model_config = ConfigDict(defer_build=True, json_schema_serialization_defaults_required=True)


class Stats(_Output):
    """The work that a run did."""

    nodes: int = Field(0, description="Decisions that survived propagation.")
    failures: int = Field(0, description="Decisions that did not survive propagation.")
    backtracks: int = Field(0, description="Retreats from a node that had been entered.")
    constraint_checks: int = Field(0, description="How often a constraint was checked or propagated.")
    restarts: int = Field(0, description="How often the search began again.")
    max_depth: int = Field(0, description="The most decisions in force at once.")
    seconds: float = Field(0.0, description="The time for building, search and the explanation.")
    seconds_to_best: float = Field(0.0, description="When the returned assignment was found.")


class Closest(_Output):
    """The complete assignment that broke the fewest constraints."""

    assignment: dict[str, int | str] = Field(description="A value for each variable.")
    violated: list[int] = Field(description="The indices of the constraints that it breaks.")


class Dropped(_Output):
    """A part of `start_from` that could not be used."""

    variable: str = Field(description="The name as `start_from` gave it.")
    value: int | str = Field(description="The value that `start_from` gave it.")
    reason: str = Field(description="Why it was dropped.")


class Blocker(_Output):
    """A constraint that rules a value out."""

    constraint: int = Field(description="The constraint's index in the instance, from 0.")
    name: str | None = Field(None, description="The constraint's name, if it has one.")
    variables: list[str] = Field(description="The assigned variables that the value clashes with.")


class BlockedValue(_Output):
    """A value that an unassigned variable could not take."""

    value: int | str = Field(description="The value.")
    blocked_by: list[Blocker] = Field(description="What rules it out.")


class UnassignedVariable(_Output):
    """Why a variable was left out."""

    variable: str = Field(description="The variable's name.")
    options: list[BlockedValue] = Field(description="Its values, each with what blocks it.")
    truncated: bool = Field(False, description="True if only the least blocked values are listed.")
    note: str | None = Field(
        None,
        description="A cause that no value shows, such as an empty domain or a group that does not fit.",
    )


class Conflict(_Output):
    """A part of the instance that has no solution on its own."""

    variables: list[str] = Field(description="The variables of that part.")
    constraints: list[int] = Field(description="The indices of its constraints.")
    core: list[str] = Field(
        default_factory=list, description="Those of its variables that cannot all be assigned."
    )
    minimal: bool = Field(description="True if it was proved that no smaller part of it would do.")


class Shortage(_Output):
    """A count that shows that not everything fits: more is needed than there is."""

    text: str = Field(description="The shortage in a sentence, with its figures.")
    demand: int = Field(description="What is needed.")
    supply: int = Field(description="The most that there is, which is less.")
    variables: list[str] = Field(description="The variables that cannot all be assigned because of it.")
    constraints: list[int] = Field(description="The indices of the constraints that the count rests on.")


class Explanation(_Output):
    """Why the rest does not fit."""

    unassigned: list[UnassignedVariable] = Field(description="What blocks each variable that was left out.")
    conflict: Conflict | None = Field(
        None, description="When the outcome is `infeasible`, a small cause of it."
    )
    shortages: list[Shortage] = Field(
        default_factory=list, description="Where demand was found to exceed supply, the largest first."
    )


class Penalty(_Output):
    """A part of the cost: a soft constraint, a term of the objective, or with neither, the changes."""

    constraint: int | None = Field(None, description="The soft constraint's index in the instance, from 0.")
    term: int | None = Field(
        None, description="The term's index, from 0, counting through `minimize` and then `maximize`."
    )
    name: str | None = Field(None, description="Its name, if it has one.")
    amount: int = Field(description="By how much the constraint is broken, or the term's value.")
    cost: int = Field(description="What it adds to the cost.")


class Unmet(_Output):
    """A hard constraint that the assignment passes only because some of its variables are unassigned."""

    constraint: int = Field(description="The constraint's index in the instance, from 0.")
    name: str | None = Field(None, description="The constraint's name, if it has one.")
    short_by: int | None = Field(
        None,
        description="How far the assigned variables are below its minimum, or for an `agenda`, outside its "
        "limits; `null` if it has no such figure.",
    )


class InputWarning(_Output):
    """Input that is legal, but very likely a slip. It is solved as written."""

    pointer: str = Field(description="Where it is in the instance, as a JSON pointer.")
    detail: str = Field(description="What looks wrong, and what may have been meant.")


class Result(_Output):
    """The best consistent assignment found, and what is known about it."""

    outcome: Outcome = Field(
        description="`solved`: every variable has a value. `infeasible`: it is proved that no complete "
        "assignment exists, given the pins. `partial`: not known. All three carry the best assignment."
    )
    stop_reason: StopReason | None = Field(
        None,
        description="Why the run ended. `exhausted`: nothing was left to search or prove. `cutoff`: the "
        "strategy's own limit. `null` while it still runs.",
    )
    assignment: dict[str, int | str] = Field(description="The value of each assigned variable.")
    unassigned: list[str] = Field(description="The variables that were left out.")
    assigned: int = Field(description="How many variables have a value.")
    total: int = Field(description="How many variables the instance has.")
    score: int = Field(description="The summed weight of the assigned variables.")
    bound: int = Field(description="A proved upper bound on the score of any consistent assignment.")
    optimal: bool = Field(description="True if the score meets `bound`, and the cost meets `cost_bound`.")
    cost: int = Field(0, description="Penalties, plus `minimize`, less `maximize`, plus change penalties.")
    cost_bound: int = Field(
        0, description="A proved lower bound on the cost of any assignment with this score."
    )
    objective: int | None = Field(
        None, description="The value of `minimize`, or of `maximize` if that is the only one."
    )
    penalties: list[Penalty] = Field(
        default_factory=list, description="What makes up the cost, dearest first."
    )
    penalties_truncated: bool = Field(False, description="True if only the 1,000 dearest are listed.")
    unmet: list[Unmet] = Field(
        default_factory=list,
        description="The hard constraints that hold only thanks to unassigned variables.",
    )
    warnings: list[InputWarning] = Field(default_factory=list, description="Likely slips in the instance.")
    solutions: list[dict[str, int | str]] = Field(
        default_factory=list, description="The first 1,000 complete assignments, in the order found."
    )
    solution_count: int = Field(0, description="How many complete assignments were found.")
    closest: Closest | None = Field(None, description="From the methods that work on complete assignments.")
    changed: list[str] | None = Field(
        None, description="With `start_from`: the variables that lost their starting value."
    )
    dropped: list[Dropped] | None = Field(
        None,
        description="With `start_from`: what no longer existed or fitted, and was dropped before the search.",
    )
    explanation: Explanation | None = Field(None, description="Why the unassigned variables do not fit.")
    stats: Stats = Field(default_factory=Stats, description="The work that the run did.")
