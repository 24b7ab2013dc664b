import io
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings, strategies as st

from indexer.files.source import Upload
from indexer.scores.read import is_score, read_score
from schemas.errors import InputError


def note(step, quarters, extra=""):
    pitch = f"<pitch><step>{step}</step><octave>4</octave></pitch>" if step else "<rest/>"
    return f"<note>{pitch}<duration>{quarters}</duration>{extra}</note>"


# At 60 beats a minute: |: C (rest) |1 D :|2 E tied over the bar | with a chord symbol.
XML = f"""<?xml version="1.0" encoding="UTF-8"?>
<score-partwise version="3.1"><work><work-title>Été</work-title></work>
<identification><creator type="composer">Nobody</creator></identification>
<part-list><score-part id="P"><part-name>Flute</part-name></score-part></part-list>
<part id="P">
<measure number="1"><barline location="left"><repeat direction="forward"/></barline>
<attributes><divisions>1</divisions><time><beats>2</beats><beat-type>4</beat-type></time>
</attributes><sound tempo="60"/>
<harmony><root><root-step>B</root-step></root><kind>major</kind></harmony>
{note("C", 1)}{note(None, 1)}</measure>
<measure number="2"><barline location="left"><ending number="1" type="start"/></barline>
{note("D", 2)}
<barline location="right"><ending number="1" type="stop"/><repeat direction="backward"/></barline>
</measure>
<measure number="3">{note("E", 2, '<tie type="start"/>')}</measure>
<measure number="4">{note("E", 2, '<tie type="stop"/>')}</measure>
</part></score-partwise>"""
ABC = "X:1\nT:\\'Et\\'e\nT:Alias\nC:Nobody\nL:1/4\nQ:1/4=60\nK:C\n|:\"B\"Cz|1D2:|2E2-|E2|]\n"
KERN = (
    "!!!OTL: Été\n!!!COM: Nobody\n**kern\n*M2/4\n*MM60\n"
    "=1\n4c\n4r\n=2\n2d\n=3\n4c\n4r\n=4\n[2e\n=5\n2e]\n==\n*-\n"
)


def zipped(score):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        contents = '<container><rootfiles><rootfile full-path="a/b.xml"/></rootfiles></container>'
        archive.writestr("META-INF/container.xml", contents)
        archive.writestr("a/b.xml", score)
    return file.getvalue()


def read(name, content):
    return read_score(Upload(name, content.encode() if isinstance(content, str) else content))


def abc_notes(body):
    (piece,) = read("a.abc", f"X:1\nL:1/4\nQ:1/4=60\nK:G\n{body}\n")
    return piece.melodies[0].notes


FILES = {
    "plain.musicxml": XML,
    "plain.xml": XML,
    "wide.xml": XML.replace("UTF-8", "UTF-16").encode("utf-16"),
    "latin.xml": XML.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "packed.MXL": zipped(XML),
    "plain.abc": ABC,
    "abc.txt": ABC.replace("\n", "\r\n"),
    "unnumbered.abc": ABC.removeprefix("X:1\n"),
    "plain.krn": KERN,
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_same_piece(name):
    (piece,) = read(name, FILES[name])
    assert (piece.title, piece.artist) == ("Été", "Nobody")
    assert piece.melodies[0].notes.tolist() == [(0, 1, 60), (2, 2, 62), (4, 1, 60), (6, 4, 64)]


@pytest.mark.parametrize(
    ("body", "pitches"),
    [
        ("F ^C C =F | F C", [66, 61, 61, 65, 66, 60]),
        ("!trill!A {gf}B HA ~B (.c d) % e", [69, 71, 69, 71, 72, 74]),
        ("F [K:F] F B\nw: a bad face", [66, 65, 70]),
        ("[CEG] [DA]", [67, 69]),
        ("A |: B :: c :|", [69, 71, 71, 72, 72]),
        ("V:1\nGA|\nV:2\nC,G,,|\nV:1\nBc|\nV:2\nC,G,,|", [67, 69, 71, 72]),
        ("[V:1] GA|\n[V:2] C,G,,|\n[V:1] Bc|", [67, 69, 71, 72]),
        ("GA|\n\nCollected by a friend", [67, 69]),
    ],
)
def test_abc_pitches(body, pitches):
    assert abc_notes(body)["pitch"].tolist() == pitches


def test_abc_rhythms():
    onsets_s = abc_notes("A>B (3ABc x A/ B")["onset_s"]
    assert onsets_s == pytest.approx([0, 1.5, 2, 8 / 3, 10 / 3, 5, 5.5])


def test_a_book_gives_every_tune_that_can_be_read_and_names_the_others(caplog):
    book = "A preface\nL:1/2\n\nX:1\nT:One\nK:C\nCD\n\nX:2\nT:Keyless\n\nX:3\nK:D\nFG\n"
    pieces = read("book.abc", book)
    assert [piece.title for piece in pieces] == ["One", "book 2"]
    assert pieces[1].melodies[0].notes.tolist() == [(0, 1, 66), (1, 1, 67)]
    assert "book.abc" in caplog.text
    assert "X:2" in caplog.text


def test_a_kern_file_may_hold_several_pieces():
    pieces = read("two.krn", "**kern\n4c\n4d\n*-\n**kern\n4e\n4f\n*-\n")
    assert [piece.melodies[0].notes["pitch"].tolist() for piece in pieces] == [[60, 62], [64, 65]]


REFUSED = {
    "cut.musicxml": (XML[:400], "not MusicXML that can be read"),
    "cut.mxl": (zipped(XML)[:100], "not MusicXML that can be read"),
    "empty.xml": ("<score-timewise/>", "no pitched notes"),
    "entities.musicxml": ('<!DOCTYPE a [<!ENTITY b "c">]><score-partwise/>', "entities"),
    "swelling.mxl": (zipped(bytes(33_000_000)), "unpacks to over the limit"),
    "many.musicxml": (
        XML.replace("</measure>", "<note/>" * 100_001 + "</measure>", 1),
        "more notes than the limit",
    ),
    "many.abc": ("X:1\nK:C\n" + "A" * 100_001, "more notes than the limit"),
    "many.krn": ("**kern\n" + "4c\n" * 100_001, "more notes than the limit"),
    "lines.krn": ("\r" * 1_000_001, "more lines than the limit"),
    "tags.musicxml": ("<" * 3_000_001, "more XML tags than the limit"),
    "tunes.abc": ("X:1\n" * 20_001, "more tunes than the limit"),
    "ties.abc": ("X:1\nK:C\nA" + "-" * 500_000, "more characters in a tune than the limit"),
    "long.abc": ("X:1\nK:C\nA99999999", "longer than the limit"),
    "prose.abc": ("Dear diary", "no K: line"),
    "prose.krn": ("Dear diary", "not kern"),
    "feed.xml": ("<rss/>", "not a score"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_file_and_the_cause(name):
    content, cause = REFUSED[name]
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        read(name, content)


def test_only_some_xml_is_a_score(tmp_path):
    for name, text in {"score.xml": XML, "feed.xml": "<rss/>"}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert is_score(tmp_path / "score.xml")
    assert not is_score(tmp_path / "feed.xml")


@settings(max_examples=200)
@given(st.text("ABcz,'^_=0123/<>|:[](){}-\"!KLQV \n", max_size=30))
def test_any_abc_gives_a_tune_or_a_refusal(body):
    with suppress(InputError):
        notes = abc_notes(body)
        assert len(notes) > 0
        assert (notes["duration_s"] >= 0).all()
