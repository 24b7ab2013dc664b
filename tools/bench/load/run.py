"""Send a server hums, and change its library meanwhile."""

import shutil
import statistics
import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus
from pathlib import Path
from typing import Any

from tqdm import tqdm

from schemas.errors import HanautaError
from tools.bench.distractors import compose, midi_bytes
from tools.bench.load.server import HANAUTA, MAX_RUN_S, REQUEST_TIMEOUT_S, Reply, Server

POLL_S = 0.02
WATCH_POLL_S = 0.5
NOTICED_S = 15.0
"""A watcher that has been idle for so long has nothing left to find."""
ANSWERS = (HTTPStatus.OK, HTTPStatus.UNPROCESSABLE_ENTITY)
"""A hum with too little tune in it is rightly refused, which is no fault of the server."""


def run(
    server: Server,
    hums: list[Path],
    *,
    clients: int,
    change: Callable[[Server], dict[str, float]] | None = None,
    change_after: int = 1,
) -> dict[str, Any]:
    """Send every hum; `change` runs beside the clients once `change_after` are answered."""
    replies = []
    start, start_cpu_s = time.perf_counter(), server.cpu_s()
    with ThreadPoolExecutor(clients) as pool, ThreadPoolExecutor(1) as aside:
        event = None
        answers = pool.map(server.search, hums)
        for reply in tqdm(answers, total=len(hums), unit="query", disable=None, leave=False):
            replies.append(reply)
            if change and len(replies) == change_after:
                event = aside.submit(change, server)
        wall_s, cpu_s = time.perf_counter() - start, server.cpu_s() - start_cpu_s
    figures = {
        "clients": clients,
        "queries_per_s": round(len(hums) / wall_s, 1),
        "server_cores": round(cpu_s / wall_s, 2),
    }
    return figures | _summarise(replies) | (event.result() if event else {})


def add_song(server: Server) -> dict[str, float]:
    """Add a synthetic tune, and time how long after `add` ends the server has it."""
    song = server.library.with_name("added-under-load.mid")
    song.write_bytes(midi_bytes(compose(song.stem)))
    before, start = server.songs(), time.perf_counter()
    add = [*HANAUTA, "add", "--library", str(server.library), str(song)]
    if subprocess.run(add, stdout=subprocess.DEVNULL, timeout=MAX_RUN_S).returncode:
        raise HanautaError(song.name, "could not be added")
    added = time.perf_counter()
    while server.songs() == before:
        if time.perf_counter() - added > REQUEST_TIMEOUT_S:
            raise HanautaError(song.name, "was added, but the server never showed it")
        time.sleep(POLL_S)
    return {"add_s": round(added - start, 2), "served_s": round(time.perf_counter() - added, 2)}


def fill_watched_folder(music: Path, server: Server) -> dict[str, float]:
    """Copy music into the watched folder, and time how long the server takes to have it all."""
    before, start = server.songs(), time.perf_counter()
    shutil.copytree(music, server.watched, dirs_exist_ok=True)
    busy = time.perf_counter()
    while time.perf_counter() - busy < NOTICED_S:
        time.sleep(WATCH_POLL_S)
        if server.get("/healthz")["watch"]["stage"] != "idle":
            busy = time.perf_counter()
    return {"songs_gained": server.songs() - before, "gained_s": round(busy - start, 1)}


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
