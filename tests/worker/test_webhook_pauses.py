"""What a receiver's answer does to its other messages. Each connection stands for a worker."""

import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import insert, select, text

from bench.service_stack import eventually
from store import webhooks
from store.database import transaction
from store.ids import new_id
from store.tables import webhook_deliveries as deliveries
from tests.api.receiver import Receiver
from worker.webhooks import Outcome, record, send

HOUR = 3600
IN_TWO_HOURS = datetime.now(UTC) + timedelta(hours=2)


@pytest.fixture
def receiver():
    with Receiver() as receiver:
        yield receiver


@pytest.fixture
def workers(database):
    with database.connect() as first, database.connect() as second:
        yield first, second


@pytest.fixture
def east_of_greenwich(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "JST-9")
        time.tzset()
        yield
    time.tzset()


def add_webhook(connection, receiver):
    return webhooks.add_webhook(connection, "", receiver.url, ["job.ended"], {})[0].id


def add_message(connection, webhook_id):
    row = {"id": new_id(), "webhook_id": webhook_id, "type": "job.ended", "data": {}}
    connection.execute(insert(deliveries), row)


def take(connection):
    return webhooks.take_due(connection, [], 60)


def due_times(connection, webhook_id):
    query = select(deliveries.c.next_attempt_at).where(deliveries.c.webhook_id == webhook_id)
    return list(connection.scalars(query))


@pytest.mark.parametrize(
    ("status", "retry_after", "pause"),
    [
        (429, "3600", HOUR),
        (503, "3600", HOUR),
        (429, "9" * 400, 24 * HOUR),
        (429, f"{IN_TWO_HOURS:%a, %d %b %Y %T} GMT", IN_TWO_HOURS),
        (429, f"{IN_TWO_HOURS:%A, %d-%b-%y %T} GMT", IN_TWO_HOURS),
        (429, IN_TWO_HOURS.ctime(), IN_TWO_HOURS),
        (429, "Sun, 06 Nov 1994 08:49:37 GMT", 5),
        (429, "soon", 5),
        (502, "", 5),
        (504, "", 5),
        (500, "", 0),
    ],
    ids=lambda value: str(value) if isinstance(value, int) else "",  # with no date, the same in each process
)
def test_a_pause_holds_for_waiting_and_later_messages(
    workers, receiver, east_of_greenwich, status, retry_after, pause
):
    first, second = workers
    webhook, other = add_webhook(first, receiver), add_webhook(first, receiver)
    for each in (webhook, webhook, other):
        add_message(first, each)
    receiver.answers.append((status, {"Retry-After": retry_after}))
    message, before = take(first), datetime.now(UTC)
    record(first, message, send(message, ["127.0.0.1"]))
    add_message(second, webhook)
    taken = datetime.now(UTC) - before

    end = pause if isinstance(pause, datetime) else before + timedelta(seconds=pause)
    soonest = sorted(due_times(second, webhook))[1]
    assert abs(soonest - end) <= taken + timedelta(seconds=1)
    assert (min(due_times(second, webhook)) > before) == bool(pause)
    assert due_times(second, other)[0] < before


def test_a_message_that_another_worker_was_sending_waits_too(workers, receiver):
    first, second = workers
    webhook = add_webhook(first, receiver)
    for _ in range(3):
        add_message(first, webhook)
    messages = take(first), take(second)
    record(first, messages[0], Outcome("busy", 429, HOUR))
    record(second, messages[1], Outcome("busy", 502))
    assert len(set(due_times(first, webhook))) == 1 and take(second) is None


@pytest.mark.parametrize("outcome", [Outcome("busy", 429, HOUR), Outcome("gone", 410)])
def test_a_message_that_is_being_stored_does_not_slip_through(database, workers, receiver, outcome):
    first, second = workers
    webhook = add_webhook(first, receiver)
    add_message(first, webhook)
    waits = text(
        "SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()"
    )
    with ThreadPoolExecutor() as thread, database.connect() as watcher, transaction(second):
        add_message(second, webhook)
        recording = thread.submit(record, first, take(first), outcome)
        eventually(lambda: recording.done() or watcher.execute(waits).all())
    recording.result()
    assert take(second) is None
