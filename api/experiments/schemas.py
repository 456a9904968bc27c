"""The shapes of requests and replies about experiments, as /docs describes them."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field

from api.experiments.reading import Generate
from api.schemas import Assignment, Paged
from solver.model.options import Options
from store.jobs import Status


class Configuration(Options):
    """The options of a job."""

    start_from: Assignment | str | None = Field(  # type: ignore[assignment]
        None, description="An assignment, or the id of a job whose result it is, to repair and improve."
    )


class ExperimentRequest(Configuration):
    """Instances, configurations and seeds. Options given here hold wherever a configuration has none."""

    name: str | None = Field(None, description="A name for people to read.")
    instance_ids: list[str] | None = Field(None, description="Stored instances. Give these or `generate`.")
    generate: Generate | None = Field(None, description="Instances to generate and store.")
    configurations: list[Configuration] = Field(description="The options to compare.")
    seeds: list[int] | int | None = Field(
        None, description="The seeds, or how many, counting from 0. Without them, each pair is run once."
    )


class RunCounts(BaseModel):
    """How many runs there are of each status."""

    total: int = Field(description="Instances by configurations by seeds.")
    queued: int = Field(description="Waiting for a worker.")
    running: int = Field(description="Running now.")
    finished: int = Field(description="Ran to their end.")
    cancelled: int = Field(description="Cancelled, alone or with the experiment.")
    failed: int = Field(description="Ended in an error.")
    deleted: int = Field(description="Deleted since, alone or with their instance.")


class SummaryRow(BaseModel):
    """One configuration's figures. Only finished runs are in them; without any, they are `null`."""

    configuration: int = Field(description="Its index in `configurations`.")
    label: str = Field(description="Its strategy, and the options that set it apart from the others.")
    runs: int = Field(description="Its finished runs.")
    pending: int = Field(description="Its queued and running runs.")
    failed: int = Field(description="Its failed runs.")
    cancelled: int = Field(description="Its cancelled runs.")
    solved: int = Field(description="Runs that assigned every variable.")
    infeasible: int = Field(description="Runs that proved that no complete assignment exists.")
    mean_assigned: float | None = Field(description="The mean number of assigned variables.")
    stdev_assigned: float | None = Field(description="Their sample standard deviation, from two runs on.")
    mean_score: float | None = Field(description="The mean score.")
    stdev_score: float | None = Field(description="Its sample standard deviation, from two runs on.")
    median_seconds: float | None = Field(description="The median solving time, without time in the queue.")
    p95_seconds: float | None = Field(description="Its 95th percentile, interpolated.")
    mean_nodes: float | None = Field(description="The mean number of nodes.")
    mean_cost: float | None = Field(description="The mean cost. Compare it only between equal scores.")
    stdev_cost: float | None = Field(description="Its sample standard deviation, from two runs on.")
    pareto: bool = Field(
        description="True unless another is as quick and as good, and better in one of the two. Good is a "
        "high `mean_score`, and then a low `mean_cost`. Only the instances and seeds that all have finished "
        "are compared."
    )


class ExperimentSummary(BaseModel):
    """An experiment without its design and figures."""

    id: str = Field(description="The experiment's id.")
    name: str | None = Field(description="The name that it was given.")
    status: Status = Field(description="`failed` only if no run finished. The last three are final.")
    progress: RunCounts = Field(description="Its runs by status.")
    created_at: datetime = Field(description="When it was accepted.")


class Experiment(ExperimentSummary):
    """An experiment with its figures so far."""

    started_at: datetime | None = Field(description="When its first run started.")
    finished_at: datetime | None = Field(description="When its last run ended.")
    instance_ids: list[str] = Field(description="Its instances, given or generated.")
    generate: dict[str, Any] | None = Field(description="What generated them, with the defaults filled in.")
    configurations: list[dict[str, Any]] = Field(description="The options of each, with the shared ones.")
    seeds: list[int] | None = Field(description="The seeds, if any were given.")
    summary: list[SummaryRow] = Field(description="A row for each configuration, in the order given.")


class ExperimentPage(Paged):
    """A page of experiments."""

    items: list[ExperimentSummary] = Field(description="Newest first.")
