"""The two ways to serve: to paired phones over HTTPS, or to anyone who connects over HTTP.

Both take their addresses before they start the app, so that a port in use is told at once.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path

import click
from flask import Flask

from webui.guards import is_loopback, refuse_other_hosts, refuse_writes_by_public_names
from webui.pairing import Pairing
from webui.server.addresses import LOOPBACK, listen, origin, phone_hosts
from webui.server.certificate import own_tls_context, tls_context
from webui.server.invitation import invite_phones
from webui.server.loop import serving

OPEN_TO_ALL = (
    "anyone who can reach this port can play the library, and their browsers will offer the "
    "microphone only over HTTPS; --phone mends both"
)


@contextmanager
def serving_phones(
    running_app: AbstractContextManager[Flask],
    host: str | None,
    port: int,
    *,
    private: Path,
    cert: Path | None,
    key: Path | None,
    renew: bool,
) -> Iterator[Flask]:
    """`private` is the folder for the secret, and for a certificate of our own."""
    hosts, shown = phone_hosts(host)
    with ExitStack() as stack:
        listeners = []
        for address in hosts:
            listeners.append(stack.enter_context(listen(address, port)))
            port = listeners[0].getsockname()[1]  # One for all, also where any free one will do.
        tls = tls_context(cert, key) if cert else own_tls_context(private, shown)
        pairing = Pairing(private / "secret")
        if renew:
            pairing.renew()
        app = stack.enter_context(running_app)
        pairing.guard(app)
        stack.enter_context(serving(app, listeners, tls=tls, admits=pairing.admits))
        links = [origin("https", address, port) + pairing.link_path for address in shown]
        invite_phones(links, self_signed=not cert)
        yield app


@contextmanager
def serving_anyone(
    running_app: AbstractContextManager[Flask],
    host: str | None,
    port: int,
    *,
    warn: Callable[[str], None],
) -> Iterator[Flask]:
    with listen(LOOPBACK if host is None else host, port) as listener, running_app as app:
        address, port = listener.getsockname()[:2]
        if is_loopback(address):
            app.before_request(refuse_other_hosts)
        else:
            app.before_request(refuse_writes_by_public_names)
            warn(OPEN_TO_ALL)
        with serving(app, [listener]):
            click.echo(f"Open {origin('http', address, port)}/ and hum. Ctrl-C stops the server.")
            yield app
