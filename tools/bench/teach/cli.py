"""`hanauta bench teach`: whether a taught hum helps other singers, and harms other songs."""

from pathlib import Path

import click

from tools.terminal import examples, json_option, library_option, print_json, print_table

HEADINGS = ["Songs", ">Queries", ">Top-1", ">after", ">Sure, right", ">after"]
HEADINGS += [">Sure, wrong", ">after", ">Gained", ">Lost"]


@click.command("teach", epilog=examples("hanauta bench teach hums/queries.tsv --count 400"))
@click.argument("queries", type=click.Path(path_type=Path))
@library_option
@click.option("--count", type=click.IntRange(2), help="Use a sample of the queries.")
@click.option("--seed", default=0, show_default=True, help="For the sample and the teachers.")
@json_option
def command(queries: Path, library: Path, count: int | None, seed: int, as_json: bool) -> None:
    """Measure what taught hums do to searches.

    In a copy of the library, half of the songs that several people sang learn one hum each. All
    else is searched before and after, but for a teacher's other hums of that song. A query's
    singer is its folder or, if all share one, its name up to the first underscore.
    """
    from tools.bench.teach.trial import read_hums, run_trial

    taught, groups = run_trial(read_hums(queries, library, count, seed), library, seed)
    if as_json:
        print_json({"hums_taught": taught} | groups)
        return
    print_table(HEADINGS, ([name, *figures.values()] for name, figures in groups.items()))
    click.echo(
        f"\n{taught:,} hums were taught. Gained and lost count the right answers at the top."
    )
