"""The webhook route: verify, translate, commit, and only then answer."""

from fastapi import APIRouter, HTTPException, Request
from fastapi.concurrency import run_in_threadpool

from hireflow.errors import InvalidInput, NotFound
from hireflow.pipeline import plugins
from hireflow.pipeline.intake import receive
from hireflow.pipeline.runtime import Runtime
from hireflow.settings import variable_part

MAX_BODY_BYTES = 1024 * 1024

router = APIRouter()


@router.post("/webhooks/{name}", include_in_schema=False)
async def webhook(name: str, request: Request) -> dict[str, str]:
    runtime: Runtime = request.app.state.runtime
    try:
        plugin = plugins.load_plugin(name)
    except NotFound as error:
        raise HTTPException(404, str(error)) from error
    secrets = runtime.settings.webhook_secrets(name)
    if not secrets:
        part = "" if name == "generic" else f"{variable_part(name)}_"
        raise HTTPException(
            401,
            f"This route accepts nothing until HIREFLOW_{part}WEBHOOK_SECRET is set. "
            "`hireflow secret` makes one.",
        )
    signed = plugins.Request(dict(request.headers), await _body(request))
    try:
        plugin.verify(signed, secrets)
        arrivals = plugin.translate(signed)
    except plugins.BadSignature as error:
        raise HTTPException(401, str(error)) from error
    except InvalidInput as error:
        raise HTTPException(400, str(error)) from error
    if not arrivals:
        return {"status": "ignored"}
    await run_in_threadpool(receive, runtime, name, arrivals)
    return {"status": "stored"}


async def _body(request: Request) -> bytes:
    body = bytearray()
    async for part in request.stream():
        body += part
        if len(body) > MAX_BODY_BYTES:
            raise HTTPException(413, f"The body is over {MAX_BODY_BYTES:,} bytes.")
    return bytes(body)
