"""`hanauta search`: find the songs that a hum comes from."""

import sys
from pathlib import Path

import click

from schemas.errors import InputError
from schemas.search import Effort
from tools.terminal import (
    ANY_PATH,
    STDIN,
    cluster_option,
    complain,
    effort_option,
    examples,
    json_option,
    libraries_option,
    print_answer,
    print_json,
    source_of,
    top_option,
)


@click.command(
    "search",
    epilog=examples(
        "hanauta search hum.m4a",
        "hanauta search *.wav --top 3 --json",
        "arecord -d 10 -f cd | hanauta search -",
    ),
)
@click.argument("queries", type=ANY_PATH, metavar="QUERY...", nargs=-1, required=True)
@libraries_option
@cluster_option
@top_option
@effort_option
@click.option("--exhaustive", is_flag=True, help="Align with every song: slow, and the reference.")
@click.option(
    "--taps",
    type=ANY_PATH,
    metavar="FILE",
    help="One tap for each note of the query, with gestures.",
)
@json_option
def command(
    queries: tuple[str, ...],
    libraries: tuple[Path, ...],
    scheduler: str | None,
    top: int,
    effort: Effort,
    exhaustive: bool,
    taps: str | None,
    as_json: bool,
) -> None:
    """Find the song that you hummed, sang or whistled.

    A QUERY is a sound file, a MIDI file or a pitch file; - reads it from standard input.
    """
    if taps is not None and len(queries) > 1:
        raise click.UsageError("--taps belongs to one QUERY, not to several.")
    if [*queries, taps].count(STDIN) > 1:
        raise click.UsageError("Standard input can be read only once: give - once.")
    from searcher import Searcher

    searcher = click.get_current_context().with_resource(Searcher(libraries, scheduler=scheduler))
    searcher.warm()
    failed = False
    for query in queries:
        try:
            tapped = None if taps is None else source_of(taps)
            result = searcher.search(
                source_of(query), top=top, effort=effort, exhaustive=exhaustive, taps=tapped
            )
        except InputError as error:
            failed = True
            complain(error)
            if as_json:
                print_json({"query": query, "error": str(error)})
        else:
            failed |= bool(result.missing)
            for shard in result.missing:
                complain(f"{shard}: no worker could reach this shard, so its songs are left out")
            print_answer(result, as_json=as_json)
    sys.exit(int(failed))
