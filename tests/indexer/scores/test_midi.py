import io
import struct

import mido
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from indexer.files.source import Upload
from indexer.scores import smf
from indexer.scores.midi import is_midi
from indexer.scores.read import is_score, read_bars, read_score
from schemas.errors import InputError, LimitError
from tests.indexer.scores.reading import assert_tune_or_refusal

END = b"\x00\xff\x2f\x00"
KEYS = [60, 62, 64]
TUNE = [(0.0, 0.5, 60), (0.5, 0.5, 62), (1.0, 0.5, 64)]


def play(keys=KEYS, channel=0, ticks=b"\x60", velocity=80):
    return b"".join(
        bytes([0, 0x90 | channel, key, velocity]) + ticks + bytes([0x80 | channel, key, 0])
        for key in keys
    )


def meta(kind, body):
    return bytes([0, 0xFF, kind, len(body)]) + body


def chunk(body, length=None):
    return b"MTrk" + struct.pack(">I", len(body) if length is None else length) + body


def header(division=96, form=1, tracks=1):
    return b"MThd" + struct.pack(">IHHH", 6, form, tracks, division)


def midi(*tracks, **options):
    return header(tracks=len(tracks), **options) + b"".join(chunk(t + END) for t in tracks)


def read(data):
    (piece,) = read_score(Upload("folder/my song.mid", data))
    return piece


def notes_of(data):
    return [tuple(round(x, 3) for x in note) for note in read(data).melodies[0].notes.tolist()]


GS_RESET = b"\0\xf0\x0a\x41\x10\x42\x12\x40\0\x7f\0\x41\xf7"
XG_RESET = b"\0\xf0\x08\x43\x10\x4c\0\0\x7e\0\xf7"
PLAIN = midi(play())
QUIRKS = {
    "plain": PLAIN,
    "running status": midi(b"\0\x90\x3c\x50\x60\x3c\0\0\x3e\x50\x60\x3e\0\0\x40\x50\x60\x40\0"),
    "running status past a meta event": midi(
        b"\0\x90\x3c\x50\x60\x3c\0" + meta(6, b"x") + b"\0\x3e\x50\x60\x3e\0" + play([64])
    ),
    "velocity over 127": midi(play(velocity=200)),
    "controller over 127": midi(b"\0\xb0\x07\xff\0\xc0\x80" + play()),
    "impossible key signature": midi(meta(0x59, b"\x14\xff") + play()),
    "impossible metre and tempo": midi(meta(0x58, b"\0\xff") + meta(0x51, b"\0\0\0") + play()),
    "system messages": midi(b"\0\xf0\x03\x7e\x90\xf7\0\xf8\0\xf2\x01\x02" + play()),
    "SMPTE division": midi(play(ticks=b"\x83\x74"), division=0xE728),
    "huge division": midi(play(ticks=b"\x81\xff\x7f"), division=0x7FFF),
    "division past 15 bits": midi(play(ticks=b"\x82\xac\x00"), division=38400),
    "no end of track": header() + chunk(play()),
    "no end of the first track": header(tracks=2) + chunk(meta(1, b"x")) + chunk(play() + END),
    "padding": PLAIN + b"\x1a" * 100,
    "padding and no end": header() + chunk(play()) + b"\x1a\x90" * 100,
    "length too short": header() + chunk(play() + END, 0),
    "length too long": header(tracks=2) + chunk(END, 10**9) + chunk(play() + END, 999),
    "wrong track count": header(tracks=9) + chunk(play() + END),
    "unknown chunk": header() + b"XFIH\0\0\0\2ab" + chunk(play() + END) + b"XFKM\0\0\0\0",
    "cut inside an event": (header() + chunk(play([*KEYS, 65])))[:-6],
    "RIFF": b"RIFF\0\0\0\0RMIDdata" + struct.pack("<I", len(PLAIN)) + PLAIN + b"LIST\0\0\0\0",
    "MacBinary": bytes(128) + PLAIN,
    "struck again before release": midi(
        b"\0\x90\x3c\x50\0\x90\x3c\x50\0\x80\x3c\0\x60\x80\x3c\0" + play([62, 64])
    ),
    "all notes off": midi(play([60, 62]) + b"\0\x90\x40\x50\x60\xb0\x7b\0"),
    "drums": midi(play([70, 72, 74, 75, 77], channel=9), play()),
    "XG drums": midi(b"\0\xb3\0\x7f" + play([70, 72, 74, 75, 77], channel=3), play()),
    "GS drums": midi(
        b"\0\xf0\x0a\x41\x10\x42\x12\x40\x1a\x15\x02\x0f\xf7",
        play([70, 72, 74, 75, 77], channel=10),
        play(),
    ),
    "sound effects": midi(b"\0\xc1\x7e" + play([70, 72, 74, 75, 77], channel=1), play()),
    "a tune in the drum bank": midi(b"\0\xb0\0\x7f" + play()),
}


@pytest.mark.parametrize("quirk", QUIRKS)
def test_what_a_player_plays_is_read(quirk):
    assert is_midi(QUIRKS[quirk][:512])
    assert notes_of(QUIRKS[quirk]) == TUNE


def control(number, value):
    return bytes([0, 0xB0, number, value])


SONG = [69, 64, 69, 67, 69, 74, 72, 71]
BASS = play([36, 43] * 4, channel=1)


@pytest.mark.parametrize(
    ("setup", "is_tune"),
    [
        (GS_RESET + control(0, 127), True),
        (XG_RESET + GS_RESET + control(0, 127), True),
        (control(0, 127) + b"\0\xc0\x49", True),
        (XG_RESET + control(0, 127) + control(0, 0), True),
        (XG_RESET + control(0, 127) + b"\0\xc0\x49", False),
        (XG_RESET + b"\0\xf0\x08\x43\x10\x4c\x08\0\x07\x02\xf7", False),
        (control(0, 120), False),
    ],
)
def test_the_standard_in_force_says_whether_a_bank_holds_drums(setup, is_tune):
    first = read(midi(setup, play(SONG), BASS)).melodies[0].notes["pitch"].tolist()
    assert first == (SONG if is_tune else [36, 43] * 4)


def test_channel_10_can_be_taken_from_the_drums():
    setup = b"\0\xf0\x0a\x41\x10\x42\x12\x40\x10\x15\0\x1b\xf7"
    assert notes_of(midi(setup, play(channel=9))) == TUNE


def bend(share, delta=0, channel=0):
    """The wheel at a share of its range, from -1 to 1."""
    wheel = min(round(8192 * (1 + share)), 16383)
    return bytes([delta, 0xE0 | channel, wheel & 127, wheel >> 7])


RANGE_12 = control(101, 0) + control(100, 0) + control(6, 12)
ON, OFF = b"\0\x90\x3c\x50", b"\x60\x80\x3c\0"
WIDE = b"".join(bend(semitones / 12) + play([67]) for semitones in (-7, -5, -3))
BENT = {
    "before each note": midi(bend(-1) + play([62]) + bend(1) + play([60]) + bend(0.5) + play([63])),
    "over a wide range": midi(RANGE_12 + WIDE),
    "with the range in another track": midi(RANGE_12, WIDE),
    "with other parameters set": midi(RANGE_12 + control(99, 1) + control(6, 64) + WIDE),
    "within one note": midi(RANGE_12 + ON + bend(2 / 12, 96) + bend(4 / 12, 96) + OFF),
    "on another channel": midi(bend(1, channel=1) + play()),
    "until a reset": midi(bend(1) + play([58]) + control(121, 0) + play([62, 64])),
    "in a scoop": midi(
        bend(-1) + ON + bend(-0.5, 6) + bend(0, 6) + b"\x54" + OFF[1:] + play([62, 64])
    ),
    "in a vibrato": midi(
        ON
        + (bend(0.4, 8) + bend(0, 8) + bend(-0.4, 8) + bend(0, 8)) * 3
        + b"\0"
        + OFF[1:]
        + play([62, 64])
    ),
}


@pytest.mark.parametrize("how", BENT)
def test_notes_are_read_as_the_wheel_bends_them(how):
    assert notes_of(BENT[how]) == TUNE


def test_a_damaged_pause_of_days_is_cut_short():
    played = notes_of(midi(play(SONG) + b"\xff\xff\xff\x7f\xf8" + play(SONG)))
    assert [pitch for *_, pitch in played] == SONG * 2
    assert played[-1] == (17, 0.5, 71)


def test_bars_follow_the_time_signatures():
    upbeat, waltz = meta(0x58, b"\x01\x02"), b"\x60" + meta(0x58, b"\x06\x03")[1:]
    bars = read_bars(Upload("a.mid", midi(upbeat + waltz, play(SONG[:5]))), "a")
    assert bars == [(0, 0.5, 1, 4), (0.5, 2, 6, 8), (2, 3.5, 6, 8)]
    assert read_bars(Upload("a.mid", PLAIN), "a") == []


def words(kind, syllables, encoding="cp1252"):
    """One each half second."""
    events = (meta(kind, syllable.encode(encoding))[1:] for syllable in syllables.split(","))
    return b"\0" + b"\x60".join(events)


@pytest.mark.parametrize(
    "tracks",
    [
        [meta(1, b"@TSong") + words(1, "\\Frè,re, Jac,ques,/Dor,mez, vous, là")],
        [words(5, "Frè,re ,Jac,ques\r,Dor,mez ,vous ,là\n")],
        [words(5, "Frè-,re,Jac-,ques\r,Dor-,mez,vous,là", "utf-8"), words(1, "C,G,C,G,C,G,C,G,C")],
        [words(5, "Frè,re ,Jac,ques\r,Dor,mez ,vous ,là")] * 2,
    ],
)
def test_lyrics_come_as_timed_lines(tracks):
    assert read(midi(*tracks, play(SONG))).lyrics == ((0, "Frère Jacques"), (2, "Dormez vous là"))


def test_lyrics_without_line_breaks_are_broken_at_pauses():
    line = words(5, "さ,く,ら,よ", "cp932")
    piece = read(midi(line + b"\x83\0" + line[1:], play(SONG)))
    assert piece.lyrics == ((0, "さくらよ"), (3.5, "さくらよ"))


def test_a_tempo_change_counts_in_any_track():
    slower = b"\x60" + meta(0x51, (10**6).to_bytes(3))[1:]
    assert notes_of(midi(play(), slower)) == [(0, 0.5, 60), (0.5, 1, 62), (1.5, 1, 64)]


def test_a_note_never_released_lasts_until_the_next():
    held = b"\0\x90\x48\x50\x60\x90\x3e\x50\x60\x90\x40\x50"
    assert notes_of(midi(held)) == [(0, 0.5, 72), (0.5, 0.5, 62), (1, 2, 64)]


def test_a_type_0_file_is_split_by_channel():
    tune = [72, 74, 76, 77, 79, 77, 76, 74]
    events = b"".join(bytes([0, 0x91, 96, 80]) + play([key]) + b"\0\x81\x60\0" for key in tune)
    assert [pitch for *_, pitch in notes_of(midi(events, form=0))] == tune


def test_the_tracks_of_a_type_2_file_follow_each_other():
    assert notes_of(midi(b"\x60\xb0\x07\x64", play(), form=2))[0] == (0.5, 0.5, 60)


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Für Elise", "utf-8"),
        ("Frère Jacques", "latin-1"),
        ("荒城の月", "shift_jis"),
        ("月亮代表我的心", "big5"),
        ("童年", "gbk"),
    ],
)
def test_the_sequence_name_is_the_title(title, encoding):
    assert read(midi(meta(3, title.encode(encoding) + b" \0"), play())).title == title


@pytest.mark.parametrize(
    "junk", ["Track 1", "untitled", "  ", "Tempo Track", "MAJOR_TRACK", "Piano RH", "song.mid"]
)
def test_a_junk_name_gives_way_to_that_of_the_file(junk):
    piece = read(midi(meta(3, junk.encode()), play()))
    assert (piece.title, piece.titled) == ("my song", False)


def test_the_name_of_one_instrument_among_several_is_no_title():
    assert read(midi(meta(3, b"Ocarina") + play(), play(channel=1))).title == "my song"


def test_karaoke_headings_name_the_song_and_lyrics_find_its_tune():
    headings = meta(1, b"@KMIDI KARAOKE FILE") + meta(1, b"@TLow Song") + meta(1, b"@TNobody")
    words = meta(1, b"\\la") + (b"\x60" + meta(1, b" la")[1:]) * 7
    sung = [48, 50, 52, 53, 55, 53, 52, 50]
    flute = play([72, 74, 76, 77, 79, 77, 76, 74] * 2, channel=1, ticks=b"\x2b")
    piece = read(midi(headings, words, flute, play(sung)))
    assert (piece.title, piece.artist) == ("Low Song", "Nobody")
    assert piece.melodies[0].notes["pitch"].tolist() == sung


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"<html>Not found</html>", "not a MIDI file"),
        (bytes(100), "it is all zeros"),
        (PLAIN[:10], "breaks off before its first track"),
        (midi(b""), "no pitched notes"),
        (midi(play(channel=9)), "only drums"),
        (midi(play(), division=0), "header is damaged"),
        (midi(play(ticks=b"\xff\xff\xff\x7f")), "longer than the limit of 240 minutes"),
        (header() + chunk(END) * 5000, "more tracks than the limit"),
        (PLAIN + bytes(32_000_000), "larger than the limit of 32 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_file_and_the_cause(data, cause):
    with pytest.raises(InputError, match=f"my song.mid: .*{cause}"):
        read(data)


def test_too_many_notes_are_refused():
    with pytest.raises(LimitError, match="more notes than the limit of 500,000"):
        read(midi(b"\0\x90\x3c\x50" + b"\1\x3c\x50" * 500_000))


def test_too_many_events_are_refused(monkeypatch):
    monkeypatch.setattr(smf, "MAX_MIDI_EVENTS", 13)
    with pytest.raises(LimitError, match="more MIDI events"):
        read(midi(play(), play()))


def test_content_decides_what_is_a_score(tmp_path):
    files = {"tune.mp3": PLAIN, "BROKEN.MID": b"?", "sound.wav": b"RIFF\0\0\0\0WAVE", "a.txt": b""}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    assert [is_score(tmp_path / name) for name in files] == [True, True, False, False]
    assert not is_score(tmp_path / "missing.txt")


@given(
    st.lists(
        st.tuples(
            st.integers(0, 2000),
            st.integers(120, 2000),
            st.integers(0, 127),
            st.integers(200_000, 2_000_000),
        ),
        min_size=1,
        max_size=20,
    )
)
def test_notes_and_times_agree_with_mido(events):
    track = mido.MidiTrack()
    for rest, length, key, tempo in events:
        track.append(mido.Message("note_on", note=key, time=rest))
        track.append(mido.MetaMessage("set_tempo", tempo=tempo))
        track.append(mido.Message("note_off", note=key, time=length))
    written, file = mido.MidiFile(tracks=[track]), io.BytesIO()
    written.save(file=file)
    times_s = np.cumsum([message.time for message in written])

    notes = read(file.getvalue()).melodies[0].notes
    assert notes["pitch"].tolist() == [key for _, _, key, _ in events]
    assert notes["onset_s"] == pytest.approx(times_s[:-1:3], abs=1e-3)
    assert notes["onset_s"] + notes["duration_s"] == pytest.approx(times_s[2::3], abs=1e-3)


@settings(max_examples=100)
@given(
    st.sampled_from([*QUIRKS.values(), *BENT.values()]), st.integers(0, 90), st.binary(max_size=12)
)
def test_damage_gives_a_line_or_a_refusal(data, place, noise):
    assert_tune_or_refusal("a.mid", data[:place] + noise + data[place + len(noise) :])


def test_real_karaoke_files(data):
    pieces = {p.title: p for path in data.glob("karaoke/*.kar") for p in read_score(path)}
    assert set(pieces) == {"Negra Sombra", "Twinkle, Twinkle, Little Star"}
    pitch = pieces["Twinkle, Twinkle, Little Star"].melodies[0].notes["pitch"]
    assert (pitch[:7] - pitch[0]).tolist() == [0, 0, 7, 7, 9, 9, 7]
