-- Format 2. No stored name or id changes. A row of format 1 has NULL in every new column: none has
-- a DEFAULT, which DuckDB can fail to replay from its log after a crash.

-- Shingles and windows are quicker made from a melody than read, so only the index holds them.
DROP TABLE keys;
ALTER TABLE library DROP COLUMN keys_version;
-- Notes are packed, as indexer/index/packing.py describes. Hanauta supplies the function.
UPDATE melodies SET notes = pack_notes(notes);

-- The EXTRACTION of the release that read the file.
ALTER TABLE sources ADD COLUMN extraction INTEGER;
-- True while a `rebuild --reextract` has yet to read it.
ALTER TABLE sources ADD COLUMN due BOOLEAN;
-- The folders between it and the one that the user gave. They may name an artist and an album.
ALTER TABLE sources ADD COLUMN depth INTEGER;
-- Where its file system was mounted, which tells an absent drive from a deleted file.
ALTER TABLE sources ADD COLUMN volume BLOB;
-- A digest of the tracks that a cue sheet cuts it into.
ALTER TABLE sources ADD COLUMN cuts VARCHAR;
-- JSON: the files that belong to it and are no songs, as paths from its folder.
ALTER TABLE sources ADD COLUMN companions VARCHAR;

ALTER TABLE songs ADD COLUMN album VARCHAR;
ALTER TABLE songs ADD COLUMN track INTEGER;
ALTER TABLE songs ADD COLUMN year INTEGER;
-- Where it starts in `audio`, if it is only a part of that.
ALTER TABLE songs ADD COLUMN audio_start_s DOUBLE;
-- The picture in its file, as a name in the library's folder `covers`.
ALTER TABLE songs ADD COLUMN cover VARCHAR;
-- Those of title, artist, album, track and year that come from its path, and follow a move.
ALTER TABLE songs ADD COLUMN guessed VARCHAR;

-- The words that a song's own file holds.
CREATE TABLE lyrics (
    song_id VARCHAR NOT NULL,
    lines   VARCHAR NOT NULL  -- JSON: pairs of a time in s, or null, and a line of text
);

-- What lies beside a source. It is read again when it changes, and the source is not.
CREATE TABLE sidecars (
    source_id INTEGER NOT NULL,
    stamp     VARCHAR NOT NULL,  -- the sizes and times of those files
    cover     VARCHAR,           -- as songs.cover, which outranks it
    lyrics    VARCHAR            -- as lyrics.lines, which it outranks
);

-- Derived: pairs of songs whose melodies agree. A song stands here by the id of its first melody,
-- so that a link lapses when either file changes.
CREATE TABLE links (
    melody_id   INTEGER NOT NULL,
    other_id    INTEGER NOT NULL,
    strength    DOUBLE NOT NULL,  -- from 0 to 1; the strongest links are followed first
    cover       BIGINT NOT NULL,  -- a bit for each 60th of the song, set where the two agree
    other_cover BIGINT NOT NULL
);

-- One row: how far `links` is up to date.
CREATE TABLE linked (
    below_id INTEGER NOT NULL,  -- songs whose melodies have lower ids have been compared
    version  INTEGER            -- of the code that compared them
);
INSERT INTO linked VALUES (0, NULL);

-- What an admin has said of two songs. It outranks `links`, and a later ruling an earlier one.
CREATE TABLE rulings (
    number   INTEGER NOT NULL,
    song_id  VARCHAR NOT NULL,
    other_id VARCHAR NOT NULL,
    same     BOOLEAN NOT NULL
);
