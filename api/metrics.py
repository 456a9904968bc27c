"""Prometheus metrics. Every API process hears of every job, so each one counts the whole service."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest

from store.announcements import JobChange
from store.queue import QueueState

SECONDS = (0.005, 0.025, 0.1, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 1800, 7200, 86400)
END_STATES = ("finished", "cancelled", "failed")


class Metrics:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        self._queued = Gauge("cutoff_queue_depth", "Jobs that wait for a worker.", registry=registry)
        self._running = Gauge("cutoff_jobs_running", "Jobs that a worker holds.", registry=registry)
        self._oldest = Gauge(
            "cutoff_queue_oldest_seconds", "Age of the oldest queued job.", registry=registry
        )
        self._broker = Gauge("cutoff_broker_up", "1 if the broker answers.", registry=registry)
        self._workers = Gauge("cutoff_workers", "Workers that can run a job.", registry=registry)
        self._slots = Gauge("cutoff_worker_slots", "Their slots, free or taken.", registry=registry)
        self._deliveries = Gauge("cutoff_webhooks_pending", "Messages still to be sent.", registry=registry)
        self._waits = Histogram(
            "cutoff_job_wait_seconds", "From submission to first start.", buckets=SECONDS, registry=registry
        )
        self._runs = Histogram(
            "cutoff_job_run_seconds", "From first start to end.", buckets=SECONDS, registry=registry
        )
        self._retries = Counter("cutoff_job_retries", "Attempts after a job's first.", registry=registry)
        self._ended = Counter("cutoff_jobs_ended", "Jobs that ended.", ["status"], registry=registry)
        for status in END_STATES:
            self._ended.labels(status)

    def count(self, change: JobChange) -> None:
        if change.before == change.after:
            return
        if change.waited is not None:
            self._waits.observe(change.waited)
        if change.retried:
            self._retries.inc()
        if change.after in END_STATES:
            self._ended.labels(change.after).inc()
            if change.ran is not None:
                self._runs.observe(change.ran)

    def render(self, queue: QueueState, capacity: tuple[int, int], deliveries: int, broker_up: bool) -> bytes:
        self._workers.set(capacity[0])
        self._slots.set(capacity[1])
        self._deliveries.set(deliveries)
        self._queued.set(queue.queued)
        self._running.set(queue.running)
        self._oldest.set(queue.oldest_wait)
        self._broker.set(broker_up)
        return generate_latest(self._registry)
