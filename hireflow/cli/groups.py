"""The command groups that several modules add to."""

import gc
import os
from typing import Any

import click

from hireflow.cli.output import printable
from hireflow.errors import HireflowError


class _Root(click.Group):
    """Turns a user's mistake into a message and exit status 1."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly when the reader, such as `head`, has gone
        except (HireflowError, OSError) as error:
            lines = str(error).split("\n")
            raise click.ClickException("\n".join(map(printable, lines))) from error


@click.group(cls=_Root, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="hireflow")
def main() -> None:
    """Decide whom to offer a job now, whom to test and whom to reject.

    New here? Try `hireflow demo`, then `hireflow policy init`.
    """
    # Our arrays are small; a BLAS thread per core in every process only adds contention.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    # Rows come in chunks of 10,000 with no cycles; the default collector would rescan each often.
    gc.set_threshold(100_000)


@main.group()
def pool() -> None:
    """Take a pool of applicants from screening to hires."""


@main.group()
def applicant() -> None:
    """Look at one applicant, or act on them."""
