"""Name: give songs the cover and the lyrics that lie beside their files, whenever those change."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from indexer.files import decode_text, name_key, parse_lyrics, read_bytes, stamp_of
from indexer.ingest.commit import ImportSession
from indexer.ingest.folder_names import DISC
from indexer.ingest.kinds import LYRICS_SUFFIX, PICTURE_SUFFIXES, suffix_of
from indexer.ingest.walk import File, Folder
from indexer.store import SidecarRow, pack_lyrics, save_cover
from schemas.errors import InputError
from schemas.limits import MAX_COVER_BYTES, MAX_SIDECAR_BYTES

COVER_STEMS = ("cover", "folder", "front", "album", "albumart")
"""The pictures that stand for a whole folder, best first. One named as the song beats them."""


def read_sidecars(files: Iterable[File], session: ImportSession) -> None:
    """A sidecar that cannot be read is left out: its song is no worse for that."""
    if session.dry_run:
        return
    catalog = session.catalog
    stored = catalog.sidecar_stamps()
    sources = {source.path: source for source in session.sources if not source.attached_to}
    extras_in = cache(_extras_in)

    @cache
    def keep_cover(picture: Path) -> str | None:
        with suppress(InputError):
            return save_cover(catalog.library, read_bytes(picture, max_bytes=MAX_COVER_BYTES))
        return None

    changed = []
    for source in (sources[file.path] for file in files if file.path in sources):
        folder = session.folders.around(source.path)
        pictures, lyrics = extras_in(folder)
        if not pictures and DISC.fullmatch(folder.path.name):
            pictures, _ = extras_in(session.folders[str(folder.path.parent)])
        if not (pictures or lyrics or source.id in stored):
            continue
        stem = name_key(Path(source.path).stem)
        picture = next(filter(None, map(pictures.get, (stem, *COVER_STEMS))), None)
        words = lyrics.get(stem) if len(session.ids_of(source)) == 1 else None
        stamp = " ".join(_stamp(path) for path in (picture, words) if path)
        if stamp != stored.get(source.id, ""):
            cover = keep_cover(picture) if picture else None
            lines = _read_lyrics(words) if words else None
            changed.append(SidecarRow(source.id, stamp, cover, lines))
    if changed:
        with catalog.transaction():
            catalog.put_sidecars(changed)


def _extras_in(folder: Folder) -> tuple[dict[str, Path], dict[str, Path]]:
    """A folder's pictures and its files of lyrics, by their stems."""
    found: defaultdict[bool, dict[str, Path]] = defaultdict(dict)
    for name in folder.names:
        if (suffix := suffix_of(name)) in PICTURE_SUFFIXES or suffix == LYRICS_SUFFIX:
            found[suffix == LYRICS_SUFFIX][name_key(Path(name).stem)] = folder.path / name
    return found[False], found[True]


def _stamp(path: Path) -> str:
    with suppress(OSError, InputError):
        return "{}@{}".format(*stamp_of(path))
    return "?"


def _read_lyrics(path: Path) -> str | None:
    with suppress(InputError):
        return pack_lyrics(parse_lyrics(decode_text(read_bytes(path, max_bytes=MAX_SIDECAR_BYTES))))
    return None
