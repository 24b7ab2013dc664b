"""One line on the terminal, redrawn: the time, the level of the sound and the latest guess."""

import shutil
import sys
from typing import Self

import click
import numpy as np
from wcwidth import clip, ljust

from schemas.melody import Floats
from schemas.search import SearchResult
from tools.terminal import clock, plain

CELLS = 20
FLOOR_DB = -60.0
"""Of full scale, for the empty bar: a quiet room."""


class Meter:
    """Draws on standard error if that is a terminal, and wipes its line at the end."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        _draw("")

    def show(self, seconds: float, block: Floats, guess: SearchResult | None) -> None:
        if not block.any():
            note = "no sound: is the microphone muted?"
        else:
            note = f"perhaps {guess.matches[0].title}" if guess and guess.matches else ""
        _draw(f"{clock(seconds)} [{level_bar(block)}] {plain(note)}")


def level_bar(block: Floats) -> str:
    level_db = 20 * np.log10(max(float(block.std()), 1e-9))
    return ("#" * round(CELLS * np.clip(1 - level_db / FLOOR_DB, 0, 1))).ljust(CELLS)


def _draw(line: str) -> None:
    if sys.stderr.isatty():
        room = shutil.get_terminal_size().columns - 1  # Some terminals wrap at the last cell.
        click.echo(f"\r{ljust(clip(line, 0, room), room)}\r", nl=False, err=True)
