"""`hanauta serve`: the humming page and the HTTP API."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from tools.terminal import (
    cluster_option,
    complain,
    default_library,
    examples,
    exclude_option,
    libraries_option,
)

if TYPE_CHECKING:
    from flask import Flask

FILE = click.Path(path_type=Path)


@click.command("serve", epilog=examples("hanauta serve", "hanauta serve --phone --watch ~/Music"))
@libraries_option
@cluster_option
@click.option("--phone", is_flag=True, help="Serve paired phones on the home network, over HTTPS.")
@click.option(
    "--watch",
    "folders",
    type=FILE,
    multiple=True,
    metavar="DIR",
    help="Add this folder's music, and follow its changes. May be repeated.",
)
@exclude_option
@click.option(
    "--host",
    help="The address to listen on; 0.0.0.0 lets other machines in.  "
    "[default: 127.0.0.1; with --phone, the home network]",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="0 takes any free port.",
)
@click.option("--cert", type=FILE, metavar="PEM", help="With --phone: a certificate of your own.")
@click.option("--key", type=FILE, metavar="PEM", help="Its key, if that is in another file.")
@click.option("--renew", is_flag=True, help="With --phone: make a new link, and unpair everyone.")
@click.option("--teach", is_flag=True, help="Let browsers teach hums without being paired.")
def command(
    libraries: tuple[Path, ...],
    scheduler: str | None,
    phone: bool,
    folders: tuple[Path, ...],
    exclude: tuple[str, ...],
    host: str | None,
    port: int,
    cert: Path | None,
    key: Path | None,
    renew: bool,
    teach: bool,
) -> None:
    """Serve the humming page and its HTTP API.

    Without --watch, the demo tunes are served until the library exists.
    """
    if exclude and not folders:
        raise click.UsageError("--exclude needs --watch")
    if key and not cert:
        raise click.UsageError("--key needs --cert")
    if (cert or renew) and not phone:
        raise click.UsageError(f"{'--cert' if cert else '--renew'} needs --phone")

    from webui.engine import engine_of
    from webui.server.modes import serving_anyone, serving_phones

    running_app = _running_app(libraries, scheduler, folders, exclude, teach=teach or phone)
    if phone:
        private = default_library().with_name("phone")
        serving = serving_phones(
            running_app, host, port, private=private, cert=cert, key=key, renew=renew
        )
    else:
        serving = serving_anyone(running_app, host, port, warn=complain)
    with serving as app, suppress(KeyboardInterrupt):
        if folders:
            engine_of(app).warm_when_filled()
        while True:
            time.sleep(1)  # A signal that another thread took is seen only on waking.


@contextmanager
def _running_app(
    libraries: tuple[Path, ...],
    scheduler: str | None,
    folders: tuple[Path, ...],
    exclude: tuple[str, ...],
    *,
    teach: bool,
) -> Iterator["Flask"]:
    """The app, with its workers and its watcher, which adds to the first library."""
    from indexer.watch import Watcher
    from tools.demo import ensure_demo_library
    from webui import create_app
    from webui.engine import engine_of

    library, *others = libraries
    watching = Watcher(library, folders, exclude=exclude, on_problem=complain)
    with watching if folders else nullcontext() as watcher:
        demo = None
        is_empty = not library.exists() or (library.is_dir() and not any(library.iterdir()))
        if is_empty and not others and scheduler is None:
            complain(f"{library}: no library yet; serving the demo tunes until you `hanauta add`")
            demo = ensure_demo_library()
        app = create_app(libraries, demo=demo, teach=teach, scheduler=scheduler)
        engine = engine_of(app)
        engine.watcher = watcher
        with engine.with_workers():
            yield app
