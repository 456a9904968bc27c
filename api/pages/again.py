"""The form that runs a job again, from its result and with pins."""

from contextlib import suppress

import orjson

from api import actions
from api.experiments.summary import strategy_text
from api.pages.forms import Form
from api.pages.uploads import read_pins
from api.pages.wording import pin_field
from api.replies import options_in_force
from api.service import Service
from api.uploads import Upload
from solver.model import limits
from solver.model.base import Value
from solver.model.errors import InputError
from solver.model.wording import show
from store.jobs import Job

MORE_TIME = 3
# A job with more pins than this gets one box for all of them.
MOST_PINS_LISTED = 100
# A node limit would end the new run where the old one ended, however much time it has.
NOT_CARRIED_OVER = ("node_limit", "pinned", "start_from", "time_limit")


def has_many_pins(job: Job) -> bool:
    return len(job.options.get("pinned") or ()) > MOST_PINS_LISTED


def first_form(job: Job) -> Form:
    seconds = min(MORE_TIME * options_in_force(job.options)["time_limit"], limits.current().max_time_limit)
    form = Form.of({"strategy": strategy_text(job.options.get("strategy")), "time_limit": f"{seconds:.10g}"})
    form.fields["change_penalty"] = [str(job.options.get("change_penalty") or "")]
    if has_many_pins(job):
        form.fields["keep_pins"] = ["on"]
    else:
        form.fields["pin"] = [pin_field(*pin) for pin in (job.options.get("pinned") or {}).items()]
    return form


def ticked_pins(form: Form) -> dict[str, Value]:
    """Of two for one variable, the later holds."""
    pins = {}
    for field in form.all("pin"):
        with suppress(orjson.JSONDecodeError):
            match orjson.loads(field):
                case [str(variable), int() | str() as value]:
                    pins[variable] = value
    return pins


async def request_for(service: Service, owner: str, job: Job, form: Form) -> Upload:
    """The same request that a program would send."""
    pinned = ((job.options.get("pinned") or {}) if form.text("keep_pins") else {}) | ticked_pins(form)
    form.require_files()
    plans, variable, value = form.plans(), form.text("variable"), form.text("value")
    if bool(variable) != bool(value):
        given, lacking = (variable, "value") if variable else (value, "variable")
        raise InputError.at("/pinned", f"{show(given)} has no {lacking} beside it; give one, or clear it")
    if (file := plans.pop("pinned", None)) is not None or variable:
        content = await actions.instance_content(service, owner, job.instance_id)
        files = [file] if file else []
        pinned = await actions.with_plans(service, read_pins, content, files, pinned, file, variable, value)
    request = {name: value for name, value in job.options.items() if name not in NOT_CARRIED_OVER} | {
        "instance_id": job.instance_id,
        "labels": job.labels or None,
        "strategy": form.text("strategy") or None,
        "time_limit": form.text("time_limit") or None,
        "change_penalty": form.text("change_penalty") or None,
        "pinned": pinned or None,
        "start_from": None if job.details is None or plans else job.id,
    }
    return Upload(orjson.dumps(request), plans=plans)
