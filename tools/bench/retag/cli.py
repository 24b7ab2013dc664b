"""`hanauta bench retag`: what a tagger's changes cost, against the first `add`."""

from pathlib import Path

import click

from tools.terminal import examples, json_option, print_json, print_table


@click.command("retag", epilog=examples("hanauta bench retag ~/Music --count 100"))
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--count", default=100, type=click.IntRange(1), show_default=True, help="Recordings.")
@json_option
def command(folder: Path, count: int, as_json: bool) -> None:
    """Measure what retagging recordings costs.

    Copies of them are added to a new library. Then all get another genre, every second one is
    moved too, and `add` runs again. The times are those of the command and its workers.
    """
    from tools.bench.retag.trial import run_trial

    figures = run_trial(folder, count)
    if as_json:
        print_json(figures)
    else:
        print_table([f">{name}" for name in figures], [list(figures.values())])
