"""`hanauta info`"""

from pathlib import Path

import click

from schemas.limits import MB
from tools.terminal import (
    examples,
    json_option,
    library_option,
    open_library,
    plain,
    print_json,
)


@click.command("info", epilog=examples("hanauta info --json"))
@library_option
@json_option
def command(library: Path, as_json: bool) -> None:
    """Show where the library is, and how much it holds."""
    with open_library(library) as opened:
        info = opened.info()
    if as_json:
        print_json(info)
        return
    lines = {
        "library": info["library"],
        "format": info["format_version"],
        **({"shards": info["shards"]} if info["shards"] > 1 else {}),
        "songs": f"{info['songs']:,} ({info['songs_with_audio']:,} with a recording)",
        "music": f"{info['duration_s'] / 3600:,.1f} hours",
        "on disk": f"{info['disk_bytes'] / MB:,.1f} MB",
    } | {name.replace("_", " "): value for name, value in info["index"].items()}
    width = max(map(len, lines))
    for name, value in lines.items():
        click.echo(f"{name:{width}}  {f'{value:,}' if isinstance(value, int) else plain(value)}")
    if older := info["songs_to_reextract"]:
        advice = "`hanauta rebuild --reextract` reads them better, with covers and lyrics"
        click.echo(f"\nAn earlier release read {older:,} of the songs; {advice}.")
