"""The process that watches: `python -m indexer.watch.child LIBRARY PATTERNS FOLDER...`

PATTERNS is a list in JSON, of further patterns to exclude.
It writes a line of JSON for each new state or problem, and ends when its standard input closes.
"""

import json
import os
import sys
import threading
import time
from contextlib import suppress

import psutil

from indexer.watch.sync import FolderSync, make_library
from schemas.errors import HanautaError

NICENESS = 15
"""Beside a search on the same core, that is a thirtieth of it. Workers inherit it."""
TICK_S = 0.5


def main(library: str, patterns: str, *folders: str) -> None:
    messages = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A stray print must not garble a message.
    threading.Thread(target=_end_with_parent, daemon=True).start()

    def tell(**message: object) -> None:
        with suppress(BrokenPipeError):
            print(json.dumps(message), file=messages, flush=True)

    try:
        make_library(library, folders, json.loads(patterns))
    except HanautaError as error:
        tell(refused=[error.subject, error.cause])
        return
    _give_way()
    sync = FolderSync(
        library,
        folders,
        on_state=lambda state: tell(state=state.to_json()),
        on_problem=lambda problem: tell(problem=problem),
    )
    threading.Thread(target=sync.events.listen, args=(threading.Event(),), daemon=True).start()
    tell(state=sync.state.to_json())
    while True:
        sync.step()
        time.sleep(TICK_S)


def _give_way() -> None:
    with suppress(psutil.Error):  # It runs at a still lower priority already.
        psutil.Process().nice(getattr(psutil, "IDLE_PRIORITY_CLASS", NICENESS))


def _end_with_parent() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
