"""`hanauta bench transcribe`: written notes against real hums, synthesised tunes and one clip."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from schemas.errors import InputError
from tools.terminal import complain, json_option, library_option, print_json, print_table

if TYPE_CHECKING:
    from tools.bench.transcribe.intended import Hum
    from tools.bench.transcribe.metrics import Tallies

Row = dict[str, str | int | float]

corpus_argument = click.argument(
    "corpus", type=click.Path(exists=True, file_okay=False, path_type=Path)
)
singers_option = click.option(
    "--singers",
    type=click.Choice(["all", "odd", "even"]),
    default="all",
    help="Every other singer's folder, in order of name: tune on odd, confirm on even.",
)


@click.group("transcribe")
def command() -> None:
    """Measure how well hums are written down."""


@command.command("hums")
@corpus_argument
@singers_option
@json_option
def hums(corpus: Path, singers: str, as_json: bool) -> None:
    """Intended notes and note values of real hums, alone and with simulated taps.

    CORPUS holds intended.tsv (query, pitches, onsets_s), queries.tsv and songs/.
    """
    from tools.bench.transcribe.hums import measure_hum

    _run_corpus(corpus, singers, measure_hum, as_json)


@command.command("search")
@corpus_argument
@library_option
@singers_option
@json_option
def search(corpus: Path, library: Path, singers: str, as_json: bool) -> None:
    """Top-1 of real hums, cut short and spoiled, without and with simulated taps.

    CORPUS is as for `hums`, and the library holds its songs.
    """
    from searcher.engine import Searcher
    from tools.bench.search import ids_by_file
    from tools.bench.transcribe.tapped_search import measure_search

    index = Searcher(library).index
    ids = ids_by_file(index.songs)
    _run_corpus(corpus, singers, lambda hum: measure_search(hum, index, ids), as_json)


@command.command("synthetic")
@json_option
def synthetic(as_json: bool) -> None:
    """Names and values of the demo tunes, synthesised exactly, detuned and drifting."""
    from tools.bench.transcribe.metrics import accuracy
    from tools.bench.transcribe.synthetic import PLAYINGS, demo_tunes, measure_tune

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
    from tools.bench.transcribe.clip import f_measure, notes_by_method, read_annotation

    truths = {path.name: read_annotation(path) for path in annotations}
    rows: list[Row] = [
        {"method": method, "annotation": name, "f_measure": f_measure(notes, truth)}
        for method, notes in notes_by_method(audio).items()
        for name, truth in truths.items()
    ]
    _report(rows, as_json)


def _run_corpus(
    corpus: Path, singers: str, measure_hum: Callable[["Hum"], "Tallies"], as_json: bool
) -> None:
    from tqdm import tqdm

    from tools.bench.transcribe.intended import read_hums
    from tools.bench.transcribe.metrics import accuracy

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
        counts = {"hums": len(results), "cases": sum(total for _, total in tallies)}
        rows.append({"measure": measure, "method": method, **counts, "accuracy": accuracy(tallies)})
    _report(rows, as_json)
    if len(results) < len(chosen):
        raise SystemExit(1)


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
