from hypothesis import given, strategies as st

from indexer.versions import Link, Ruling, group_songs

ALL, HEAD, TAIL = 0xFFFF, 0x00FF, 0xFF00


def link(pair, strength=1.0, cover=ALL):
    return Link(*pair, strength, cover, ALL)


def test_links_are_followed_through_songs_that_are_still_there():
    links = [link("ab"), link("bc"), link("de")]
    assert group_songs("cbadf", links) == dict.fromkeys("abc", "c")
    assert group_songs("acd", links) == {}


def test_a_medley_joins_its_own_copy_and_none_of_its_tunes():
    links = [link(medley + "a", 0.7, HEAD) for medley in "mn"]
    links += [link(medley + "b", 0.7, TAIL) for medley in "mn"]
    assert group_songs("abmn", [*links, link("mn")]) == {"m": "m", "n": "m"}
    assert group_songs("am", links) == {"a": "a", "m": "a"}


def test_a_parted_group_breaks_at_its_weakest_link():
    links = [link("ab"), link("bc", 0.5), link("cd")]
    groups = group_songs("abcd", links, [Ruling("a", "d", False)])
    assert groups == {"a": "a", "b": "a", "c": "c", "d": "c"}


pairs = st.lists(st.sampled_from("abcdef"), min_size=2, max_size=2, unique=True)


@given(st.lists(pairs), st.lists(st.tuples(pairs, st.booleans()), min_size=1))
def test_the_last_ruling_always_holds_and_the_order_of_links_is_nothing(linked, ruled):
    links, rulings = list(map(link, linked)), [Ruling(*pair, same) for pair, same in ruled]
    groups = group_songs("abcdef", links, rulings)
    song, other, same = rulings[-1]
    assert (groups.get(song, song) == groups.get(other, other)) == same
    assert groups == group_songs("abcdef", links[::-1], rulings)
