"""HTTP with retries. Every request that the client makes is safe to repeat."""

import random
import time
from collections.abc import Iterator
from datetime import UTC, datetime
from email.utils import mktime_tz, parsedate_tz
from functools import cached_property
from typing import Any

import httpx
from httpx_sse import connect_sse

from cutoff._errors import ServiceError

PASSING_STATUSES = (429, 502, 503, 504)
FIRST_PAUSE, LONGEST_PAUSE = 0.2, 10.0
# An address that has never answered is more likely wrong than away.
SECONDS_FOR_FIRST_CONTACT = 2.0
# The service may take two minutes to read a large instance.
TIMEOUT = httpx.Timeout(180, connect=10)
# It pings an idle event stream every 15 s.
STREAM_TIMEOUT = httpx.Timeout(60, connect=10)
UNPROXIED = ("all://127.0.0.1", "all://localhost", "all://[::1]")


class Backoff:
    """Exponential backoff with jitter, within a budget that starts at the first failure."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self.reset()

    def reset(self) -> None:
        self._first_failure: float | None = None
        self._pause = FIRST_PAUSE

    def pause(self, at_least: float = 0, budget: float = float("inf")) -> bool:
        """Sleeps before the next attempt, or returns False if that would come too late."""
        if self._first_failure is None:
            self._first_failure = time.monotonic()
        left = self._first_failure + min(self._seconds, budget) - time.monotonic()
        if left <= at_least:
            return False
        time.sleep(min(left, at_least + self._pause * random.uniform(0.5, 1)))
        self._pause = min(2 * self._pause, LONGEST_PAUSE)
        return True


class Transport:
    def __init__(self, url: str, key: str | None, retry_seconds: float) -> None:
        if not url.lower().startswith(("http://", "https://")):
            raise ValueError(f'the address must start with "http://" or "https://", but it is {url!r}')
        if key and not (key.isascii() and key.isprintable()):
            raise ValueError("the key has a character that cannot be sent; keys are printable ASCII")
        self._url = url
        self._headers = {"Authorization": f"Bearer {key}"} if key else {}
        self._address = str(httpx.URL(url).copy_with(userinfo=b"")).rstrip("/")  # for messages
        self._retry_seconds = retry_seconds
        self._has_answered = False

    @cached_property
    def _http(self) -> httpx.Client:
        direct = dict.fromkeys(UNPROXIED)
        return httpx.Client(base_url=self._url, headers=self._headers, timeout=TIMEOUT, mounts=direct)

    def close(self) -> None:
        if http := vars(self).pop("_http", None):
            http.close()

    def send(
        self,
        method: str,
        path: str,
        job_id: str | None = None,
        *,
        budget: float = float("inf"),
        **request: Any,
    ) -> httpx.Response:
        """A successful reply. `budget` shortens the time for retries; `job_id` goes into any error."""
        backoff = Backoff(min(self._retry_seconds, budget))
        while True:
            try:
                reply = self._http.request(method, path, **request)
            except httpx.TransportError as error:
                self._after_failure(error, backoff, job_id)
                continue
            if self._is_success(reply, backoff, job_id):
                return reply

    def json(self, method: str, path: str, job_id: str | None = None, **request: Any) -> Any:
        reply = self.send(method, path, job_id, **request)
        if not reply.headers.get("Content-Type", "").startswith("application/json"):
            raise ServiceError(f"{self._address} does not answer as Cutoff does", reply.status_code, job_id)
        return reply.json()

    def events(self, path: str, job_id: str) -> Iterator[tuple[str, str]]:
        """The name and data of each server-sent event. A broken stream is resumed, so it never ends."""
        backoff = Backoff(self._retry_seconds)
        headers: dict[str, str] = {}
        while True:
            try:
                with connect_sse(self._http, "GET", path, headers=headers, timeout=STREAM_TIMEOUT) as source:
                    if not self._is_success(source.response, backoff, job_id):
                        continue
                    for event in source.iter_sse():
                        backoff.reset()
                        if event.id:
                            headers["Last-Event-ID"] = event.id
                        if event.data:  # a ping has none
                            yield event.event, event.data
                    raise httpx.ReadError("the event stream ended early")
            except httpx.TransportError as error:
                self._after_failure(error, backoff, job_id)

    def _after_failure(self, error: httpx.TransportError, backoff: Backoff, job_id: str | None) -> None:
        never_reached = isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
        self._has_answered |= not never_reached
        if backoff.pause(budget=float("inf") if self._has_answered else SECONDS_FOR_FIRST_CONTACT):
            return
        advice = "Start it with `cutoff up`, or give its address as Client(url) or in CUTOFF_URL."
        if job_id is not None:
            advice = f"The job is kept there: client.job({job_id!r}) finds it again."
        reason = str(error) or type(error).__name__
        raise ServiceError(
            f"No answer from Cutoff at {self._address}: {reason}. {advice}", None, job_id
        ) from None

    def _is_success(self, reply: httpx.Response, backoff: Backoff, job_id: str | None) -> bool:
        """False, after a pause, if the request should be repeated."""
        self._has_answered = True
        if reply.is_success:
            return True
        reply.read()
        if reply.status_code in PASSING_STATUSES and backoff.pause(_retry_after(reply)):
            return False
        try:
            problem = reply.json()
            message, errors = str(problem["detail"]), problem.get("errors", [])
        except (ValueError, LookupError, TypeError):  # from a proxy, or some other server
            message, errors = f"{self._address} answered {reply.status_code} {reply.reason_phrase}.", []
        if reply.status_code == 401:
            message += " In Python, give it as Client(key=...) or in CUTOFF_KEY."
        if reply.is_redirect:
            message += f" It points to {reply.headers.get('Location')}; give the client that address."
        refused = ServiceError(message, reply.status_code, job_id)
        refused._mistakes = [(each["pointer"], each["detail"]) for each in errors]
        raise refused


def _retry_after(reply: httpx.Response) -> float:
    """RFC 9110 allows seconds or a date, which is in GMT even where it does not say so."""
    given = reply.headers.get("Retry-After", "").strip()
    if given.isdecimal():
        return float(given)
    try:
        date = parsedate_tz(given)
        return max(0.0, mktime_tz(date) - datetime.now(UTC).timestamp()) if date else 0.0
    except (ValueError, OverflowError):
        return 0.0
