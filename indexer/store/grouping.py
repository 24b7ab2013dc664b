"""Keep the groups of versions in step with the songs, and with what an admin says of them."""

from collections.abc import Sequence
from itertools import combinations

from indexer.compute import Progress
from indexer.index import Index
from indexer.store.catalog import Catalog
from indexer.versions import Ruling, find_links, group_songs
from schemas.errors import no_such_song


def regroup(index: Index, catalog: Catalog, progress: Progress) -> dict[str, str]:
    """The group of each song that has versions. `index` holds what `catalog` holds."""
    tables = catalog.versions
    with catalog.transaction():
        if catalog.last_snapshot() is None or not tables.are_of_this_release():
            tables.forget()
        found = find_links(
            index,
            tables.songs_to_compare(),
            attached=catalog.melodies.attached(),
            known=tables.standing(),
            progress=progress,
        )
        tables.bring_up_to_date(found)
    return _groups(catalog)


def join(catalog: Catalog, song_ids: Sequence[str]) -> None:
    """Make one group of these songs and all their versions."""
    groups = _groups(catalog, checking=song_ids)
    joined = {groups.get(song, song) for song in song_ids}
    joined |= {song for song in groups if groups[song] in joined}
    joined |= {song for song, successor in catalog.successors().items() if successor in joined}
    with catalog.transaction():
        catalog.versions.drop_partings(joined)
        catalog.versions.add_rulings([Ruling(*pair, True) for pair in combinations(song_ids, 2)])


def part(catalog: Catalog, song_ids: Sequence[str]) -> None:
    """Keep these songs apart from each other, or a single one from the rest of its group."""
    groups = _groups(catalog, checking=song_ids)
    pairs = list(combinations(song_ids, 2))
    if len(song_ids) == 1:
        [song] = song_ids
        pairs = [(song, o) for o in groups if o != song and groups[o] == groups.get(song)]
    with catalog.transaction():
        catalog.versions.add_rulings([Ruling(*pair, False) for pair in pairs])


def _groups(catalog: Catalog, checking: Sequence[str] = ()) -> dict[str, str]:
    """A group is named after its oldest song, so that adding a version renames nothing."""
    songs = dict.fromkeys(catalog.song_of_melody().values())
    for song in checking:
        if song not in songs:
            raise no_such_song(song)
    return group_songs(list(songs), catalog.versions.standing(), catalog.rulings())
