"""`hanauta verify`"""

import sys
from pathlib import Path

import click

from tools.terminal import (
    complain,
    examples,
    json_option,
    library_option,
    open_library,
    plain,
    print_json,
)


@click.command("verify", epilog=examples("hanauta verify"))
@library_option
@json_option
def command(library: Path, as_json: bool) -> None:
    """Check the library for damage, and its songs against their files.

    The exit status is 1 if the library is damaged. A source file that is gone or has changed is
    only a warning, since its song is still found.
    """
    with open_library(library) as opened:
        health = opened.verify()
    if as_json:
        print_json(health.to_json())
    else:
        for warning in health.warnings:
            complain(warning)
        for line in health.problems or ["the library is sound"]:
            click.echo(plain(line))
    if not health.ok:
        sys.exit(1)
