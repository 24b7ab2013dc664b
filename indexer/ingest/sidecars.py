"""Name: give songs the cover and the lyrics that lie beside their files, whenever those change."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from indexer.files import decode_text, name_key, parse_lyrics, read_bytes, stamp_of
from indexer.ingest.covers import CoverFinder
from indexer.ingest.kinds import LYRICS_SUFFIXES, suffix_of
from indexer.ingest.session import ImportSession
from indexer.ingest.walk import File, Folder
from indexer.scores import is_score
from indexer.store import SidecarRow, pack_lyrics, save_cover
from schemas.errors import InputError
from schemas.limits import MAX_COVER_BYTES, MAX_SIDECAR_BYTES


def read_sidecars(files: Iterable[File], session: ImportSession) -> None:
    """A sidecar that cannot be read is left out: its song is no worse for that."""
    if session.dry_run:
        return
    catalog = session.catalog
    stored = catalog.sidecar_stamps()
    sources = {source.path: source for source in session.files() if session.ids_of(source)}
    covers, lyrics_in = CoverFinder(session.folders), cache(_lyrics_in)

    @cache
    def keep_cover(picture: Path) -> str | None:
        with suppress(InputError):
            return save_cover(catalog.library, read_bytes(picture, max_bytes=MAX_COVER_BYTES))
        return None

    changed = []
    for source in (sources[file.path] for file in files if file.path in sources):
        first, *others = session.ids_of(source)
        picture = covers.cover_of(source.path, session.songs[first].album)
        lyrics = {} if others else lyrics_in(session.folders.around(source.path))
        words = lyrics.get(name_key(Path(source.path).stem)) if lyrics else None
        stamp = " ".join(_stamp(path) for path in (picture, words) if path)
        if stamp != stored.get(source.id, ""):
            cover = keep_cover(picture) if picture else None
            lines = _read_lyrics(words) if words else None
            changed.append(SidecarRow(source.id, stamp, cover, lines))
    if changed:
        with catalog.transaction():
            catalog.put_sidecars(changed)


def _lyrics_in(folder: Folder) -> dict[str, Path]:
    """The files that may hold words, by their stems. LRC outranks plain text."""
    return {
        name_key(Path(name).stem): folder.path / name
        for suffix in reversed(LYRICS_SUFFIXES)
        for name in folder.names
        if suffix_of(name) == suffix
    }


def _stamp(path: Path) -> str:
    with suppress(OSError, InputError):
        return "{}@{}".format(*stamp_of(path))
    return "?"


def _read_lyrics(path: Path) -> str | None:
    if is_score(path):
        return None
    with suppress(InputError):
        return pack_lyrics(parse_lyrics(decode_text(read_bytes(path, max_bytes=MAX_SIDECAR_BYTES))))
    return None
