"""The page in Chromium, with a WAV file for a microphone."""

import re
import shutil
from contextlib import contextmanager
from unittest.mock import Mock

import mido
import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from searcher.transcription.transcriber import transcribe_track
from tools.demo.synth import synthesise_hum, wav_bytes
from tools.demo.tunes import parse_notes

PATIENCE_MS = 45_000
PHONE = {"width": 360, "height": 740}
ELSEWHERE = "music.test"
"""A name for the test server that Chromium does not take for localhost."""
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    "--no-first-run",
    "--no-proxy-server",
    f"--host-resolver-rules=MAP {ELSEWHERE} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
SPY = """
window.spied = { tones: [], recordings: [], microphones: [] };
const spy = (owner, name, note) => {
  const original = owner?.[name];
  if (owner) owner[name] = function (...args) {
    const result = original.apply(this, args);
    note(this, args, result);
    return result;
  };
};
spy(AudioParam.prototype, "setValueAtTime", (_, [hz]) => spied.tones.push(hz));
spy(HTMLMediaElement.prototype, "play", (audio) => spied.recordings.push(audio));
spy(navigator.mediaDevices, "getUserMedia", (_, __, opened) =>
  opened.then((stream) => spied.microphones.push(stream.getAudioTracks()[0]), () => {}));
"""
"""Notes what the page plays and records, without changing it."""

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="module")
def microphone(tmp_path_factory):
    """The file that Chromium plays, over and over, whenever a page opens the microphone."""
    path = tmp_path_factory.mktemp("microphone") / "microphone.wav"
    path.write_bytes(wav_bytes(np.zeros(8000)))
    return path


@pytest.fixture(scope="module")
def browser(require, microphone):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    require(chromium, "Chromium is not on PATH")
    fakes = [
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={microphone}",
        "--deny-permission-prompts",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET + fakes)


@contextmanager
def visit(browser, url, **options):
    """A page that must raise no error, break no policy and load nothing from another host."""
    faults = []
    with browser.new_context(viewport=PHONE, **options) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.add_init_script(SPY)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line))
        page.on("request", lambda request: url not in request.url and faults.append(request))
        page.goto(url)
        yield page
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert not faults


@pytest.fixture
def page(browser, url):
    with visit(browser, url, permissions=["microphone"], has_touch=True) as page:
        yield page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def go_to(page, view):
    page.get_by_role("navigation").get_by_role("link", name=view).click()
    expect(page).to_have_title(f"{view} · Hanauta")


def choose(page, data):
    file = {"name": "hum.wav", "mimeType": "audio/wav", "buffer": data}
    page.locator("[data-view]:not([hidden]) input[type=file]").set_input_files(file)


def until(page, condition):
    """`wait_for_function` evaluates a string in the page, which the page's policy forbids."""
    for _ in range(PATIENCE_MS // 50):
        if page.evaluate(condition):
            return
        page.wait_for_timeout(50)
    pytest.fail(f"never true: {condition}")


def pitches_played(page):
    until(page, "spied.tones.length")
    return [round(69 + 12 * np.log2(hz / 440)) for hz in page.evaluate("spied.tones.splice(0)")]


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.path()


def pitches_in(midi):
    return [message.note for message in mido.MidiFile(midi) if message.type == "note_on"]


def test_hum_and_see_the_song_before_stopping(page, microphone, hum):
    microphone.write_bytes(hum("Ode to Joy", seconds=25))
    press(page, "Hum")
    expect(page.get_by_role("heading", name="Sounds like")).to_be_visible()
    expect(page.locator(".match .title").first).to_have_text("Ode to Joy")
    expect(page.locator(".live .hum-line").first).to_have_attribute("d", re.compile("L"))
    settings = page.evaluate("spied.microphones[0].getSettings()")
    assert not any(settings[k] for k in ("echoCancellation", "noiseSuppression", "autoGainControl"))

    press(page, "Stop")
    expect(page.get_by_role("status")).to_have_text("Found “Ode to Joy”.")
    assert page.evaluate("spied.microphones[0].readyState") == "ended"


def test_leaving_the_view_lets_go_of_the_microphone(page):
    press(page, "Hum")
    expect(page.get_by_role("button", name="Stop")).to_be_visible()
    go_to(page, "Songs")
    assert page.evaluate("spied.microphones[0].readyState") == "ended"


def test_upload_and_hear_the_passage_synthesised(page, hum, tunes):
    choose(page, hum("Silent Night", start_s=15))
    best = page.locator(".match").first
    expect(best.locator(".title")).to_have_text("Silent Night")
    expect(best.locator(".place")).to_have_text(re.compile("^0:15–0:2"))
    for line in (".hum-line", ".song-line"):
        expect(best.locator(line)).to_have_attribute("d", re.compile(r"^M[\d. ML-]{200,}$"))

    press(page, "Play this part of Silent Night")
    notes = tunes["Silent Night"]
    expected = notes["pitch"][notes["onset_s"] >= 15][:6].tolist()
    assert expected in ((played := pitches_played(page))[:6], played[1:7])


def test_a_dropped_file_finds_a_recording_and_plays_it_from_the_place(page, hum):
    transfer = page.evaluate_handle(
        """(bytes) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([Uint8Array.from(bytes, (c) => c.charCodeAt())], "hum.wav"));
          return transfer;
        }""",
        hum("Amazing Grace", start_s=16).decode("latin-1"),
    )
    page.dispatch_event("main", "drop", {"dataTransfer": transfer})
    press(page, "Play this part of Amazing Grace")
    until(page, "spied.recordings[0]?.played.length")
    assert page.evaluate("spied.recordings[0].played.start(0)") == pytest.approx(16.5, abs=0.5)
    assert page.evaluate("spied.tones") == []


def test_a_recording_that_does_not_play_is_synthesised(page, tunes):
    page.route("**/audio", lambda route: route.fulfill(body="no browser plays this"))
    go_to(page, "Songs")
    press(page, "Play Amazing Grace")
    assert pitches_played(page)[0] == tunes["Amazing Grace"]["pitch"][0]


def test_an_unsure_answer_says_what_would_help(page, stray_hum):
    choose(page, stray_hum)
    expect(page.get_by_role("status")).to_contain_text("Not sure")
    expect(page.get_by_text("hum for ten seconds or more")).to_be_visible()
    expect(page.locator(".match").first).to_have_css("border-top-style", "dashed")


def test_a_bad_file_and_a_lost_server_are_explained(page):
    choose(page, b"not a hum")
    expect(page.get_by_role("alert")).to_contain_text("Not a sound file")
    page.context.set_offline(True)
    choose(page, b"not a hum")
    expect(page.get_by_role("alert")).to_contain_text("The server cannot be reached")


def test_a_refused_microphone_is_explained(browser, url):
    with visit(browser, url) as page:
        press(page, "Hum")
        expect(page.get_by_role("alert")).to_contain_text("The microphone is blocked")
        expect(page.get_by_role("button", name="Hum")).to_be_visible()


def test_a_missing_microphone_is_explained(page):
    page.evaluate("""() => {
      const missing = new DOMException("", "NotFoundError");
      navigator.mediaDevices.getUserMedia = () => Promise.reject(missing);
    }""")
    press(page, "Hum")
    expect(page.get_by_role("alert")).to_contain_text("No microphone was found")


def test_plain_http_away_from_localhost_is_explained(browser, url, monkeypatch):
    monkeypatch.setattr("webui.guards.is_loopback", lambda host: host == ELSEWHERE)
    with visit(browser, url.replace("127.0.0.1", ELSEWHERE)) as page:
        press(page, "Hum")
        expect(page.get_by_role("alert")).to_contain_text("only on localhost or over HTTPS")


def test_a_title_full_of_html_stays_text(page, hum, markup):
    choose(page, hum("Greensleeves"))
    expect(page.locator(".match .title").first).to_have_text(markup)
    expect(page.get_by_role("status")).to_contain_text(markup)
    go_to(page, "Songs")
    expect(page.locator(".songs .title").first).to_have_text(markup)
    expect(page.locator("main img, main b")).to_have_count(0)


def test_the_list_is_paged_and_searchable(page):
    go_to(page, "Songs")
    expect(page.get_by_role("status")).to_have_text("1–20 of 31 songs")
    press(page, "Next")
    expect(page.get_by_role("status")).to_have_text("21–31 of 31 songs")
    page.get_by_role("searchbox").fill("fur elise")
    expect(page.locator(".songs .title")).to_have_text(["Für Elise"])
    page.get_by_role("searchbox").fill("no such words")
    expect(page.get_by_role("status")).to_contain_text("No title or artist")


def test_tap_and_download_midi(page, microphone, monkeypatch):
    transcribe = Mock(wraps=transcribe_track)
    monkeypatch.setattr("webui.hums.transcribe_track", transcribe)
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


@pytest.mark.parametrize("rate", [11025, 12000])
def test_the_live_curve_hears_low_voices_and_whistles(page, rate):
    pitches = [38, 50.5, 69, 84, 96]
    heard = page.evaluate(
        """async ([pitches, rate]) => {
          const { detectPitch, WINDOW_S } = await import("./static/js/pitch.js");
          const sound = (sample) => Float32Array.from({ length: WINDOW_S * rate }, sample);
          const tone = (hz) => sound((_, at) => 0.1 * Math.sin((2 * Math.PI * hz * at) / rate));
          const tones = pitches.map((pitch) => tone(440 * 2 ** ((pitch - 69) / 12)));
          return [...tones, sound(() => 0.2)].map((samples) => detectPitch(samples, rate));
        }""",
        [pitches, rate],
    )
    assert heard == pytest.approx([*pitches, None], abs=0.3)
