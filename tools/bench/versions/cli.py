"""`hanauta bench versions`: the groups of a library against the names of its files."""

import time
from dataclasses import asdict
from pathlib import Path

import click

from tools.terminal import examples, json_option, library_option, plain, print_json, print_table

HALVES = {"first half": 1, "second half": 2, "all": None}


@click.command("versions", epilog=examples("hanauta bench versions --library lakh --mixed"))
@library_option
@click.option("--mixed", "list_mixed", is_flag=True, help="List the groups that mix titles.")
@json_option
def command(library: Path, list_mixed: bool, as_json: bool) -> None:
    """Measure how well versions of one song are recognised.

    The library's files are named Artist/Title.mid, Artist/Title.1.mid and so on, and those of one
    artist and title are the truth. Its songs are grouped afresh, and it is not changed. Figures
    are given for two halves of the artists: tune on the first, and confirm on the second.
    """
    import numpy as np

    from indexer.store import Collection
    from indexer.versions import find_links, group_songs
    from tools.bench.versions.truth import Name, tally

    collection = Collection([library])
    index, *others = collection.indexes.values()
    if others:
        raise click.UsageError("Versions are grouped within a shard: give one of them.")
    names = {song.id: Name.of(song.source) for song in index.songs}
    began_s = time.process_time()
    groups = group_songs(list(names), find_links(index, names))
    cpu_ms = 1000 * (time.process_time() - began_s) / max(len(names), 1)

    steps = {song: np.diff(collection.notes(song)["pitch"]).tobytes() for song in groups}
    tallies = {label: tally(names, groups, steps, half) for label, half in HALVES.items()}
    if as_json:
        print_json({"cpu_ms_per_song": cpu_ms} | {k: asdict(v) for k, v in tallies.items()})
        return
    print_table(
        ("Artists", ">Versions", ">Grouped", ">Pairs", ">Grouped", ">Groups", ">Mixed"),
        (
            (
                label,
                *_with_share(found.versions, found.versions_grouped),
                *_with_share(found.pairs, found.pairs_grouped),
                *_with_share(found.groups, len(found.mixed)),
            )
            for label, found in tallies.items()
        ),
    )
    click.echo(f"\n{cpu_ms:.1f} ms of CPU for each of {len(names):,} songs")
    for songs in tallies["all"].mixed if list_mixed else ():
        click.echo(plain(" | ".join(sorted({"/".join(names[song]) for song in songs}))))


def _with_share(whole: int, part: int) -> tuple[str, str]:
    return f"{whole:,}", f"{part / whole:.1%}" if whole else "-"
