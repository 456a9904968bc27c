"""Runs a Celery worker, and beside it the threads that look after the queue and send webhooks."""

import logging
import os
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

import psutil
from celery import Celery, signals
from celery.exceptions import SecurityWarning

from solver.model.wording import counted
from store import workers
from store.broker import Waker, celery_app, warn_unreachable
from store.database import UNAVAILABLE, Database
from store.settings import Settings
from worker import task
from worker.board import Flag, new_board
from worker.upkeep import Upkeep
from worker.webhooks import Courier

log = logging.getLogger(__name__)

# Handing a job back takes less, unless the database is frozen. Then the job's lease runs out instead.
EXIT_SECONDS = 4
SECONDS_BETWEEN_PROBES = 0.5


class Worker:
    def __init__(self, settings: Settings, slots: int) -> None:
        self._settings = settings
        self._board = new_board(slots)
        self._database = Database(settings.database_url.get_secret_value(), connections=2)

    def run(self) -> None:
        # `cutoff up` runs as whoever starts it. Messages are JSON and carry no arguments.
        warnings.filterwarnings("ignore", category=SecurityWarning)
        app = celery_app(self._settings.broker_url.get_secret_value())
        app.conf.update(imports=[task.__name__], cutoff_settings=self._settings, cutoff_board=self._board)
        warn_if_broker_is_away(app)
        signals.worker_ready.connect(self._on_connected)
        signals.worker_shutting_down.connect(self._on_shutdown)
        app.Worker(
            concurrency=self._board.slots,
            pool="prefork",
            quiet=True,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        ).start()

    def _on_connected(self, **_: object) -> None:
        in_background(self._start_duties)

    def _start_duties(self) -> None:
        waker = Waker(self._settings.broker_url.get_secret_value())
        self._prove_that_jobs_can_run(waker)
        log.info("worker ready, with %s", counted(self._board.slots, "slot"))
        upkeep = Upkeep(self._settings, self._database, self._board, waker)
        in_background(upkeep.reap_forever)
        in_background(upkeep.tidy_forever)
        if self._settings.webhook_hosts:
            in_background(Courier(self._settings, self._database).run)

    def _prove_that_jobs_can_run(self, waker: Waker) -> None:
        """Nothing calls this worker ready until a message has gone all the way that a job's would."""
        next_probe = 0.0
        while not self._board.is_set(Flag.PROVEN):
            if self._board.is_set(Flag.BROKEN):
                log.error("The solver does not start, so this worker cannot run jobs. The cause is above.")
                exit_with_children(1)
            if time.monotonic() >= next_probe:
                next_probe = time.monotonic() + SECONDS_BETWEEN_PROBES
                waker.wake(self._board.slots)
            time.sleep(0.02)

    def _on_shutdown(self, **_: object) -> None:
        self._board.set(Flag.SHUTTING_DOWN)
        threading.Thread(target=self._exit_when_idle).start()

    def _exit_when_idle(self) -> None:
        """Celery's own shutdown takes seconds, or for ever with a frozen broker, and has nothing to save."""
        give_up_at = time.monotonic() + EXIT_SECONDS
        leaving = in_background(self._sign_off)
        while (leaving.is_alive() or not self._board.close_if_idle()) and time.monotonic() < give_up_at:
            time.sleep(0.02)
        exit_with_children(0)

    def _sign_off(self) -> None:
        with suppress(*UNAVAILABLE), self._database.connect() as connection:
            workers.remove(connection, self._board.worker_id)


def warn_if_broker_is_away(app: Celery) -> None:
    """Celery goes on trying, but says nothing of a remedy."""
    connection = app.connection_for_write()
    try:
        connection.ensure_connection(max_retries=0)
    except Exception as error:  # kombu, redis and sockets each raise their own kinds
        warn_unreachable(error)
    finally:
        connection.collect()


def in_background(duty: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=duty, name=duty.__name__, daemon=True)
    thread.start()
    return thread


def exit_with_children(status: int) -> NoReturn:
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            process.kill()
    os._exit(status)
