"""The routes behind live pictures: their files, and a preview for the settings under the hand."""

import gzip
from collections.abc import Iterable, Mapping
from functools import cache

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from pages.ui.hosting.compute import RunNeededError, Work
from pages.ui.hosting.relief import relief
from pages.ui.hosting.turns import turns
from pages.ui.kit.fields import read_link
from pages.ui.live import assets
from pages.ui.live.scene import LiveView, encode, message

CROWD = 3  # waiting requests
_KINDS = {"js": "text/javascript", "css": "text/css"}


def live_routes(views: Iterable[LiveView]) -> list[Route]:
    by_name = {view.name: view for view in views}

    def scene(request: Request) -> Response:
        if (view := by_name.get(request.path_params["view"])) is None:
            return Response("No such picture.", 404)
        with turns.take():
            content, status = preview(view, request.query_params)
        return Response(content, status, {"Cache-Control": "no-store"}, "application/json")

    return [
        Route(f"{base}/_live/{path}", endpoint)
        for base in ("", "/{base:path}")  # Streamlit's base path does not reach an app's routes
        for path, endpoint in (("scene/{view}", scene), ("files/{version}/{name}", _file))
    ]


def preview(view: LiveView, query: Mapping[str, str]) -> tuple[bytes, int]:
    """The scene as JSON, and an HTTP status. The page's own fields and limits apply."""
    values, complaints = read_link(view.fields(), query)
    if complaints:
        return encode(message(" ".join(complaints)), view.sliders(values), preview=True), 400
    try:
        with Work(preview=True, crowded=turns.waiting >= CROWD) as work:
            scene = relief.run(work, view.scene, values)
    except (ValueError, RunNeededError) as refusal:
        scene = message(str(refusal))
    return encode(scene, view.sliders(values), preview=True), 200


def _file(request: Request) -> Response:
    name = request.path_params["name"]
    if name != assets.PLOTLY.name and name not in assets.FILES:
        return Response("No such file.", 404)
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    content = _compressed(name)
    if "gzip" in request.headers.get("accept-encoding", ""):
        headers["Content-Encoding"] = "gzip"
    else:
        content = gzip.decompress(content)
    return Response(content, headers=headers, media_type=_KINDS[name.rpartition(".")[2]])


@cache
def _compressed(name: str) -> bytes:
    return gzip.compress(assets.FILES.get(name, assets.PLOTLY).read_bytes(), 6)
