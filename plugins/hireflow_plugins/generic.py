"""hireflow's own events, signed as Standard Webhooks."""

from collections.abc import Sequence

from standardwebhooks.webhooks import EmptyWebhookSecretError, Webhook, WebhookVerificationError

from hireflow.pipeline.plugins import BadSignature, Incoming, Plugin, Request
from hireflow.pipeline.rules.events import read_event


class Generic(Plugin):
    def verify(self, request: Request, secrets: Sequence[str]) -> None:
        cause = "No secret is set."
        for secret in secrets:
            try:
                Webhook(secret).verify(request.body, dict(request.headers), json_parse=False)
            except WebhookVerificationError as error:
                cause = f"{error}."
            except (ValueError, EmptyWebhookSecretError):
                cause = "The server's secret is not base64. `hireflow secret` makes a valid one."
            else:
                return
        raise BadSignature(cause)

    def translate(self, request: Request) -> list[Incoming]:
        body = request.json()
        event = read_event(body.get("type"), body.get("timestamp"), body.get("data"))
        return [Incoming(request.headers["webhook-id"], event)]
