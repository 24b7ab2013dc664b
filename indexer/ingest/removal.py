"""Take songs and hums out of a library, by id or by path. The files are never touched."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from indexer.files import is_there
from indexer.ingest.pipeline import Run
from indexer.ingest.session import ImportSession
from indexer.ingest.teaching import at_once
from indexer.ingest.walk import canonical
from indexer.store import HUM_ID, SongRow, SourceRow
from schemas.report import Outcome, Status


def remove(run: Run, targets: Sequence[str], *, missing: bool, keep_out: bool) -> list[Outcome]:
    """An outcome for each song or hum that goes, and for each target that names none.

    `missing` takes all the missing songs too. With `keep_out`, a watcher will not bring back the
    songs whose files are still there.
    """
    work = partial(_remove, targets, missing=missing, keep_out=keep_out)
    if not missing and all(map(HUM_ID.fullmatch, targets)):
        return at_once(run, work)
    with run.open("remove") as catalog:
        return work(ImportSession(catalog, dry_run=run.dry_run))


def _remove(
    targets: Sequence[str], session: ImportSession, *, missing: bool, keep_out: bool
) -> list[Outcome]:
    songs, hums, outcomes = _find(targets, session)
    songs |= {s.id: s for s in session.songs.values() if missing and s.state and _is_shown(s)}
    paths = {id_: session.sources[song.source_id].path for id_, song in songs.items()}
    out = {id_ for id_ in songs if keep_out and not songs[id_].state and is_there(paths[id_])}
    session.delete_attachments(hums)
    session.delete(songs.keys(), keep_out=out)
    session.commit()
    outcomes += [Outcome(path, Status.REMOVED, songs=(id_,)) for id_, path in paths.items()]
    return outcomes + [
        Outcome(hum.path, Status.REMOVED, "only a melody of a song", session.ids_of(hum))
        for hum in hums
        if hum.attached_to not in songs
    ]


def let_removed_return(run: Run) -> None:
    """Have the next `add` or watcher bring back the songs that were kept out."""
    with run.open("exclusions") as catalog:
        session = ImportSession(catalog)
        for song in [song for song in session.songs.values() if song.state == "removed"]:
            session.put_song(song._replace(state="missing"))
        session.commit()


def _find(
    targets: Sequence[str], session: ImportSession
) -> tuple[dict[str, SongRow], list[SourceRow], list[Outcome]]:
    """The songs and the hums that are meant, and a failure for each target that means none."""
    hum_ids = session.hums()
    songs: dict[str, SongRow] = {}
    hums: dict[int, SourceRow] = {}
    failures = []
    for target in targets:
        if target in session.songs:
            sources, named = [], [session.songs[target]]
        else:
            sources = [hum_ids[target]] if target in hum_ids else _under(target, session)
            named = [song for source in sources for song in session.songs_of(source)]
        songs |= (own := {song.id: song for song in named if _is_shown(song)})
        hums |= (taught := {source.id: source for source in sources if source.attached_to})
        if not (own or taught):
            reason = "no song or hum in the library has this id or comes from this path"
            failures.append(Outcome(target, Status.FAILED, reason))
    return songs, list(hums.values()), failures


def _is_shown(song: SongRow) -> bool:
    """In the list, or among the missing. A song with a successor goes only when that does."""
    return song.state != "removed" and song.successor is None


def _under(target: str, session: ImportSession) -> list[SourceRow]:
    """The sources at a path or in a folder, whether or not it still exists."""
    # An unset shell variable must not stand for the current folder, nor a hum's id for a path.
    if not target or HUM_ID.fullmatch(target):
        return []
    paths = {str(Path(target)), target, canonical(target)}
    folders = tuple(path.rstrip(os.sep) + os.sep for path in paths)
    return [s for s in session.sources.values() if s.path in paths or s.path.startswith(folders)]
