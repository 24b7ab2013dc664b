"""`hanauta bench load`: many clients against a server whose library changes meanwhile."""

import sys
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import click

from tools.terminal import complain, examples, json_option, library_option, print_json, print_table

ALONE_SHARE = 0.2
"""Of the count: the queries that one client sends first, for a throughput to compare with."""


@click.command("load", epilog=examples("hanauta bench load hums/queries.tsv --clients 8"))
@click.argument("queries", type=click.Path(path_type=Path))
@library_option
@click.option(
    "--count",
    type=click.IntRange(10, 100_000),
    default=1000,
    show_default=True,
    help="Queries from all the clients together.",
)
@click.option(
    "--clients",
    type=click.IntRange(2, 64),
    default=8,
    show_default=True,
    help="Requests at a time.",
)
@click.option(
    "--stalled",
    type=click.IntRange(0, 300),
    default=0,
    help="Hold so many paused players open, and as many stalled uploads and idle connections.",
)
@click.option(
    "--watch",
    "music",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="DIR",
    help="In place of the one song, copy this folder into one that the server watches.",
)
@json_option
def command(
    queries: Path,
    library: Path,
    count: int,
    clients: int,
    stalled: int,
    music: Path | None,
    as_json: bool,
) -> None:
    """Put the HTTP server under load, and add a song while it works.

    The server is started on loopback, on a copy of the library. Any failed request gives exit
    status 1.
    """
    from tools.bench.load.run import add_song, fill_watched_folder, run
    from tools.bench.load.server import serve_copy
    from tools.bench.search import describe_machine, read_queries, sample_queries

    sample = sample_queries(read_queries(queries), count, seed=0)
    hums = list(islice(cycle(query.path for query in sample), count))
    with serve_copy(library, watching=bool(music)) as server, server.stalled_clients(stalled):
        songs = server.songs()
        alone = run(server, hums[:: round(1 / ALONE_SHARE)], clients=1)
        change, after = (
            (partial(fill_watched_folder, music), 1) if music else (add_song, count // 2)
        )
        together = run(server, hums, clients=clients, change=change, change_after=after)
    if as_json:
        print_json({"songs": songs, "alone": alone, "together": together} | describe_machine())
    else:
        _print_runs(alone, together)
    if errors := alone["errors"] + together["errors"]:
        complain(f"{errors:,} requests failed")
        sys.exit(1)


def _print_runs(alone: dict[str, Any], together: dict[str, Any]) -> None:
    columns = {
        ">Clients": "clients",
        ">Queries": "queries",
        ">Errors": "errors",
        ">No tune": "no_tune",
        ">Median ms": "median_ms",
        ">95th ms": "p95_ms",
        ">Queries/s": "queries_per_s",
        ">Server cores": "server_cores",
    }
    print_table(
        list(columns), ([run[key] for key in columns.values()] for run in (alone, together))
    )
    gain = together["queries_per_s"] / max(alone["queries_per_s"], 0.1)
    memory = ", ".join(map(str, together["memory_mb"]))
    click.echo(
        f"\nThroughput: {gain:.2f} times one client's\n"
        f"Server memory after each quarter: {memory} MB"
    )
    if "add_s" in together:
        click.echo(
            "`add` took {add_s} s; its song was served {served_s} s later".format(**together)
        )
    else:
        click.echo(
            "The watched folder gave {songs_gained} songs in {gained_s} s".format(**together)
        )
