"""Templates, and the headers that every page carries."""

from typing import Any

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from api.experiments.summary import strategy_text, value_text
from api.pages import assets, wording
from solver.model.errors import printable
from solver.model.wording import counted
from solver.views.wording import measure

# Plotly adds an empty <style> and fills it from script. This is the hash of no text.
EMPTY_STYLE = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"
HEADERS = {
    "Content-Security-Policy": f"default-src 'none'; script-src 'self'; style-src 'self' {EMPTY_STYLE}; "
    "img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "Vary": "Cookie",
}
# Back finds a form as it was left, chosen files and all, only if the browser may store its page.
WITH_FORMS = ("start.html", "job.html", "experiment_form.html")

templates = Environment(
    loader=PackageLoader("api.pages"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
templates.globals.update(asset=assets.url, map_style_id=assets.map_style_id, measure=measure)
templates.filters.update(
    ago=wording.ago,
    clip=wording.clip,
    counted=counted,
    duration=wording.duration,
    number=wording.number,
    pin=wording.pin_field,
    prose=wording.prose,
    seconds_run=wording.seconds_run,
    setting=value_text,
    strategy=strategy_text,
)


def is_from_script(request: Request) -> bool:
    """Whether forms.js sent this form, in which case its page is still open."""
    return request.headers.get("x-requested-with") == "fetch"


def render(request: Request, template: str, status: int = 200, **values: Any) -> Response:
    access = {name: getattr(request.state, name, False) for name in ("has_key", "read_only")}
    values |= {"path": request.url.path, "from_script": is_from_script(request), **access}
    page = templates.get_template(template).render(values)
    caching = "private, no-cache" if template in WITH_FORMS else "no-store"
    return HTMLResponse(printable(page), status, HEADERS | {"Cache-Control": caching})


def go_to(request: Request, path: str) -> Response:
    """A script would follow a redirect, and so have the page made twice."""
    if is_from_script(request):
        return Response(status_code=204, headers={"Location": path})
    return RedirectResponse(path, 303)
