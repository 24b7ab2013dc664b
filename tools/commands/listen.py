"""`hanauta listen`: search for what is hummed into the microphone."""

from contextlib import closing, suppress
from functools import partial
from pathlib import Path

import click

from schemas.search import Effort
from tools.terminal import (
    effort_option,
    examples,
    json_option,
    libraries_option,
    print_answer,
    top_option,
)


@click.command("listen", epilog=examples("hanauta listen", "hanauta listen --device usb --top 3"))
@libraries_option
@click.option(
    "--device",
    metavar="NAME",
    help="A word from the microphone's name.  [default: the system's own choice]",
)
@top_option
@effort_option
@json_option
def command(
    libraries: tuple[Path, ...], device: str | None, top: int, effort: Effort, as_json: bool
) -> None:
    """Hum into the microphone, and get the song.

    It stops by itself once it is sure, when the humming has ended, or after a minute. Ctrl-C
    stops it sooner, and answers from what it has heard.
    """
    from searcher import Searcher
    from tools.listening import Listener, Meter, Microphone

    microphone = Microphone(device)
    searcher = Searcher(libraries)
    searcher.warm()
    listener = Listener(partial(searcher.search, top=top, effort=effort), microphone.rate)
    click.echo("Listening: hum any part of the song.", err=True)
    with suppress(KeyboardInterrupt), Meter() as meter, closing(microphone.blocks()) as blocks:
        for block in blocks:
            listener.hear(block)
            meter.show(listener.seconds, block, listener.guess)
            if listener.done:
                break
    print_answer(listener.answer(), as_json=as_json)
