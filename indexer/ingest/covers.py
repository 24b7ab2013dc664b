"""Choose among the pictures near a song the one that is its cover."""

import re
from collections.abc import Iterator
from pathlib import Path

from indexer.files import name_key
from indexer.ingest.folder_names import is_disc
from indexer.ingest.kinds import MUSIC_SUFFIXES, PICTURE_SUFFIXES, suffix_of
from indexer.ingest.walk import Folder, Folders

USUAL_STEMS = "cover", "folder", "front", "album", "albumart"
"""The pictures that stand for a whole folder, best first."""
FRONT = re.compile(
    r"\b(front(al)?|cover|folder|vorne|vorderseite|portada|capa|pochette|copertina|обложка)\b"
    r"|表紙|ジャケット|封面|^albumart.*large$"
)
THUMBNAIL = re.compile(r"^albumart|^thumb")
NOT_FRONT = re.compile(r"\b(back|rear|inlay|inside|tray|booklet|cd|dis[ck]|hinten|trasera)\b")
ARTWORK_FOLDER = re.compile(r"art(work)?s?|album ?art|covers?|scans?|images?|pictures?", re.I)


class CoverFinder:
    def __init__(self, folders: Folders) -> None:
        self._folders = folders
        self._pictures: dict[Folder, dict[str, Path]] = {}
        self._covers: dict[tuple[Folder, str | None], Path | None] = {}

    def cover_of(self, path: str, album: str | None) -> Path | None:
        """The picture named as the song, or else its album's."""
        folder = self._folders.around(path)
        pictures = self._pictures_in(folder)
        if pictures and (own := pictures.get(name_key(Path(path).stem))):
            return own
        if (folder, album) not in self._covers:
            found = (self._best(place, album) for place in self._places(folder))
            self._covers[folder, album] = next(filter(None, found), None)
        return self._covers[folder, album]

    def _places(self, folder: Folder) -> Iterator[Folder]:
        """The song's folder, the album's if that is a disc's, and their folders of artwork."""
        albums = [folder, *[self._folders[str(folder.path.parent)]] * is_disc(folder.path)]
        yield from albums
        for album in albums:
            artwork = filter(ARTWORK_FOLDER.fullmatch, album.names)
            yield from (self._folders[str(album.path / name)] for name in artwork)

    def _best(self, folder: Folder, album: str | None) -> Path | None:
        if not (pictures := self._pictures_in(folder)):
            return None
        if usual := next(filter(None, map(pictures.get, USUAL_STEMS)), None):
            return usual
        songs = {name_key(Path(n).stem) for n in folder.names if suffix_of(n) in MUSIC_SUFFIXES}
        titles = [_words(name) for name in (album, folder.path.name) if name]
        ranked = (
            (rank, path)
            for stem, path in pictures.items()
            if stem not in songs and (rank := _rank(_words(stem), titles)) is not None
        )
        return min(ranked, default=(0, None))[1]

    def _pictures_in(self, folder: Folder) -> dict[str, Path]:
        """By their stems."""
        if folder not in self._pictures:
            names = (name for name in folder.names if suffix_of(name) in PICTURE_SUFFIXES)
            shown = (name for name in names if not name.startswith("._"))
            self._pictures[folder] = {name_key(Path(n).stem): folder.path / n for n in shown}
        return self._pictures[folder]


def _rank(words: str, titles: list[str]) -> int | None:
    """Lower is better, and None is no cover. `titles` are what the album may be called."""
    named = [title for title in titles if title and f" {title} " in f" {words} "]
    rest = words.replace(named[0], "") if named else words
    if NOT_FRONT.search(rest) and "front" not in rest:
        return None
    fits = (FRONT.search(rest), named and words.endswith(named[0]), THUMBNAIL.search(words))
    return next((rank for rank, fit in enumerate(fits) if fit), None)


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+|\d+", name_key(name)))
