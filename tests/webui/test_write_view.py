"""The Write view in Chromium, with a WAV file for a microphone."""

import re
from unittest.mock import Mock

import mido
import numpy as np
import pytest
from playwright.sync_api import expect

from searcher.transcription.transcriber import transcribe_track
from tests.webui.browsing import (
    choose,
    go_to,
    pitches_played,
    press,
    until,
)
from tools.demo.synth import synthesise_hum, wav_bytes
from tools.demo.tunes import demo_pieces, parse_notes
from webui.routes.page import CONSTANTS


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.path()


def pitches_in(midi):
    return [message.note for message in mido.MidiFile(midi) if message.type == "note_on"]


def test_tap_and_download_midi(page, microphone, monkeypatch):
    transcribe = Mock(wraps=transcribe_track)
    monkeypatch.setattr("webui.routes.transcription.transcribe_track", transcribe)
    microphone.write_bytes(wav_bytes(synthesise_hum(parse_notes("1:2 5:2 " * 30))))
    go_to(page, "Write down")
    press(page, "Hum")
    curve = page.locator("[data-view=write] .live .hum-line")
    expect(curve).to_have_attribute("d", re.compile("^(?:[^L]*L){70}"))

    pad = page.get_by_role("application", name="Tap pad")
    for tap, y in [(pad.click, 120), (pad.tap, 95), (pad.click, 110), (pad.tap, 135)]:
        tap(position={"x": 40, "y": y})
    band = page.locator(".band").bounding_box()
    assert band["y"] - pad.bounding_box()["y"] == pytest.approx(135 - 20, abs=2)
    assert band["height"] == 40
    for key in ("ArrowUp", "ArrowLeft", "ArrowDown", "Space", "Enter"):
        page.keyboard.press(key)
    pitches = pitches_in(download(page, "Download MIDI"))
    expect(page.get_by_role("listbox").get_by_role("option")).to_have_count(len(pitches))

    (track,), taps = transcribe.call_args.args, transcribe.call_args.kwargs["taps"]
    # Where the taps fall, and where the fake sound has gaps, depends on how busy the machine is.
    assert np.quantile(track.pitch[track.voiced], [0.2, 0.85]) == pytest.approx([60, 67], abs=0.5)
    assert pitches == [note.pitch for note in transcribe_track(track, taps=taps).notes]
    assert [tap.gesture for tap in taps] == [None, "up", "same", "down", "up", "same", "down", None]
    # On the clock of the sound, the taps come after the 70 points of curve and before its end.
    assert 70 * 0.032 < taps[0].time_s < taps[-1].time_s < track.times_s[-1] + 1


def test_notes_are_nudged_by_key_button_and_drag(page):
    go_to(page, "Write down")
    choose(page, wav_bytes(synthesise_hum(parse_notes("1 2 3 4 5 6 5 1"))))
    notes = page.get_by_role("listbox").get_by_role("option")
    expect(notes).to_have_text(["do", "re", "mi", "fa", "sol", "la", "sol", "do"])

    notes.first.focus()
    for key in ("ArrowRight", "ArrowRight", "ArrowDown", "End", "Delete"):
        page.keyboard.press(key)
    expect(notes.nth(2)).to_have_accessible_name(re.compile("^E♭4, me, "))
    notes.nth(3).click()
    press(page, "Higher")
    notes.first.hover()
    box = notes.first.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 5, box["y"] + box["height"] * 1.5)
    page.mouse.up()

    nudged = [59, 62, 63, 66, 67, 69, 67]
    assert pitches_in(download(page, "Download MIDI")) == nudged
    assert "<step>E</step>" in download(page, "Download MusicXML").read_text()
    pitches_played(page)
    press(page, "Play the notes")
    assert pitches_played(page) == nudged


def abc_of(page):
    """The metre, the key and the notes."""
    lines = download(page, "Download ABC").read_text().splitlines()
    return " ".join([lines[3], *lines[6:]])


def test_the_sheet_is_edited_undone_followed_and_printed(page):
    go_to(page, "Write down")
    choose(page, wav_bytes(synthesise_hum(parse_notes("1 2 3 4 5:2 5:2 3 2 1:2"))))
    heads = page.locator(".engraving g.note")
    expect(heads).to_have_count(9)
    first = "M:4/4 K:C C2 D2 E2 F2 | G4 G4 | E2 D2 C4 |]"
    assert abc_of(page) == first

    heads.nth(4).locator(".notehead").tap(force=True)
    for key in ("j", "ArrowRight", "s", "a", "ArrowUp", "End", "r"):
        page.keyboard.press(key)
    assert abc_of(page) == "M:4/4 K:C C2 D2 E2 F2 | G8 | E F2 E D2 z2 | z8 |]"
    for name in ("Halve values", "Bar lines later", "Key up", "Key up"):
        press(page, name)
    page.get_by_label("Metre").select_option("3/4")
    assert abc_of(page) == "M:3/4 K:D D | EF GA- A2- | AF/2G/2- G/2F/2E z2 |]"
    for _ in range(10):
        page.keyboard.press("Control+z")
    assert abc_of(page) == first
    expect(heads).to_have_count(9)

    press(page, "Play the notes")
    expect(page.locator(".engraving .sounding")).to_have_id(re.compile("^n[4-8]-"))
    page.evaluate("() => { window.print = () => (window.printed = true) }")
    press(page, "Print")
    until(page, "window.printed")
    page.emulate_media(media="print")
    expect(page.locator(".engraving > svg")).to_have_attribute("width", "180mm")
    expect(page.locator(".roll")).to_be_hidden()


def test_the_bars_of_a_known_song_are_offered(page):
    go_to(page, "Write down")
    choose(page, wav_bytes(synthesise_hum(demo_pieces()[1].melodies[0].notes[:18])))
    page.get_by_label("Metre").select_option("2/4")
    expect(page.locator(".sheet .about")).to_contain_text("2/4")
    press(page, "Use its bars")
    expect(page.locator(".offer")).to_contain_text("follow the score of “Happy Birthday to You”")
    expect(page.locator(".engraving")).to_contain_text("Happy Birthday to You")
    assert abc_of(page).startswith("M:3/4 K:F C3/2C/2 | D2 C2 F2 | E4")


def test_without_the_extra_the_page_says_what_to_install(page, monkeypatch):
    monkeypatch.setitem(CONSTANTS, "data-engraves", "false")
    page.reload()
    go_to(page, "Write down")
    choose(page, wav_bytes(synthesise_hum(parse_notes("1 2 3 4 5 6 5 1"))))
    expect(page.locator(".sheet .problem")).to_contain_text("pip install verovio")
    expect(page.get_by_role("button", name="Print")).to_be_hidden()
