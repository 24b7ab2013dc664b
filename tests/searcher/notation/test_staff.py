import re
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest

from schemas.errors import HanautaError, LimitError
from searcher import to_pdf, to_svg
from tests.searcher.notation.tunes import written

TITLE = "<script>鼻歌 #panic()"


def test_the_svg_has_each_head_and_the_title_as_text_from_any_thread():
    with ThreadPoolExecutor(1) as pool:
        svg = pool.submit(to_svg, written([(62, 3), (64, 2)], title=TITLE)).result()
    picture = ElementTree.fromstring(svg)
    heads = [group.get("id") for group in picture.iter() if group.get("class") == "note"]
    assert [head.partition("-")[0] for head in heads] == ["n0", "n1", "n1"]
    assert {TITLE, "♩", "120"} <= set(picture.itertext())
    assert not re.search(rb"<style|style=|<script", svg)


def test_a_long_tune_fills_several_pages():
    pdf = to_pdf(written([(62, 0.5)] * 600, title=TITLE))
    assert pdf.startswith(b"%PDF")
    assert int(re.search(rb"/Count (\d+)", pdf)[1]) > 1


def test_too_many_bars_are_refused():
    with pytest.raises(LimitError, match="1,000 bars"):
        to_svg(written([(62, 64)] * 70))


def test_without_the_extra_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setattr("searcher.notation.staff.find_spec", lambda name: None)
    with pytest.raises(HanautaError, match="pip install verovio typst"):
        to_pdf(written([(62, 1)]))
