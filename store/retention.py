"""Deletes what ended long ago, in small transactions, so that it can run beside the service."""

from dataclasses import dataclass

from sqlalchemy import Connection, text

from store.experiments import close_ended

BATCH = 1000
BEFORE = "now() - make_interval(secs => :seconds)"
# The label `keep` spares a job, and on any one run the whole experiment.
OLD_JOBS = f"""
    experiment_id IS NULL AND finished_at < {BEFORE} AND NOT coalesce(labels ? 'keep', false)
"""
OLD_EXPERIMENTS = f"""
    ended_at < {BEFORE}
    AND NOT EXISTS (SELECT FROM jobs WHERE experiment_id = experiments.id AND labels ? 'keep')
"""
OLD_INSTANCES = f"created_at < {BEFORE} AND (NOT is_stored_alone OR :stored_too)"
UNUSED_INSTANCES = f"{OLD_INSTANCES} AND NOT EXISTS (SELECT FROM jobs WHERE instance_id = instances.id)"
# What would be unused once the old jobs and experiments are gone.
SOON_UNUSED_INSTANCES = f"""{OLD_INSTANCES} AND NOT EXISTS (
    SELECT FROM jobs WHERE instance_id = instances.id AND ({OLD_JOBS}) IS NOT TRUE
    AND NOT EXISTS (SELECT FROM experiments WHERE experiments.id = jobs.experiment_id AND {OLD_EXPERIMENTS}))
"""


@dataclass(frozen=True)
class Pruned:
    jobs: int
    experiments: int
    instances: int


def prune(connection: Connection, days: float, *, stored_too: bool = False, dry_run: bool = False) -> Pruned:
    """Instances go when no job is left on them; those stored by a request of their own, with `stored_too`."""
    values = {"seconds": days * 86400.0, "stored_too": stored_too}

    def count(table: str, condition: str) -> int:
        query = text(f"SELECT count(*) FROM {table} WHERE {condition}")
        return int(connection.execute(query, values).scalar_one())

    def delete(table: str, condition: str, batch: int) -> int:
        chosen = f"SELECT id FROM {table} WHERE {condition} LIMIT {batch} FOR UPDATE SKIP LOCKED"
        query, total = text(f"DELETE FROM {table} WHERE id = ANY(array({chosen}))"), 0
        while deleted := connection.execute(query, values).rowcount:
            total += deleted
        return total

    close_ended(connection)
    if dry_run:
        return Pruned(
            count("jobs", OLD_JOBS),
            count("experiments", OLD_EXPERIMENTS),
            count("instances", SOON_UNUSED_INSTANCES),
        )
    return Pruned(
        delete("jobs", OLD_JOBS, BATCH),
        delete("experiments", OLD_EXPERIMENTS, 1),
        delete("instances", UNUSED_INSTANCES, BATCH),
    )
