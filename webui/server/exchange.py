"""One request and its reply, between Tornado's event loop and a WSGI app.

The usual WSGI servers give a client a thread for as long as it takes to send and to read. Here
only the event loop ever waits for a client. The app gets a thread once the whole request is in,
and again for each block of the reply, after the block before has been taken.
"""

import asyncio
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing, suppress
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from threading import Lock
from typing import Any
from urllib.parse import unquote
from wsgiref.types import WSGIApplication, WSGIEnvironment

from tornado.http1connection import HTTP1Connection
from tornado.httputil import (
    HTTPHeaders,
    HTTPMessageDelegate,
    HTTPOutputError,
    RequestStartLine,
    ResponseStartLine,
)
from tornado.iostream import StreamClosedError
from tornado.log import app_log

from webui.limits import MAX_UPLOAD_BYTES

IN_MEMORY_BYTES = 1 << 20
"""A larger upload waits in a temporary file. The page sends 24 kB for each second of a hum."""
LINGER_S = 5.0
"""How long a refused client may go on sending. Many read no reply until they have sent it all."""


@dataclass(frozen=True)
class Site:
    """What all exchanges share."""

    app: WSGIApplication
    admits: Callable[[WSGIEnvironment], bool]
    """Whether a request's body is worth storing. If not, the app must refuse the request."""
    request_threads: Executor
    block_threads: Executor
    """For the later blocks of long replies, so that no request waits behind those."""


class Reply:
    """The app's answer, from which blocks are drawn one at a time."""

    def __init__(self, app: WSGIApplication, environ: WSGIEnvironment) -> None:
        self.headers = HTTPHeaders()
        self._drawing = Lock()
        self._body: Iterable[bytes] = app(environ, self._start)
        self._blocks: Iterator[bytes] = filter(None, self._body)
        self.first_block = self.next_block()

    def next_block(self) -> bytes:
        """Empty at the end."""
        with self._drawing:
            return next(self._blocks, b"")

    def close(self) -> None:
        with self._drawing:
            getattr(self._body, "close", lambda: None)()

    def _start(self, status: str, headers: list[tuple[str, str]], _error: Any = None) -> Any:
        code, _, reason = status.partition(" ")
        self.start_line = ResponseStartLine("HTTP/1.1", int(code), reason)
        for name, value in headers:
            self.headers.add(name, value)


_replying: set[asyncio.Task[None]] = set()
"""The event loop holds its tasks only weakly."""


class Exchange(HTTPMessageDelegate):
    def __init__(self, site: Site, connection: HTTP1Connection) -> None:
        self._site = site
        self._connection = connection
        self._upload = SpooledTemporaryFile(IN_MEMORY_BYTES)  # noqa: SIM115 (Outlives the call.)
        self._refused = self._answering = False
        self._gone: asyncio.Future[None] = asyncio.Future()
        connection.set_close_callback(lambda: self._gone.set_result(None))

    async def headers_received(self, start_line: Any, headers: HTTPHeaders) -> None:
        self._environ = _environ(start_line, headers, self._connection)
        self._environ["wsgi.input"] = self._upload
        length = headers.get("Content-Length", "0")
        fits = length.isdecimal() and float(length) <= MAX_UPLOAD_BYTES
        has_body = length != "0" or "Transfer-Encoding" in headers
        if has_body and not (fits and self._site.admits(self._environ)):
            await self._refuse()
            if "Expect" in headers:  # It has waited to hear this, and will send nothing.
                self._connection.close()

    async def data_received(self, chunk: bytes) -> None:
        if self._refused:
            return
        self._upload.write(chunk)
        self._environ["CONTENT_LENGTH"] = str(self._upload.tell())
        if self._upload.tell() > MAX_UPLOAD_BYTES:
            await self._refuse()

    def finish(self) -> None:
        """The whole request is in."""
        if self._refused:
            self._connection.close()
            return
        self._answering = True
        task = asyncio.create_task(self._answer())
        _replying.add(task)
        task.add_done_callback(_replying.discard)

    def on_connection_close(self) -> None:
        if not self._answering:
            self._upload.close()

    async def _refuse(self) -> None:
        """Let the app answer by the headers alone, and discard what still arrives."""
        self._refused = True
        self._upload.truncate(0)
        with suppress(StreamClosedError):
            await self._send_reply()
        asyncio.get_running_loop().call_later(LINGER_S, self._connection.stream.close)

    async def _answer(self) -> None:
        try:
            await self._send_reply()
            self._connection.finish()
        except (StreamClosedError, OSError, HTTPOutputError):  # The client went, or the file did.
            self._connection.close()
        except Exception:
            self._connection.close()
            app_log.exception("a reply broke off")

    async def _send_reply(self) -> None:
        in_thread, site = asyncio.get_running_loop().run_in_executor, self._site
        with self._upload:
            self._upload.seek(0)
            reply = await in_thread(site.request_threads, Reply, site.app, self._environ)
        with closing(reply):
            if self._refused:
                reply.headers["Connection"] = "close"
            block = reply.first_block
            await self._sent(self._connection.write_headers(reply.start_line, reply.headers, block))
            if reply.headers.get("Content-Length") != str(len(block)):
                while block := await in_thread(site.block_threads, reply.next_block):
                    await self._sent(self._connection.write(block))

    async def _sent(self, writing: asyncio.Future[None]) -> None:
        """Tornado leaves a write pending for ever if the client goes away meanwhile."""
        await asyncio.wait([writing, self._gone], return_when=asyncio.FIRST_COMPLETED)
        if self._connection.stream.closed():
            raise StreamClosedError


def _environ(
    start_line: RequestStartLine, headers: HTTPHeaders, connection: HTTP1Connection
) -> WSGIEnvironment:
    path, _, query = start_line.path.partition("?")
    if "://" in path and not path.startswith("/"):  # As a proxy may send it.
        path = "/" + path.partition("://")[2].partition("/")[2]
    client: Any = connection.context
    environ = {
        "REQUEST_METHOD": start_line.method,
        "SCRIPT_NAME": "",
        "PATH_INFO": unquote(path, "latin-1"),
        "QUERY_STRING": query,
        "REMOTE_ADDR": client.remote_ip,
        "SERVER_NAME": "localhost",  # These two stand in only for a missing Host.
        "SERVER_PORT": "443" if client.protocol == "https" else "80",
        "SERVER_PROTOCOL": start_line.version,
        "wsgi.version": (1, 0),
        "wsgi.url_scheme": client.protocol,
        "wsgi.errors": sys.stderr,
        "wsgi.multithread": True,
        "wsgi.multiprocess": False,
        "wsgi.run_once": False,
    }
    for name, value in headers.items():
        # The body reaches the app in one piece; and `A_B` must not pass for `A-B`.
        if name != "Transfer-Encoding" and "_" not in name:
            key = name.upper().replace("-", "_")
            environ[key if key in ("CONTENT_LENGTH", "CONTENT_TYPE") else f"HTTP_{key}"] = value
    return environ
