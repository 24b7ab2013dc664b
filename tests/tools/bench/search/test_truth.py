import pytest

from schemas import Song
from tools.bench.search.queries import read_queries
from tools.bench.search.truth import Truth

SOURCES = ["/m/Abba/Help.mid", "/m/Beatles/Help.mid", "/m/Beatles/Cafe\u0301.mid", "/m/Yelp.mid"]
TRUTH = Truth(Song(str(n), "", None, source, 1.0) for n, source in enumerate(SOURCES))


@pytest.mark.parametrize(
    ("ending", "ids"),
    [
        ("help.mid", "01"),
        ("BEATLES/Help.mid", "1"),
        ("/m/Abba/Help.mid", "0"),
        ("les/Help.mid", ""),
        ("elp.mid", ""),
        ("Beatles/Café.mid", "2"),
        ("../elsewhere/Yelp.mid", "3"),
    ],
)
def test_a_song_is_named_by_whole_parts_at_the_end_of_its_path(ending, ids):
    assert TRUTH.ids([ending]) == set(ids)


def test_a_query_has_a_row_for_each_right_answer(tmp_path):
    rows = "query,song\na.wav,Abba\\Help.mid\nb.wav,Help.mid\na.wav,./Yelp.mid\n"
    (tmp_path / "queries.tsv").write_text(rows)
    assert [TRUTH.ids(query.songs) for query in read_queries(tmp_path)] == [{"0", "3"}, {"0", "1"}]
