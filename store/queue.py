"""Jobs as workers see them: claim, keep the lease, save, end, give back.

Postgres owns the job. Every write after the claim names the claim's number, so a worker whose job went to
another changes nothing. Each statement may be repeated safely when its reply was lost.
"""

from dataclasses import dataclass
from typing import Any, Literal

from sqlalchemy import Connection, Row, text

from store.cancelling import CANCELLED_SUMMARY
from store.results import PackedResult
from store.workers import LIVE

MAX_ATTEMPTS = 3


@dataclass(frozen=True)
class Claim:
    id: str
    number: int
    attempt: int
    owner: str
    instance_id: str
    options: str
    given_values: str | None
    cores: int
    saved: PackedResult | None  # the best of earlier attempts

    @property
    def fence(self) -> dict[str, Any]:
        return {"id": self.id, "number": self.number}


@dataclass(frozen=True)
class Room:
    """What a worker has to offer."""

    worker_id: str
    slots: int
    free: int
    max_cores: int


@dataclass(frozen=True)
class QueueState:
    queued: int
    running: int
    oldest_wait: float


HELD = "id = :id AND claims = :number AND status = 'running'"
STORE_RESULT = "summary = CAST(:summary AS jsonb), details = :details, improvements = :improvements"

START = """
    UPDATE jobs SET status = 'running', attempts = attempts + 1, claims = claims + 1, cores_used = :cores,
                    started_at = coalesce(started_at, now()), heartbeat_at = now()
"""
CLAIMED = """
    RETURNING id, claims, attempts, owner, instance_id, options, given_values, cores_used,
              CAST(summary AS text), details, improvements
"""
# Never past a wide job, not even one that another claim has locked for a moment.
CLAIM_NARROW = text(f"""{START}
    WHERE id = (SELECT id FROM jobs WHERE status = 'queued' ORDER BY priority, id
                LIMIT 1 FOR UPDATE SKIP LOCKED)
      AND NOT EXISTS (SELECT FROM jobs AS wide WHERE status = 'queued' AND cores > 1
                                                 AND (wide.priority, wide.id) <= (jobs.priority, jobs.id))
{CLAIMED}""")
CLAIM_CHOSEN = text(f"{START} WHERE id = :id AND status = 'queued' {CLAIMED}")
ANY_WIDE = text("SELECT EXISTS (SELECT FROM jobs WHERE status = 'queued' AND cores > 1)")
# A job needs its cores, or all of the widest worker. Only one worker need keep slots free for it.
FIRST_FOR_WORKER = text(f"""
    WITH live AS (SELECT * FROM workers WHERE {LIVE})
    SELECT id, need
    FROM jobs, least(cores, :max_cores, (SELECT greatest(max(slots), :slots) FROM live)) AS need
    WHERE status = 'queued' AND need <= :slots AND (
        need <= :free
        OR id IN (SELECT waiting_for FROM live WHERE live.id = :worker_id)
        OR id NOT IN (SELECT waiting_for FROM live WHERE waiting_for IS NOT NULL))
    ORDER BY priority, id LIMIT 1
""")
WAIT_FOR = text(
    "UPDATE workers SET waiting_for = :id WHERE id = :worker_id AND waiting_for IS DISTINCT FROM :id"
)
BEAT = text(f"UPDATE jobs SET heartbeat_at = now() WHERE {HELD} RETURNING cancel_requested")
SAVE = text(f"UPDATE jobs SET heartbeat_at = now(), {STORE_RESULT} WHERE {HELD} RETURNING cancel_requested")
FINISH = text(f"UPDATE jobs SET status = :status, finished_at = now(), {STORE_RESULT} WHERE {HELD}")

# The one way in which a job leaves its worker without a final result.
GIVES_UP = "(attempts - :refund >= :max_attempts)"
RELEASE = f"""
    UPDATE jobs SET
        attempts = attempts - :refund,
        status = CASE WHEN cancel_requested THEN 'cancelled' WHEN {GIVES_UP} THEN 'failed' ELSE 'queued' END,
        finished_at = CASE WHEN cancel_requested OR {GIVES_UP} THEN now() END,
        error = CASE WHEN NOT cancel_requested AND {GIVES_UP} THEN :cause END,
        summary = CASE WHEN cancel_requested THEN {CANCELLED_SUMMARY} ELSE summary END
"""
RELEASE_HELD = text(f"{RELEASE} WHERE {HELD} RETURNING status")
# After a restart of Postgres, workers get half a lease to show that they outlived it.
RELEASE_EXPIRED = text(f"""{RELEASE}
    WHERE id IN (SELECT id FROM jobs
                 WHERE status = 'running' AND heartbeat_at < now() - make_interval(secs => :lease)
                 FOR UPDATE SKIP LOCKED)
      AND pg_postmaster_start_time() < now() - make_interval(secs => :lease / 2)
    RETURNING id, status
""")
COUNT_WAITING = text(
    "SELECT count(*) FROM (SELECT FROM jobs WHERE status = 'queued' LIMIT :most) AS some_jobs"
)
STATE = text("""
    SELECT count(*), (SELECT count(*) FROM jobs WHERE status = 'running'),
           CAST(coalesce(extract(epoch FROM now() - min(created_at)), 0) AS float)
    FROM jobs WHERE status = 'queued'
""")


def claim_next(connection: Connection) -> Claim | None:
    """The first job in line, if it takes one core."""
    row = connection.execute(CLAIM_NARROW, {"cores": 1}).first()
    return None if row is None else to_claim(row)


def has_wide_jobs(connection: Connection) -> bool:
    return bool(connection.execute(ANY_WIDE).scalar_one())


def claim_within(connection: Connection, room: Room) -> Claim | Literal["wait"] | None:
    """The first job in line for this worker. "wait" if that needs more slots: nothing may overtake it."""
    while True:
        first = connection.execute(FIRST_FOR_WORKER, vars(room)).first()
        must_wait = first is not None and first.need > room.free
        awaited = first.id if first is not None and must_wait else None
        connection.execute(WAIT_FOR, {"worker_id": room.worker_id, "id": awaited})
        if first is None or must_wait:
            return "wait" if must_wait else None
        if row := connection.execute(CLAIM_CHOSEN, {"id": first.id, "cores": first.need}).first():
            return to_claim(row)


def to_claim(row: Row[*tuple[Any, ...]]) -> Claim:
    job_id, number, attempt, owner, instance_id, options, given_values, cores, summary, *rest = row
    saved = None if summary is None else PackedResult(summary, *rest)
    return Claim(job_id, number, attempt, owner, instance_id, options, given_values, cores, saved)


def beat(
    connection: Connection, claim: Claim, best: PackedResult | None = None
) -> Literal["held", "cancelled", "lost"]:
    """Renews the lease, and saves a better result if there is one."""
    if best is None:
        cancel_requested = connection.execute(BEAT, claim.fence).scalar()
    else:
        cancel_requested = connection.execute(SAVE, claim.fence | vars(best)).scalar()
    if cancel_requested is None:
        return "lost"
    return "cancelled" if cancel_requested else "held"


def finish(
    connection: Connection, claim: Claim, result: PackedResult, status: Literal["finished", "cancelled"]
) -> bool:
    return connection.execute(FINISH, claim.fence | vars(result) | {"status": status}).rowcount == 1


def release(connection: Connection, claim: Claim, cause: str, refund: int, max_attempts: int) -> str | None:
    values = {"cause": cause, "refund": refund, "max_attempts": max_attempts}
    return connection.execute(RELEASE_HELD, claim.fence | values).scalar()


def hand_back(connection: Connection, claim: Claim) -> str | None:
    """Requeues the job without using up an attempt. Like the next two, gives the job's new status."""
    return release(connection, claim, "", refund=1, max_attempts=MAX_ATTEMPTS)


def retry(connection: Connection, claim: Claim, cause: str) -> str | None:
    """Requeues the job, or fails it if this was its last attempt."""
    return release(connection, claim, after_all_attempts(cause), refund=0, max_attempts=MAX_ATTEMPTS)


def fail(connection: Connection, claim: Claim, cause: str) -> str | None:
    """For a cause that another attempt would meet again."""
    return release(connection, claim, cause, refund=0, max_attempts=0)


def release_expired(connection: Connection, lease_seconds: float) -> dict[str, str]:
    """Takes jobs from workers that fell silent. Gives each one's new status by its id."""
    cause = after_all_attempts("The worker died or stopped answering while it ran this job.")
    values = {"cause": cause, "refund": 0, "max_attempts": MAX_ATTEMPTS, "lease": float(lease_seconds)}
    return {row.id: row.status for row in connection.execute(RELEASE_EXPIRED, values)}


def after_all_attempts(cause: str) -> str:
    return f"{cause} Gave up after {MAX_ATTEMPTS} attempts."


def count_waiting(connection: Connection, most: int) -> int:
    return int(connection.execute(COUNT_WAITING, {"most": most}).scalar_one())


def queue_state(connection: Connection) -> QueueState:
    return QueueState(*connection.execute(STATE).one())
