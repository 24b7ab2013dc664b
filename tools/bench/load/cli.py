"""`hanauta bench load`: many clients against a server of its own, with an `add` in the middle."""

import http.client
import json
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http import HTTPStatus
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import click

from schemas.errors import HanautaError, LibraryError
from schemas.limits import MB
from tools.terminal import complain, examples, json_option, library_option, print_json, print_table

HANAUTA = (sys.executable, "-m", "tools")
LOOPBACK = "127.0.0.1"
BOUNDARY = "hanauta-load-7f3a9c51e2b84d06"
ALONE_SHARE = 0.2
"""Of the count: the queries that one client sends first, for a throughput to compare with."""
REQUEST_TIMEOUT_S = 60.0
MAX_RUN_S = 3600.0
"""After this the requests that are left count as errors, so that a run always ends."""
POLL_S = 0.02
NO_REPLY = 0
ANSWERS = (HTTPStatus.OK, HTTPStatus.UNPROCESSABLE_ENTITY)
"""A hum with too little tune in it is rightly refused, which is no fault of the server."""


@dataclass(frozen=True)
class Reply:
    status: int
    elapsed_ms: float
    server_mb: float
    """The resident memory of the server and its workers just after it, shared pages and all."""


class Server:
    """A running `hanauta serve`, as its clients and the system see it."""

    def __init__(self, pid: int, port: int, library: Path) -> None:
        import psutil

        self.library = library
        server = psutil.Process(pid)
        self._processes = [server, *server.children()]
        self._port = port
        self._deadline = time.monotonic() + MAX_RUN_S

    def cpu_s(self) -> float:
        return sum(sum(process.cpu_times()[:2]) for process in self._processes)

    def songs(self) -> int | None:
        status, body = self._request("GET", "/healthz")
        return json.loads(body)["songs"] if status == HTTPStatus.OK else None

    def search(self, hum: Path) -> Reply:
        head = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="audio"; filename="hum"'
        form = f"{head}\r\n\r\n".encode() + hum.read_bytes() + f"\r\n--{BOUNDARY}--\r\n".encode()
        start = time.perf_counter()
        status, _ = self._request("POST", "/api/v1/search", form)
        elapsed_ms = 1000 * (time.perf_counter() - start)
        resident = sum(process.memory_info().rss for process in self._processes)
        return Reply(status, elapsed_ms, resident / MB)

    def _request(self, method: str, path: str, form: bytes | None = None) -> tuple[int, bytes]:
        if time.monotonic() > self._deadline:
            return NO_REPLY, b""
        headers = {"Content-Type": f"multipart/form-data; boundary={BOUNDARY}"} if form else {}
        with closing(http.client.HTTPConnection(LOOPBACK, self._port, REQUEST_TIMEOUT_S)) as link:
            try:
                link.request(method, path, form, headers)
                response = link.getresponse()
                return response.status, response.read()
            except (OSError, http.client.HTTPException):
                return NO_REPLY, b""


@click.command("load", epilog=examples("hanauta bench load hums/queries.tsv --clients 8"))
@click.argument("queries", type=click.Path(path_type=Path))
@library_option
@click.option(
    "--count",
    type=click.IntRange(10, 100_000),
    default=1000,
    show_default=True,
    help="Queries from all the clients together.",
)
@click.option(
    "--clients",
    type=click.IntRange(2, 64),
    default=8,
    show_default=True,
    help="Requests at a time.",
)
@json_option
def command(queries: Path, library: Path, count: int, clients: int, as_json: bool) -> None:
    """Put the HTTP server under load, and add a song while it works.

    The server is started on loopback, on a copy of the library. Any failed request gives exit
    status 1.
    """
    from tools.bench.search import describe_machine, read_queries, sample_queries

    sample = sample_queries(read_queries(queries), count, seed=0)
    hums = list(islice(cycle(query.path for query in sample), count))
    with _serve_copy(library) as server:
        songs = server.songs()
        alone = _run(server, hums[:: round(1 / ALONE_SHARE)], clients=1)
        together = _run(server, hums, clients=clients, midway=_add_song)
    if as_json:
        print_json({"songs": songs, "alone": alone, "together": together} | describe_machine())
    else:
        _print_runs(alone, together)
    if errors := alone["errors"] + together["errors"]:
        complain(f"{errors:,} requests failed")
        sys.exit(1)


@contextmanager
def _serve_copy(library: Path) -> Iterator[Server]:
    if not library.is_dir() or not any(library.iterdir()):
        raise LibraryError(library, "no library here; make one with `hanauta add`")
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(library, Path(scratch, "library"))
        serve = [*HANAUTA, "serve", "--library", str(copy), "--host", LOOPBACK, "--port", "0"]
        with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as process:
            try:
                assert process.stdout is not None
                if not (port := re.search(r":(\d+)/", process.stdout.readline())):
                    raise LibraryError(library, "the server did not start")
                yield Server(process.pid, int(port[1]), copy)
            finally:
                process.terminate()


def _run(
    server: Server,
    hums: list[Path],
    *,
    clients: int,
    midway: Callable[[Server], dict[str, float]] | None = None,
) -> dict[str, Any]:
    """Send every hum; `midway` runs beside the clients once half are answered."""
    from tqdm import tqdm

    replies = []
    start, start_cpu_s = time.perf_counter(), server.cpu_s()
    with ThreadPoolExecutor(clients) as pool, ThreadPoolExecutor(1) as aside:
        event = None
        answers = pool.map(server.search, hums)
        for reply in tqdm(answers, total=len(hums), unit="query", disable=None, leave=False):
            replies.append(reply)
            if midway and len(replies) == len(hums) // 2:
                event = aside.submit(midway, server)
        wall_s, cpu_s = time.perf_counter() - start, server.cpu_s() - start_cpu_s
    figures = {
        "clients": clients,
        "queries_per_s": round(len(hums) / wall_s, 1),
        "server_cores": round(cpu_s / wall_s, 2),
    }
    return figures | _summarise(replies) | (event.result() if event else {})


def _add_song(server: Server) -> dict[str, float]:
    """Add a synthetic tune, and time how long after `add` ends the server has it."""
    from tools.bench.distractors import compose, midi_bytes

    song = server.library.with_name("added-under-load.mid")
    song.write_bytes(midi_bytes(compose(song.stem)))
    before, start = server.songs(), time.perf_counter()
    add = [*HANAUTA, "add", "--library", str(server.library), str(song)]
    if subprocess.run(add, stdout=subprocess.DEVNULL, timeout=MAX_RUN_S).returncode:
        raise HanautaError(song.name, "could not be added")
    added = time.perf_counter()
    while server.songs() in (before, None):
        if time.perf_counter() - added > REQUEST_TIMEOUT_S:
            raise HanautaError(song.name, "was added, but the server never showed it")
        time.sleep(POLL_S)
    return {"add_s": round(added - start, 2), "served_s": round(time.perf_counter() - added, 2)}


def _summarise(replies: list[Reply]) -> dict[str, Any]:
    percentiles = statistics.quantiles((r.elapsed_ms for r in replies), n=100, method="inclusive")
    quarters = [(len(replies) - 1) * quarter // 4 for quarter in (1, 2, 3, 4)]
    return {
        "queries": len(replies),
        "errors": sum(reply.status not in ANSWERS for reply in replies),
        "no_tune": sum(reply.status == HTTPStatus.UNPROCESSABLE_ENTITY for reply in replies),
        "median_ms": round(percentiles[49], 1),
        "p95_ms": round(percentiles[94], 1),
        "memory_mb": [round(replies[at].server_mb) for at in quarters],
    }


def _print_runs(alone: dict[str, Any], together: dict[str, Any]) -> None:
    columns = {
        ">Clients": "clients",
        ">Queries": "queries",
        ">Errors": "errors",
        ">No tune": "no_tune",
        ">Median ms": "median_ms",
        ">95th ms": "p95_ms",
        ">Queries/s": "queries_per_s",
        ">Server cores": "server_cores",
    }
    print_table(
        list(columns), ([run[key] for key in columns.values()] for run in (alone, together))
    )
    gain = together["queries_per_s"] / max(alone["queries_per_s"], 0.1)
    memory = ", ".join(map(str, together["memory_mb"]))
    click.echo(
        f"\nThroughput: {gain:.2f} times one client's\n"
        f"Server memory after each quarter: {memory} MB\n"
        f"`add` took {together['add_s']} s; its song was served {together['served_s']} s later"
    )
