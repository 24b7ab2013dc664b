import pytest
from hypothesis import given, settings, strategies as st

from tests.indexer.scores.reading import assert_tune_or_refusal, notes, pitches, read, zipped


def chord(pitch, value="quarter", extra="", on_note=""):
    head = f"<Note>{on_note}<pitch>{pitch}</pitch></Note>"
    return f"<Chord>{extra}<durationType>{value}</durationType>{head}</Chord>"


def score(*bars, head="", frame=""):
    measures = "".join(f"<Measure>{bar}</Measure>" for bar in bars)
    return f"<museScore><Score>{head}<Staff>{frame}{measures}</Staff></Score></museScore>"


def voice(*elements):
    return f"<voice>{''.join(elements)}</voice>"


START = "<TimeSig><sigN>2</sigN><sigD>4</sigD></TimeSig><Tempo><tempo>1</tempo></Tempo>"
TRIPLET = "<normalNotes>2</normalNotes><actualNotes>3</actualNotes>"
GRACE = chord(80, "eighth", "<acciaccatura/>")
VOLTA_STOP = '<Spanner type="Volta"><prev/></Spanner>'
REPEAT = "<endRepeat>2</endRepeat>"


def volta(number):
    return f'<Spanner type="Volta"><Volta><endings>{number}</endings></Volta><next/></Spanner>'


# A triplet over a lower voice; a first ending; a second one that is tied to the last bar.
MODERN = score(
    voice(START, GRACE, f"<Tuplet>{TRIPLET}</Tuplet>", chord(60, "half"), chord(62), "<endTuplet/>")
    + voice("<location><fractions>1/4</fractions></location>", chord(48)),
    REPEAT
    + voice(
        volta(1),
        chord(64, extra="<dots>1</dots>"),
        "<Rest><durationType>eighth</durationType></Rest>",
    ),
    voice(VOLTA_STOP, volta(2), chord(65, "half", on_note='<Spanner type="Tie"><Tie/></Spanner>')),
    voice(VOLTA_STOP, chord(65, "half", on_note='<Spanner type="Tie"><prev/></Spanner>')),
)
IN_TRIPLET = "<Tuplet>1</Tuplet>"
VERSION_2 = score(
    f'{START}{GRACE}<Tuplet id="1">{TRIPLET}</Tuplet>{chord(60, "half", IN_TRIPLET)}'
    f"{chord(62, extra=IN_TRIPLET)}<tick>480</tick>{chord(48, extra='<track>1</track>')}",
    REPEAT + '<Volta id="2"><endings>1</endings></Volta>' + chord(64, extra="<dots>1</dots>"),
    '<endSpanner id="2"/><Volta id="3"><endings>2</endings></Volta>'
    + chord(65, "half", on_note='<Tie id="4"/>'),
    '<endSpanner id="3"/>' + chord(65, "half", on_note='<endSpanner id="4"/>'),
)
CONTENTS = '<container><rootfile full-path="style.mss"/><rootfile full-path="b.mscx"/></container>'
FILES = {
    "modern.mscx": MODERN,
    "second.mscx": VERSION_2,
    "listed.mscz": zipped(
        {"a.mscx": score(), "style.mss": "", "b.mscx": MODERN, "META-INF/container.xml": CONTENTS}
    ),
    "unlisted.mscz": zipped({"Excerpts/a.mscx": score(), "b.mscx": MODERN}),
}


@pytest.mark.parametrize("name", FILES)
def test_each_version_gives_the_same_tune(name):
    assert notes(name, FILES[name]) == [
        (0, 1.333, 60),
        (1.333, 0.667, 62),
        (2, 1.5, 64),
        (4, 1.333, 60),
        (5.333, 0.667, 62),
        (6, 4, 65),
    ]


def test_an_upbeat_is_short_and_a_rest_of_many_bars_is_not_counted_twice():
    rest = voice("<Rest><durationType>measure</durationType></Rest>")
    bars = voice(START, chord(60)), rest, "<multiMeasureRest>2</multiMeasureRest>" + rest, rest
    text = score(*bars, voice(chord(62))).replace("<Measure>", '<Measure len="1/4">', 1)
    assert notes("a.mscx", text) == [(0, 1, 60), (5, 1, 62)]


def test_drums_are_left_out():
    parts = "<Part><Staff/><Instrument><useDrumset>1</useDrumset></Instrument></Part>"
    drums = "".join(f"<Measure>{voice(chord(key))}</Measure>" for key in (60, 62, 64, 65, 67))
    text = score(voice(chord(40)), head=f"{parts}<Part><Staff/></Part><Staff>{drums}</Staff>")
    assert pitches("a.mscx", text) == [40]


def test_the_title_on_the_page_comes_before_a_placeholder():
    head = (
        '<metaTag name="workTitle">Nimetön nuotti</metaTag><metaTag name="composer">Anon</metaTag>'
    )
    frame = "<VBox><Text><style>title</style><text><b>Garden</b> Steps</text></Text></VBox>"
    (piece,) = read("a.mscx", score(voice(chord(60)), head=head, frame=frame))
    assert (piece.title, piece.artist) == ("Garden Steps", "Anon")


@settings(max_examples=100)
@given(st.sampled_from([MODERN, VERSION_2]), st.data())
def test_odd_numbers_give_a_tune_or_a_refusal(text, data):
    places = [place for place, letter in enumerate(text) if letter.isdigit()]
    place = data.draw(st.sampled_from(places))
    number = data.draw(st.sampled_from(["0", "-3", "99999", "1e9", "1e-320", "nan", "", "1/0"]))
    assert_tune_or_refusal("a.mscx", text[:place] + number + text[place + 1 :])


@settings(max_examples=100)
@given(st.integers(0, 400), st.binary(min_size=1, max_size=4))
def test_a_damaged_zip_gives_a_tune_or_a_refusal(from_end, noise):
    data = bytearray(FILES["listed.mscz"])
    data[-from_end - len(noise) : len(data) - from_end] = noise
    assert_tune_or_refusal("a.mscz", bytes(data))
