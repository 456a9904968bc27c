"""About the service itself: its strategies, health and metrics."""

import asyncio

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST
from sqlalchemy import Connection

from api import schemas
from api.dependencies import Owner, TheService
from api.problems import Problem, problems
from solver.model.strategies import StrategyDescription, describe_strategies
from store import webhooks, workers
from store.database import require_writable
from store.queue import queue_state

router = APIRouter(tags=["Service"], responses=problems(403))

READY_SECONDS = 3


@router.get("/v1/strategies")
async def list_strategies() -> list[StrategyDescription]:
    """Each strategy with its parameters, their defaults, its source, and when to use it."""
    return describe_strategies()


@router.get("/healthz")
async def check_health() -> schemas.Health:
    """Answers as long as the process lives."""
    return schemas.Health(status="ok")


@router.get("/readyz", responses=problems(503))
async def check_readiness(service: TheService) -> schemas.Readiness:
    """Answers 200 while jobs can be accepted, and says `ok` only if they can also run."""
    try:
        count = await asyncio.wait_for(service.query(count_workers_if_writable), READY_SECONDS)
    except TimeoutError:
        raise Problem(503, "The database does not answer.", headers={"Retry-After": "1"}) from None
    broker_up = service.waker.reachable
    return schemas.Readiness(
        status="ok" if broker_up and count else "degraded",
        database="ok",
        broker="ok" if broker_up else "unreachable",
        workers=count,
    )


def count_workers_if_writable(connection: Connection) -> int:
    require_writable(connection)
    return workers.capacity(connection)[0]


@router.get(
    "/metrics",
    response_class=Response,
    responses={200: {"content": {"text/plain": {"schema": {"type": "string"}}}}, **problems(401, 429, 503)},
)
async def read_metrics(service: TheService, _: Owner) -> Response:
    """Queue depth, waits, run times and retries of the whole service, for Prometheus."""
    content = service.metrics.render(
        await service.query(queue_state),
        await service.query(workers.capacity),
        await service.query(webhooks.count_pending),
        service.waker.reachable,
    )
    return Response(content, media_type=CONTENT_TYPE_LATEST)
