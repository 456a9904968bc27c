"""A job on the service."""

import json
import math
import time
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any, Literal

from cutoff._errors import ServiceError
from cutoff._requests import Request, warn
from cutoff._results import FileType, Improvement, Result, Summary, decode
from cutoff._transport import Transport

Status = Literal["queued", "running", "finished", "cancelled", "failed"]

# Below the service's limit, and below the minute after which many proxies give up.
LONGEST_POLL = 25.0
PATIENCE = 30.0  # beyond a poll, before its connection counts as lost
FILES: dict[FileType, str] = {"xlsx": "plan.xlsx", "csv": "assignment.csv"}


class Job:
    """`Client.submit`, `job` and `jobs` give these. The attributes are as last read."""

    id: str
    instance_id: str
    status: Status
    labels: dict[str, str]
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    attempts: int
    error: str | None
    summary: Summary | None  # the figures of the best so far

    def __init__(
        self, transport: Transport, document: dict[str, Any], request: Request | None = None
    ) -> None:
        self._transport = transport
        self._request = Request("", request.sources if request else {})
        self._has_warned = False
        self._update(document)

    @property
    def result(self) -> Result | None:
        """The best so far, or None. Lists and events leave the assignments out, so this may fetch them."""
        if self._result is None and self.summary is not None:
            self.refresh()
        return self._result

    def refresh(self) -> None:
        """Reads the job again."""
        self._update(self._call("GET"))

    def wait(self, timeout: float | None = None) -> Result:
        """The result, once the job has ended. After `timeout` seconds, a `TimeoutError`; the job goes on."""
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        while self._is_active():
            left = max(0.0, deadline - time.monotonic())
            poll = round(min(left, LONGEST_POLL), 3)
            self._update(self._call("GET", params={"wait": poll}, timeout=poll + PATIENCE, budget=left))
            if self._is_active() and time.monotonic() >= deadline:
                raise TimeoutError(f"job {self.id} is still {self.status} after {timeout} s")
        if self.status == "failed":
            kept = " Its best so far is in job.result." if self.summary else ""
            raise ServiceError(
                f"Job {self.id} failed: {(self.error or '').rstrip('.')}.{kept}", job_id=self.id
            )
        if self.result is None:
            raise ServiceError(f"Job {self.id} was {self.status} before it found anything.", job_id=self.id)
        if not self._has_warned:
            self._has_warned = True
            warn(self.result.warnings)
        return self.result

    def progress(self) -> Iterator[Improvement]:
        """Each improvement, from the first and then live, until the job ends."""
        for event, text in self._transport.events(f"/v1/jobs/{self.id}/events", self.id):
            data = json.loads(text)
            if event == "improvement":
                yield decode(Improvement, data)
            elif event == "status":
                self.status = data["status"]
            elif event == "end":
                if data["status"] == "deleted":
                    raise ServiceError(f"Job {self.id} was deleted.", job_id=self.id)
                self._update(data)
                return

    def set_labels(self, labels: Mapping[str, str]) -> None:
        """Replaces the job's labels."""
        self._call("PUT", "/labels", json=dict(labels))
        self.labels = dict(labels)

    def cancel(self) -> None:
        """Stops the job and keeps its best. A job that has ended stays as it is."""
        self._cancel(math.inf)

    def delete(self) -> None:
        """Stops the job, and deletes it with its result."""
        try:
            self._transport.send("DELETE", f"/v1/jobs/{self.id}", self.id)
        except ServiceError as error:
            if error.status != 404:  # an earlier attempt may have got through
                raise

    def __repr__(self) -> str:
        return f"<Job {self.id} {self.status}>"

    def _cancel(self, budget: float) -> None:
        self._update(self._call("POST", "/cancel", budget=budget))

    def _is_active(self) -> bool:
        return self.status in ("queued", "running")

    def _call(self, method: str, below: str = "", **request: Any) -> Any:
        return self._transport.json(method, f"/v1/jobs/{self.id}{below}", self.id, **request)

    def _export(self, kind: FileType) -> bytes:
        return self._transport.send("GET", f"/v1/jobs/{self.id}/{FILES[kind]}", self.id).content

    def _update(self, document: dict[str, Any]) -> None:
        for name in ("id", "instance_id", "status", "attempts", "error"):
            setattr(self, name, document[name])
        self.labels = document.get("labels", {})
        for name in ("created_at", "started_at", "finished_at"):
            setattr(self, name, document[name] and datetime.fromisoformat(document[name]))
        found = document["result"]
        self.summary = None if found is None else decode(Summary, found)
        self._result: Result | None = None
        if found is not None and "assignment" in found:
            self._result = self._request.result(found, self._export)
