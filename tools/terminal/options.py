"""Options that several commands share."""

from pathlib import Path

import click
import platformdirs

from indexer.vocal import DEFAULT_METHOD, METHODS


def default_library() -> Path:
    return platformdirs.user_data_path("hanauta", appauthor=False) / "library"


library_option = click.option(
    "--library",
    type=click.Path(path_type=Path),
    metavar="DIR",
    envvar="HANAUTA_LIBRARY",
    default=default_library,
    help="The library's folder.  [default: $HANAUTA_LIBRARY, else your data folder]",
)

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")

method_option = click.option(
    "--method",
    type=click.Choice(METHODS),
    default=DEFAULT_METHOD,
    show_default=True,
    help="How to find the melody.",
)
