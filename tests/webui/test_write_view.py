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
)
from tools.demo.synth import synthesise_hum, wav_bytes
from tools.demo.tunes import parse_notes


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
    expect(page.get_by_role("option")).to_have_count(len(pitches))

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
    notes = page.get_by_role("option")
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
