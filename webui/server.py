"""Run the app under waitress."""

import json
import logging
import select
import socket
import time
from contextlib import suppress
from typing import Any

from flask import Flask
from waitress import create_server
from waitress.channel import HTTPChannel
from waitress.task import ErrorTask

from schemas.errors import HanautaError, os_cause
from webui.errors import too_large
from webui.guards import is_loopback, refuse_other_hosts
from webui.limits import MAX_RUNNING, MAX_UPLOAD_BYTES, MAX_WAITING

SPARE_THREADS = 8
"""For the page, the recordings and the refusals, while every place for a hum is taken."""
LINGER_S = 5.0
"""How long a refused client may go on sending."""
CHUNK_BYTES = 1 << 16


class JsonErrorTask(ErrorTask):
    """Waitress refuses a malformed or oversized request itself, before it reads the body."""

    def execute(self) -> None:
        error = self.request.error
        problem = too_large(MAX_UPLOAD_BYTES) if error.code == 413 else error.reason.lower()
        body = json.dumps({"error": problem}).encode()
        self.status = f"{error.code} {error.reason}"
        self.response_headers += [("Content-Type", "application/json"), ("Connection", "close")]
        self.close_on_finish = True
        self.content_length = len(body)
        self.write(body)
        self._linger()

    def _linger(self) -> None:
        """Discard what still arrives: many clients read no reply until they have sent it all."""
        client, deadline = self.channel.socket, time.monotonic() + LINGER_S
        with suppress(OSError, ValueError, TypeError):  # The connection is gone already.
            while (left_s := deadline - time.monotonic()) > 0:
                if not (select.select([client], [], [], left_s)[0] and client.recv(CHUNK_BYTES)):
                    return


class Channel(HTTPChannel):
    error_task_class = JsonErrorTask


def listen(host: str, port: int) -> socket.socket:
    """Take an address. Clients that come before the server runs wait for it."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except TypeError:  # What `bind` raises for a name that it cannot encode.
        raise HanautaError(host, "not a host name") from None
    except OSError as error:
        cause = os_cause(error).partition(" (while")[0]
        raise HanautaError(f"{host}:{port}", f"{cause}; try another --host or --port") from error


def url_of(listener: socket.socket) -> str:
    """Where a browser on this machine finds the page."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def is_local(listener: socket.socket) -> bool:
    """Whether only this machine can connect."""
    return is_loopback(listener.getsockname()[0])


def make_server(app: Flask, listener: socket.socket) -> Any:
    """A waitress server, whose `run()` serves until it is interrupted."""
    if is_local(listener):
        app.before_request(refuse_other_hosts)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # The gate deals with queues.
    server = create_server(
        app,
        sockets=[listener],
        threads=MAX_RUNNING + MAX_WAITING + SPARE_THREADS,
        max_request_body_size=MAX_UPLOAD_BYTES + 1,
        ident="hanauta",
    )
    server.channel_class = Channel
    return server
