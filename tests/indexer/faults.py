"""Faults for the library's tests. As a script, it runs one job again and again, and kills each run.

    python -m tests.indexer.faults LIBRARY OUT KILLS add|remove|rebuild [PATH...]

leaves in OUT a copy of LIBRARY for each kill. Half of the kills come at evenly spread lines of the
code that writes. The others come at evenly spread times, which reach inside DuckDB too.
"""

import os
import shutil
import signal
import sys
import time
from pathlib import Path

import psutil

from indexer import Library
from indexer.files import disk
from indexer.ingest import batches, extract, pipeline
from indexer.store import catalog, checksums, connection, migration, snapshot, sql

WRITING_CODE = {
    module.__file__ for module in (catalog, checksums, connection, disk, migration, snapshot, sql)
}


def run_jobs_or_die(batch):
    """Stands in for `run_jobs` in a worker, as if a decoder crashed on files named poison."""
    if any(Path(job.file.path).stem == "poison" for job in batch):
        os.kill(os.getpid(), signal.SIGKILL)
    return extract.run_jobs(batch)


def run_jobs_or_hang(batch):
    """Stands in for `run_jobs`. The first to meet a file named slow notes its pid, and hangs."""
    for path in (Path(job.file.path) for job in batch):
        if path.stem == "slow" and not (marker := path.with_name(".pid")).exists():
            marker.with_name(".draft").write_text(str(os.getpid()))
            marker.with_name(".draft").rename(marker)
            time.sleep(600)
    return extract.run_jobs(batch)


def pid_that_hangs(folder):
    wait_until((folder / ".pid").exists)
    return int((folder / ".pid").read_text())


def wait_until(condition, timeout_s=120):
    deadline = time.monotonic() + timeout_s
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def one_file_a_commit(pending, scheduler):
    yield from ([(job, *extract.run_jobs([job]))] for job in pending)


def _traced(job, visit):
    """Run `job`, and call `visit` with each line of the writing code before it runs."""

    def trace(frame, event, _):
        if frame.f_code.co_filename not in WRITING_CODE:
            return None
        if event == "line":
            visit((frame.f_code.co_filename, frame.f_lineno))
        return trace

    sys.settrace(trace)
    try:
        job()
    finally:
        sys.settrace(None)


def _in_child(job, kill_after_s=None):
    """Whether a child that runs `job` dies of SIGKILL."""
    if (pid := os.fork()) == 0:
        try:
            job()
        finally:
            os._exit(0)
    if kill_after_s is not None:
        time.sleep(kill_after_s)
        os.kill(pid, signal.SIGKILL)
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]) == -signal.SIGKILL


def main(source, out, kills, command, *paths):
    pipeline.run_batches = one_file_a_commit

    def job_on_copy(name):
        copy = Library(shutil.copytree(source, Path(out, name)))
        return lambda: getattr(copy, command)(*([paths] if paths else []))

    lines = {}
    _traced(job_on_copy(".traced"), lines.setdefault)
    job, start = job_on_copy(".timed"), time.monotonic()
    _in_child(job)
    duration_s = time.monotonic() - start

    half = int(kills) // 2
    for number in range(half):
        fatal = list(lines)[(number + 1) * len(lines) // half - 1]

        def die_there(line, fatal=fatal):
            if line == fatal:
                os.kill(os.getpid(), signal.SIGKILL)

        job = job_on_copy(f"{number}-{Path(fatal[0]).stem}-{fatal[1]}")
        assert _in_child(lambda job=job, visit=die_there: _traced(job, visit)), fatal
        _in_child(job_on_copy(f"{number}-timed"), duration_s * (number + 0.5) / half)


def add_and_hang(library, folder):
    # A shell starts its background jobs with SIGINT ignored, and their children inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    batches.run_jobs, batches.BATCH_FILES = run_jobs_or_hang, 1
    Library(library, progress=lambda *state: print(*state, flush=True)).add(folder)


if __name__ == "__main__":
    main(*sys.argv[1:])
