"""`hanauta exclusions`"""

from pathlib import Path

import click

from tools.terminal import (
    examples,
    json_option,
    library_option,
    open_library,
    plain,
    print_json,
)


@click.command("exclusions", epilog=examples("hanauta exclusions", "hanauta exclusions --clear"))
@library_option
@click.option("--clear", is_flag=True, help="Forget them all, so that those files may come back.")
@json_option
def command(library: Path, clear: bool, as_json: bool) -> None:
    """Show what the library leaves out.

    That is the patterns given with --exclude, and the songs removed from watched folders.
    """
    with open_library(library) as opened:
        if clear:
            opened.clear_exclusions()
        exclusions = opened.exclusions()
    if as_json:
        print_json(exclusions)
        return
    lines = [f"pattern  {pattern}" for pattern in exclusions["patterns"]]
    lines += [f"removed  {song['title']}: {song['source']}" for song in exclusions["removed"]]
    for line in lines or ["nothing is excluded"]:
        click.echo(plain(line))
