"""`hanauta search`: find the songs that a hum comes from."""

import sys
from pathlib import Path
from typing import get_args

import click

from schemas.errors import InputError
from schemas.search import Effort, SearchResult
from tools.terminal import (
    clock,
    complain,
    json_option,
    library_option,
    plain,
    print_json,
    print_table,
)


@click.command("search")
@click.argument("queries", metavar="QUERY...", nargs=-1, required=True)
@library_option
@click.option(
    "--top",
    type=click.IntRange(min=1),
    default=10,
    show_default=True,
    metavar="N",
    help="How many songs to list.",
)
@click.option(
    "--effort",
    type=click.Choice(get_args(Effort)),
    default="balanced",
    show_default=True,
    help="How much time to spend on recall.",
)
@click.option("--exhaustive", is_flag=True, help="Align with every song: slow, and the reference.")
@click.option("--taps", metavar="FILE", help="One tap for each note of the query, with gestures.")
@json_option
def command(
    queries: tuple[str, ...],
    library: Path,
    top: int,
    effort: Effort,
    exhaustive: bool,
    taps: str | None,
    as_json: bool,
) -> None:
    """Find the song that you hummed, sang or whistled.

    A QUERY is a sound file, a MIDI file or a .pv pitch file.
    """
    if taps is not None and len(queries) > 1:
        raise click.UsageError("--taps belongs to one QUERY, not to several.")
    from searcher.engine import Searcher

    searcher = Searcher(library)
    searcher.warm()
    failed = False
    for query in queries:
        try:
            result = searcher.search(
                query, top=top, effort=effort, exhaustive=exhaustive, taps=taps
            )
        except InputError as error:
            failed = True
            complain(error)
            if as_json:
                print_json({"query": query, "error": str(error)})
            continue
        if as_json:
            print_json(result.to_json())
        else:
            print_result(result)
    sys.exit(int(failed))


def print_result(result: SearchResult) -> None:
    if not result.matches:
        click.echo(f"{plain(result.query)}: the library has no songs; see `hanauta add`")
        return
    title = result.matches[0].title
    verdict = f"this is {title}" if result.confident else f"not sure; perhaps {title}"
    click.echo(plain(f"{result.query}: {verdict} ({result.elapsed_ms:.0f} ms)"))
    print_table(
        [">#", ">Score", "Title", "Artist", "Place", ">Key", ">Tempo"],
        (
            [
                rank,
                f"{match.score:.2f}",
                match.title,
                match.artist,
                f"{clock(match.start_s)}–{clock(match.end_s)}",
                f"{match.transpose:+.1f}",
                f"×{match.tempo:.2f}",
            ]
            for rank, match in enumerate(result.matches, start=1)
        ),
    )
    click.echo()
