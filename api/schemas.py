"""The shapes of requests and replies, as /docs describes them."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, RootModel

from solver.model.instance import Instance
from solver.model.options import Options, Propagation, ValueOrder, VariableOrder
from solver.model.result import InputWarning, Result, Stats
from store.jobs import Status
from store.results import SUMMARY_FIELDS

Assignment = dict[str, int | str]


def like(model: type[BaseModel], name: str) -> Any:
    """A required field with the description that it has in another model."""
    return Field(description=model.model_fields[name].description)


class JobRequest(Options):
    """An instance, or the id of a stored one, with the options beside it."""

    instance: Instance | None = Field(None, description="The problem. Give this or `instance_id`.")
    instance_id: str | None = Field(None, description="The id of a stored instance.")
    labels: dict[str, str] | None = Field(None, description="Names with values, to find the job by.")
    start_from: Assignment | str | None = Field(  # type: ignore[assignment]
        None, description="What to repair and improve: an assignment, the text of a CSV file, or a job's id."
    )
    pinned: Assignment | str | None = Field(  # type: ignore[assignment]
        None, description="What every result keeps: an assignment, or the text of a CSV file."
    )


class CheckRequest(BaseModel):
    """A plan, with its instance or the id of a stored one."""

    model_config = ConfigDict(extra="forbid")

    instance: Instance | None = Field(None, description="The problem. Give this or `instance_id`.")
    instance_id: str | None = Field(None, description="The id of a stored instance.")
    assignment: dict[str, int | str | None] | str = Field(
        description="The values by name, or the text of a CSV file."
    )


class JobBase(BaseModel):
    id: str = Field(description="The job's id.")
    instance_id: str = Field(description="The id of its instance.")
    experiment_id: str | None = Field(description="The experiment that it is a run of, if any.")
    status: Status = Field(description="`finished`, `cancelled` and `failed` are final.")
    labels: dict[str, str] = Field(description="Names with values, to find it by.")
    strategy: dict[str, Any] = Field(description="The strategy's `name`, and the parameters that were given.")
    time_limit: float = like(Options, "time_limit")
    node_limit: int | None = like(Options, "node_limit")
    seed: int = like(Options, "seed")
    cores: int = like(Options, "cores")
    variable_order: VariableOrder | None = Field(description="The variable order; `null` if `auto` chooses.")
    value_order: ValueOrder | None = Field(description="The value order; `null` if `auto` chooses.")
    propagation: Propagation | None = Field(description="The propagation; `null` if `auto` chooses.")
    extend: bool = like(Options, "extend")
    max_solutions: int | None = like(Options, "max_solutions")
    change_penalty: int = like(Options, "change_penalty")
    created_at: datetime = Field(description="When it was accepted.")
    started_at: datetime | None = Field(description="When a worker first took it.")
    finished_at: datetime | None = Field(description="When it ended.")
    attempts: int = Field(description="How often it was started. Above 1, a worker was lost on the way.")
    cores_used: int | None = Field(description="How many cores it was given, once it has started.")
    error: str | None = Field(description="Why it failed.")


class Job(JobBase):
    """A job with its options and its result."""

    pinned: Assignment | None = like(Options, "pinned")
    start_from: Assignment | None = Field(description="The assignment that it started from.")
    result: Result | None = Field(description="The best so far, and in the end the answer.")


class ResultSummary(BaseModel):
    """A result's figures, without its assignments."""

    outcome: str = like(Result, "outcome")
    stop_reason: str | None = like(Result, "stop_reason")
    assigned: int = like(Result, "assigned")
    total: int = like(Result, "total")
    score: int = like(Result, "score")
    bound: int = like(Result, "bound")
    optimal: bool = like(Result, "optimal")
    cost: int = like(Result, "cost")
    cost_bound: int = like(Result, "cost_bound")
    objective: int | None = like(Result, "objective")
    solution_count: int = like(Result, "solution_count")
    stats: Stats = like(Result, "stats")


assert tuple(ResultSummary.model_fields) == SUMMARY_FIELDS


class JobSummary(JobBase):
    """A job without its assignments."""

    result: ResultSummary | None = Field(description="The figures of the best so far.")


class LabelSet(RootModel[dict[str, str]]):
    """All of a job's labels."""


class Paged(BaseModel):
    next_cursor: str | None = Field(description="Send it as `cursor` for the next page; `null` on the last.")


class JobPage(Paged):
    """A page of jobs."""

    items: list[JobSummary] = Field(description="Newest first.")


class Improvement(BaseModel):
    """A moment at which the best got better."""

    seconds: float = Field(description="Search time up to then.")
    score: int = like(Result, "score")
    assigned: int = like(Result, "assigned")
    cost: int = like(Result, "cost")


class StatusChange(BaseModel):
    """The data of a `status` event."""

    status: Status = like(JobBase, "status")


class DeletedJob(BaseModel):
    """The data of the `end` event of a job that was deleted."""

    id: str = like(JobBase, "id")
    status: Literal["deleted"] = Field(description="Always `deleted`.")


class JobProgress(BaseModel):
    """How a job's best has grown."""

    id: str = like(JobBase, "id")
    status: Status = like(JobBase, "status")
    improvements: list[Improvement] = Field(description="In order of time.")


class InstanceSummary(BaseModel):
    """A stored instance, without its content."""

    model_config = ConfigDict(from_attributes=True)

    id: str = Field(description="The same content always gets the same id.")
    name: str | None = Field(description="The instance's own `name`.")
    variable_count: int = Field(description="How many variables it has.")
    constraint_count: int = Field(description="How many constraints it has.")
    created_at: datetime = Field(description="When it was first stored.")


class NewInstance(InstanceSummary):
    """An instance that has just been stored."""

    warnings: list[InputWarning] = like(Result, "warnings")


class StoredInstance(InstanceSummary):
    """A stored instance."""

    instance: dict[str, Any] = Field(
        description="Its content as a JSON instance, whatever format it came in."
    )


class InstancePage(Paged):
    """A page of instances."""

    items: list[InstanceSummary] = Field(description="Newest first.")


class Health(BaseModel):
    """The API process is alive."""

    status: Literal["ok"] = Field(description="Always `ok`.")


class Readiness(BaseModel):
    """The service can accept jobs."""

    status: Literal["ok", "degraded"] = Field(description="`degraded`: jobs are accepted, and will wait.")
    database: Literal["ok"] = Field(description="If it is away or read-only, the answer is a 503.")
    broker: Literal["ok", "unreachable"] = Field(description="Whether the broker answers.")
    workers: int = Field(description="How many workers can run a job now.")
