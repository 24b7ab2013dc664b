-- Format 3. No stored name or id changes, and no file has to be read again. A row of an earlier
-- format has NULL in every new column but `fingerprint`.

-- The 32 ms frames of recordings and hums, as indexer/store/frames.py packs them. The bytes are cut
-- into parts that DuckDB stores inside a row. After this script, in the same transaction, Hanauta
-- fills the table from `frames`, and drops that.
CREATE TABLE packed_frames (
    melody_id INTEGER NOT NULL,
    part      INTEGER NOT NULL,  -- from 0; the parts are joined in this order
    bytes     BLOB NOT NULL
);

-- When the file's status last changed, which shows a tagger that keeps its size and time.
ALTER TABLE sources ADD COLUMN changed_ns BIGINT;
-- Of a recording: a digest of its encoded sound, which no tag is part of.
ALTER TABLE sources ADD COLUMN sound VARCHAR;
-- Of a source that is attached to a song: when that was done, in ns since 1970.
ALTER TABLE sources ADD COLUMN taught_ns BIGINT;

-- NULL for a song that is listed and searched. A `missing` song's file has gone, and a `removed`
-- one was taken out of a watched folder. Such a song keeps its row, its source and its melodies.
ALTER TABLE songs ADD COLUMN state VARCHAR;
-- Of a missing song: the song of the same music that has its hums, names and rulings meanwhile.
ALTER TABLE songs ADD COLUMN successor VARCHAR;
-- The same for the same music: from `sources.sound`, or else from the notes of its first melody.
ALTER TABLE songs ADD COLUMN fingerprint VARCHAR;
-- True where no tune was found in a recording. Its one melody is then empty.
ALTER TABLE songs ADD COLUMN tuneless BOOLEAN;
ALTER TABLE songs ADD COLUMN genre VARCHAR;
ALTER TABLE songs ADD COLUMN album_artist VARCHAR;
-- ISO 8601, as exact as the file states it: a day, or a moment for a voice memo.
ALTER TABLE songs ADD COLUMN date VARCHAR;
-- JSON: MusicBrainz ids by what they identify.
ALTER TABLE songs ADD COLUMN musicbrainz VARCHAR;

-- Hanauta supplies the function.
UPDATE songs SET fingerprint = fingerprint_of(notes)
FROM melodies
WHERE song_id = songs.id AND melodies.id IN (SELECT min(id) FROM melodies GROUP BY song_id);
