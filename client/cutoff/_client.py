"""The service's client."""

import json
import os
import string
import uuid
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Self, Unpack
from urllib.parse import quote

from cutoff._errors import ServiceError, refusal
from cutoff._job import Job, Status
from cutoff._model import Model
from cutoff._requests import Options, Plan, Request, read_options, read_plan
from cutoff._results import Check, Outcome, Result
from cutoff._transport import Transport
from cutoff._values import json_copy, show

DEFAULT_URL = "http://127.0.0.1:8000"
PAGE_SIZE = 200

Problem = Model | Mapping[str, Any]


class JobOptions(Options, total=False):
    labels: Mapping[str, str]
    idempotency_key: str


class Client:
    """Talks to a Cutoff service. `url` and `key` default to CUTOFF_URL and CUTOFF_KEY.

    When the service is busy or away, each call is repeated for up to `retry_seconds`.
    """

    def __init__(self, url: str | None = None, *, key: str | None = None, retry_seconds: float = 60) -> None:
        url = url or os.environ.get("CUTOFF_URL") or DEFAULT_URL
        key = os.environ.get("CUTOFF_KEY", "") if key is None else key
        self._transport = Transport(url.strip(), key.strip(), retry_seconds)

    def solve(self, model: Problem, **options: Unpack[JobOptions]) -> Result:
        """Submits the model and waits for its result. Ctrl-C cancels the job."""
        job = self.submit(model, **options)
        try:
            return job.wait()
        except KeyboardInterrupt as interrupt:
            with suppress(ServiceError):
                job._cancel(budget=0)
            interrupt.add_note(f"client.job({job.id!r}) is {job.status}, and keeps its best.")
            raise

    def submit(self, model: Problem, **options: Unpack[JobOptions]) -> Job:
        """Queues a job. Submitting the same again with the same `idempotency_key` gives the same job."""
        request, beside = _request(model), read_options(options)
        key = str(beside.pop("idempotency_key", None) or uuid.uuid4())
        headers = {"Idempotency-Key": quote(key, safe=string.punctuation)}
        return Job(self._transport, self._post("/v1/jobs", request, beside, headers), request)

    def check(self, model: Problem, plan: Plan) -> Check:
        """Checks and prices a plan that was made anywhere."""
        request = _request(model)
        return request.findings(self._post("/v1/checks", request, {"assignment": read_plan(plan)}))

    def job(self, id: str) -> Job:
        """The job with this id, as it stands."""
        if not id.isalnum():
            raise ValueError(f"{show(id)} is not a job's id, which is 32 hexadecimal digits")
        return Job(self._transport, self._transport.json("GET", f"/v1/jobs/{id}", id))

    def jobs(
        self,
        *,
        status: Status | None = None,
        outcome: Outcome | None = None,
        strategy: str | None = None,
        instance_id: str | None = None,
        labels: Mapping[str, str | None] | None = None,
    ) -> Iterator[Job]:
        """Your jobs, newest first. Pages are fetched as you go. A label's value may be None, for any."""
        filters = {"status": status, "outcome": outcome, "strategy": strategy, "instance_id": instance_id}
        query: dict[str, Any] = {name: wanted for name, wanted in filters.items() if wanted is not None}
        query["label"] = [name if text is None else f"{name}={text}" for name, text in (labels or {}).items()]
        query["limit"] = PAGE_SIZE
        while True:
            page = self._transport.json("GET", "/v1/jobs", params=query)
            yield from (Job(self._transport, item) for item in page["items"])
            if page["next_cursor"] is None:
                return
            query["cursor"] = page["next_cursor"]

    def close(self) -> None:
        """Closes the connections. A later call opens new ones."""
        self._transport.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _post(
        self, path: str, request: Request, beside: dict[str, Any], headers: dict[str, str] | None = None
    ) -> Any:
        """Sends the instance with the options or the plan beside it. With files among those, as a form."""
        files = {name: given.read_bytes() for name, given in beside.items() if isinstance(given, Path)}
        plain = {name: given for name, given in beside.items() if name not in files}
        if "assignment" in files:  # the form of a check takes the bare instance
            root, document = "", request.instance
        else:
            members = [f"{json.dumps(name)}:{json.dumps(given)}" for name, given in plain.items()]
            root, document = "/instance", "{" + ",".join([f'"instance":{request.instance}', *members]) + "}"
        body: dict[str, Any] = {"content": document}
        if files:
            body = {"files": {"file": document.encode(), **files}}
        else:
            headers = {"Content-Type": "application/json", **(headers or {})}
        try:
            return self._transport.json("POST", path, headers=headers, **body)
        except ServiceError as refused:
            if refused.status == 422 and refused._mistakes:
                raise request.error(refused._mistakes, root) from None
            raise


def _request(model: object) -> Request:
    if isinstance(model, Model):
        return model._request()
    if not isinstance(model, Mapping):
        raise refusal(f"expected a Model, or an instance as a dict, not {show(model)}")
    return Request(json.dumps(json_copy(model, "the instance")), {})
