-- Format 1. A released migration is never edited: a change is the next file in this folder.
--
-- Paths are BLOBs of the file system's own bytes, since a name need not be UTF-8. Arrays are
-- BLOBs of little-endian numbers. No table has a key constraint, because DuckDB cannot alter a
-- column that one depends on; `hanauta verify` checks the ids and the references instead.

-- One row.
CREATE TABLE library (
    format_version INTEGER NOT NULL,
    next_melody_id INTEGER NOT NULL,  -- melody ids are never used twice
    keys_version   INTEGER,           -- of the code that filled `keys`
    snapshot       VARCHAR,           -- the last one published, if the next may build on it
    unpublished    BOOLEAN NOT NULL   -- whether anything has changed since
);
INSERT INTO library VALUES (1, 0, NULL, NULL, true);

-- The files that were read.
CREATE TABLE sources (
    id          INTEGER NOT NULL,
    path        BLOB NOT NULL,     -- absolute, or the name given to a piece added from memory
    size        BIGINT,            -- NULL for a piece added from memory
    modified_ns BIGINT,
    digest      VARCHAR NOT NULL,  -- SHA-256 of the content
    method      VARCHAR,           -- how the melody was extracted; NULL for a score
    attached_to VARCHAR            -- songs.id, if the file only gives that song further melodies
);

CREATE TABLE songs (
    id           VARCHAR NOT NULL,
    source_id    INTEGER NOT NULL,
    piece        INTEGER NOT NULL,  -- its place in the file, from 0; a tune book holds many
    title        VARCHAR NOT NULL,  -- as the file states it
    artist       VARCHAR,
    duration_s   DOUBLE NOT NULL,
    audio        BLOB,              -- the recording that plays the first melody
    given_title  VARCHAR,           -- as an admin set it, which outlasts changes to the file
    given_artist VARCHAR
);

-- Within a song, ascending ids put its own melodies first, likeliest first.
CREATE TABLE melodies (
    id        INTEGER NOT NULL,
    song_id   VARCHAR NOT NULL,
    source_id INTEGER NOT NULL,
    kind      VARCHAR NOT NULL,  -- score, recording or hum
    notes     BLOB NOT NULL      -- float32 (notes, 3): onset in s, duration in s, MIDI pitch
);

-- The 32 ms frames of recordings and hums; a score's follow from its notes. They are cut into
-- parts of a few seconds, because DuckDB reads and rewrites thousands of rows at a time.
CREATE TABLE frames (
    melody_id  INTEGER NOT NULL,
    part       INTEGER NOT NULL,  -- from 0; the parts are joined in this order
    voiced     BLOB NOT NULL,     -- uint8 (frames)
    candidates BLOB NOT NULL      -- float32 (frames, ranks): MIDI pitch or NaN, best first
);

-- Derived from `melodies`. A missing row is computed before the next snapshot is written.
CREATE TABLE keys (
    melody_id INTEGER NOT NULL,
    shingles  BLOB NOT NULL,  -- int64, packed interval shingles
    windows   BLOB NOT NULL   -- int64, packed window metadata
);
