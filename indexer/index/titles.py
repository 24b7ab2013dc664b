"""Find songs by words of their title, artist or album, as people type them.

A word is looked for as it stands, anywhere in those names. Only where no song has all the words
should each be allowed a slip of the finger, so that a right spelling never brings strangers along.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from schemas.song import Song

UNTYPED = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f'’`]")
"""Accents, the vowel points of Hebrew and Arabic, and apostrophes."""

PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
    | {chr(code): chr(code - 0x60) for code in range(ord("ァ"), ord("ヶ") + 1)}
)
"""Letters that Unicode does not take apart, and katakana as hiragana."""

UNSPACED = re.compile("[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff]")
"""Thai, Lao, Japanese and Chinese, which put no spaces between words."""

ONE_SLIP_FROM, TWO_SLIPS_FROM = 4, 9
"""Letters. With a slip, a shorter word would fit too many others."""

MAX_WORDS = 20
"""More than any title has, and a bound on the work."""


class Titles:
    def __init__(self, songs: Sequence[Song]) -> None:
        texts = list(map(sort_key, songs))
        order = sorted(range(len(songs)), key=texts.__getitem__)
        self._entries = [(texts[number], songs[number]) for number in order]

    def find(self, words: str, *, slips: bool) -> list[Song]:
        """The songs that have all of `words`, in order of title."""
        typed = fold(words)
        if not slips:
            return self._having([re.escape(word) for word in typed.split()[:MAX_WORDS]])
        bare = _words(typed)[:MAX_WORDS]
        return self._having([self._forgiving(word) for word in bare]) if bare else []

    def _having(self, patterns: list[str]) -> list[Song]:
        entries = self._entries
        for search in (re.compile(pattern).search for pattern in patterns):
            entries = [entry for entry in entries if search(entry[0])]
        return [song for _, song in entries]

    def _forgiving(self, word: str) -> str:
        """A pattern for the word, and for those in the library that it may be a slip for."""
        from rapidfuzz import process  # Kept off the path of a search.
        from rapidfuzz.distance import OSA

        slips = (len(word) >= ONE_SLIP_FROM) + (len(word) >= TWO_SLIPS_FROM)
        vocabulary = self._vocabulary
        if slips and UNSPACED.search(word):
            vocabulary = self._stretches(word)
        near = process.extract(
            word, vocabulary, scorer=OSA.distance, score_cutoff=slips, limit=None
        )
        edge = "" if UNSPACED.search(word) else r"\b"
        joined = r"\W?".join(word) if slips else word  # A space or a hyphen was left out.
        return "|".join([joined, *(f"{edge}{other}{edge}" for other, _, _ in near)])

    def _stretches(self, word: str) -> list[str]:
        """Where words are not spaced, each stretch of text that is about as long as this one."""
        pairs = re.compile("|".join(map("".join, pairwise(word))))
        return list(
            {
                run[start : start + length]
                for run in filter(pairs.search, self._vocabulary)
                for length in (len(word), len(word) + 1)
                for start in range(max(len(run) - length, 0) + 1)
            }
        )

    @cached_property
    def _vocabulary(self) -> list[str]:
        return list({word for text, _ in self._entries for word in _words(text)})


def sort_key(song: Song) -> str:
    """A song's names, as they are searched and sorted."""
    return fold(f"{song.title}\n{song.artist or ''}\n{song.album or ''}")


def fold(text: str) -> str:
    """Text without the differences that people do not type: case, accents, width."""
    bare = UNTYPED.sub("", unicodedata.normalize("NFKD", text).casefold())
    return bare if bare.isascii() else unicodedata.normalize("NFC", bare).translate(PLAIN_LETTERS)


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text)
