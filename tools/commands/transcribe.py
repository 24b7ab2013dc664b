"""`hanauta transcribe`: write a hum down."""

import json
from pathlib import Path

import click

from schemas.transcription import Transcription
from tools.terminal import json_option, print_json, print_table

MIDI = (".mid", ".midi")
MUSICXML = (".musicxml", ".xml")
PICTURE = (".png", ".svg", ".pdf")
FORMATS = (*MIDI, *MUSICXML, ".json", *PICTURE)


def _known_formats(
    ctx: click.Context, param: click.Parameter, paths: tuple[Path, ...]
) -> tuple[Path, ...]:
    for path in paths:
        if path.suffix.lower() not in FORMATS:
            raise click.BadParameter(f"{path}: the name must end in one of {', '.join(FORMATS)}")
    return paths


@click.command("transcribe")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--taps",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A line per note: its time in seconds, then optionally up, down, same or -.",
)
@click.option(
    "-o",
    "--output",
    "outputs",
    type=click.Path(path_type=Path),
    metavar="OUT",
    multiple=True,
    callback=_known_formats,
    help="Also write .mid, .musicxml, .json, or a piano roll as .png, .svg or .pdf. Repeatable.",
)
@click.option("--in-c", is_flag=True, help="Move the tune to C major or A minor.")
@json_option
def command(
    file: Path, taps: Path | None, outputs: tuple[Path, ...], in_c: bool, as_json: bool
) -> None:
    """Write a hum down as notes, in the singer's own key and tempo."""
    from searcher.transcription import moved_to_c, transcribe

    inputs = [path for path in (file, taps) if path and path.exists()]
    for output in outputs:
        if output.exists() and any(map(output.samefile, inputs)):
            raise click.UsageError(f"{output}: writing it would overwrite the input")

    transcription = transcribe(file, taps=taps)
    if in_c:
        transcription = moved_to_c(transcription)
    for output in outputs:
        _write(transcription, output)
    if as_json:
        print_json(transcription.to_json())
    else:
        _print_notes(transcription)


def _write(transcription: Transcription, path: Path) -> None:
    from searcher.transcription import to_midi, to_musicxml

    suffix = path.suffix.lower()
    if suffix in MIDI:
        path.write_bytes(to_midi(transcription))
    elif suffix in MUSICXML:
        path.write_bytes(to_musicxml(transcription))
    elif suffix in PICTURE:
        from tools.plots import draw_piano_roll

        draw_piano_roll(path, transcription)
    else:
        path.write_text(json.dumps(transcription.to_json()) + "\n")


def _print_notes(transcription: Transcription) -> None:
    from searcher.transcription import spell

    click.echo(transcription.summary + "\n")
    print_table(
        [">Start", ">Length", "Note", "Solfege", ">Beats", ""],
        (
            [
                f"{note.onset_s:.2f}",
                f"{note.duration_s:.2f}",
                spell(note.pitch, transcription.tonic_pitch),
                note.solfege,
                f"{note.beats:g}",
                "corrected" if note.corrected else "",
            ]
            for note in transcription.notes
        ),
    )
