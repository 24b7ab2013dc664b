"""Add what has no file: songs that a program has made, and hums that someone has just sung."""

import hashlib
from collections.abc import Iterable
from itertools import islice

from indexer.files import Upload
from indexer.ingest.batches import BATCH_FILES, Results, run_batches
from indexer.ingest.commit import ImportSession
from indexer.ingest.extract import Content, Job, PackedPiece
from indexer.ingest.pipeline import Run
from indexer.ingest.walk import File
from schemas.errors import InputError
from schemas.report import Outcome, Status
from schemas.song import Piece

TAUGHT = "hum-"
"""Begins the source name of a hum that was taught from memory."""


def add_pieces(run: Run, pieces: Iterable[tuple[str, Piece]]) -> list[Outcome]:
    """Store songs, each under a source name of its own."""
    with run.open("add", create=True) as catalog:
        session = ImportSession(catalog)
        known = {source.path: source for source in session.sources if source.attached_to is None}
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
                    results.append((job, _content_of(piece, job, session)))
                seen.add(name)
            outcomes += session.store(results)
    return outcomes


def teach(run: Run, song_id: str, hum: Upload) -> str:
    """The hum's source name. It is decoded by a worker, and before the library is locked."""
    handle = TAUGHT + hashlib.sha256(ascii(song_id).encode() + hum.data).hexdigest()[:16]
    job = Job(File(handle, None, None, named=True), attach_to=song_id, upload=hum)
    [[(_, content)]] = run_batches([job], run.scheduler)
    if isinstance(content, Outcome):
        raise InputError(hum.name, str(content.reason))
    with run.open("teach") as catalog:
        session = ImportSession(catalog)
        session.known(song_id)
        if all(source.path != handle for source in session.sources):
            session.store([(job, content)])
    return handle


def unteach(run: Run, handle: str) -> bool:
    with run.open("unteach") as catalog:
        session = ImportSession(catalog)
        taught = (
            source for source in session.sources if source.attached_to and source.size is None
        )
        found = [source for source in taught if source.path == handle]
        session.drop(attachments=found)
    return bool(found)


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
