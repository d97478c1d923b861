"""The web application."""

import logging
from importlib.metadata import version

from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse

from hireflow.errors import InvalidInput, NotFound, Refused, Unavailable
from hireflow.pipeline.runtime import Runtime
from hireflow.web import api, health, review, webhooks
from hireflow.web.inbox import Inbox

log = logging.getLogger(__name__)

_STATUSES = {InvalidInput: 400, NotFound: 404, Refused: 409}


def create_app(runtime: Runtime) -> FastAPI:
    app = FastAPI(
        title="hireflow",
        summary="Read pools, applicants and their history.",
        version=version("hireflow"),
        # FastAPI's documentation pages load scripts from outside, so they are off.
        docs_url=None,
        redoc_url=None,
        max_body_size=runtime.settings.max_body_bytes,
    )
    app.state.runtime = runtime
    app.state.inbox = Inbox(runtime)
    for router in (webhooks.router, health.router, api.router, review.router):
        app.include_router(router)
    app.add_exception_handler(Unavailable, _unavailable)
    for kind in _STATUSES:
        app.add_exception_handler(kind, _mistake)
    return app


async def _unavailable(request: Request, error: Exception) -> JSONResponse:
    # The cause names the database, which is no business of the caller's.
    log.warning(str(error), extra={"action": "request_postponed"})
    detail = {"detail": "The database is unavailable. Try again."}
    return JSONResponse(detail, 503, {"Retry-After": "5"})


async def _mistake(request: Request, error: Exception) -> JSONResponse:
    status = next(status for kind, status in _STATUSES.items() if isinstance(error, kind))
    return JSONResponse({"detail": str(error)}, status)
