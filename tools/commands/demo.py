"""`hanauta demo`: search the built-in tunes for a synthesised hum."""

import os
import shlex
import subprocess
from pathlib import Path

import click

from tools.terminal import examples, plain, print_answer, print_text

TUNE = "Ode to Joy"
NOTES = slice(30, 47)
"""The middle section, to show that a hum need not start at the start."""
TRANSPOSE, TEMPO = -7.4, 0.85
DETUNE, DRIFT = 0.3, -0.5
"""Semitones: each note a little out, and the key sinking, as with an untrained singer."""
TOP = 5


@click.command("demo", epilog=examples("hanauta demo"))
@click.option(
    "--library",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Where to build the demo library.  [default: beside your own]",
)
def command(library: Path | None) -> None:
    """Try it out on built-in tunes, with a synthesised hum."""
    from indexer.files import Upload
    from searcher import Searcher
    from tools.demo import demo_pieces, ensure_demo_library, synthesise_hum, wav_bytes

    folder = ensure_demo_library(library)
    searcher = Searcher(folder)
    searcher.warm()

    pieces = {piece.title: piece for piece in demo_pieces()}
    notes = pieces[TUNE].melodies[0].notes[NOTES]
    hum = synthesise_hum(notes, transpose=TRANSPOSE, tempo=TEMPO, detune=DETUNE, drift=DRIFT)
    print_text(
        f"Searching {len(pieces)} well-known tunes for a synthesised hum: the middle of {TUNE}, "
        f"about {-TRANSPOSE - DRIFT / 2:.0f} semitones low, at {TEMPO:.0%} of its tempo, "
        "and out of tune."
    )
    click.echo()
    print_answer(searcher.search(Upload("synthesised hum", wav_bytes(hum)), top=TOP))

    option = f"--library {_quoted(folder)}"
    click.echo(
        f"Now hum one yourself, for about 8 seconds:\n"
        f"  hanauta list {option}\n"
        f"  hanauta serve {option}\n"
        f"  hanauta search my-hum.m4a {option}\n"
        f"Or index your own recordings and scores, and search those:\n"
        f"  hanauta add ~/Music\n"
        f"  hanauta search my-hum.m4a"
    )


def _quoted(path: Path) -> str:
    """A path as the user's shell wants it."""
    return subprocess.list2cmdline([plain(path)]) if os.name == "nt" else shlex.quote(plain(path))
