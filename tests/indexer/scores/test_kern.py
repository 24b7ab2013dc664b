import pytest
from hypothesis import given, settings, strategies as st

from tests.indexer.scores.reading import assert_tune_or_refusal, keys, notes, pitches, read


def kern(body):
    """Lines are parted by spaces, spines by slashes, and the notes of a chord by plus signs."""
    return "**kern\n*MM60\n" + body.translate(str.maketrans(" /+", "\n\t ")) + "\n*-\n"


def test_pitches_and_lengths():
    assert notes("a.krn", kern("4.c 8B- 8qd 3%2ff# 12r 0C+en [4g 4g_ 4g]")) == [
        (0, 1.5, 60),
        (1.5, 0.5, 58),
        (2, 2.667, 78),
        (5, 8, 64),
        (13, 3, 67),
    ]


@pytest.mark.parametrize(
    "voices",
    [
        "*^ *^/* 4cc/2G/1C 4c/./. 4r/4A/. 4b/4G/. *v/*v/*v",
        "*^ */*^ 1C/2G/4cc ././4c ./4A/4r ./4G/4b */*v/*v *v/*v",
        "*^ *^/* 2G/4cc/1C ./4c/. 4A/4r/. 4G/4b/. *v/*v/* *v/*v",
        "*^ *^/* */*/*^ 4cc/./2G/1C 4c/././. 4r/./4A/. 4b/./4G/. *v/*v/*v/*v",
    ],
)
def test_the_tune_is_the_highest_voice_of_a_spine_that_splits_and_joins(voices):
    played = notes("a.krn", kern(f"=1 1a =2 {voices} =3 1g"))
    assert played == [(0, 4, 69), (4, 1, 72), (5, 1, 60), (7, 1, 71), (8, 4, 67)]


def test_spines_may_be_added_exchanged_and_ended():
    body = "4c *+ */**dynam 4d/f *x/*x p/4e *-/* 4f"
    assert pitches("a.krn", kern(body)) == keys("C4 D4 E4 F4")


def test_repeat_signs_are_taken():
    assert pitches("a.krn", kern("4c =1!|: 4d =2:|!|: 4e =:|!")) == keys("C4 D4 D4 E4 E4")


def test_a_list_of_sections_gives_the_endings():
    body = "*>[A,1,A,2,A,3] *>norep[A,3] *>A 4c *>1 4d =:|! *>2 4e =:|! *>3 4f"
    assert pitches("a.krn", kern(body)) == keys("C4 D4 C4 E4 C4 F4")


@pytest.mark.parametrize(
    ("records", "title"),
    [
        ("OTL@@DE: Der Bach|OTL@EN: The Brook", "Der Bach"),
        ("OTL@EN: The Brook|OTL: Le Ruisseau|OTL@@DE: Der Bach", "Der Bach"),
        ("OTL@EN: The Brook|OTL: Le Ruisseau", "Le Ruisseau"),
        ("OTL@EN: The Brook|OTL@FR: Le Ruisseau", "The Brook"),
        ("OTL: @{OPR}, no. @{ONM}|ONM: 3|OPR@@DE: M&uuml;hlen", "Mühlen, no. 3"),
        ("OTL: @{OPR@EN}|OPR@@DE: Mühlen|OPR@EN: Mills", "Mills"),
        ("OTL: @{OTL}", "a"),
        ("OTL: @{XYZ}|OMD: Andante", "Andante"),
    ],
)
def test_titles_wherever_their_lines_stand(records, title):
    lines = "".join(f"!!!{record}\n" for record in records.split("|"))
    for text in (lines + kern("4c"), kern("4c") + lines):
        assert read("a.krn", text)[0].title == title


def test_a_file_may_hold_several_pieces_each_with_its_records():
    first = "!!!OTL: One\n!!!OPR: Rounds\n!!!ODT: 1799///\n" + kern("4c 4d")
    pieces = read("two.krn", first + "!!!OTL: Two\n" + kern("4e 4f"))
    assert [(p.title, p.album, p.year, p.melodies[0].notes["pitch"].tolist()) for p in pieces] == [
        ("One", "Rounds", 1799, [60, 62]),
        ("Two", None, None, [64, 65]),
    ]


TOKENS = "4c 8.dd 0r [2e 2e] q . = =:| *^ *v *x *+ *- * **kern *>A *>[A,A] *M3/4 *MM0 1%0 !"


@settings(max_examples=100)
@given(st.lists(st.lists(st.sampled_from(TOKENS.split()), min_size=1, max_size=3), max_size=15))
def test_any_kern_gives_a_tune_or_a_refusal(lines):
    assert_tune_or_refusal("a.krn", "**kern\n" + "\n".join(map("\t".join, lines)))
