"""A library's songs in order of title, to be filtered by words."""

import re
import unicodedata
from collections.abc import Sequence

from schemas.song import Song

ACCENTS_AND_APOSTROPHES = re.compile("[\u0300-\u036f'’]")


class Catalogue:
    def __init__(self, songs: Sequence[Song]) -> None:
        self._songs = songs
        self._entries = sorted(
            (_fold(f"{song.title}\n{song.artist or ''}"), number)
            for number, song in enumerate(songs)
        )

    def page(self, words: str, *, offset: int, limit: int) -> tuple[int, list[Song]]:
        """How many songs have all of `words` in their title or artist, and some of those."""
        entries = self._entries
        for word in set(_fold(words).split()):
            entries = [entry for entry in entries if word in entry[0]]
        return len(entries), [self._songs[number] for _, number in entries[offset : offset + limit]]


def _fold(text: str) -> str:
    """Text without the differences that people do not type: case, accents, width."""
    return ACCENTS_AND_APOSTROPHES.sub("", unicodedata.normalize("NFKD", text).casefold())
