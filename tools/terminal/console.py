"""How commands print: results to stdout, complaints to stderr."""

import json
import re
import unicodedata
from collections.abc import Iterable, Sequence

import click

CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def complain(problem: object) -> None:
    click.echo(f"hanauta: {plain(problem)}", err=True)


def print_json(value: object) -> None:
    """Print one line of JSON."""
    click.echo(json.dumps(value, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns. A heading that starts with `>` aligns its column to the right."""
    lines = [[heading.removeprefix(">") for heading in header]]
    lines += [["" if cell is None else plain(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = []
        for heading, cell, width in zip(header, line, widths, strict=True):
            padding = " " * (width - _width(cell))
            cells.append(padding + cell if heading.startswith(">") else cell + padding)
        click.echo("  ".join(cells).rstrip())


def clock(seconds: float) -> str:
    """A time in a song, as `m:ss`."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02}"


def plain(value: object) -> str:
    """Text on one line that cannot steer the terminal, whatever a tag or a file name holds."""
    return CONTROL_CHARACTERS.sub(" ", str(value)).encode(errors="backslashreplace").decode()


def _width(text: str) -> int:
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if not unicodedata.combining(character)
    )
