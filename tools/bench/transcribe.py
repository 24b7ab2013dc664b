"""`hanauta bench transcribe`: written notes against real hums, synthesised tunes and one clip."""

from collections.abc import Sequence
from pathlib import Path

import click

from schemas.errors import InputError
from tools.console import complain, print_json, print_table
from tools.options import json_option

Row = dict[str, str | int | float]


@click.group("transcribe")
def command() -> None:
    """Measure how well hums are written down."""


@command.command("hums")
@click.argument("corpus", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--singers",
    type=click.Choice(["all", "odd", "even"]),
    default="all",
    help="Every other singer's folder, in order of name: tune on odd, confirm on even.",
)
@json_option
def hums(corpus: Path, singers: str, as_json: bool) -> None:
    """Intended notes and note values of real hums, alone and with simulated taps.

    CORPUS holds intended.tsv (query, pitches, onsets_s), queries.tsv and songs/.
    """
    from tqdm import tqdm

    from tools.bench.transcription.hums import measure_hum
    from tools.bench.transcription.intended import read_hums
    from tools.bench.transcription.metrics import accuracy

    chosen = read_hums(corpus)
    if singers != "all":
        folders = sorted({hum.path.parent for hum in chosen})[singers == "even" :: 2]
        chosen = [hum for hum in chosen if hum.path.parent in folders]
    results = []
    for hum in tqdm(chosen, unit="hum", disable=None, leave=False):
        try:
            results.append(measure_hum(hum))
        except InputError as error:
            complain(error)
    if not results:
        raise InputError(corpus, "no hum could be measured")

    rows: list[Row] = []
    for measure, method in results[0]:
        tallies = [result[measure, method] for result in results]
        counts = {"hums": len(results), "notes": sum(total for _, total in tallies)}
        rows.append({"measure": measure, "method": method, **counts, "accuracy": accuracy(tallies)})
    _report(rows, as_json)
    if len(results) < len(chosen):
        raise SystemExit(1)


@command.command("synthetic")
@json_option
def synthetic(as_json: bool) -> None:
    """Names and values of the demo tunes, synthesised exactly, detuned and drifting."""
    from tools.bench.transcription.metrics import accuracy
    from tools.bench.transcription.synthetic import PLAYINGS, demo_tunes, measure_tune

    rows: list[Row] = []
    for playing, faults in PLAYINGS.items():
        names, values = zip(*(measure_tune(tune, faults) for tune in demo_tunes()), strict=True)
        counts = {"tunes": len(names), "notes": sum(total for _, total in names)}
        scores = {"names": accuracy(names), "values": accuracy(values)}
        rows.append({"synthesised": playing, **counts, **scores})
    _report(rows, as_json)


@command.command("clip")
@click.argument("audio", type=click.Path(path_type=Path))
@click.argument("annotations", nargs=-1, required=True, type=click.Path(path_type=Path))
@json_option
def clip(audio: Path, annotations: tuple[Path, ...], as_json: bool) -> None:
    """Onset-and-pitch F-measure of one clip, beside SwiftF0's note splitter.

    Each of the ANNOTATIONS has a line per note: onset in seconds, Hz, duration in seconds.
    """
    from tools.bench.transcription.clip import f_measure, notes_by_method, read_annotation

    truths = {path.name: read_annotation(path) for path in annotations}
    rows: list[Row] = [
        {"method": method, "annotation": name, "f_measure": f_measure(notes, truth)}
        for method, notes in notes_by_method(audio).items()
        for name, truth in truths.items()
    ]
    _report(rows, as_json)


def _report(rows: Sequence[Row], as_json: bool) -> None:
    if as_json:
        print_json(rows)
        return
    print_table(
        [
            ("" if isinstance(cell, str) else ">") + key.replace("_", "-").capitalize()
            for key, cell in rows[0].items()
        ],
        ([f"{c:.3f}" if isinstance(c, float) else c for c in row.values()] for row in rows),
    )
