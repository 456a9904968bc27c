"""Jobs as their owner sees them: add, read, list, cancel, delete. The workers' side is in queue.py."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum
from typing import Any, Literal

import orjson
from sqlalchemy import Connection, Row, Select, bindparam, delete, select, text, update

from solver.model.options import Options
from store.ids import is_id, new_id
from store.paging import Page, read_page
from store.results import in_order, join_result, unpack_improvements, whole_details
from store.tables import FORMAT, jobs

Status = Literal["queued", "running", "finished", "cancelled", "failed"]
Labels = dict[str, str]
ACTIVE = ("queued", "running")
OPTIONS_WITH_VALUES = ("pinned", "start_from")


class Priority(IntEnum):
    SINGLE = 0
    EXPERIMENT = 1


@dataclass(frozen=True)
class PackedOptions:
    """The values of the columns of the same names."""

    strategy: str
    options: str
    given_values: str | None
    cores: int


@dataclass(frozen=True)
class NewJob:
    instance_id: str
    options: PackedOptions
    experiment_id: str | None = None
    configuration: int | None = None
    labels: Labels | None = None


@dataclass(frozen=True)
class Once:
    """An idempotency key, and a hash of the request that it came with."""

    key: str
    fingerprint: str


@dataclass(frozen=True)
class Job:
    id: str
    instance_id: str
    experiment_id: str | None
    configuration: int | None
    status: Status
    attempts: int
    cores_used: int | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    error: str | None
    labels: Labels
    options: dict[str, Any]  # those that were given; in a list, without `pinned` and `start_from`
    summary: dict[str, Any] | None  # the result's figures
    details: str | None = None  # the rest of the result, as JSON; not in a list

    @property
    def ended(self) -> bool:
        return self.status not in ACTIVE

    def result_json(self) -> bytes | None:
        if self.summary is None:
            return None
        return orjson.dumps(self.summary) if self.details is None else join_result(self.summary, self.details)


class QueueFull(Exception):
    def __init__(self, length: int, limit: int) -> None:
        self.length = length
        self.limit = limit


class KeyReused(Exception):
    """An idempotency key came again with another request."""


PLAIN_COLUMNS = (
    "id",
    "instance_id",
    "experiment_id",
    "configuration",
    "status",
    "attempts",
    "cores_used",
    "created_at",
    "started_at",
    "finished_at",
    "error",
)
BRIEF = select(*jobs.c[*PLAIN_COLUMNS, "labels", "options", "summary"])
WHOLE = BRIEF.add_columns(jobs.c.given_values, jobs.c.details)
OWNED = (jobs.c.id == bindparam("id")) & (jobs.c.owner == bindparam("owner"))
GET = WHOLE.where(OWNED)
GET_STATUS = select(jobs.c.status).where(jobs.c.id == bindparam("id"))
GET_BRIEF = BRIEF.add_columns(jobs.c.improvements).where(OWNED)
ADD = """
    INSERT INTO jobs (id, owner, instance_id, experiment_id, configuration, priority, idempotency_key,
                      fingerprint, format, strategy, options, given_values, cores, labels)
    VALUES (:id, :owner, :instance_id, :experiment_id, :configuration, :priority, :idempotency_key,
            :fingerprint, :format, :strategy, :options, :given_values, :cores, CAST(:labels AS jsonb))
"""
ADD_ONE = text(f"""{ADD}
    ON CONFLICT (owner, idempotency_key) WHERE idempotency_key IS NOT NULL DO NOTHING
    RETURNING {", ".join(WHOLE.selected_columns.keys())}
""")
COUNT_QUEUED = text(
    "SELECT count(*) FROM jobs WHERE status = 'queued' AND priority = :priority AND owner = :owner"
)


def pack_options(options: Options) -> PackedOptions:
    data = options.to_data()
    values = {name: data.pop(name) for name in OPTIONS_WITH_VALUES if name in data}
    given_values = orjson.dumps(values).decode() if values else None
    return PackedOptions(
        options.strategy.name, orjson.dumps(data).decode(), given_values, options.usable_cores()
    )


def unpack_options(options: str, given_values: str | None) -> dict[str, Any]:
    return {**orjson.loads(options), **orjson.loads(given_values or "{}")}


def to_job(row: Row[*tuple[Any, ...]]) -> Job:
    columns = row._mapping
    return Job(
        **{name: columns[name] for name in PLAIN_COLUMNS},
        labels=row.labels or {},
        options=unpack_options(row.options, columns.get("given_values")),
        summary=row.summary and in_order(row.summary),
        details=columns.get("details") and whole_details(row.summary, row.details),
    )


def to_row(job_id: str, owner: str, job: NewJob) -> dict[str, Any]:
    priority = Priority.SINGLE if job.experiment_id is None else Priority.EXPERIMENT
    return {
        **vars(job),
        **vars(job.options),
        "id": job_id,
        "owner": owner,
        "priority": priority.value,
        "format": FORMAT,
        "labels": orjson.dumps(job.labels).decode() if job.labels else None,
        "idempotency_key": None,
        "fingerprint": None,
    }


def check_room(connection: Connection, owner: str, priority: Priority, adding: int, limit: int) -> None:
    """Raises QueueFull. Each priority has its own allowance, so an experiment never shuts out single jobs."""
    queued = connection.execute(COUNT_QUEUED, {"priority": priority.value, "owner": owner}).scalar_one()
    if queued + adding > limit:
        raise QueueFull(queued + adding, limit)


def add_jobs(connection: Connection, owner: str, new_jobs: Sequence[NewJob]) -> list[str]:
    """Queues them in the order given. Call it inside a transaction to add all or none."""
    ids = sorted(new_id() for _ in new_jobs)
    connection.execute(
        text(ADD), [to_row(job_id, owner, job) for job_id, job in zip(ids, new_jobs, strict=True)]
    )
    return ids


def find_repeated(connection: Connection, owner: str, once: Once) -> Job | None:
    """The job that this key made before. Raises KeyReused."""
    same_key = (jobs.c.owner == owner) & (jobs.c.idempotency_key == once.key)
    earlier = connection.execute(WHOLE.add_columns(jobs.c.fingerprint).where(same_key)).first()
    if earlier is not None and earlier.fingerprint != once.fingerprint:
        raise KeyReused
    return None if earlier is None else to_job(earlier)


def add_job(connection: Connection, owner: str, job: NewJob, once: Once | None = None) -> Job:
    """The new job, or the one that got in first with the same key."""
    values = to_row(new_id(), owner, job)
    if once is not None:
        values |= {"idempotency_key": once.key, "fingerprint": once.fingerprint}
    while (added := connection.execute(ADD_ONE, values).first()) is None:
        assert once is not None
        if earlier := find_repeated(connection, owner, once):  # None if it was deleted this instant
            return earlier
    return to_job(added)


def get_job(connection: Connection, owner: str, job_id: str) -> Job | None:
    if not is_id(job_id):
        return None
    row = connection.execute(GET, {"id": job_id, "owner": owner}).first()
    return None if row is None else to_job(row)


def is_active(connection: Connection, job_id: str) -> bool:
    return connection.execute(GET_STATUS, {"id": job_id}).scalar() in ACTIVE


def get_progress(connection: Connection, owner: str, job_id: str) -> tuple[Job, list[dict[str, Any]]] | None:
    """The job without its assignments, and its improvements. Later calls only ever append to those."""
    if not is_id(job_id):
        return None
    row = connection.execute(GET_BRIEF, {"id": job_id, "owner": owner}).first()
    if row is None:
        return None
    return to_job(row), [
        {"seconds": seconds, "score": score, "assigned": assigned, "cost": cost}
        for seconds, score, assigned, cost in unpack_improvements(row.improvements)
    ]


def filtered_jobs(
    owner: str, filters: Mapping[str, str | None], labels: Sequence[tuple[str, str | None]]
) -> Select[*tuple[Any, ...]]:
    """`filters` and `labels` give the value wanted for a column and for a label. None is any value."""
    conditions = [jobs.c[name] == value for name, value in filters.items() if value is not None]
    for name, value in labels:
        conditions.append(
            jobs.c.labels.has_key(name) if value is None else jobs.c.labels.contains({name: value})
        )
    return BRIEF.where(jobs.c.owner == owner, *conditions)


def list_jobs(
    connection: Connection,
    owner: str,
    filters: Mapping[str, str | None],
    cursor: str | None = None,
    limit: int = 50,
    labels: Sequence[tuple[str, str | None]] = (),
) -> Page[Job]:
    return read_page(connection, filtered_jobs(owner, filters, labels), jobs.c.id, to_job, cursor, limit)


def set_labels(connection: Connection, owner: str, job_id: str, labels: Labels) -> bool:
    query = update(jobs).where(jobs.c.id == job_id, jobs.c.owner == owner).values(labels=labels or None)
    return is_id(job_id) and connection.execute(query).rowcount == 1


def delete_job(connection: Connection, owner: str, job_id: str) -> bool:
    """A worker that is running it stops at its next heartbeat."""
    key = {"id": job_id, "owner": owner}
    return is_id(job_id) and connection.execute(delete(jobs).where(OWNED), key).rowcount == 1
