"""`hanauta bench melody`: melody extraction against the true F0 of some recordings."""

from dataclasses import asdict
from pathlib import Path

import click

from schemas.errors import InputError
from tools.terminal import complain, examples, json_option, method_option, print_json, print_table

HEADINGS = {
    "raw_pitch": "Raw pitch",
    "raw_chroma": "Raw chroma",
    "any_candidate": "Any candidate",
    "voicing_recall": "Recall",
    "voicing_false_alarm": "False alarm",
    "overall": "Overall",
}


@click.command("melody", epilog=examples("hanauta bench melody adc2004 --genre pop"))
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@method_option
@click.option(
    "--genre",
    "genres",
    metavar="NAME",
    multiple=True,
    help="Only clips of this genre: the letters that their names begin with. Repeatable.",
)
@json_option
def command(folder: Path, method: str, genres: tuple[str, ...], as_json: bool) -> None:
    """Measure melody extraction against the true F0.

    Beside each recording NAME.* in FOLDER lies NAMEREF.txt or NAME_f0.csv, with a line per frame:
    seconds, then Hz or 0. The figures are mir_eval's, averaged over clips.
    """
    from tqdm import tqdm

    from tools.bench.melody.clips import find_clips, mean_scores, measure_clip

    clips = find_clips(folder, genres)
    results = []
    for clip in tqdm(clips, unit="clip", disable=None, leave=False):
        try:
            results.append(measure_clip(clip, method))
        except InputError as error:
            complain(error)
    if not results:
        raise SystemExit(1)

    by_genre = {
        genre: mean_scores([result for result in results if result.genre == genre])
        for genre in sorted({result.genre for result in results})
    }
    overall = mean_scores(results)
    speed = sum(result.duration_s for result in results) / sum(result.cpu_s for result in results)
    if as_json:
        clip_rows = [asdict(result) for result in results]
        summary = {"method": method, "times_real_time": speed, "all": overall}
        print_json(summary | {"genres": by_genre, "clips": clip_rows})
    else:
        print_table(
            ["Genre", ">Clips", *(f">{heading}" for heading in HEADINGS.values())],
            (
                [genre, scores["clips"], *(f"{scores[name]:.3f}" for name in HEADINGS)]
                for genre, scores in [*by_genre.items(), ("all", overall)]
            ),
        )
        click.echo(f"\n{method}: {speed:.0f} times real time on one core")
    if len(results) < len(clips):
        raise SystemExit(1)
