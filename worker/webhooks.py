"""Sends webhooks, signed and retried as the Standard Webhooks specification says."""

import http.client
import logging
import random
import socket
import ssl
import threading
import time
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import mktime_tz, parsedate_tz
from http import HTTPStatus

import orjson
from sqlalchemy import Connection
from standardwebhooks import Webhook

from store import webhooks
from store.database import UNAVAILABLE, Database
from store.settings import Settings
from store.webhook_urls import Destination, destination_of
from store.webhooks import Message

log = logging.getLogger(__name__)

HOUR = 3600
# The specification's schedule: ten attempts in three days.
RETRY_SECONDS = (5, 300, 1800, 2 * HOUR, 5 * HOUR, 10 * HOUR, 14 * HOUR, 20 * HOUR, 24 * HOUR)
JITTER = 0.1
OVERLOADED = (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.BAD_GATEWAY, HTTPStatus.GATEWAY_TIMEOUT)
# After the first and after any later attempt. Kept short, as one message alone may be the cause of a 504.
PAUSE_SECONDS = RETRY_SECONDS[:2]
LONGEST_RETRY_AFTER = 24 * HOUR
ANSWER_SECONDS = 15
LEASE_SECONDS = 4 * ANSWER_SECONDS
LOOK_SECONDS = 0.5
MOST_AT_ONCE = 16


@dataclass(frozen=True)
class Outcome:
    error: str | None  # None when it was delivered
    status: int | None = None
    retry_after: float = 0


class Courier:
    """Sends to each webhook one message at a time, so that a slow receiver holds up only its own."""

    def __init__(self, settings: Settings, database: Database) -> None:
        self._allowed_hosts = settings.webhook_hosts
        self._database = database
        self._busy: set[str] = set()
        self._one_ended = threading.Event()

    def run(self) -> None:
        while True:
            self._one_ended.clear()
            try:
                while len(self._busy) < MOST_AT_ONCE and (message := self._take()):
                    self._busy.add(message.webhook_id)
                    threading.Thread(target=self._deliver, args=[message], daemon=True).start()
            except UNAVAILABLE:
                pass
            except Exception:
                log.exception("cannot look for webhooks to send")
            self._one_ended.wait(LOOK_SECONDS)

    def _take(self) -> Message | None:
        with self._database.connect() as connection:
            return webhooks.take_due(connection, list(self._busy), LEASE_SECONDS)

    def _deliver(self, message: Message) -> None:
        try:
            outcome = send(message, self._allowed_hosts)
            if outcome.error is not None:
                log.warning("webhook %s: attempt %d: %s", message.webhook_id, message.attempt, outcome.error)
            # If this is lost, the message is sent again once its lease has run out.
            with suppress(*UNAVAILABLE), self._database.connect() as connection:
                record(connection, message, outcome)
        finally:
            self._busy.discard(message.webhook_id)
            self._one_ended.set()


def record(connection: Connection, message: Message, outcome: Outcome) -> None:
    if outcome.error is not None and outcome.status == HTTPStatus.GONE:
        return webhooks.disable(connection, message.webhook_id, outcome.error)
    if seconds := pause_length(message.attempt, outcome):
        webhooks.pause(connection, message.webhook_id, seconds)
    webhooks.report(connection, message, outcome.error, retry_delay(message.attempt, outcome))


def pause_length(attempt: int, outcome: Outcome) -> float:
    """For how long the receiver gets no message at all."""
    if outcome.retry_after > 0:
        return min(outcome.retry_after, LONGEST_RETRY_AFTER)
    return PAUSE_SECONDS[attempt > 1] if outcome.status in OVERLOADED else 0


def retry_delay(attempt: int, outcome: Outcome) -> float | None:
    if outcome.error is None or attempt > len(RETRY_SECONDS):
        return None
    return RETRY_SECONDS[attempt - 1] * random.uniform(1, 1 + JITTER)


def signed_headers(message: Message, body: bytes) -> dict[str, str]:
    now = datetime.now(UTC).replace(microsecond=0)
    return {
        "Content-Type": "application/json",
        "User-Agent": "Cutoff",
        "webhook-id": message.id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(message.secret).sign(message.id, now, body),
    }


def send(message: Message, allowed_hosts: list[str]) -> Outcome:
    payload = {"type": message.type, "timestamp": message.created_at, "data": message.data}
    body = orjson.dumps(payload, option=orjson.OPT_UTC_Z)
    try:
        destination = destination_of(message.url, allowed_hosts)
        status, retry_after = post(destination, body, signed_headers(message, body))
    except TimeoutError:
        return Outcome(f"No answer within {ANSWER_SECONDS} seconds.")
    except http.client.HTTPException:
        return Outcome("The receiver did not answer in HTTP.")
    except (OSError, ValueError) as error:
        return Outcome(f"Not sent: {error}.")
    if 200 <= status < 300:
        return Outcome(None)
    if status == HTTPStatus.GONE:
        return Outcome("The receiver answered 410 Gone, so this webhook is disabled.", status)
    redirect = " Redirects are not followed." if 300 <= status < 400 else ""
    return Outcome(f"The receiver answered {status}.{redirect}", status, seconds_in(retry_after))


class FinalReply(http.client.HTTPResponse):
    """Reads past every interim reply, such as 103 Early Hints. `http.client` does so for 100 alone."""

    def begin(self) -> None:
        super().begin()
        while self.status < HTTPStatus.OK and self.status != HTTPStatus.SWITCHING_PROTOCOLS:
            self.headers = None  # type: ignore[assignment]  # or `begin` takes its work to be done
            super().begin()


def post(to: Destination, body: bytes, headers: dict[str, str]) -> tuple[int, str]:
    """The status and `Retry-After`. `http.client` follows no redirect, and the reply's body is never read."""
    connection = (
        http.client.HTTPSConnection(
            to.host, to.port, timeout=ANSWER_SECONDS, context=ssl.create_default_context()
        )
        if to.secure
        else http.client.HTTPConnection(to.host, to.port, timeout=ANSWER_SECONDS)
    )
    connection.response_class = FinalReply
    too_late = threading.Event()

    def hang_up(link: socket.socket) -> None:
        too_late.set()
        with suppress(OSError):
            link.shutdown(socket.SHUT_RDWR)

    with closing(connection):
        connection.connect()
        # The socket's own timeout is for each read, so it would wait for ever on a reply that trickles in.
        deadline = threading.Timer(ANSWER_SECONDS, hang_up, [connection.sock])
        deadline.start()
        try:
            connection.request("POST", to.target, body, headers)
            with connection.getresponse() as reply:
                return reply.status, reply.getheader("Retry-After", "")
        finally:
            deadline.cancel()
            if too_late.is_set():
                raise TimeoutError


def seconds_in(retry_after: str) -> float:
    """The header is a number of seconds, or a date, which is in GMT even where it does not say so."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    try:
        date = parsedate_tz(retry_after)
        return mktime_tz(date) - time.time() if date else 0
    except (ValueError, OverflowError):
        return 0
