"""runs.csv: a row for every run, sent as it is read."""

import codecs
import csv
import io
from collections.abc import AsyncIterator, Iterable, Sequence
from typing import Any

from fastapi.responses import StreamingResponse
from sqlalchemy import Connection

from api.experiments import actions
from api.experiments.summary import labels
from api.service import Service
from solver.formats.spreadsheet import as_text
from store import browsing, runs
from store.jobs import Job

RUN_COLUMNS = (
    "job_id",
    "configuration",
    "label",
    "strategy",
    "instance_id",
    "instance_name",
    "seed",
    "status",
)
RESULT_COLUMNS = (
    "outcome",
    "stop_reason",
    "assigned",
    "total",
    "score",
    "bound",
    "optimal",
    "solution_count",
)
STATS_COLUMNS = (
    "seconds",
    "seconds_to_best",
    "nodes",
    "failures",
    "backtracks",
    "constraint_checks",
    "restarts",
    "max_depth",
)
# These come last, so that programs which go by position keep working.
COST_COLUMNS = ("cost", "cost_bound", "objective")
HEADER = (*RUN_COLUMNS, *RESULT_COLUMNS, *STATS_COLUMNS, "error", *COST_COLUMNS)
RUNS_AT_A_TIME = 1000
LONGEST_NAME = 200


async def runs_csv(service: Service, owner: str, experiment_id: str) -> StreamingResponse:
    _, design = await actions.find(service, owner, experiment_id)
    names = labels(design.configurations)

    def read_after(connection: Connection, job_id: str) -> tuple[bytes, str]:
        some = runs.runs_after(connection, experiment_id, job_id, RUNS_AT_A_TIME)
        instances = browsing.find_instances(connection, owner, (job.instance_id for job in some))
        titles = {each.id: (each.name or "")[:LONGEST_NAME] for each in instances.values()}
        rows = (to_row(job, names, titles.get(job.instance_id, "")) for job in some)
        return to_csv(rows), some[-1].id if some else ""

    async def chunks() -> AsyncIterator[bytes]:
        # Without the byte-order mark, Excel assumes a legacy code page.
        content, last_id = codecs.BOM_UTF8 + to_csv([HEADER]), ""
        while content:
            yield content
            content, last_id = await service.query(read_after, last_id)

    download = {"Content-Disposition": f'attachment; filename="runs-{experiment_id}.csv"'}
    return StreamingResponse(chunks(), headers=download, media_type="text/csv")


def to_row(job: Job, names: Sequence[str], instance_name: str) -> list[Any]:
    assert job.configuration is not None
    result = job.summary or {}
    return [
        job.id,
        job.configuration,
        names[job.configuration],
        job.options.get("strategy", {}).get("name", "auto"),
        job.instance_id,
        as_text(instance_name),
        job.options.get("seed", 0),
        job.status,
        *(result.get(name) for name in RESULT_COLUMNS),
        *(result.get("stats", {}).get(name) for name in STATS_COLUMNS),
        as_text(job.error or ""),
        *(result.get(name) for name in COST_COLUMNS),
    ]


def to_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    output = io.StringIO()
    csv.writer(output).writerows(rows)
    return output.getvalue().encode()
