from contextlib import suppress

import numpy as np
from hypothesis import given, settings, strategies as st

from indexer.ingest.identity import match_pieces
from indexer.store.catalog import open_catalog
from indexer.store.frames import pack_frames, unpack_frames
from indexer.store.rows import NewMelody, PackedMelody, SongRow
from schemas.melody import MAX_CANDIDATES, Kind, Melody, make_notes

NOTES = make_notes([0, 0.5, 1.25], [0.5, 0.5, 1], [60, 62.5, 67])


def test_a_score_is_stored_as_its_notes_alone():
    packed = PackedMelody.of(Melody.from_notes(NOTES))
    assert (packed.unpack().notes[1].tolist(), packed.frames) == ((0.5, 0.5, 62.5), b"")


@settings(max_examples=8)
@given(st.lists(st.tuples(st.integers(1, 900), st.integers(1, MAX_CANDIDATES), st.booleans())))
def test_melodies_come_out_of_the_database_to_the_cent(tmp_path_factory, shapes):
    random = np.random.default_rng(0)
    melodies = [
        Melody(
            Kind.HUM,
            np.where(random.random(shape) < 0.3, np.nan, random.uniform(0, 127, shape)),
            random.random(shape[0]) < 0.5,
            NOTES,
            random.random(shape) if has_strengths else None,
        )
        for *shape, has_strengths in shapes
    ]
    # Where there is no file, a reader gets a database in memory.
    with open_catalog(tmp_path_factory.getbasetemp() / "none", write=False) as catalog:
        catalog.melodies.add([NewMelody("s", 1, PackedMelody.of(m)) for m in melodies])
        read = [melody for _, melody in catalog.melodies.read(range(len(melodies)))]
    for before, after in zip(melodies, read, strict=True):
        cents = (np.rint(100 * melody.candidates) for melody in (before, after))
        assert np.array_equal(*cents, equal_nan=True)
        assert np.array_equal(after.voiced, before.voiced)
        assert (after.kind, after.notes.tolist()) == (Kind.HUM, NOTES.tolist())
        if before.strengths is None:
            assert after.strengths is None
        else:
            expected = before.strengths * ~np.isnan(before.candidates)
            assert np.allclose(after.strengths, expected, atol=0.008)


@given(st.integers(0, 60), st.binary(max_size=3))
def test_damaged_frames_are_read_or_refused(place, noise):
    packed = pack_frames(np.linspace(50, 70, 40).reshape(20, 2), np.ones(20, bool), None)
    with suppress(ValueError):
        candidates, voiced, _ = unpack_frames(packed[:place] + noise + packed[place + 3 :])
        assert len(candidates) == len(voiced)


titles = st.lists(st.sampled_from("abcd"), max_size=6)


@given(titles, titles)
def test_a_song_is_matched_at_most_once_and_by_its_title_where_it_can_be(old, new):
    songs, pieces = (
        [
            SongRow(str(n), 1, n, t, None, 1, None, fingerprint=f"{age}{n}")
            for n, t in enumerate(names)
        ]
        for age, names in (("old", old), ("new", new))
    )
    pairs = [(t, song) for t, song in zip(new, match_pieces(pieces, songs), strict=True) if song]
    assert len({song.id for _, song in pairs}) == len(pairs)
    for title in set(new):
        kept = sum(title == now == song.title for now, song in pairs)
        assert kept == min(old.count(title), new.count(title))
