import pytest
from hypothesis import given, settings, strategies as st

from indexer.scores.read import read_bars
from schemas.errors import InputError
from tests.indexer.scores import reading
from tests.indexer.scores.reading import assert_tune_or_refusal, keys, read, upload


def tune(body, key="C", header=""):
    """A plain note lasts a second."""
    return f"X:1\n{header}L:1/4\nQ:1/4=60\nK:{key}\n{body}\n"


def notes(*args, **options):
    return reading.notes("a.abc", tune(*args, **options))


def pitches(*args, **options):
    return reading.pitches("a.abc", tune(*args, **options))


@pytest.mark.parametrize(
    ("key", "scale"),
    [
        ("G", "C4 D4 E4 F#4 G4 A4 B4"),
        ("Bb", "C4 D4 Eb4 F4 G4 A4 Bb4"),
        ("F#m", "C#4 D4 E4 F#4 G#4 A4 B4"),
        ("E minor", "C4 D4 E4 F#4 G4 A4 B4"),
        ("AMIX", "C#4 D4 E4 F#4 G4 A4 B4"),
        ("Ebdorian", "C4 Db4 Eb4 F4 Gb4 Ab4 Bb4"),
        ("F Lyd", "C4 D4 E4 F4 G4 A4 B4"),
        ("B loc", "C4 D4 E4 F4 G4 A4 B4"),
        ("G#", "C#4 D#4 E#4 F##4 G#4 A#4 B#4"),
        ("D Phr ^f", "C4 D4 Eb4 F#4 G4 A4 Bb4"),
        ("D =c", "C4 D4 E4 F#4 G4 A4 B4"),
        ("Dmix=f_b", "C4 D4 E4 F4 G4 A4 Bb4"),
        ("D exp _b _e ^f", "C4 D4 Eb4 F#4 G4 A4 Bb4"),
        ("A exp", "C4 D4 E4 F4 G4 A4 B4"),
        ("none", "C4 D4 E4 F4 G4 A4 B4"),
        ("Hp", "C#4 D4 E4 F#4 G4 A4 B4"),
        ("bass", "C4 D4 E4 F4 G4 A4 B4"),
        ("G bass middle=d", "C4 D4 E4 F#4 G4 A4 B4"),
        ("G m=d clef=alto", "C4 D4 E4 F#4 G4 A4 B4"),
        ("Gm clef=treble", "C4 D4 Eb4 F4 G4 A4 Bb4"),
        ("G clef=treble-8", "C3 D3 E3 F#3 G3 A3 B3"),
        ("D octave=-1", "C#3 D3 E3 F#3 G3 A3 B3"),
        ("F ^c treble+8 transpose=-2", "B4 C5 D5 Eb5 F5 G5 Ab5"),
    ],
)
def test_key_fields(key, scale):
    assert pitches("CDEFGAB", key) == keys(scale)


@pytest.mark.parametrize(
    ("body", "tune"),
    [
        ("F ^C c =F | F C __B ^^f'", "F#4 C#4 C#5 F4 F#4 C4 A4 G6"),
        ("%%propagate-accidentals octave\n^C c C", "C#4 C5 C#4"),
        ("[I:propagate-accidentals not] ^C C", "C#4 C4"),
        ('!trill!A {gf}B "Am"HA ~B (.c d) % e', "A4 B4 A4 B4 C5 D5"),
        ("F [K:F] F B\nw: a bad face\n+: bead", "F#4 F4 Bb4"),
        ("F\nK:G transpose=-3\nF [K:clef=bass] F [K:C] F [K:transpose=0] F", "F#4 D#4 D#4 D4 F4"),
        ("[CEG] [DA]|[Ec]:|", "G4 A4 C5 G4 A4 C5"),
        ("^C-|C-|C C|_B-|[K:D]B b-|B", "C#4 C4 Bb4 B5 B4"),
        ('["1st time" C D|E', "C4 D4 E4"),
        ("[E^G]-|[EG] G", "G#4 G4"),
        ("^c2- & C2|c d", "C#5 D5"),
        ("c2 C2 & G,A,B,G, | e z c d & ^C,4 & G,,4 | C", "C5 C4 E5 C5 D5 C4"),
        ("c (& d | e & D | E &) f", "C5 D5 E5 F#5"),
        ("C D E & x c x |", "C4 C5 E4"),
        ("V:1\nGA|\nV:2\nC,G,,|\nV:1\nBc|\nV:2\nC,G,,|", "G4 A4 B4 C5"),
        ("[V:1] GA|\n[V:2] C,G,,|\n[V:1] Bc|", "G4 A4 B4 C5"),
        ("V:D clef=perc\nGABcBAGF\nV:T octave=-1\nGA", "G3 A3"),
        ("GA|\n%%begintext\nbad\n%%endtext\n\nCollected by a friend", "G4 A4"),
    ],
)
def test_pitches(body, tune):
    assert pitches(body, "G") == keys(tune)


def test_a_voice_declared_in_the_header_keeps_its_transposition():
    assert pitches("[V:sax] CD", header="V:sax transpose=-2\n") == keys("Bb3 C4")


@pytest.mark.parametrize(
    ("body", "played"),
    [
        ("|: C :| D", "CCD"),
        ("C :| D :|", "CCDD"),
        ("C |: D :: E :|", "CDDEE"),
        ("|: C :|: D :||: E :|]", "CCDDEE"),
        ("|:: C ::|", "CCC"),
        ("C || D :|", "CDD"),
        ("|: C || D :|", "CDCD"),
        ("|: C |1 D :|2 E :: F :|", "CDCEFF"),
        ("|: C |1 D :|2 E :: F |1 G :|2 A |]", "CDCEFGFA"),
        ("C ||1 D :|2 E || F :|", "CDCEFF"),
        ("C |1 D :|2 E | F |1 G :|2 A", "CDCEFGFA"),
        ("|: C |1 D :| E", "CDCE"),
        ("|: C |1 D :|2 E :|3 F |] G", "CDCECFG"),
        ("|: C |[1,3 D :|[2 E :|[4 F |]", "CDCECDCF"),
        ("|: C | [1-2 D :|\n[3 E | F ||", "CDCDCEF"),
        ("|: C [1,3 D :| [2,4 E :| F", "CDCECDCEF"),
    ],
)
def test_repeats_and_endings(body, played):
    expected = keys("4 ".join(played) + "4")
    assert notes(body) == [(second, 1, pitch) for second, pitch in enumerate(expected)]


def test_a_tie_leads_into_either_ending():
    assert notes("C-|1 C D:|2 C E|") == [(0, 2, 60), (2, 1, 62), (3, 2, 60), (5, 1, 64)]


@pytest.mark.parametrize(
    ("body", "onsets_s"),
    [
        ("A>B (3ABc x A/ B", [0, 1.5, 2, 8 / 3, 10 / 3, 5, 5.5]),
        ("A<<B A3/2 B// A/4 B", [0, 0.25, 2, 3.5, 3.75, 4]),
        ("(3:2:2A2B (2AB A", [0, 4 / 3, 2, 3.5, 5]),
        ("[M:6/8] (5ABABA B", [0, 0.6, 1.2, 1.8, 2.4, 3]),
        ("[C2E2]3/2 [CF]>[CG] A", [0, 3, 4.5, 5]),
        ("[M:3/4] Z2 | A [L:1/8] B [Q:3/8=20] A B", [6, 7, 7.5, 8.5]),
    ],
)
def test_rhythms(body, onsets_s):
    assert [onset_s for onset_s, *_ in notes(body)] == pytest.approx(onsets_s, abs=1e-3)


@pytest.mark.parametrize(
    ("header", "length_s"),
    [
        ("", 0.25),
        ("M:2/4\n", 0.125),
        ("M:C|\n", 0.25),
        ('Q:"Slow" 1/8=60\n', 1),
        ("Q:60\n", 1),
        ("Q:C=120\nL:1/16\n", 0.5),
        ("L:1/8\nQ:C3=40\n", 0.5),
        ("Q:60\nM:2/4\n", 1),
    ],
)
def test_the_length_of_a_plain_note(header, length_s):
    assert reading.notes("a.abc", f"X:1\n{header}K:C\nC") == [(0, length_s, 60)]


@pytest.mark.parametrize(
    ("written", "title"),
    [
        (r"\`a\'E\^o\~n\"u \cc\cC \AA\aa \/O\/o", "àÉôñü çÇ Åå Øø"),
        (r"\uA\ue \vS\vz \HO\Hu \,c\oa", "Ăĕ Šž Őű çå"),
        (r"\ss \AE\ae \OE\oe \DH\dh \TH\th", "ß Ææ Œœ Ðð Þþ"),
        (r"Le&ccedil;on &Aring; &#233; &amp; R&B", "Leçon Å é & R&B"),
        (r"\u00e9t\U000000e9 \u266d \351", "été ♭ é"),
        (r"100\% \& \\'a \&amp; % a comment", r"100% & \'a &amp;"),
        (r"Bl{\aa} Gr\"o\ss{}e \q", r"Blå Größe \q"),
        ("A long\n+:title\nT:An alias", "A long title"),
    ],
)
def test_escapes_in_titles(written, title):
    (piece,) = read("a.abc", tune("CD", header=f"T:{written}\nC:{written}\n"))
    assert (piece.title, piece.artist) == (title, title)


def test_a_stated_character_set_is_believed():
    book = "%%abc-charset iso-8859-7\n" + tune("CD", header="T:Ήλιος\n")
    assert read("a.abc", book.encode("iso-8859-7"))[0].title == "Ήλιος"


BOOK = (
    "A preface\nL:1/2\nB:Village Tunes\n\nX:1\nT:One\nM:2/2\nK:C\nC|DE|[M:3/2]FGA|\n\n"
    "X:2\nT:Keyless\n\nX:3\nK:D\nFG\n\nX:4\nT:Blank\nK:C\n\nX:5\nK:C\nC99999\n"
)


def test_a_book_gives_every_tune_that_can_be_read_and_names_the_others():
    flaws = []
    pieces = read("book.abc", BOOK, on_flaw=flaws.append)
    assert [(piece.title, piece.titled, piece.album) for piece in pieces] == [
        ("One", True, "Village Tunes"),
        ("book 2", False, "Village Tunes"),
    ]
    assert pieces[1].melodies[0].notes.tolist() == [(0, 1, 66), (1, 1, 67)]
    assert list(map(str, flaws)) == [
        "book.abc: X:2 Keyless: the ABC tune has no K: line",
        "book.abc: X:4 Blank: there are no pitched notes",
        "book.abc: X:5: longer than the limit of 240 minutes",
    ]


def test_flaws_are_logged_unless_they_are_asked_for(caplog):
    read("book.abc", BOOK)
    assert "book.abc: X:2 Keyless" in caplog.text


def test_a_book_without_one_good_tune_is_refused():
    with pytest.raises(InputError, match=r"X:7: .*no K: line"):
        read("book.abc", "X:7\nCDE\nX:8\nK:C\n")


def test_bars_are_those_of_the_tune_with_the_title():
    book = upload("book.abc", BOOK)
    assert read_bars(book, "One") == [(0, 1, 2, 2), (1, 3, 2, 2), (3, 6, 3, 2)]
    assert read_bars(book, "book 2") == read_bars(book, "Another") == []


SYMBOLS = [
    *"ABcz,'^_=0123/<>|:[](){}-\"!&Z \n",
    "[K:",
    "[L:",
    "[M:",
    "[Q:",
    "[V:",
    "(3",
    ":|",
    "|1",
]


@settings(max_examples=100)
@given(st.lists(st.sampled_from(SYMBOLS), max_size=40))
def test_any_abc_gives_a_tune_or_a_refusal(symbols):
    assert_tune_or_refusal("a.abc", tune("".join(symbols), header="M:3/4\n"))
