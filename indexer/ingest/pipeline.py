"""Carry out a plan: read its files, and store what they give."""

import hashlib
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from itertools import islice

from indexer.compute import Progress
from indexer.ingest.batches import BATCH_FILES, Results, dispatch
from indexer.ingest.commit import Intake
from indexer.ingest.extract import Content, Job, PackedPiece
from indexer.ingest.plan import Plan
from indexer.ingest.walk import File
from indexer.store import SourceRow
from schemas.errors import InputError
from schemas.report import Outcome, Status
from schemas.song import Piece

PUBLISH_EVERY_S = 900.0
"""An import of days becomes searchable as it goes, for a small share of its time."""


def preview(plan: Plan, intake: Intake) -> list[Outcome]:
    """What `carry_out` would report if every file could be read."""
    free, taken = _unclaimed(plan.jobs, intake)
    foreseen = [
        Outcome(job.file.path, Status.UPDATED, songs=intake.ids_of(job.replaces))
        if job.replaces
        else Outcome(job.file.path, Status.ADDED)
        for job in free
    ]
    return _settled(plan, intake) + taken + foreseen


def carry_out(
    plan: Plan,
    intake: Intake,
    *,
    scheduler: str | None,
    progress: Progress,
    publish: Callable[[], None],
) -> list[Outcome]:
    """Scores go first: one may name a recording as its own, which then needs no reading."""
    intake.keep(plan.kept)
    outcomes: list[Outcome] = []
    published = time.monotonic()

    def run(jobs: Sequence[Job]) -> None:
        nonlocal published
        free, taken = _unclaimed(jobs, intake)
        outcomes.extend(taken)
        with closing(dispatch(free, scheduler)) as batches:
            for results in batches:
                outcomes.extend(intake.store(results))
                progress("reading", len(outcomes), len(plan.jobs))
                if time.monotonic() - published > PUBLISH_EVERY_S:
                    publish()
                    published = time.monotonic()

    if plan.jobs:
        progress("reading", 0, len(plan.jobs))
    run([job for job in plan.jobs if job.file.has_score_suffix])
    run([job for job in plan.jobs if not job.file.has_score_suffix])
    return _settled(plan, intake) + outcomes


def store_pieces(pieces: Iterable[tuple[str, Piece]], intake: Intake) -> list[Outcome]:
    """Store songs that have no file, each under a source name of its own."""
    known = {source.path: source for source in intake.sources if source.attached_to is None}
    seen: set[str] = set()
    outcomes: list[Outcome] = []
    remaining = iter(pieces)
    while batch := list(islice(remaining, BATCH_FILES)):
        results: Results = []
        for name, piece in batch:
            job = Job(File(name, None, None, named=True), replaces=known.get(name))
            if name in seen:
                results.append((job, Outcome(name, Status.FAILED, "the name is given twice")))
            else:
                results.append((job, _content_of(piece, job, intake)))
            seen.add(name)
        outcomes += intake.store(results)
    return outcomes


def _content_of(piece: Piece, job: Job, intake: Intake) -> Content | Outcome:
    name = job.file.path
    try:
        packed = PackedPiece.of(piece, name)
    except InputError as error:
        return Outcome(name, Status.FAILED, error.cause)
    stated = (packed.title, packed.artist, packed.audio, [tuple(m) for m, _ in packed.melodies])
    digest = hashlib.sha256(ascii(stated).encode()).hexdigest()
    if job.replaces and job.replaces.digest == digest:
        return Outcome(name, Status.UNCHANGED, songs=intake.ids_of(job.replaces))
    return Content(digest, None, (packed,))


def _unclaimed(jobs: Sequence[Job], intake: Intake) -> tuple[list[Job], list[Outcome]]:
    """Set apart the new files, merely found in a folder, that serve some song already."""
    claimed = intake.claimed_files()
    free, taken = [], []
    for job in jobs:
        if job.file.path in claimed and not (job.file.named or job.replaces or job.attach_to):
            reason = "it belongs to a song that was added from another file"
            taken.append(Outcome(job.file.path, Status.SKIPPED, reason, (claimed[job.file.path],)))
        else:
            free.append(job)
    return free, taken


def _settled(plan: Plan, intake: Intake) -> list[Outcome]:
    """The outcomes of the files that need no reading."""
    read = {job.file.path for job in plan.jobs}
    kept = [_kept(source, file, intake) for source, file in plan.kept if file.path not in read]
    return plan.passed + kept


def _kept(source: SourceRow, file: File, intake: Intake) -> Outcome:
    status = Status.UNCHANGED if source.path == file.path else Status.MOVED
    return Outcome(file.path, status, songs=intake.ids_of(source))
