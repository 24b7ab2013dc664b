import pytest

from indexer.files.source import read_bytes
from indexer.files.text import decode_unicode
from schemas.errors import InputError, LimitError


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_every_form_of_unicode_reads_alike(encoding):
    assert decode_unicode("0.5\tup 鼻歌\n".encode(encoding)) == "0.5\tup 鼻歌\n"


def test_a_code_page_is_not_guessed():
    assert decode_unicode("Frère".encode("cp1252")) is None


def test_unusable_files_are_named_with_the_cause(tmp_path):
    (tmp_path / "empty").touch()
    for name, cause in [("gone", "no such file"), ("empty", "is empty"), (".", "not a file")]:
        with pytest.raises(InputError, match=cause) as caught:
            read_bytes(tmp_path / name, max_bytes=10)
        assert caught.value.subject == str(tmp_path / name)


def test_too_large_is_refused(tmp_path):
    (tmp_path / "large").write_bytes(bytes(1_000_001))
    with pytest.raises(LimitError, match="limit of 1 MB"):
        read_bytes(tmp_path / "large", max_bytes=1_000_000)
