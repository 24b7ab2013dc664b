"""`hanauta rebuild`"""

from pathlib import Path

import click

from tools.terminal import (
    dry_run_option,
    examples,
    finish,
    json_option,
    library_option,
    open_library,
    scheduler_option,
)


@click.command("rebuild", epilog=examples("hanauta rebuild --reextract"))
@library_option
@click.option("--reextract", is_flag=True, help="First read every file again. It can be resumed.")
@scheduler_option
@dry_run_option
@json_option
def command(
    library: Path, reextract: bool, scheduler: str | None, dry_run: bool, as_json: bool
) -> None:
    """Make the indexes anew from the stored melodies."""
    if scheduler is not None and not reextract:
        raise click.UsageError("--scheduler needs --reextract: only files are read on a cluster.")
    with open_library(library) as opened:
        report = opened.rebuild(reextract=reextract, scheduler=scheduler, dry_run=dry_run)
    finish(report, dry_run=dry_run, as_json=as_json)
