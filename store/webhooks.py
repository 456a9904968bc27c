"""Webhooks and their deliveries, as an outbox.

A delivery is added in the transaction that ends its job or experiment, so none is lost. Workers send them.
"""

import base64
import secrets
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import Connection, delete, func, insert, select, text, update

from store.database import transaction
from store.ids import is_id, new_id
from store.paging import Page, read_page
from store.tables import webhook_deliveries as deliveries
from store.tables import webhooks

Event = Literal["job.ended", "experiment.ended"]
DeliveryStatus = Literal["pending", "delivered", "failed"]
MOST_WEBHOOKS = 20


@dataclass(frozen=True)
class Webhook:
    id: str
    url: str
    events: list[Event]
    labels: dict[str, str]
    enabled: bool
    created_at: datetime


@dataclass(frozen=True)
class Delivery:
    id: str
    type: Event
    data: dict[str, Any]
    status: DeliveryStatus
    attempts: int
    error: str | None
    created_at: datetime
    next_attempt_at: datetime | None


@dataclass(frozen=True)
class Message:
    """A delivery that a worker has taken."""

    id: str
    webhook_id: str
    type: Event
    data: dict[str, Any]
    created_at: datetime
    attempt: int
    url: str = field(repr=False)
    secret: str = field(repr=False)


WEBHOOK = select(*webhooks.c[*Webhook.__annotations__])
DELIVERY = select(*deliveries.c[*Delivery.__annotations__])
# Until the sender reports, the next attempt is a lease away: that covers a worker that dies meanwhile.
TAKE = text("""
    UPDATE webhook_deliveries AS delivery
    SET attempts = attempts + 1, next_attempt_at = now() + make_interval(secs => :lease)
    FROM webhooks
    WHERE webhooks.id = webhook_id AND delivery.id = (
        SELECT id FROM webhook_deliveries WHERE next_attempt_at <= now() AND webhook_id <> ALL(:busy)
        ORDER BY next_attempt_at LIMIT 1 FOR UPDATE SKIP LOCKED)
    RETURNING delivery.id, webhook_id, type, data, delivery.created_at, attempts, url, secret
""")
REPORT = text("""
    UPDATE webhook_deliveries AS delivery
    SET status = :status, error = :error, next_attempt_at = CASE WHEN :status = 'pending'
        THEN greatest(now() + make_interval(secs => :delay), paused_until) END
    FROM webhooks
    WHERE webhooks.id = webhook_id AND delivery.id = :id AND attempts = :attempt AND status = 'pending'
""")
# This lock waits for the transactions that are adding deliveries, so that the next statement sees those too.
LOCKED_WEBHOOK = "id = (SELECT id FROM webhooks WHERE id = :id FOR UPDATE)"
PAUSE = text(f"""
    UPDATE webhooks SET paused_until = greatest(paused_until, now() + make_interval(secs => :seconds))
    WHERE {LOCKED_WEBHOOK}
""")
POSTPONE_PENDING = text("""
    UPDATE webhook_deliveries SET next_attempt_at = paused_until FROM webhooks
    WHERE webhooks.id = :id AND webhook_id = :id AND next_attempt_at < paused_until
""")
DISABLE = text(f"UPDATE webhooks SET enabled = false WHERE {LOCKED_WEBHOOK}")
FAIL_PENDING = text("""
    UPDATE webhook_deliveries SET status = 'failed', error = :error, next_attempt_at = NULL
    WHERE webhook_id = :id AND status = 'pending'
""")
FORGET = text("DELETE FROM webhook_deliveries WHERE created_at < now() - interval '30 days'")
COUNT_PENDING = text("SELECT count(*) FROM webhook_deliveries WHERE next_attempt_at IS NOT NULL")


def add_webhook(
    connection: Connection, owner: str, url: str, events: list[Event], labels: dict[str, str]
) -> tuple[Webhook, str] | None:
    """The webhook and its signing secret, or None if the owner has too many."""
    if (
        connection.execute(select(func.count()).where(webhooks.c.owner == owner)).scalar_one()
        >= MOST_WEBHOOKS
    ):
        return None
    secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
    row = {"id": new_id(), "owner": owner, "url": url, "events": events, "labels": labels, "secret": secret}
    added = connection.execute(insert(webhooks).returning(*WEBHOOK.selected_columns), row).one()
    return Webhook(*added), secret


def get_webhook(connection: Connection, owner: str, webhook_id: str) -> Webhook | None:
    query = WEBHOOK.where(webhooks.c.owner == owner, webhooks.c.id == webhook_id)
    row = connection.execute(query).first() if is_id(webhook_id) else None
    return None if row is None else Webhook(*row)


def list_webhooks(connection: Connection, owner: str, cursor: str | None, limit: int) -> Page[Webhook]:
    query = WEBHOOK.where(webhooks.c.owner == owner)
    return read_page(connection, query, webhooks.c.id, lambda row: Webhook(*row), cursor, limit)


def delete_webhook(connection: Connection, webhook: Webhook) -> None:
    connection.execute(delete(webhooks).where(webhooks.c.id == webhook.id))


def list_deliveries(
    connection: Connection, webhook: Webhook, status: DeliveryStatus | None, cursor: str | None, limit: int
) -> Page[Delivery]:
    query = DELIVERY.where(deliveries.c.webhook_id == webhook.id)
    if status is not None:
        query = query.where(deliveries.c.status == status)
    return read_page(connection, query, deliveries.c.id, lambda row: Delivery(*row), cursor, limit)


def send_again(connection: Connection, webhook: Webhook, delivery_id: str) -> Delivery | None:
    """Makes a delivery due now, whatever became of it, and even if its webhook is paused."""
    query = (
        update(deliveries)
        .where(deliveries.c.webhook_id == webhook.id, deliveries.c.id == delivery_id)
        .values(status="pending", next_attempt_at=func.now())
        .returning(*DELIVERY.selected_columns)
    )
    row = connection.execute(query).first() if is_id(delivery_id) else None
    return None if row is None else Delivery(*row)


def take_due(connection: Connection, busy_webhooks: list[str], lease_seconds: float) -> Message | None:
    row = connection.execute(TAKE, {"busy": busy_webhooks, "lease": float(lease_seconds)}).first()
    return None if row is None else Message(*row)


def report(connection: Connection, message: Message, error: str | None, retry_in: float | None) -> None:
    status = "delivered" if error is None else "failed" if retry_in is None else "pending"
    values = {"id": message.id, "attempt": message.attempt, "status": status, "error": error}
    connection.execute(REPORT, values | {"delay": retry_in})


def pause(connection: Connection, webhook_id: str, seconds: float) -> None:
    """None of its deliveries comes due meanwhile, unless by `send_again`."""
    connection.execute(PAUSE, {"id": webhook_id, "seconds": float(seconds)})
    connection.execute(POSTPONE_PENDING, {"id": webhook_id})


def disable(connection: Connection, webhook_id: str, error: str) -> None:
    with transaction(connection):
        connection.execute(DISABLE, {"id": webhook_id})
        connection.execute(FAIL_PENDING, {"id": webhook_id, "error": error})


def count_pending(connection: Connection) -> int:
    return int(connection.execute(COUNT_PENDING).scalar_one())


def forget_old_deliveries(connection: Connection) -> None:
    connection.execute(FORGET)
