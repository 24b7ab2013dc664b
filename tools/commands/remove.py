"""`hanauta remove`"""

from pathlib import Path

import click

from tools.terminal import (
    ANY_PATH,
    dry_run_option,
    examples,
    finish,
    json_option,
    library_option,
    open_library,
)


@click.command("remove", epilog=examples("hanauta remove ~/Music/old --dry-run"))
@click.argument("targets", nargs=-1, type=ANY_PATH, metavar="ID_OR_PATH...")
@library_option
@click.option("--missing", is_flag=True, help="Forget all the songs that `list --missing` shows.")
@dry_run_option
@json_option
def command(
    targets: tuple[str, ...], library: Path, missing: bool, dry_run: bool, as_json: bool
) -> None:
    """Take songs out of the library, by id, file or folder, and taught hums by id.

    A song's hums, given names and versions go with it. The files need not exist any more, and are
    never deleted.
    """
    if not (targets or missing):
        raise click.UsageError("Give at least one id or path, or --missing.")
    with open_library(library) as opened:
        report = opened.remove(targets, missing=missing, dry_run=dry_run)
    finish(report, dry_run=dry_run, as_json=as_json)
