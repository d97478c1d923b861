"""The web application."""

from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse

from hireflow.errors import Unavailable
from hireflow.pipeline.runtime import Runtime
from hireflow.web import webhooks


def create_app(runtime: Runtime) -> FastAPI:
    # FastAPI's documentation pages load scripts from outside, so they are off.
    app = FastAPI(title="hireflow", docs_url=None, redoc_url=None)
    app.state.runtime = runtime
    app.include_router(webhooks.router)

    @app.get("/healthz")
    async def healthz() -> dict[str, str]:
        return {"status": "ok"}

    @app.exception_handler(Unavailable)
    async def unavailable(request: Request, error: Unavailable) -> JSONResponse:
        detail = {"detail": "The database is unavailable. Try again."}
        return JSONResponse(detail, 503, {"Retry-After": "5"})

    return app
