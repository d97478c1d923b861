"""Checking an installation."""

from hireflow.cli.groups import main
from hireflow.cli.output import json_option, print_json, say


@main.command()
@json_option
def doctor(as_json: bool) -> None:
    """Check settings, database, schema, broker, workers and secrets, and say what to fix.

    Changes nothing. Exits with 1 if a check fails.
    """
    from hireflow.cli.checkup import check_all
    from hireflow.settings import Settings

    findings = list(check_all(Settings()))
    healthy = all(finding.state != "failed" for finding in findings)
    if as_json:
        print_json({"ok": healthy, "checks": findings})
    else:
        say(*(f"{f.state:<8}{f.check:<13}{f.detail}" for f in findings))
    if not healthy:
        raise SystemExit(1)
