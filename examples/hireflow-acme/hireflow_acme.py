"""A hireflow plugin for Acme, a made-up applicant tracking system."""

from hireflow import plugin

api = plugin.Api("Acme", "ACME", "https://api.acme.example")


def call(job, method, path, *ids, **request):
    headers = {"Authorization": f"Bearer {api.credential(job.settings, 'API_KEY')}"}
    return api.call(job.settings, method, path, *ids, headers=headers, **request)


class Acme(plugin.AtsPlugin):
    title = "Acme"

    def verify(self, request, secrets):
        plugin.verify_hmac(request.headers.get("acme-signature"), request.body, secrets)

    def translate(self, request):
        body = request.json()
        if body.get("type") != "application.changed":
            return []
        return [plugin.notice(str(body.get("id")), application=body.get("application"))]

    def catalog(self, job):
        found = call(job, "GET", "/jobs/{}", job.id).json()
        lists = ([plugin.Choice(n, n) for n in found[k]] for k in ("stages", "reasons", "fields"))
        return plugin.Catalog(found["title"], *lists)

    def is_closed(self, job):
        return call(job, "GET", "/jobs/{}", job.id).json()["closed"]

    def applications(self, job, ids=None):
        if ids is None:
            rows = call(job, "GET", "/jobs/{}/applications", job.id).json()
        else:
            answers = (call(job, "GET", "/applications/{}", one, allow=[404]) for one in ids)
            rows = [answer.json() for answer in answers if answer.is_success]
        for row in rows:
            yield plugin.Application(
                id=row["id"],
                candidate=row["person"],
                job=row["job"],
                status="closed" if row["reason"] else "active",
                stage=row["stage"],
                reason=row["reason"],
                scores={field: [row["fields"].get(field)] for field in job.scores},
            )

    def write(self, job, application, write):
        match write:
            case plugin.Move(stage) | plugin.Reopen(stage):
                change = {"stage": stage, "reason": None}
            case plugin.Close(reason):
                change = {"reason": reason}
            case plugin.Note(text):
                change = {"note": text}
        call(job, "POST", "/applications/{}", application.id, json=change)

    def notes(self, job, application):
        return call(job, "GET", "/applications/{}", application.id).json()["notes"]
