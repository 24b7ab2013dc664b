"""`hanauta list`"""

from collections.abc import Sequence
from pathlib import Path

import click

from schemas.song import Song
from tools.terminal import (
    clock,
    complain,
    examples,
    json_option,
    library_option,
    open_library,
    print_json,
    print_table,
)


@click.command("list", epilog=examples("hanauta list", "hanauta list beatles yesterday"))
@click.argument("words", nargs=-1)
@library_option
@click.option("--missing", is_flag=True, help="List instead the songs whose files have gone.")
@click.option(
    "--poor", is_flag=True, help="Only recordings with a poor tune or none, such as speech."
)
@json_option
def command(
    words: tuple[str, ...], library: Path, missing: bool, poor: bool, as_json: bool
) -> None:
    """List the songs in the library.

    With WORDS, list those that have them in their title, artist or album. Case, accents and a slip
    of the finger do not matter.
    """
    if missing and (words or poor):
        raise click.UsageError("--missing cannot go with WORDS or --poor.")
    with open_library(library) as opened:
        songs = opened.missing() if missing else opened.songs(" ".join(words), poor=poor)
    if words and not songs:
        complain(f"no song has these words: {' '.join(words)}")
        return
    if not as_json:
        _print_songs(songs)
        return
    for song in songs:
        print_json(vars(song) | {"duration_s": round(song.duration_s, 2)})


def _print_songs(songs: Sequence[Song]) -> None:
    """Albums get a column only where there are any."""
    header = ["id", "title", "artist", "album", ">length", "source"]
    rows = [[s.id, _title(s), s.artist, s.album, clock(s.duration_s), s.source] for s in songs]
    if not any(song.album for song in songs):
        header, rows = header[:3] + header[4:], [row[:3] + row[4:] for row in rows]
    print_table(header, rows)


def _title(song: Song) -> str:
    return song.title if song.has_tune else f"{song.title} (no tune)"
