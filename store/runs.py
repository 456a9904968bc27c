"""What the runs of an experiment add up to. Callers have checked whose experiment it is."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, CursorResult, text

from store.experiments import Design
from store.jobs import BRIEF, Job, to_job
from store.tables import jobs


@dataclass(frozen=True)
class Figures:
    """Of one configuration. Only finished runs are in `runs`, and in everything after `cancelled`."""

    runs: int = 0
    pending: int = 0
    failed: int = 0
    cancelled: int = 0
    solved: int = 0
    infeasible: int = 0
    mean_assigned: float | None = None
    stdev_assigned: float | None = None
    mean_score: float | None = None
    stdev_score: float | None = None
    median_seconds: float | None = None
    p95_seconds: float | None = None
    mean_nodes: float | None = None
    mean_cost: float | None = None
    stdev_cost: float | None = None


ALL_RUNS = "SELECT * FROM jobs WHERE experiment_id = :id"
# Those whose instance and seed every configuration has finished, leaving aside any that has finished nothing.
# A generator may give one instance several times, and `turn` tells those apart.
SHARED_RUNS = """
    SELECT * FROM (
        SELECT *, max(place) OVER () AS contenders FROM (
            SELECT *, count(*) OVER (PARTITION BY instance_id, seed, turn) AS finishers,
                      dense_rank() OVER (ORDER BY configuration) AS place
            FROM (
                SELECT *,
                       row_number() OVER (PARTITION BY instance_id, seed, configuration ORDER BY id) AS turn
                FROM (
                    SELECT *, CASE WHEN :has_seeds THEN CAST(options AS json) ->> 'seed' END AS seed
                    FROM jobs WHERE experiment_id = :id AND status = 'finished'
                ) AS run
            ) AS run
        ) AS run
    ) AS run WHERE finishers = contenders
"""
# Sums of `numeric` are exact, so equal results give equal means in whatever order the rows come.
# A result from release 0.1.0 has no cost, and counts as 0.
FIGURES = """
    SELECT configuration,
           count(*) FILTER (WHERE status = 'finished'),
           count(*) FILTER (WHERE status IN ('queued', 'running')),
           count(*) FILTER (WHERE status = 'failed'),
           count(*) FILTER (WHERE status = 'cancelled'),
           count(*) FILTER (WHERE status = 'finished' AND outcome = 'solved'),
           count(*) FILTER (WHERE status = 'finished' AND outcome = 'infeasible'),
           CAST(avg(CAST(result -> 'assigned' AS numeric)) AS float),
           CAST(stddev_samp(CAST(result -> 'assigned' AS numeric)) AS float),
           CAST(avg(CAST(result -> 'score' AS numeric)) AS float),
           CAST(stddev_samp(CAST(result -> 'score' AS numeric)) AS float),
           percentile_cont(0.5) WITHIN GROUP (ORDER BY CAST(result -> 'stats' -> 'seconds' AS float)),
           percentile_cont(0.95) WITHIN GROUP (ORDER BY CAST(result -> 'stats' -> 'seconds' AS float)),
           CAST(avg(CAST(result -> 'stats' -> 'nodes' AS numeric)) AS float),
           CAST(avg(CAST(result -> 'cost' AS numeric)) AS float),
           CAST(stddev_samp(CAST(result -> 'cost' AS numeric)) AS float)
    FROM (SELECT configuration, status, outcome,
                 CASE WHEN status = 'finished' THEN '{"cost": 0}' || summary END AS result
          FROM (RUNS) AS run) AS run
    GROUP BY configuration
"""
TIMES = text("SELECT min(started_at), max(finished_at) FROM jobs WHERE experiment_id = :id")
# A run with costs goes on improving after its first solution, which is its first step with the full score.
SOLVING_TIMES = """
    SELECT configuration, array_agg(seconds ORDER BY seconds)
    FROM (SELECT configuration, CAST(coalesce(
                     jsonb_path_query_first(CAST(improvements AS jsonb),
                                            'strict $[*] ? (@[1] == $score)[0]', summary),
                     summary -> 'stats' -> 'seconds_to_best') AS float) AS seconds
          FROM (RUNS) AS run WHERE status = 'finished' AND outcome = 'solved') AS run
    GROUP BY configuration
"""
TOTAL_COST_AND_OBJECTIVE = text("""
    SELECT sum(CAST(summary ->> 'cost' AS numeric)), sum(CAST(summary ->> 'objective' AS numeric))
    FROM jobs WHERE experiment_id = :id AND status = 'finished'
""")


def _over_runs(
    connection: Connection, query: str, experiment_id: str, shared_in: Design | None
) -> CursorResult[*tuple[Any, ...]]:
    statement = text(query.replace("RUNS", SHARED_RUNS if shared_in else ALL_RUNS))
    return connection.execute(
        statement, {"id": experiment_id, "has_seeds": bool(shared_in and shared_in.seeds)}
    )


def figures(
    connection: Connection, experiment_id: str, shared_in: Design | None = None
) -> dict[int, Figures]:
    """Of all its runs, or given its design, of those that the configurations share."""
    rows = _over_runs(connection, FIGURES, experiment_id, shared_in)
    return {number: Figures(*rest) for number, *rest in rows}


def total_cost_and_objective(connection: Connection, experiment_id: str) -> tuple[int, int | None]:
    cost, objective = connection.execute(TOTAL_COST_AND_OBJECTIVE, {"id": experiment_id}).one()
    return int(cost or 0), None if objective is None else int(objective)


def first_start_and_last_end(
    connection: Connection, experiment_id: str
) -> tuple[datetime | None, datetime | None]:
    first, last = connection.execute(TIMES, {"id": experiment_id}).one()
    return first, last


def solving_times(
    connection: Connection, experiment_id: str, shared_in: Design | None
) -> dict[int, list[float]]:
    """For each configuration, when its solved runs found their solution, in rising order."""
    return {row[0]: row[1] for row in _over_runs(connection, SOLVING_TIMES, experiment_id, shared_in)}


def runs_after(connection: Connection, experiment_id: str, job_id: str, limit: int) -> list[Job]:
    """In the order in which they were queued."""
    query = BRIEF.where(jobs.c.experiment_id == experiment_id, jobs.c.id > job_id)
    return [to_job(row) for row in connection.execute(query.order_by(jobs.c.id).limit(limit))]
