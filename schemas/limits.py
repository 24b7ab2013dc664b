"""The most that Hanauta accepts. Each limit lies well above what people really bring."""

MB = 1_000_000

MAX_RECORDING_S = 4 * 3600.0
"""A whole opera in one file."""

MAX_RECORDING_BYTES = 50_000 * MB
"""A concert video. Recordings are streamed, so size costs time but not memory."""

MAX_SCORE_BYTES = 32 * MB
"""A symphony as uncompressed MusicXML. MIDI files seldom reach 1 MB."""

MAX_SCORE_NOTES = 500_000
"""All the parts of one score together. A symphony has about 50,000."""

MAX_SCORE_S = MAX_RECORDING_S

MAX_TEXT_BYTES = 64 * MB
"""A taps, pitch, metadata or query list file."""

MAX_QUERY_S = 600.0
"""A recorder left running."""

MIN_TUNE_S = 2.0
"""Less than this fits too many songs to be worth a search."""
