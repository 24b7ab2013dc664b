"""`hanauta hums`"""

from datetime import datetime
from pathlib import Path

import click

from schemas.errors import no_such_song
from tools.terminal import (
    complain,
    examples,
    json_option,
    library_option,
    open_library,
    print_json,
    print_table,
)


@click.command("hums", epilog=examples("hanauta hums", "hanauta hums d786b0674c0f --json"))
@click.argument("song_id", required=False)
@library_option
@json_option
def command(song_id: str | None, library: Path, as_json: bool) -> None:
    """List the hums that songs were taught, or those of one song.

    `hanauta remove` takes a hum's id.
    """
    with open_library(library) as opened:
        hums = opened.hums(song_id)
        missing = {song.id: song.title for song in opened.missing()}
        titles = {song.id: song.title for song in opened.songs()} | missing
    if song_id is not None and song_id not in titles:
        raise no_such_song(song_id)
    if as_json:
        for hum in hums:
            print_json(vars(hum) | {"title": titles.get(hum.song), "missing": hum.song in missing})
    elif hums:
        titles |= {song: f"{title} (missing)" for song, title in missing.items()}
        rows = [[h.id, h.song, titles.get(h.song), _local(h.taught_at)] for h in hums]
        print_table(["id", "song", "title", "taught"], rows)
    else:
        complain("no hum has been taught")


def _local(moment: str | None) -> str | None:
    return moment and f"{datetime.fromisoformat(moment).astimezone():%Y-%m-%d %H:%M}"
