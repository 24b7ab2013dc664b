"""Run a WSGI app on Tornado's HTTP server, so that no client can keep another waiting."""

import asyncio
import logging
import socket
import ssl
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import cast
from wsgiref.types import WSGIApplication, WSGIEnvironment

from tornado.http1connection import HTTP1Connection
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPConnection, HTTPServerConnectionDelegate
from tornado.log import gen_log

from webui.limits import MAX_RUNNING, MAX_WAITING
from webui.server.exchange import Exchange, Site

SPARE_THREADS = 8
"""For the page, the recordings and the refusals, while every place for a hum is taken."""
BLOCK_THREADS = 2
"""They read and convert recordings, each far faster than any player plays."""
IDLE_S = 60.0
"""How long a connection may take to bring the headers of its next request."""
UPLOAD_S = 600.0
"""How long a body may take: the largest at 0.7 Mbit/s."""
SEND_BUFFER_BYTES = 1 << 18
"""For each client. Left alone, the system reads megabytes ahead for a player that has paused."""
OPEN_FILES = 10_240
"""The most that macOS grants. A player takes two, and systems start at 256 or 1,024."""


@contextmanager
def serving(
    app: WSGIApplication,
    listeners: Sequence[socket.socket],
    *,
    tls: ssl.SSLContext | None = None,
    admits: Callable[[WSGIEnvironment], bool] = lambda _: True,
) -> Iterator[None]:
    """Serve meanwhile, on threads of its own. `admits` says whose uploads to take in."""
    _allow_open_files()
    gen_log.setLevel(logging.CRITICAL)  # It tells of every browser that doubts the certificate.
    for listener in listeners:
        listener.setblocking(False)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, SEND_BUFFER_BYTES)
    site = Site(
        app,
        admits,
        request_threads=ThreadPoolExecutor(MAX_RUNNING + MAX_WAITING + SPARE_THREADS),
        block_threads=ThreadPoolExecutor(BLOCK_THREADS),
    )
    stop: Future[None] = Future()
    loop = threading.Thread(target=asyncio.run, args=[_serve(site, listeners, tls, stop)])
    loop.start()
    try:
        yield
    finally:
        stop.set_result(None)
        loop.join()
        for threads in (site.request_threads, site.block_threads):
            threads.shutdown(wait=False, cancel_futures=True)


class Exchanges(HTTPServerConnectionDelegate):
    def __init__(self, site: Site) -> None:
        self._site = site

    def start_request(self, server_conn: object, request_conn: HTTPConnection) -> Exchange:
        return Exchange(self._site, cast(HTTP1Connection, request_conn))


async def _serve(
    site: Site, listeners: Sequence[socket.socket], tls: ssl.SSLContext | None, stop: Future[None]
) -> None:
    server = HTTPServer(
        Exchanges(site),
        ssl_options=tls,
        idle_connection_timeout=IDLE_S,
        body_timeout=UPLOAD_S,
        max_body_size=sys.maxsize,  # The app refuses a large one, and gives the reason.
    )
    server.add_sockets(listeners)
    await asyncio.wrap_future(stop)
    server.stop()
    await server.close_all_connections()


def _allow_open_files() -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows has no such limit.
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        most = OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, OPEN_FILES)
        if 0 <= soft < most:
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, hard))
