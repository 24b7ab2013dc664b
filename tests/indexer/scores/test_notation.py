"""What all staff notations have in common."""

import pytest

from indexer.scores.read import is_score, read_bars
from schemas.errors import InputError
from tests.indexer.scores.reading import read, upload, zipped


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
ABC = "X:1\nT:\\'Et\\'e\nT:Alias\nC:Nobody\nM:2/4\nL:1/4\nQ:1/4=60\nK:C\n|:\"B\"Cz|1D2:|2E2-|E2|]\n"
KERN = (
    "!!!OTL: Été\n!!!COM: Nobody\n**kern\n*M2/4\n*MM60\n"
    "=1\n4c\n4r\n=2\n2d\n=3\n4c\n4r\n=4\n[2e\n=5\n2e]\n==\n*-\n"
)


def packed(score):
    contents = '<container><rootfiles><rootfile full-path="a/b.xml"/></rootfiles></container>'
    return zipped({"META-INF/container.xml": contents, "a/b.xml": score})


FILES = {
    "plain.musicxml": XML,
    "plain.xml": XML,
    "wide.xml": XML.replace("UTF-8", "UTF-16").encode("utf-16"),
    "latin.xml": XML.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "packed.MXL": packed(XML),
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
    assert read_bars(upload(name, FILES[name]), "") == [(s, s + 2, 2, 4) for s in range(0, 10, 2)]


REFUSED = {
    "cut.musicxml": (XML[:400], "not MusicXML that can be read"),
    "cut.mxl": (packed(XML)[:100], "not MusicXML that can be read"),
    "empty.xml": ("<score-timewise/>", "no pitched notes"),
    "entities.musicxml": ('<!DOCTYPE a [<!ENTITY b "c">]><score-partwise/>', "entities"),
    "swelling.mxl": (packed(bytes(33_000_000)), "unpacks to over the limit"),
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
    "feed.musicxml": ("<rss/>", "not a MusicXML score"),
    "feed.mscx": ("<rss/>", "not a MuseScore file"),
    "first.mscx": ('<museScore version="1.14"/>', "export it as MusicXML"),
    "hollow.mscz": (zipped({"a.png": ""}), "holds no score"),
    "spines.krn": ("**kern\t" * 1025 + "\n", "more spines than the limit"),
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
