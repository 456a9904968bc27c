"""Styles and scripts. Plotly's comes from its Python package, so the page needs no network."""

import gzip
import hashlib
import re
from functools import cache
from importlib.metadata import version
from importlib.resources import files

from fastapi import APIRouter, HTTPException, Request, Response

router = APIRouter()

PLOTLY = "plotly.min.js"
MEDIA_TYPES = {
    "page.css": "text/css",
    "results.css": "text/css",
    "grids.css": "text/css",
    "page.js": "text/javascript",
    "forms.js": "text/javascript",
    "plots.js": "text/javascript",
    "icon.svg": "image/svg+xml",
    PLOTLY: "text/javascript",
}


def read(name: str) -> bytes:
    folder = files("plotly") / "package_data" if name == PLOTLY else files("api.pages") / "static"
    return (folder / name).read_bytes()


@cache
def url(name: str) -> str:
    """It changes with the content, so browsers may keep what it gives for ever."""
    mark = version("plotly") if name == PLOTLY else hashlib.sha256(read(name)).hexdigest()[:12]
    return f"/static/{name}?v={mark}"


@cache
def map_style_id() -> str:
    """Plotly adds a style sheet for maps, which our policy refuses, unless an element has this id."""
    found = re.search(rb'getElementById\("([0-9a-f]{64})"\)', read(PLOTLY))
    return found[1].decode() if found else "no-map-style"


@cache
def compressed(name: str) -> bytes:
    return gzip.compress(read(name), compresslevel=2)


@router.get("/static/{name}")
def send_asset(name: str, request: Request) -> Response:
    if name not in MEDIA_TYPES:
        raise HTTPException(404)
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("accept-encoding", ""):
        return Response(compressed(name), 200, headers | {"Content-Encoding": "gzip"}, MEDIA_TYPES[name])
    return Response(read(name), 200, headers, MEDIA_TYPES[name])
