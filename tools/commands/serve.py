"""`hanauta serve`: the humming page and the HTTP API."""

import socket
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from tools.terminal import complain, default_library, examples, library_option

if TYPE_CHECKING:
    from flask import Flask

FILE = click.Path(path_type=Path)


@click.command("serve", epilog=examples("hanauta serve", "hanauta serve --phone --watch ~/Music"))
@library_option
@click.option("--phone", is_flag=True, help="Serve paired phones on the home network, over HTTPS.")
@click.option(
    "--watch",
    "folders",
    type=FILE,
    multiple=True,
    metavar="DIR",
    help="Add this folder's music, and follow its changes. May be repeated.",
)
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
    library: Path,
    phone: bool,
    folders: tuple[Path, ...],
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
    if key and not cert:
        raise click.UsageError("--key needs --cert")
    if (cert or renew) and not phone:
        raise click.UsageError(f"{'--cert' if cert else '--renew'} needs --phone")

    from webui.pairing import Pairing
    from webui.server.addresses import LOOPBACK, origin, phone_hosts
    from webui.server.certificate import own_tls_context, tls_context
    from webui.server.invitation import invite_phones
    from webui.server.loop import serving

    with ExitStack() as stack:
        if phone:
            hosts, shown = phone_hosts(host)
            listeners = _listen(stack, hosts, port)
            private = default_library().with_name("phone")
            tls = tls_context(cert, key) if cert else own_tls_context(private, shown)
            app = _start_app(stack, library, folders, teach=True)
            pairing = Pairing(private / "secret")
            if renew:
                pairing.renew()
            pairing.guard(app)
            stack.enter_context(serving(app, listeners, tls=tls, admits=pairing.admits))
            port = listeners[0].getsockname()[1]
            links = [origin("https", name, port) + pairing.link_path for name in shown]
            invite_phones(links, self_signed=not cert)
        else:
            listeners = _listen(stack, [LOOPBACK if host is None else host], port)
            app = _start_app(stack, library, folders, teach=teach)
            host, port = listeners[0].getsockname()[:2]
            _guard_unpaired(app, host)
            stack.enter_context(serving(app, listeners))
            click.echo(f"Open {origin('http', host, port)}/ and hum. Ctrl-C stops the server.")
        with suppress(KeyboardInterrupt):
            while True:
                time.sleep(3600)


def _listen(stack: ExitStack, hosts: list[str], port: int) -> list[socket.socket]:
    """On one port for all, also where any free one will do."""
    from webui.server.addresses import listen

    listeners = []
    for host in hosts:
        listeners.append(stack.enter_context(listen(host, port)))
        port = listeners[0].getsockname()[1]
    return listeners


def _start_app(
    stack: ExitStack, library: Path, folders: tuple[Path, ...], *, teach: bool
) -> "Flask":
    """The app, with its workers and its watcher running for as long as `stack` lasts."""
    from indexer.watch import Watcher
    from tools.demo import ensure_demo_library
    from webui import create_app
    from webui.engine import engine_of

    demo = watcher = None
    if folders:
        watcher = stack.enter_context(Watcher(library, folders, on_problem=complain))
    elif not library.exists() or (library.is_dir() and not any(library.iterdir())):
        complain(f"{library}: no library yet; serving the demo tunes until you `hanauta add`")
        demo = ensure_demo_library()
    app = create_app(library, demo=demo, teach=teach)
    engine = engine_of(app)
    engine.watcher = watcher
    stack.enter_context(engine.with_workers())
    return app


def _guard_unpaired(app: "Flask", host: str) -> None:
    from webui.guards import is_loopback, refuse_other_hosts, refuse_writes_by_public_names

    if is_loopback(host):
        app.before_request(refuse_other_hosts)
    else:
        app.before_request(refuse_writes_by_public_names)
        complain(
            "anyone who can reach this port can play the library, and their browsers will offer "
            "the microphone only over HTTPS; --phone mends both"
        )
