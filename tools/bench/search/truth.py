"""Which songs of a library count as right for a query."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import PurePath
from unicodedata import normalize

from schemas.song import Song


class Truth:
    """Finds songs by the end of their file's path, in any letter case. A tune book has many."""

    def __init__(self, songs: Iterable[Song]) -> None:
        self._by_name: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        self._versions: defaultdict[str, list[str]] = defaultdict(list)
        for song in songs:
            self._versions[song.group].append(song.id)
            path = _folded(PurePath(song.source).as_posix())
            self._by_name[path.rpartition("/")[2]].append((path, song.group))

    def ids(self, endings: Iterable[str]) -> frozenset[str]:
        """Of those songs and their versions, since an answer lists them together."""
        groups = {group for ending in endings for group in self._ending_in(ending)}
        return frozenset(song_id for group in groups for song_id in self._versions[group])

    def _ending_in(self, ending: str) -> list[str]:
        """Where no path ends so, the list names its own folders, and the file's name decides."""
        ending = _folded(ending)
        named = self._by_name.get(ending.rpartition("/")[2], [])
        exact = [group for path, group in named if path.endswith(ending)]
        return exact or [group for _, group in named if len({path for path, _ in named}) == 1]


def ids_by_file(songs: Iterable[Song]) -> dict[str, frozenset[str]]:
    """The songs of each file name, in lower case."""
    ids: dict[str, set[str]] = {}
    for song in songs:
        ids.setdefault(PurePath(song.source).name.lower(), set()).add(song.id)
    return {name: frozenset(found) for name, found in ids.items()}


def _folded(path: str) -> str:
    return "/" + normalize("NFC", path).casefold().lstrip("/")
