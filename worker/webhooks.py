"""Sends webhooks, signed and retried as the Standard Webhooks specification says."""

import base64
import hmac
import http.client
import logging
import random
import socket
import ssl
import threading
import time
from contextlib import closing, suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from http import HTTPStatus

import orjson

from store import webhooks
from store.database import UNAVAILABLE, Database
from store.settings import Settings
from store.webhook_urls import Destination, destination_of
from store.webhooks import SECRET_PREFIX, Message

log = logging.getLogger(__name__)

HOUR = 3600
# The specification's schedule: ten attempts in three days.
RETRY_SECONDS = (5, 300, 1800, 2 * HOUR, 5 * HOUR, 10 * HOUR, 14 * HOUR, 20 * HOUR, 24 * HOUR)
JITTER = 0.1
ANSWER_SECONDS = 15
LEASE_SECONDS = 4 * ANSWER_SECONDS
LOOK_SECONDS = 0.5
MOST_AT_ONCE = 16


@dataclass(frozen=True)
class Outcome:
    error: str | None  # None when it was delivered
    is_gone: bool = False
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
                if outcome.error is not None and outcome.is_gone:
                    webhooks.disable(connection, message.webhook_id, outcome.error)
                else:
                    webhooks.report(connection, message, outcome.error, retry_delay(message.attempt, outcome))
        finally:
            self._busy.discard(message.webhook_id)
            self._one_ended.set()


def retry_delay(attempt: int, outcome: Outcome) -> float | None:
    if outcome.error is None or attempt > len(RETRY_SECONDS):
        return None
    planned = RETRY_SECONDS[attempt - 1] * random.uniform(1, 1 + JITTER)
    return max(planned, min(outcome.retry_after, RETRY_SECONDS[-1]))


def signed_headers(message: Message, body: bytes) -> dict[str, str]:
    timestamp = str(int(time.time()))
    key = base64.b64decode(message.secret.removeprefix(SECRET_PREFIX))
    signature = hmac.digest(key, f"{message.id}.{timestamp}.".encode() + body, "sha256")
    return {
        "Content-Type": "application/json",
        "User-Agent": "Cutoff",
        "webhook-id": message.id,
        "webhook-timestamp": timestamp,
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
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
        return Outcome("The receiver answered 410 Gone, so this webhook is disabled.", is_gone=True)
    redirect = " Redirects are not followed." if 300 <= status < 400 else ""
    return Outcome(f"The receiver answered {status}.{redirect}", retry_after=seconds_in(retry_after))


def post(to: Destination, body: bytes, headers: dict[str, str]) -> tuple[int, str]:
    """The status and `Retry-After`. `http.client` follows no redirect, and the reply's body is never read."""
    connection = (
        http.client.HTTPSConnection(
            to.host, to.port, timeout=ANSWER_SECONDS, context=ssl.create_default_context()
        )
        if to.secure
        else http.client.HTTPConnection(to.host, to.port, timeout=ANSWER_SECONDS)
    )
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
    """The header is a number of seconds, or a date."""
    try:
        if retry_after.strip().isdecimal():
            return float(retry_after)
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0
