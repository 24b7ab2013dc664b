import numpy as np
from hypothesis import given, strategies as st

from indexer.ingest.identity import match_pieces
from indexer.store.catalog import open_catalog
from indexer.store.rows import FRAMES_PER_PART, NewMelody, PackedMelody, SongRow
from schemas.melody import MAX_CANDIDATES, Kind, Melody, make_notes

NOTES = make_notes([0, 0.5, 1.25], [0.5, 0.5, 1], [60, 62.5, 67])


def test_a_score_is_stored_as_its_notes_alone():
    packed = PackedMelody.of(Melody.from_notes(NOTES))
    assert (packed.unpack().notes[1].tolist(), packed.frames) == ((0.5, 0.5, 62.5), ())


@given(st.lists(st.tuples(st.integers(1, 3 * FRAMES_PER_PART), st.integers(1, MAX_CANDIDATES))))
def test_melodies_come_out_of_the_database_as_they_went_in(tmp_path_factory, shapes):
    random = np.random.default_rng(0)
    melodies = [
        Melody(
            Kind.HUM, random.choice([np.nan, 0, 61.25], shape), random.random(shape[0]) < 0.5, NOTES
        )
        for shape in shapes
    ]
    # Where there is no file, a reader gets a database in memory.
    with open_catalog(tmp_path_factory.getbasetemp() / "none", write=False) as catalog:
        catalog.add_melodies([NewMelody("s", 1, PackedMelody.of(m)) for m in melodies])
        read = [melody for _, melody in catalog.melodies(range(len(melodies)))]
    for before, after in zip(melodies, read, strict=True):
        assert np.array_equal(after.candidates, before.candidates, equal_nan=True)
        assert np.array_equal(after.voiced, before.voiced)
        assert (after.kind, after.notes.tolist()) == (Kind.HUM, NOTES.tolist())


titles = st.lists(st.sampled_from("abcd"), max_size=6)


@given(titles, titles)
def test_a_song_is_matched_at_most_once_and_by_its_title_where_it_can_be(old, new):
    songs = [SongRow(str(place), 1, place, title, None, 1, None) for place, title in enumerate(old)]
    pairs = [(t, song) for t, song in zip(new, match_pieces(new, songs), strict=True) if song]
    assert len({song.id for _, song in pairs}) == len(pairs)
    for title in set(new):
        kept = sum(title == now == song.title for now, song in pairs)
        assert kept == min(old.count(title), new.count(title))
