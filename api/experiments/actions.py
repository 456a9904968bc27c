"""What can be done to experiments, for the JSON routes and the pages alike."""

import asyncio
import hashlib
import logging
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection

from api import actions
from api.experiments import reading
from api.experiments.reading import Allowance, Proposal
from api.experiments.summary import SummaryRow, summarise
from api.offload import LARGE_BYTES
from api.problems import Problem, not_found
from api.reading import Submission
from api.service import Service
from solver.model.errors import Mistake
from store import browsing, experiments, jobs, runs
from store.database import UNAVAILABLE
from store.experiments import Design, Experiment
from store.instances import PackedInstance
from store.jobs import Once, PackedOptions, Priority

log = logging.getLogger(__name__)

# Runs may end by the hundred each second. Whoever waits for the last one need not look after each.
SECONDS_BETWEEN_LOOKS = 0.05
# A request this small is read on the spot. Shared options are read once per configuration, so it is low.
QUICK_BYTES = 4_000


@dataclass(frozen=True)
class Report:
    experiment: Experiment
    design: Design
    summary: list[SummaryRow]
    started_at: datetime | None
    finished_at: datetime | None


async def submit(service: Service, owner: str, content: bytes, idempotency_key: str | None = None) -> str:
    """Validates an experiment and queues all of its runs, or none. Gives its id."""
    once = None if idempotency_key is None else Once(idempotency_key, hashlib.sha256(content).hexdigest())
    if once is not None and (earlier := await service.query(experiments.find_repeated, owner, once)):
        return earlier
    settings = service.settings
    allowance = Allowance(settings.max_experiment_runs, settings.max_experiment_seconds)
    if len(content) <= QUICK_BYTES and content.lstrip().startswith(b"{"):
        proposal = reading.read_proposal(content, allowance)
    else:
        proposal = await service.offload.run(len(content), reading.read_proposal, content, allowance)
    options = await service.query(look_up, owner, proposal, settings.max_queued)
    generated = await prepare_instances(service, owner, proposal)
    design = Design(
        proposal.instance_ids or [instance.id for instance in generated],
        proposal.generate,
        [reading.as_given(configuration) for configuration in proposal.configurations],
        proposal.seeds,
    )
    experiment_id = await service.query(
        experiments.add_experiment,
        owner,
        proposal.name,
        design,
        options,
        generated,
        settings.max_queued,
        once,
    )
    service.waker.wake(design.run_count)
    log.info("experiment %s: accepted, with %d runs", experiment_id, design.run_count)
    return experiment_id


def look_up(connection: Connection, owner: str, proposal: Proposal, room: int) -> list[PackedOptions]:
    """Each configuration's options in full. Refuses what it can before any instance is generated."""
    run_count = proposal.runs_each * len(proposal.configurations)
    jobs.check_room(connection, owner, Priority.EXPERIMENT, run_count, room)
    stored = browsing.find_instances(connection, owner, proposal.instance_ids)
    for index, instance_id in enumerate(proposal.instance_ids):
        if instance_id not in stored:
            raise not_found("instance", instance_id, f"/instance_ids/{index}")
    options, copied = [], 0
    for index, configuration in enumerate(proposal.configurations):
        run = Submission("", None, configuration.options, configuration.start_job_id)
        try:
            options.append(actions.resolve_start(connection, owner, run))
        except Problem as problem:
            mistake = Mistake(f"/configurations/{index}/start_from", problem.detail)
            raise Problem(problem.status, problem.detail, [mistake]) from None
        copied += proposal.runs_each * len(options[-1].given_values or "")
        reading.check_copied_bytes(copied)
    return options


async def prepare_instances(service: Service, owner: str, proposal: Proposal) -> list[PackedInstance]:
    """Checks the pins against every instance, and gives the generated ones."""
    configurations, run = proposal.configurations, service.offload.run
    # Both can take seconds, however short the request, so they wait among the large uploads.
    large = LARGE_BYTES + 1
    if proposal.generate is not None:
        return await run(large, reading.generate_instances, proposal.generate, configurations, owner)
    if any(configuration.has_pins for configuration in configurations):
        for index, instance_id in enumerate(proposal.instance_ids):
            content = await actions.instance_content(service, owner, instance_id, f"/instance_ids/{index}")
            await run(large, reading.check_stored_pins, content, configurations, instance_id)
    return []


async def find(service: Service, owner: str, experiment_id: str) -> tuple[Experiment, Design]:
    found = await service.query(experiments.get_experiment, owner, experiment_id)
    if found is None:
        raise not_found("experiment", experiment_id)
    return found


async def report(service: Service, owner: str, experiment_id: str, wait: float = 0) -> Report:
    """The experiment with its summary: as soon as it has ended, or as it stands after `wait` seconds."""
    experiment, design = await find(service, owner, experiment_id)
    if wait > 0 and not experiment.ended:
        await wait_for_runs(service, experiment_id, wait)
        experiment, design = await find(service, owner, experiment_id)
    # Read after the status, so that an experiment which has ended always comes with its final figures.
    figures = await service.query(runs.figures, experiment_id)
    started_at, last_end = await service.query(runs.first_start_and_last_end, experiment_id)
    is_whole = experiment.progress.finished == sum(each.runs for each in figures.values()) == design.run_count
    shared = figures if is_whole else await service.query(runs.figures, experiment_id, design)
    summary = summarise(design.configurations, figures, shared)
    return Report(experiment, design, summary, started_at, last_end if experiment.ended else None)


async def wait_for_runs(service: Service, experiment_id: str, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    with service.changes.watch(experiment_id, ends_only=True) as watch:
        while not service.changes.closing and time.monotonic() < deadline:
            with suppress(*UNAVAILABLE):
                if not await service.query(experiments.has_pending_runs, experiment_id):
                    return
            await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
            await watch.wait(deadline - time.monotonic())


async def cancel(service: Service, owner: str, experiment_id: str) -> None:
    # As with a job, the second round ends a run whose worker has just died.
    for seconds in (actions.CANCEL_SECONDS, 3 * actions.CANCEL_SECONDS):
        if not await service.query(experiments.cancel_experiment, owner, experiment_id):
            raise not_found("experiment", experiment_id)
        await wait_for_runs(service, experiment_id, seconds)
    log.info("experiment %s: asked to cancel", experiment_id)


async def delete(service: Service, owner: str, experiment_id: str) -> None:
    if not await service.query(experiments.delete_experiment, owner, experiment_id):
        raise not_found("experiment", experiment_id)
    log.info("experiment %s: deleted", experiment_id)
