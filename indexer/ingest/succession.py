"""Find the music of a song whose file has gone, so that what was said about it applies again.

A piece that is read after the song's file has gone becomes that song, id and all. A song that was
there before, as a copy is, keeps its own id and becomes the missing song's successor.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from functools import cache, cached_property, lru_cache
from operator import attrgetter
from pathlib import Path

from indexer.files import is_there
from indexer.ingest.identity import MAX_SHIFT_S, is_same_music
from indexer.store import Catalog, PackedMelody, SongRow, SourceRow
from schemas.melody import Kind, Melody

MELODIES_KEPT = 512


class Departures:
    """Searches the songs that a run began with. `songs` and `sources` follow its changes."""

    def __init__(
        self, catalog: Catalog, songs: Mapping[str, SongRow], sources: Mapping[int, SourceRow]
    ) -> None:
        self._catalog, self._songs, self._sources = catalog, songs, sources
        self._before = [song for song in songs.values() if song.state != "removed"]
        self._is_there = cache(is_there)
        self._melody = lru_cache(MELODIES_KEPT)(lambda song: first_melody(catalog, song))

    def identify(
        self, piece: SongRow, melody: PackedMelody, path: str, in_place: SongRow | None
    ) -> SongRow | None:
        """The song that a piece of the file at `path` is, if any.

        `in_place` is the song of that file which it has changed, unless it is another song's music.
        """
        if in_place and in_place.fingerprint == piece.fingerprint:
            return in_place
        same = self._by_fingerprint.get(piece.fingerprint, ())
        if song := next(self._gone(same), None):
            return song
        if in_place and not (same and in_place.id in self._annotated):
            return in_place
        low, high = piece.duration_s - MAX_SHIFT_S, piece.duration_s + MAX_SHIFT_S
        songs, key = self._to_compare, attrgetter("duration_s")
        alike = songs[bisect_left(songs, low, key=key) : bisect_right(songs, high, key=key)]
        if melody.kind == Kind.SCORE:  # Another arrangement is a version, and no successor.
            alike = [song for song in alike if self._stem(song) == Path(path).stem]
        unpacked = cache(melody.unpack)
        heard = (s for s in self._gone(alike) if is_same_music(self._melody(s.id), unpacked()))
        return next(heard, None)

    @cached_property
    def _by_fingerprint(self) -> dict[str | None, list[SongRow]]:
        songs = defaultdict(list)
        for song in sorted(self._before, key=lambda song: song.successor is not None):
            songs[song.fingerprint].append(song)
        return songs

    @cached_property
    def _annotated(self) -> set[str]:
        return self._catalog.annotated()

    @cached_property
    def _to_compare(self) -> list[SongRow]:
        """The songs with something to lose, and recordings from before sounds had digests."""
        undigested = {s.id for s in self._sources.values() if s.method and not s.sound}
        songs = (s for s in self._before if s.id in self._annotated or s.source_id in undigested)
        return sorted(songs, key=attrgetter("duration_s"))

    def _gone(self, songs: Collection[SongRow]) -> Iterator[SongRow]:
        for song in filter(None, (self._songs.get(song.id) for song in songs)):
            source = self._sources[song.source_id]
            if song.state == "missing" or not (source.size is None or self._is_there(source.path)):
                yield song

    def _stem(self, song: SongRow) -> str | None:
        return Path(source.path).stem if (source := self._sources.get(song.source_id)) else None


def find_successors(catalog: Catalog, songs: Mapping[str, SongRow]) -> dict[str, str]:
    """For missing songs that have none, a listed song of the same music."""
    lacking = {s.id for s in songs.values() if s.state == "missing" and s.successor is None}
    if not lacking:
        return {}
    listed = {song.fingerprint: song.id for song in songs.values() if song.state is None}
    found = {id_: listed[key] for id_ in lacking if (key := songs[id_].fingerprint) in listed}
    wanted = lacking & catalog.annotated()
    for link in catalog.versions.standing() if wanted - found.keys() else ():
        for song, other in (link[:2], link[1::-1]):
            if song in wanted and song not in found and songs[other].state is None:
                melodies = (first_melody(catalog, each) for each in (song, other))
                found |= {song: other} if is_same_music(*melodies) else {}
    return found


def first_melody(catalog: Catalog, song_id: str) -> Melody:
    [(_, melody)] = catalog.melodies.read(catalog.melodies.own([song_id])[song_id][:1])
    return melody
