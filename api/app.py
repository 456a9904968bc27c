"""Puts the application together, and serves it."""

import socket
from importlib.metadata import version

import uvicorn
from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline

from api.dependencies import refuse_unknown_parameters
from api.lenient import Lenient
from api.openapi import DESCRIPTION, describe_bodies
from api.pages.site import add_pages
from api.problems import answer_errors_with_problems, problems
from api.routes import about, checks, experiments, instances, jobs, progress, webhooks
from api.same_site import SameSiteOnly
from api.service import Service
from store.settings import Settings


def create_app(service: Service) -> FastAPI:
    app = FastAPIOffline(
        title="Cutoff",
        version=version("cutoff-csp"),
        description=DESCRIPTION,
        redoc_url=None,
        lifespan=lambda _: service.running(),
        generate_unique_id_function=lambda route: route.name,
        # Left on, Swagger UI would load a badge from the network.
        swagger_ui_parameters={"validatorUrl": None},
    )
    app.state.service = service
    for router in (
        jobs.router,
        progress.router,
        instances.router,
        checks.router,
        experiments.router,
        webhooks.router,
    ):
        app.include_router(
            router,
            dependencies=[Depends(refuse_unknown_parameters)],
            responses=problems(401, 403, 422, 429, 503),
        )
    app.include_router(about.router)
    app.add_middleware(Lenient)
    app.add_middleware(SameSiteOnly, settings=service.settings)
    answer_errors_with_problems(app)
    add_pages(app)
    describe_bodies(app)
    return app


class Server(uvicorn.Server):
    """Answers waiting clients when it shuts down, instead of waiting for them."""

    def __init__(self, service: Service) -> None:
        config = uvicorn.Config(
            create_app(service),
            log_config=None,
            access_log=False,
            timeout_graceful_shutdown=3,
            timeout_keep_alive=75,
        )
        super().__init__(config)
        self._service = service

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._service.changes.close()
        await super().shutdown(sockets)


def serve(settings: Settings, listener: socket.socket) -> None:
    Server(Service(settings)).run([listener])
