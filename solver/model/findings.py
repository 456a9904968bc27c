"""All that the plain check can say about an assignment made anywhere."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from solver.model.check import sort_out, violations
from solver.model.collector import collector_paused
from solver.model.cost import price
from solver.model.followers import derived
from solver.model.instance import Instance
from solver.model.result import InputWarning, Penalty, Unmet
from solver.model.slips import find_warnings
from solver.model.unmet import find_unmet
from solver.model.wording import listing


class Fault(BaseModel):
    """One way in which an assignment is not consistent."""

    model_config = ConfigDict(defer_build=True)

    constraint: int | None = Field(
        description="The constraint's index; `null` for an unknown name, a value outside its domain or a "
        "split group."
    )
    name: str | None = Field(description="The constraint's name, if it has one.")
    variables: list[str] = Field(description="The assigned variables at fault.")
    detail: str = Field(description="What is wrong.")


class Findings(BaseModel):
    """What an assignment breaks, and what it is worth. A value outside its domain counts as unassigned."""

    model_config = ConfigDict(defer_build=True)

    consistent: bool = Field(description="True if there are no violations.")
    assigned: int = Field(description="How many variables have a value.")
    total: int = Field(description="How many variables the instance has.")
    score: int = Field(description="The summed weight of the assigned variables.")
    unassigned: list[str] = Field(description="The variables without a value.")
    violations: list[Fault] = Field(description="What keeps the assignment from being consistent.")
    cost: int = Field(description="Penalties, plus `minimize`, less `maximize`.")
    objective: int | None = Field(description="The value of `minimize`, or of `maximize` if it stands alone.")
    penalties: list[Penalty] = Field(description="What makes up the cost, dearest first.")
    penalties_truncated: bool = Field(description="True if only the 1,000 dearest are listed.")
    unmet: list[Unmet] = Field(
        description="The hard constraints that hold only thanks to unassigned variables."
    )
    warnings: list[InputWarning] = Field(description="Likely slips in the instance.")


def examine(instance: Instance, assignment: Mapping[str, Any]) -> Findings:
    """The assignment may hold unknown names and values, which are violations."""
    with collector_paused():
        assignment = {**assignment, **derived(instance, assignment)}
        faults = [Fault(**violation._asdict()) for violation in violations(instance, assignment)]
        sound, _ = sort_out(instance, assignment)
        priced = price(instance, sound)
        unassigned = [
            name for name in instance.domains if name not in sound and name not in instance.followers
        ]
        if not faults and not unassigned and (lacking := sorted(instance.followers - sound.keys())):
            detail = f"no equation derives {listing(lacking, 10)}; give a value"
            faults.append(Fault(constraint=None, name=None, variables=[], detail=detail))
        total = len(instance.variables) - len(instance.followers)
        return Findings(
            consistent=not faults,
            assigned=total - len(unassigned),
            total=total,
            score=sum(variable.weight for variable in instance.variables if variable.name in sound),
            unassigned=unassigned,
            violations=faults,
            cost=priced.cost,
            objective=priced.objective,
            penalties=priced.penalties,
            penalties_truncated=priced.penalties_truncated,
            unmet=find_unmet(instance, sound),
            warnings=find_warnings(instance),
        )
