import pytest
from hypothesis import given, settings, strategies as st

from tests.indexer.scores.reading import assert_tune_or_refusal, keys, notes, pitches, read


def note(step, quarters=1, extra="", octave=4):
    pitch = f"<pitch><step>{step}</step><octave>{octave}</octave></pitch>" if step else "<rest/>"
    return f"<note>{pitch}<duration>{quarters}</duration>{extra}</note>"


def score(*bars, head=""):
    measures = "".join(f"<measure>{bar}</measure>" for bar in bars)
    return f'<score-partwise>{head}<part id="P">{measures}</part></score-partwise>'


def ending(numbers, music, *, repeat=True):
    back = '<repeat direction="backward"/>' * repeat
    return (
        f'<barline location="left"><ending number="{numbers}" type="start"/></barline>{music}'
        f'<barline><ending number="{numbers}" type="stop"/>{back}</barline>'
    )


def test_any_number_of_endings():
    endings = (
        ending("1, 3", note("D")),
        ending("2", note("E")),
        ending("4", note("F"), repeat=False),
    )
    again = note("G") + '<barline><repeat direction="backward" times="3"/></barline>'
    played = pitches("a.xml", score(note("C"), *endings, again))
    assert played == keys("C4 D4 C4 E4 C4 D4 C4 F4 G4 G4 G4")


BACK = "<backup><duration>4</duration></backup>"
LOWER = "<voice>2</voice>"


def test_voices_chords_graces_and_cues():
    upper = (
        note("B", 1, "<grace/>") + note("E", 2) + note("G", 2, "<chord/>") + note(None) + note("A")
    )
    lower = "".join(note(step, 1, LOWER, octave=3) for step in "CDEF")
    played = notes("a.xml", score(lower + BACK + upper, "", note("D", 1, "<cue/>") + note("C")))
    assert played == [(0, 1, 67), (1.5, 0.5, 69), (4.5, 0.5, 60)]


def test_an_instrument_sounds_at_its_own_pitch_and_a_printed_tempo_counts():
    head = (
        "<attributes><divisions>2</divisions><transpose><chromatic>-2</chromatic>"
        "<octave-change>-1</octave-change></transpose></attributes><direction><metronome>"
        "<beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>40</per-minute></metronome>"
        "</direction>"
    )
    assert notes("a.xml", score(head + note("D", 2))) == [(0, 1, 48)]


def test_a_score_may_be_ordered_by_time():
    bars = "".join(f'<measure><part id="P">{note(step)}</part></measure>' for step in "CD")
    assert pitches("a.xml", f"<score-timewise>{bars}</score-timewise>") == keys("C4 D4")


def credit(text, kind=None, size=12):
    label = f"<credit-type>{kind}</credit-type>" if kind else ""
    return (
        f'<credit page="1">{label}<credit-words font-size="{size}">{text}</credit-words></credit>'
    )


@pytest.mark.parametrize(
    ("filed", "printed", "title"),
    [
        ("Untitled score", credit("Ferry", "title"), "Ferry"),
        ("Partitura bez nazwy", credit("Op. 1", "subtitle") + credit("Ferry", "title"), "Ferry"),
        ("Παρτιτούρα χωρίς τίτλο", credit("Ferry", "title"), "Ferry"),
        (None, credit("Ferry", "title"), "Ferry"),
        ("Ferry", credit("Title", "title"), "Ferry"),
        ("Ferry", credit("3. FERRY", "title"), "Ferry"),
        ("Ferry", credit("Somebody", size=30), "Ferry"),
        (None, credit("Somebody") + credit("Ferry", size=24), "Ferry"),
        ("Unbenannte Partitur", credit("Unbenannte Partitur", "title"), "a"),
        ("Partition sans titre", credit("Somebody", "composer"), "a"),
    ],
)
def test_the_printed_title_comes_before_a_placeholder(filed, printed, title):
    work = f"<work><work-title>{filed}</work-title></work>" if filed else ""
    assert read("a.musicxml", score(note("C"), head=work + printed))[0].title == title


NUMBERS = st.sampled_from(["1", "3", "0", "-2", "0.5", "1e8", "nan", "", "x", "1/0"])
ELEMENTS = [
    note("C", "{}"),
    note("E", "{}", '<chord/><tie type="start"/>'),
    note("G", 1, LOWER, octave="{}"),
    note(None, "{}"),
    ending("{}", note("D")),
    "<backup><duration>{}</duration></backup>",
    "<attributes><divisions>{}</divisions></attributes>",
    "<attributes><time><beats>3</beats><beat-type>{}</beat-type></time></attributes>",
    '<sound tempo="{}"/>',
    "</measure><measure>",
]


@settings(max_examples=100)
@given(st.lists(st.tuples(st.sampled_from(ELEMENTS), NUMBERS), max_size=12))
def test_any_musicxml_gives_a_tune_or_a_refusal(elements):
    music = "".join(element.replace("{}", number) for element, number in elements)
    assert_tune_or_refusal("a.xml", score(music))
