from hypothesis import given, strategies as st

from indexer.files.lyrics import join_syllables, parse_lyrics


def test_lrc_gives_its_lines_in_the_order_that_they_are_sung():
    lrc = "[ti:Song]\n[offset:+500]\n[00:01.5][01:10]Refrain\n[00:05.25]<00:05.25>A <00:06.00>verse"
    assert parse_lyrics(lrc + "\n[00:09.00]\nno time") == (
        (1, "Refrain"),
        (4.75, "A verse"),
        (8.5, ""),
        (69.5, "Refrain"),
    )


def test_lines_of_one_time_are_one_and_an_empty_one_ends_the_line_before():
    lrc = "[00:00]\n[00:01]夜明け\n[00:03]\n[00:04]\n[00:05]La\n[00:01]Dawn\n[00:05]\n[00:05]La"
    assert parse_lyrics(lrc) == ((1, "夜明け / Dawn"), (3, ""), (5, "La"))


def test_plain_text_keeps_its_brackets():
    assert parse_lyrics("[Chorus]\r\n\r\n La  la ") == ((None, "[Chorus]"), (None, "La la"))


def test_syllables_join_into_lines_that_start_with_their_first():
    syllables = [(0, "\n"), (1, "Twin"), (2, "kle "), (3, "star\n"), (4, "How"), (5, "\nI")]
    assert join_syllables(syllables) == ((1, "Twinkle star"), (4, "How"), (5, "I"))


@given(st.lists(st.sampled_from(["[", "]", "0", "12", ":", ".", "[0:3]", "la", "\n", "\0", "<"])))
def test_any_text_gives_printable_lines_that_are_all_timed_in_order_or_none(pieces):
    lines = parse_lyrics("".join(pieces))
    assert all(line.text.isprintable() for line in lines) and all(one.text for one in lines[:1])
    times_s = [line.time_s for line in lines]
    assert set(times_s) <= {None} or times_s == sorted(times_s)
