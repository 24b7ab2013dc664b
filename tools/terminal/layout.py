"""Tables and sentences that fit the terminal. Widths are in its cells: a kanji takes two.

Into a pipe or a file nothing is cut or wrapped, unless `COLUMNS` asks for it.
"""

import os
import re
import shutil
import sys
from collections.abc import Iterable, Sequence
from pathlib import PurePath

import click

from tools.terminal.console import plain

GAP = "  "
ELLIPSIS = "…"
ONE_CELL_EACH = re.compile("[ -~À-ſ–…]*")
MIN_CUT_WIDTH = 12
"""Less of a title tells nothing, and a song's id is this long."""


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns. A heading that starts with `>` aligns its column to the right.

    Where room is short, the widest columns of text are cut, and then the last columns left out.
    """
    lines = [[heading.removeprefix(">") for heading in header]]
    lines += [["" if cell is None else plain(cell) for cell in row] for row in rows]
    to_right = [heading.startswith(">") for heading in header]
    widths = _fitted([max(map(_width, column)) for column in zip(*lines, strict=True)], to_right)
    for line in lines:
        click.echo(GAP.join(map(_cell, line, widths, to_right)).rstrip())
    if left_out := [heading for heading in lines[0][len(widths) :] if heading]:
        print_text(f"(no room for: {', '.join(left_out)})")


def print_text(text: str) -> None:
    """Print a paragraph."""
    text, room = plain(text), _room()
    if 0 < room < _width(text):
        from wcwidth import wrap

        text = "\n".join(wrap(text, room, break_on_hyphens=False))
    click.echo(text)


def _width(text: str) -> int:
    if ONE_CELL_EACH.fullmatch(text):
        return len(text)
    from wcwidth import width  # Its tables take longer to load than a search does.

    return width(text)


def _room() -> int:
    """The cells in a line of standard output, or 0 where it has no edge."""
    has_edge = "COLUMNS" in os.environ or sys.stdout.isatty()
    return shutil.get_terminal_size((0, 0)).columns if has_edge else 0


def _fitted(wanted: list[int], to_right: list[bool]) -> list[int]:
    """The widths of as many columns as fit."""
    if not (room := _room()):
        return wanted
    for count in range(len(wanted), 0, -1):
        for most in range(max(room, MIN_CUT_WIDTH), MIN_CUT_WIDTH - 1, -1):
            widths = [wanted[i] if to_right[i] else min(wanted[i], most) for i in range(count)]
            if sum(widths) + len(GAP) * (count - 1) <= room:
                return widths
    return [room]


def _cell(text: str, room: int, to_right: bool) -> str:
    if (full := _width(text)) > room:
        from wcwidth import clip

        if PurePath(text).is_absolute():  # The end of a path says most.
            text = ELLIPSIS + clip(text, full - room + 1, full).lstrip()
        else:
            text = clip(text, 0, room - 1).rstrip() + ELLIPSIS
    padding = " " * (room - _width(text))
    return padding + text if to_right else text + padding
