"""The workers that can run a job now. Each renews its own row, and counts as gone once that has expired."""

from sqlalchemy import Connection, text

LIVE = "expires_at > now()"
RENEW = text("""
    INSERT INTO workers (id, slots, expires_at) VALUES (:id, :slots, now() + make_interval(secs => :seconds))
    ON CONFLICT (id) DO UPDATE SET expires_at = excluded.expires_at
""")
REMOVE = text("DELETE FROM workers WHERE id = :id")
FORGET = text("DELETE FROM workers WHERE expires_at < now() - interval '1 hour'")
CAPACITY = text(f"SELECT count(*), coalesce(sum(slots), 0) FROM workers WHERE {LIVE}")


def renew(connection: Connection, worker_id: str, slots: int, seconds: float) -> None:
    connection.execute(RENEW, {"id": worker_id, "slots": slots, "seconds": float(seconds)})


def remove(connection: Connection, worker_id: str) -> None:
    connection.execute(REMOVE, {"id": worker_id})


def forget_expired(connection: Connection) -> None:
    connection.execute(FORGET)


def capacity(connection: Connection) -> tuple[int, int]:
    """How many workers there are, and their slots in all."""
    workers, slots = connection.execute(CAPACITY).one()
    return workers, slots
