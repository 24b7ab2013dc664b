from contextlib import suppress

import pytest
from hypothesis import given, strategies as st

from schemas.errors import InputError
from tools.bench.search.queries import read_queries, sample_queries

TABLE = "query\tsong\nhums/été 1.wav\ta.mid\nb.wav\tb.mid\n"
FORMS = {
    "plain": TABLE.encode(),
    "Excel's Unicode text": TABLE.replace("\n", "\r\n").encode("utf-16"),
    "semicolons in a code page": TABLE.replace("\t", ";").encode("cp1252"),
    "title and quotes": 'Run\n\n"Song","By","Query"\n"a.mid",,"hums/été 1.wav"\n,,\nb.mid,,b.wav',
    "Windows paths": TABLE.replace("/", "\\").replace("a.mid", "songs\\a.mid"),
}


def pairs(path):
    return [(query.name, query.song) for query in read_queries(path)]


@pytest.mark.parametrize("form", FORMS)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, form):
    content = FORMS[form]
    (tmp_path / "queries.tsv").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    assert pairs(tmp_path) == [("hums/été 1.wav", "a.mid"), ("b.wav", "b.mid")]
    assert read_queries(tmp_path / "queries.tsv")[1].path == tmp_path / "b.wav"


def test_the_layout_of_mir_qbsh(tmp_path):
    person = tmp_path / "waveFile" / "year2003" / "person00001"
    person.mkdir(parents=True)
    for name in ("00014.wav", "00014.pv", "._00014.wav"):
        (person / name).touch()
    assert pairs(tmp_path) == [("waveFile/year2003/person00001/00014.wav", "00014.mid")]


def test_the_layout_of_ioacas(tmp_path):
    listing = "wavfile\\001_001.wav\t10027\t童年\r\n\r\nwavfile\\001_002.wav 10003.mid\r\n"
    (tmp_path / "query.list").write_bytes(listing.encode("gbk"))
    expected = [("wavfile/001_001.wav", "10027.mid"), ("wavfile/001_002.wav", "10003.mid")]
    assert pairs(tmp_path) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [("a.wav\ta.mid", "no header"), ("query\tsong\n", "no queries"), (TABLE + "c.wav", "line 4")],
)
def test_a_refusal_names_the_cause(tmp_path, text, cause):
    (tmp_path / "queries.tsv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"queries.tsv: {cause}"):
        read_queries(tmp_path)


def test_a_folder_that_is_no_corpus_is_refused(tmp_path):
    with pytest.raises(InputError, match="not a corpus"):
        read_queries(tmp_path)


@given(st.text('ab.\\/\t,;"\0\r\n é'))
def test_any_rows_give_whole_queries_or_a_refusal(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "any.tsv"
    path.write_text(TABLE + rows, encoding="utf-8")
    with suppress(InputError):
        assert pairs(path)[:2] == [("hums/été 1.wav", "a.mid"), ("b.wav", "b.mid")]


@given(st.integers(1, 50), st.integers())
def test_a_sample_is_in_order_and_part_of_a_larger_one(count, seed):
    queries = list(range(50))
    sample = sample_queries(queries, count, seed)
    assert len(sample) == count
    assert sample == sorted(set(sample) & set(sample_queries(queries, count + 5, seed)))
