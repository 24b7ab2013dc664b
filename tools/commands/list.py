"""`hanauta list`"""

from pathlib import Path

import click

from tools.terminal import clock, json_option, library_option, open_library, print_json, print_table


@click.command("list")
@library_option
@json_option
def command(library: Path, as_json: bool) -> None:
    """List the songs in the library."""
    with open_library(library) as opened:
        songs = opened.songs()
    if not as_json:
        rows = ((s.id, s.title, s.artist, clock(s.duration_s), s.source) for s in songs)
        print_table(("id", "title", "artist", ">length", "source"), rows)
        return
    for song in songs:
        print_json(vars(song) | {"duration_s": round(song.duration_s, 2)})
