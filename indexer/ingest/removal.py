"""Take songs out of a library, by id or by path. The files themselves are never touched."""

import os
from collections.abc import Iterable
from pathlib import Path

from indexer.ingest.commit import ImportSession
from indexer.ingest.pipeline import Run
from indexer.ingest.walk import canonical
from indexer.store import SourceRow
from schemas.report import Outcome, Status


def remove(run: Run, targets: Iterable[str]) -> list[Outcome]:
    """An outcome for each song or attachment that goes, and for each target that names none."""
    with run.open("remove") as catalog:
        return _remove(targets, ImportSession(catalog, dry_run=run.dry_run))


def _remove(targets: Iterable[str], session: ImportSession) -> list[Outcome]:
    songs = {song.id: song for song in session.catalog.songs()}
    song_ids: dict[str, None] = {}
    attachments: dict[int, SourceRow] = {}
    outcomes = []
    for target in targets:
        if target in songs:
            song_ids[target] = None
        elif sources := _sources_under(target, session.sources):
            attachments |= {source.id: source for source in sources if source.attached_to}
            own = (source for source in sources if not source.attached_to)
            song_ids |= dict.fromkeys(id_ for source in own for id_ in session.ids_of(source))
        else:
            reason = "no song in the library has this id or comes from this path"
            outcomes.append(Outcome(target, Status.FAILED, reason))
    session.drop(song_ids, attachments.values())
    outcomes += [Outcome(songs[id_].source, Status.REMOVED, songs=(id_,)) for id_ in song_ids]
    return outcomes + [
        Outcome(source.path, Status.REMOVED, "only a melody of a song", session.ids_of(source))
        for source in attachments.values()
        if source.attached_to not in song_ids
    ]


def _sources_under(target: str, sources: list[SourceRow]) -> list[SourceRow]:
    """Those at a path or in a folder, whether or not it still exists."""
    if not target:  # An unset shell variable must not stand for the current folder.
        return []
    paths = {str(Path(target)), target, canonical(target)}
    folders = tuple(path.rstrip(os.sep) + os.sep for path in paths)
    return [source for source in sources if source.path in paths or source.path.startswith(folders)]
