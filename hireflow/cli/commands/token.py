"""Tokens for the read API and the review page."""

import click

from hireflow.cli.groups import main
from hireflow.cli.output import json_option, print_json, print_table, say
from hireflow.cli.wiring import connect, minute


@main.group()
def token() -> None:
    """Give and take away access to the review page and the API."""


@token.command()
@click.argument("name")
@click.option(
    "--role",
    type=click.Choice(["viewer", "approver"]),
    default="viewer",
    show_default=True,
    help="A viewer reads. An approver also decides, under this name.",
)
@json_option
def create(name: str, role: str, as_json: bool) -> None:
    """Print a new token for a person or a program."""
    from hireflow.pipeline.tokens import create_token

    secret = create_token(connect(), name, role)
    if as_json:
        print_json({"name": name, "role": role, "token": secret})
    else:
        say(secret)
        click.echo("Keep this token now: it cannot be shown again.", err=True)


@token.command("list")
@json_option
def list_(as_json: bool) -> None:
    """List the tokens, without their secrets."""
    from hireflow.pipeline.tokens import list_tokens

    with connect().database.read() as connection:
        found = list_tokens(connection)
    if as_json:
        print_json(found)
    elif not found:
        say("There are no tokens. `hireflow token create NAME` makes one.")
    else:
        print_table(
            ["Name", "Role", "Created (UTC)", "Revoked (UTC)"],
            ([t.name, t.role, minute(t.created_at), minute(t.revoked_at)] for t in found),
        )


@token.command()
@click.argument("name")
@json_option
def revoke(name: str, as_json: bool) -> None:
    """Stop a token from working, at once."""
    from hireflow.pipeline.tokens import revoke_token

    revoke_token(connect(), name)
    if as_json:
        print_json({"revoked": name})
    else:
        say(f"Token {name!r} is revoked.")
