"""Add songs that a program has made, and that have no file."""

import hashlib
from collections.abc import Iterable
from itertools import islice

from indexer.ingest import commit
from indexer.ingest.batches import BATCH_FILES, Results
from indexer.ingest.extract import Content, Job, PackedPiece
from indexer.ingest.pipeline import Run
from indexer.ingest.session import ImportSession
from indexer.ingest.walk import File
from schemas.errors import InputError
from schemas.report import Outcome, Status
from schemas.song import Piece


def add_pieces(run: Run, pieces: Iterable[tuple[str, Piece]]) -> list[Outcome]:
    """Store songs, each under a source name of its own."""
    with run.open("add", create=True) as catalog:
        session = ImportSession(catalog)
        known = {s.path: s for s in session.sources.values() if s.attached_to is None}
        seen: set[str] = set()
        outcomes: list[Outcome] = []
        remaining = iter(pieces)
        while batch := list(islice(remaining, BATCH_FILES)):
            results: Results = []
            for name, piece in batch:
                job = Job(
                    File(name, None, None, named=True, asked_for=True), replaces=known.get(name)
                )
                if name in seen:
                    results.append((job, Outcome(name, Status.FAILED, "the name is given twice")))
                else:
                    results.append((job, _content_of(piece, job, session)))
                seen.add(name)
            outcomes += commit.store(results, session)
            session.give_way()
    return outcomes


def _content_of(piece: Piece, job: Job, session: ImportSession) -> Content | Outcome:
    name = job.file.path
    try:
        packed = PackedPiece.of(piece, name)
    except InputError as error:
        return Outcome(name, Status.FAILED, error.cause)
    lines = list(map(tuple, packed.melodies))
    digest = hashlib.sha256(ascii((*packed.names[:2], packed.audio, lines)).encode()).hexdigest()
    if job.replaces and job.replaces.digest == digest:
        return Outcome(name, Status.UNCHANGED, songs=session.ids_of(job.replaces))
    return Content(digest, None, (packed,))
