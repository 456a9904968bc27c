"""Experiments: add, read, list, cancel, delete. Their runs are jobs, and their status follows from those."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import orjson
from sqlalchemy import Connection, Row, bindparam, delete, insert, select, text, update

from store.cancelling import cancel_experiment_jobs
from store.database import transaction
from store.ids import is_id, new_id
from store.instances import PackedInstance, add_instance
from store.jobs import ACTIVE, KeyReused, Once, PackedOptions, Priority, Status, check_room
from store.paging import Page, read_page
from store.tables import FORMAT, experiments


@dataclass(frozen=True)
class Design:
    """What was asked for. Every instance is run with every configuration and every seed."""

    instance_ids: list[str]
    generate: dict[str, Any] | None
    configurations: list[dict[str, Any]]  # the options that were given
    seeds: list[int] | None  # None leaves each configuration its own

    @property
    def run_count(self) -> int:
        return len(self.instance_ids) * len(self.configurations) * len(self.seeds or [0])


@dataclass(frozen=True)
class Progress:
    """How many runs there are of each status."""

    total: int
    queued: int = 0
    running: int = 0
    finished: int = 0
    cancelled: int = 0
    failed: int = 0

    @property
    def pending(self) -> int:
        return self.queued + self.running

    @property
    def deleted(self) -> int:
        return self.total - self.pending - self.finished - self.cancelled - self.failed


@dataclass(frozen=True)
class Experiment:
    id: str
    name: str | None
    created_at: datetime
    was_cancelled: bool
    progress: Progress

    @property
    def ended(self) -> bool:
        return self.status not in ACTIVE

    @property
    def status(self) -> Status:
        runs = self.progress
        if runs.pending:
            return "running" if runs.running or runs.finished or runs.failed else "queued"
        if self.was_cancelled or not (runs.finished or runs.failed):
            return "cancelled"
        return "finished" if runs.finished else "failed"


BRIEF = select(*experiments.c["id", "name", "created_at", "run_count", "cancelled"])
OWNED = (experiments.c.id == bindparam("wanted")) & (experiments.c.owner == bindparam("asker"))
COUNT_RUNS = text("""
    SELECT experiment_id, status, count(*) FROM jobs WHERE experiment_id = ANY(:ids)
    GROUP BY experiment_id, status
""")
ANY_PENDING = text(
    "SELECT EXISTS (SELECT FROM jobs WHERE experiment_id = :id AND status IN ('queued', 'running'))"
)
CLOSE_ENDED = text("""
    UPDATE experiments
    SET ended_at = coalesce((SELECT max(finished_at) FROM jobs WHERE experiment_id = experiments.id), now())
    WHERE id = ANY(array(
        SELECT id FROM experiments WHERE ended_at IS NULL AND NOT EXISTS (
            SELECT FROM jobs WHERE experiment_id = experiments.id AND status IN ('queued', 'running'))
        FOR NO KEY UPDATE SKIP LOCKED))
    RETURNING id, name, created_at, run_count, cancelled, owner
""")
DELIVER_END = text("""
    INSERT INTO webhook_deliveries (webhook_id, type, data)
    SELECT id, 'experiment.ended', CAST(:data AS jsonb) FROM webhooks
    WHERE owner = :owner AND enabled AND 'experiment.ended' = ANY(events) FOR KEY SHARE
""")
ONE_AT_A_TIME = text("SELECT pg_advisory_xact_lock(hashtextextended('experiments of ' || :owner, 0))")
# One statement for all the runs. Each instance meets every configuration before the next has its turn, so
# that the figures of an unfinished experiment compare like with like, and workers parse an instance once.
ADD_RUNS = text("""
    WITH instance AS (SELECT * FROM unnest(CAST(:instance_ids AS text[])) WITH ORDINALITY AS t(id, place)),
         seed AS (SELECT * FROM unnest(CAST(:seeds AS bigint[])) WITH ORDINALITY AS t(seed, place)),
         configuration AS (
             SELECT * FROM unnest(CAST(:strategies AS text[]), CAST(:options AS text[]),
                                  CAST(:given_values AS text[]), CAST(:cores AS integer[]))
             WITH ORDINALITY AS t(strategy, options, given_values, cores, place)),
         job AS (SELECT * FROM unnest(string_to_array(:job_ids, ',')) WITH ORDINALITY AS t(id, place))
    INSERT INTO jobs (id, owner, instance_id, experiment_id, configuration, priority, format, strategy,
                      options, given_values, cores)
    SELECT job.id, :owner, instance_id, :experiment_id, number, :priority, :format, strategy, options,
           given_values, cores
    FROM (SELECT row_number() OVER (ORDER BY instance.place, seed.place, configuration.place) AS place,
                 instance.id AS instance_id, configuration.place - 1 AS number, strategy, given_values, cores,
                 CAST(CAST(options AS jsonb) || jsonb_strip_nulls(jsonb_build_object('seed', seed)) AS text)
                     AS options
          FROM instance, seed, configuration) AS run
    JOIN job USING (place)
""")


def find_repeated(connection: Connection, owner: str, once: Once) -> str | None:
    """The id of the experiment that this key made before. Raises KeyReused."""
    same_key = (experiments.c.owner == owner) & (experiments.c.idempotency_key == once.key)
    earlier = connection.execute(select(experiments.c.id, experiments.c.fingerprint).where(same_key)).first()
    if earlier is not None and earlier.fingerprint != once.fingerprint:
        raise KeyReused
    return None if earlier is None else str(earlier.id)


def add_experiment(
    connection: Connection,
    owner: str,
    name: str | None,
    design: Design,
    options: Sequence[PackedOptions],
    new_instances: Sequence[PackedInstance],
    room: int,
    once: Once | None = None,
) -> str:
    """Adds it with its instances and runs, or nothing. `options` is by configuration. Raises QueueFull."""
    experiment_id = new_id()
    row = {
        "id": experiment_id,
        "owner": owner,
        "format": FORMAT,
        "name": orjson.dumps(name).decode(),
        "design": orjson.dumps(design).decode(),
        "run_count": design.run_count,
        "idempotency_key": once and once.key,
        "fingerprint": once and once.fingerprint,
    }
    runs = {
        "experiment_id": experiment_id,
        "owner": owner,
        "priority": Priority.EXPERIMENT.value,
        "format": FORMAT,
        "job_ids": ",".join(sorted(new_id() for _ in range(design.run_count))),
        "instance_ids": design.instance_ids,
        "seeds": [None] if design.seeds is None else design.seeds,
        "strategies": [each.strategy for each in options],
        "options": [each.options for each in options],
        "given_values": [each.given_values for each in options],
        "cores": [each.cores for each in options],
    }
    with transaction(connection):
        connection.execute(ONE_AT_A_TIME, {"owner": owner})  # or two could take the same room or key
        if once is not None and (earlier := find_repeated(connection, owner, once)):
            return earlier
        check_room(connection, owner, Priority.EXPERIMENT, design.run_count, room)
        for instance in new_instances:
            add_instance(connection, instance)
        connection.execute(insert(experiments), row)
        connection.execute(ADD_RUNS, runs)
    return experiment_id


def with_progress(connection: Connection, rows: Sequence[Row[*tuple[Any, ...]]]) -> list[Experiment]:
    counts: dict[str, dict[str, int]] = {row.id: {} for row in rows}
    for experiment_id, status, count in connection.execute(COUNT_RUNS, {"ids": list(counts)}):
        counts[experiment_id][status] = count
    return [
        Experiment(
            row.id,
            orjson.loads(row.name),
            row.created_at,
            row.cancelled,
            Progress(row.run_count, **counts[row.id]),
        )
        for row in rows
    ]


def owned(owner: str, experiment_id: str) -> Mapping[str, str]:
    """The parameters of OWNED. What is no id may hold characters that Postgres refuses."""
    return {"wanted": experiment_id if is_id(experiment_id) else "", "asker": owner}


def get_experiment(
    connection: Connection, owner: str, experiment_id: str
) -> tuple[Experiment, Design] | None:
    query = BRIEF.add_columns(experiments.c.design).where(OWNED)
    row = connection.execute(query, owned(owner, experiment_id)).first()
    return None if row is None else (with_progress(connection, [row])[0], Design(**orjson.loads(row.design)))


def has_pending_runs(connection: Connection, experiment_id: str) -> bool:
    return bool(connection.execute(ANY_PENDING, {"id": experiment_id}).scalar_one())


def list_experiments(
    connection: Connection, owner: str, cursor: str | None = None, limit: int = 50
) -> Page[Experiment]:
    query = BRIEF.where(experiments.c.owner == owner)
    page = read_page(connection, query, experiments.c.id, lambda row: row, cursor, limit)
    return Page(with_progress(connection, page.items), page.next_cursor)


def cancel_experiment(connection: Connection, owner: str, experiment_id: str) -> bool:
    """False when there is no such experiment. One that has ended stays as it is."""
    key = owned(owner, experiment_id)
    with transaction(connection):
        if connection.execute(BRIEF.where(OWNED).with_for_update(), key).first() is None:
            return False
        if has_pending_runs(connection, experiment_id):
            connection.execute(update(experiments).where(OWNED).values(cancelled=True), key)
            cancel_experiment_jobs(connection, owner, experiment_id)
    return True


def close_ended(connection: Connection) -> None:
    """Notes the end of experiments, once each, and queues their webhooks.

    A trigger could not: two last runs that end together would each see the other still running.
    """
    with transaction(connection):
        rows = connection.execute(CLOSE_ENDED).all()
        for row, ended in zip(rows, with_progress(connection, rows) if rows else [], strict=True):
            progress = {**vars(ended.progress), "deleted": ended.progress.deleted}
            data = {"id": ended.id, "status": ended.status, "progress": progress}
            connection.execute(DELIVER_END, {"owner": row.owner, "data": orjson.dumps(data).decode()})


def delete_experiment(connection: Connection, owner: str, experiment_id: str) -> bool:
    """Its runs go with it. Its instances stay."""
    return connection.execute(delete(experiments).where(OWNED), owned(owner, experiment_id)).rowcount == 1
