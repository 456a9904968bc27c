"""The message that wakes a worker. It only says "claim the next job": losing or doubling it is harmless."""

import logging
import os
import threading

from celery import Celery

from store.broker_url import parse_broker_url

log = logging.getLogger(__name__)

QUEUE = "cutoff"
WAKE_TASK = "cutoff.claim_jobs"
# A woken worker keeps claiming until nothing is queued, so more unread messages than this would be wasted.
MOST_UNREAD = 16
CERTIFICATE_REMEDY = " In CUTOFF_BROKER_URL, use the host name that it certifies, and ?ssl_ca_certs=FILE."
# These are meant for another program on this host, and Celery would let them override our own settings.
FOREIGN_SETTINGS = (
    "CELERY_BROKER_URL",
    "CELERY_BROKER_READ_URL",
    "CELERY_BROKER_WRITE_URL",
    "CELERY_RESULT_BACKEND",
    "CELERY_CONFIG_MODULE",
    "CELERY_LOADER",
)


def celery_app(broker_url: str) -> Celery:
    for name in FOREIGN_SETTINGS:
        if os.environ.pop(name, None):
            log.info("%s is ignored: Cutoff uses CUTOFF_BROKER_URL alone", name)
    broker = parse_broker_url(broker_url)
    app = Celery("cutoff", broker=broker.url, set_as_current=False, fixups=[])
    app.conf.update(
        accept_content=["json"],
        task_serializer="json",
        task_default_queue=QUEUE,
        task_ignore_result=True,
        # With late acknowledgement, Redis would redeliver any task that outlasts the visibility timeout.
        task_acks_late=False,
        task_publish_retry=False,
        # Concerns only late acknowledgement, but unset it warns at every lost connection.
        worker_cancel_long_running_tasks_on_connection_loss=True,
        worker_disable_prefetch=True,
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
        worker_proc_alive_timeout=30,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_transport_options=broker.transport_options,
        broker_use_ssl=broker.tls,
    )
    return app


def warn_unreachable(error: Exception) -> None:
    remedy = CERTIFICATE_REMEDY if "CERTIFICATE_VERIFY_FAILED" in str(error) else ""
    log.warning("the broker is unreachable; queued jobs will run when it is back: %s%s", error, remedy)


class Waker:
    """Publishes from its own thread, so that a slow, frozen or absent broker holds up nobody."""

    def __init__(self, broker_url: str) -> None:
        self.reachable = True
        self._app = celery_app(broker_url)
        self._connection = self._app.connection_for_write()
        self._wanted = 0
        self._closed = False
        self._changed = threading.Condition()
        threading.Thread(target=self._serve, name="waker", daemon=True).start()

    def wake(self, jobs: int = 1) -> None:
        """Best effort: what is lost here, the workers' reaper makes up for."""
        with self._changed:
            self._wanted += jobs
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify()

    def _serve(self) -> None:
        while not self._closed:
            try:
                self._publish()
            except Exception as error:  # kombu, redis and sockets each raise their own kinds
                if self.reachable:
                    warn_unreachable(error)
                self.reachable = False
                self._connection.collect()
                self._connection = self._app.connection_for_write()
            else:
                if not self.reachable:
                    log.info("the broker is back")
                self.reachable = True
            with self._changed:
                # A round with nothing to publish keeps `reachable` fresh.
                self._changed.wait_for(lambda: self._wanted or self._closed, timeout=1)
        self._connection.collect()

    def _publish(self) -> None:
        with self._changed:
            wanted, self._wanted = self._wanted, 0
        self._connection.ensure_connection(max_retries=0)
        unread = self._connection.default_channel.queue_declare(QUEUE).message_count
        for _ in range(min(wanted, MOST_UNREAD - unread)):
            self._app.send_task(WAKE_TASK, connection=self._connection, ignore_result=True)
