"""Celery's one task, which empties the queue in Postgres. A spawned pool process imports this anew."""

import signal
from functools import cache

from celery import current_app, shared_task, signals

from store.broker import WAKE_TASK
from store.logs import start_logging
from worker.runner import Runner


@cache
def own_runner() -> Runner:
    """Of this pool process. The app's configuration reaches it whether it is forked or spawned."""
    return Runner(current_app.conf.cutoff_settings, current_app.conf.cutoff_board)


@shared_task(name=WAKE_TASK)  # type: ignore[untyped-decorator]
def claim_jobs() -> None:
    # A service manager sends SIGTERM to every process. Celery's handler would drop the job unsaved.
    previous = signal.signal(signal.SIGTERM, signal.SIG_IGN)
    try:
        own_runner().run_queued_jobs()
    finally:
        signal.signal(signal.SIGTERM, previous)


def open_runner(**_: object) -> None:
    start_logging(current_app.conf.cutoff_settings)
    own_runner()


def keep_our_logging(**_: object) -> None:
    """Celery leaves logging alone when this signal has a receiver."""


signals.worker_process_init.connect(open_runner)
signals.setup_logging.connect(keep_our_logging)
