import csv
import io

import pytest
from hypothesis import given, strategies as st

from indexer.ingest.metadata_csv import SEPARATORS, parse_entries, read_metadata
from schemas import InputError
from tests.indexer.music import ids, midi, titles, write, write_tunes

PLAIN = 'file,title,artist\nash.mid,"Été, encore",Zoë\n'
SAVED = {
    "plain": PLAIN.encode(),
    "byte-order mark, CRLF": PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
    "old Mac line ends": PLAIN.replace("\n", "\r").encode(),
    "Windows code page": PLAIN.encode("cp1252"),
    "Unicode text": "file\ttitle\tartist\r\nash.mid\tÉté, encore\tZoë\r\n".encode("utf-16"),
    "semicolons": "sep=;\nfile;title;artist\nash.mid;Été, encore;Zoë\n".encode(),
    "title row, empty rows": f"My songs,,\n,,\n\n{PLAIN},,\n\n".encode(),
    "other headings": 'No.,ARTIST, Title ,File Name\n1,Zoë, "Été, encore", ash.mid \n'.encode(),
    "header repeated": f"{PLAIN}file,title,artist\n".encode(),
    "wrapped cell": PLAIN.replace(", ", ",\n").encode(),
}


def named(library):
    return [(song.title, song.artist) for song in library.songs()]


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_a_sheet_reads_the_same_however_it_was_saved(data, tmp_path):
    [entry] = read_metadata(write(tmp_path / "sheet.csv", data)).entries
    assert entry[1:] == ("", "ash.mid", "Été, encore", "Zoë", None)


def test_a_stray_byte_spoils_only_its_own_row(tmp_path):
    data = f"{PLAIN}b.mid,Zoë à Noël,\n".encode() + b"c.mid,Caf\xe9,\n"
    entries = read_metadata(write(tmp_path / "sheet.csv", data)).entries
    assert [entry.flaw is None and entry.title for entry in entries] == [
        "Été, encore",
        "Zoë à Noël",
        False,
    ]


words = st.text("aé歌,;|\"'", min_size=1, max_size=8)


@given(st.lists(st.tuples(words, words, words), max_size=5), st.sampled_from(SEPARATORS))
def test_what_a_csv_writer_writes_is_read_back(rows, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([("file", "title", "artist"), *rows])
    assert [entry[2:5] for entry in parse_entries(text.getvalue(), "sheet")] == rows


@given(st.text('a,;"\r\n\0 '))
def test_any_text_after_a_header_gives_rows_with_their_lines(text):
    lines = [entry.line for entry in parse_entries(f"id,title\n{text}", "sheet")]
    assert lines == sorted(set(lines) - {0, 1})


@pytest.mark.parametrize(
    ("data", "cause"), [(b"ash.mid,Ash,Me\n", "no header row"), (b"PK\x03\x04...", "a workbook")]
)
def test_an_unusable_sheet_is_refused_before_anything_is_added(data, cause, empty, folder):
    with pytest.raises(InputError, match=cause):
        empty.add(folder, metadata=write(folder / "sheet.csv", data))
    assert not empty.path.exists()


def test_rows_find_songs_by_id_path_or_name(library, folder, tmp_path):
    write_tunes(folder, "dogwood", "elm")
    rows = [
        "id,file,title,artist",
        f"{ids(library)['ash'].upper()},,One,A",
        ",music/birch.mid,Two,",
        ",MUSIC\\Cedar.MID,,C",
        ",dogwood,Four,D",
        ",missing.mid,Five,E",
    ]
    sheet = write(tmp_path / "sheet.csv", "\n".join(rows).encode())
    foreseen = library.add(folder, metadata=sheet, dry_run=True).counts
    assert titles(library) == ["ash", "birch", "cedar"]
    assert library.add(folder, metadata=sheet).counts == foreseen
    assert (foreseen["updated"], foreseen["skipped"]) == (4, 1)
    expected = [("One", "A"), ("Two", None), ("cedar", "C"), ("Four", "D"), ("elm", None)]
    assert named(library) == expected
    assert library.add(metadata=sheet).counts["unchanged"] == 4


def test_a_given_name_outlasts_a_change_a_move_and_a_rebuild(library, folder, tmp_path):
    library.add(metadata=write(tmp_path / "sheet.csv", SAVED["plain"]))
    library.add(write(folder / "ash.mid", midi("elm")))
    library.add((folder / "ash.mid").rename(folder / "alder.mid"))
    library.rebuild(reextract=True)
    assert named(library)[0] == ("Été, encore", "Zoë")


def test_an_unclear_row_fails_with_its_line_and_the_rest_go_on(library, folder, tmp_path):
    library.add(write_tunes(folder / "again", "ash"))
    text = 'file,title\nash.mid,Which\nbirch.mid,Hello, Dolly\ncedar.mid,Fine\nbirch,"Open\nx,y\n'
    report = library.add(metadata=write(tmp_path / "sheet.csv", text.encode()))
    assert [str(outcome).partition("sheet.csv: ")[2][:30] for outcome in report.failed] == [
        "line 2: ash.mid fits 2 files; ",
        "line 3: more cells than the he",
        "line 5: a quotation mark is ne",
    ]
    assert titles(library) == ["Fine", "ash", "ash", "birch"]


def test_a_guessed_code_page_is_named(library, tmp_path):
    report = library.add(metadata=write(tmp_path / "sheet.csv", SAVED["Windows code page"]))
    assert report.outcomes[0].reason == "not Unicode, so read as cp1252"
