"""Teach a song a hum that has no file, and take one back. Neither waits for a long job to end."""

from indexer.files import Upload
from indexer.ingest.batches import run_batches
from indexer.ingest.describe import source_row
from indexer.ingest.extract import Job
from indexer.ingest.pipeline import Run
from indexer.ingest.walk import File
from indexer.store import Catalog, NewMelody, change_at_once, hum_id, hum_id_of
from schemas.errors import InputError, no_such_song
from schemas.report import Outcome


def teach(run: Run, song_id: str, hum: Upload) -> str:
    """The hum's id. It is decoded by a worker, and before the library is locked."""
    id_ = hum_id(song_id, hum.data)
    job = Job(File(id_, None, None, named=True), attach_to=song_id, upload=hum)
    [content] = [read for results in run_batches([job], run.scheduler) for _, read in results]
    if isinstance(content, Outcome):
        raise InputError(hum.name, str(content.reason))

    def attach(catalog: Catalog) -> None:
        if not catalog.has_song(song_id):
            raise no_such_song(song_id)
        if not _sources_of(id_, catalog):
            source, [piece] = source_row(catalog.next_source_id(), job, content), content.pieces
            with catalog.transaction():
                catalog.put_sources([source])
                catalog.melodies.add([NewMelody(song_id, source.id, m) for m in piece.melodies])

    change_at_once(run.library, attach)
    return id_


def unteach(run: Run, id_: str) -> bool:
    found: list[int] = []

    def detach(catalog: Catalog) -> None:
        found.extend(_sources_of(id_, catalog))
        if found:
            with catalog.transaction():
                catalog.drop_attachments(found)

    change_at_once(run.library, detach)
    return bool(found)


def _sources_of(id_: str, catalog: Catalog) -> list[int]:
    attached = catalog.sources(only_attached=True)
    return [
        s.id for s in attached if hum_id_of(str(s.attached_to), s.path, s.size, s.digest) == id_
    ]
