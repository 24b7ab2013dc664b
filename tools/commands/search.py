"""`hanauta search`: find the songs that a hum comes from."""

import sys
from pathlib import Path

import click

from schemas.errors import InputError
from schemas.search import Effort
from tools.terminal import (
    ANY_PATH,
    STDIN,
    complain,
    effort_option,
    examples,
    json_option,
    library_option,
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
@library_option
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
    library: Path,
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

    searcher = Searcher(library)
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
            print_answer(result, as_json=as_json)
    sys.exit(int(failed))
