import pytest
from hypothesis import given, strategies as st

from indexer.files.text import decode_text
from indexer.files.titles import clean, meaningful

TITLES = {
    "cp1252": ["Águas de Março", "Don’t Stop", "Grüße aus Köln", "CANÇÃO DO MAR", "¿Qué será?"],
    "windows-1252": ["Crème brûlée", "Søndag på Øen", "Þú og ég", "Perché più", "Niño", "Você"],
    "cp1250": ["Żółta łódź", "Śnieg", "Tichá řeka", "Dům", "Svět", "Őszi szél", "Noć", "Ţară"],
    "cp932": ["さくらさくら", "故郷", "上を向いて歩こう", "ドラえもん"],
    "cp950": ["小星星", "茉莉花", "望春風", "兩隻老虎"],
    "gbk": ["小星星", "茉莉花", "两只老虎", "康定情歌"],
    "euc_kr": ["아리랑", "고향의 봄"],
    "cp1251": ["Катюша", "Подмосковные вечера"],
    "utf-8": ["Dvořák", "故郷"],
    "utf-16": ["Dvořák"],
}


@pytest.mark.parametrize(
    ("title", "encoding"), [(title, encoding) for encoding in TITLES for title in TITLES[encoding]]
)
def test_a_few_words_are_enough_to_decode(title, encoding):
    assert decode_text(title.encode(encoding)) == title


def test_a_stray_byte_does_not_spoil_utf_8():
    assert decode_text("Grüße über Köln".encode() + b"\x92") == "Grüße über Köln\ufffd"


def test_a_list_may_mix_the_languages_of_one_code_page():
    songs = "Mère\nNiño\nBlåbær\nIrmã\nPiù"
    assert decode_text(songs.encode("cp1252")) == songs


@pytest.mark.parametrize(
    ("data", "stated", "text"),
    [
        ("Ήλιος".encode("cp1253"), "windows-1253", "Ήλιος"),
        ("L’été".encode("cp1252"), "ISO-8859-1", "L’été"),
        ("Été".encode(), "cp1251", "Été"),
        ("Été".encode("cp1252"), "utf-8", "Été"),
        ("Été".encode("cp1252"), "no such page", "Été"),
    ],
)
def test_a_stated_code_page_is_believed_where_it_can_be_right(data, stated, text):
    assert decode_text(data, stated=stated) == text


@given(st.binary())
def test_any_bytes_give_a_printable_title_or_none(data):
    title = clean(decode_text(data))
    assert title is None or (title.isprintable() and title == title.strip())


@pytest.mark.parametrize("name", ["Piano Man", "Track of My Tears", "My Way", "Help!", "春"])
def test_a_title_may_contain_a_junk_word(name):
    assert meaningful(f" {name}\n") == name


@pytest.mark.parametrize(
    "name", [None, "---", "Spur 2", "Untitled score", "Copyright 1999 Me", "see www.example.com"]
)
def test_placeholders_and_credits_are_no_titles(name):
    assert meaningful(name) is None
