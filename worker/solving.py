"""The solver's own process. It talks to nothing but its runner, so it can crash or be killed freely."""

import logging
import os
import queue
import signal
import sys
import threading
from collections import OrderedDict
from multiprocessing.connection import Connection

from solver.model.errors import InputError
from solver.model.instance import Instance
from solver.model.options import Options, parse_options
from solver.model.wording import counted
from solver.parallel.processes import HARMLESS_THREADS
from solver.progress import Progress
from solver.run import run
from store.instances import unpack_instance, unpacked_size
from store.jobs import unpack_options
from store.queue import Claim
from worker.best import Best
from worker.messages import Done, Failed, Improved, NeedInstance, Ready, Started, Stop

log = logging.getLogger(__name__)

# Postgres takes no value of a gigabyte, and would refuse one again at every attempt.
MAX_RESULT_BYTES = 500_000_000
# Bytes of JSON. A parsed instance takes about twenty times as much.
CACHE_BYTES = 8_000_000
CACHE_ENTRIES = 256
FIRST_REPORT_SECONDS = 0.1
SECONDS_BETWEEN_REPORTS = 0.2
# Building a result to report takes time in proportion to the instance: at most this share of the search's.
REPORTING_SHARE = 0.05


class Solver:
    def __init__(self, link: Connection) -> None:
        self._link = link
        self._inbox: queue.SimpleQueue[Claim | bytes] = queue.SimpleQueue()
        self._stop = threading.Event()
        self._instances: OrderedDict[str, tuple[Instance, int]] = OrderedDict()

    def serve(self) -> None:
        listener = threading.Thread(target=self._listen, daemon=True)
        HARMLESS_THREADS.add(listener)
        listener.start()
        self._link.send(Ready())
        while True:
            claim = self._inbox.get()
            assert isinstance(claim, Claim)
            try:
                self._link.send(self._solve(claim))
            except InputError as error:
                self._link.send(Failed(str(error)))
            except Exception as error:
                log.exception("job %s: the solver raised an error", claim.id)
                self._link.send(Failed(f"The solver raised an error: {error!r}"))

    def _listen(self) -> None:
        while True:
            try:
                message = self._link.recv()
            except (EOFError, OSError):
                os._exit(0)  # the runner is gone, and nobody is left to take a result
            if isinstance(message, Stop):
                self._stop.set()
                continue
            if isinstance(message, Claim):
                self._stop.clear()
            self._inbox.put(message)

    def _instance(self, instance_id: str) -> Instance:
        """An id is a hash of the content, so a kept instance is never stale."""
        if instance_id not in self._instances:
            self._link.send(NeedInstance())
            content = self._inbox.get()
            assert isinstance(content, bytes)
            size = unpacked_size(content)
            self._make_room(size)
            self._instances[instance_id] = (unpack_instance(content), size)
        self._instances.move_to_end(instance_id)
        return self._instances[instance_id][0]

    def _make_room(self, size: int) -> None:
        size += sum(kept for _, kept in self._instances.values())
        while self._instances and (size > CACHE_BYTES or len(self._instances) >= CACHE_ENTRIES):
            size -= self._instances.popitem(last=False)[1][1]

    def _solve(self, claim: Claim) -> Done | Failed:
        instance = self._instance(claim.instance_id)
        options, warnings = within_slots(
            parse_options(unpack_options(claim.options, claim.given_values)), claim
        )
        best = Best(claim.saved)
        seen: Progress | None = None
        next_report = FIRST_REPORT_SECONDS
        ends_solved = options.max_solutions == 1 and not (instance.has_costs or options.change_penalty)

        def watch(progress: Progress) -> bool:
            nonlocal seen, next_report
            seen, began = progress, progress.seconds
            if self._stop.is_set():
                return True
            about_to_end = began >= options.time_limit or (
                ends_solved and progress.assigned == progress.total
            )
            is_due = began >= next_report and progress.score > 0 and not about_to_end
            if is_due and best.is_beaten_by(progress.score, progress.cost):
                so_far = progress.result().model_dump(mode="json")
                self._link.send(Improved(best.pack(so_far, progress.improvements)))
                spent = progress.seconds - began
                next_report = began + max(SECONDS_BETWEEN_REPORTS, spent / REPORTING_SHARE)
            return False

        self._link.send(Started(options.time_limit))
        result = run(instance, options, watch).model_dump(mode="json")
        result["warnings"] += warnings
        packed = best.pack(result, seen.improvements if seen else [])
        if len(packed.details) > MAX_RESULT_BYTES:
            return Failed(
                f"The result has {len(packed.details):,} bytes; at most {MAX_RESULT_BYTES:,} can be stored. "
                "Ask for fewer solutions."
            )
        return Done(packed, interrupted=result["stop_reason"] == "cancelled")


def within_slots(options: Options, claim: Claim) -> tuple[Options, list[dict[str, str]]]:
    """The options with no more cores than the job has slots, and a warning if it asked for more."""
    if claim.cores >= options.usable_cores():
        return options, []
    detail = f"ran on {counted(claim.cores, 'core')}, not {options.cores:,}: no worker has more slots"
    return options.model_copy(update={"cores": claim.cores}), [{"pointer": "/cores", "detail": detail}]


if __name__ == "__main__":
    # Signals sent to the whole process group are for the worker, which will ask for the best before it exits.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    Solver(Connection(int(sys.argv[1]))).serve()
